"""Where in a language's statements there is work for the checker that the parser must not skip."""

from kwls.analysis.model.stack import Scope, frames_from, full_scope_of
from kwls.grammar.language import Language
from kwls.grammar.names import Verb
from kwls.grammar.statements import Hole, Receiver
from kwls_parsers.keywords import Expression, Frame, Statement, Vertex, leaves
from kwls_parsers.keywords.grammar import Leaf


class AffixFlow:
    """`receivers` go by the vertex before a hole, and the type of the statement that fills it.

    A statement at one of the `kept` vertices stays on the stack until its last inner statement has ended.
    After one of the `headings`, a parameter may still be declared.
    """

    def __init__(self, language: Language) -> None:
        self._language = language
        self.receivers: dict[tuple[Vertex, str], Receiver] = {}
        self.kept: set[Vertex] = set()
        self.headings: set[Vertex] = set()
        vertices = [*language.graph.vertices, *language.after_break.values()]
        for vertex in vertices if language.has_statement_affixes else ():
            for arc in vertex.arcs:
                receiver = next(filter(None, (leaf.tag.receiver for _, leaf in arc.leaves)), None)
                if receiver and isinstance(arc.label, Statement):
                    self.receivers[vertex, arc.label.types[0]] = receiver
                    self.kept.add(arc.target)
            if any(each.tag.has_call for each in vertex.productions):
                self.kept.add(vertex)
        if any(each.is_parameter for each in language.namespaces.values()):
            self._find_headings(vertices)

    def heading_at(self, top: Frame) -> Scope | None:
        """The scope round this place, if it may still get parameters."""
        scope = full_scope_of(top.note.holder) if self.headings else None
        for frame in frames_from(top) if scope else ():
            if frame.vertex in self.headings:
                return scope
            if frame.note.scope is scope:
                break
        return None

    def _find_headings(self, vertices: list[Vertex]) -> None:
        declaring: set[str] = set()
        """The types of statement that can add a parameter to the scope round them."""

        def declares(leaf: Leaf, *, only_outer: bool = False) -> bool:
            if isinstance(leaf, Statement):
                return not only_outer and not declaring.isdisjoint(leaf.types)
            hole = leaf.kind if isinstance(leaf, Expression) else None
            actions = self._language.actions(hole) if isinstance(hole, Hole) else ()
            new = (each for each in actions if each.verb is not Verb.USES and (each.outer or not only_outer))
            return any(each.namespace.is_parameter for each in new)

        while found := {
            each.type
            for each in self._language.productions
            if each.type not in declaring
            and any(declares(leaf, only_outer=each.tag.opens_scope) for leaf in leaves(each.items))
        }:
            declaring |= found
        before = {vertex for vertex in vertices if any(declares(arc.label) for arc in vertex.arcs)}
        self.headings = {vertex for vertex in vertices if not before.isdisjoint(vertex.onward())}


def with_spoilt_affixes(stack: Frame) -> Frame:
    """Misplaced lines may have been meant for any open statement, so none can tell its affixes."""
    top = None
    for frame in reversed([*frames_from(stack)]):
        note = frame.note._replace(damaged=True) if frame.note.receiver else frame.note
        top = frame if note == frame.note and top is frame.below else Frame(frame.vertex, note, top)
    assert top is not None
    return top
