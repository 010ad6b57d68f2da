"""Where in a language's statements there is work for the checker that the parser must not skip."""

from kwls.grammar.language import Language
from kwls.grammar.names import Verb
from kwls.grammar.statements import Hole, Receiver
from kwls_parsers.keywords import Arc, Statement, Vertex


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
        while any(each.is_parameter for each in language.namespaces.values()):
            new = {each for each in vertices if any(map(self._leads_to_parameter, each.arcs))}
            if new == self.headings:
                break
            self.headings = new

    def _leads_to_parameter(self, arc: Arc) -> bool:
        label = arc.label
        if isinstance(label, Statement):
            source = self._language.graph.sources.get(label.types[0])
            is_own = source and not all(each.tag.opens_scope for each in source.productions)
            return arc.target in self.headings or bool(is_own and source in self.headings)
        hole = getattr(label, "kind", None)
        actions = self._language.actions(hole) if isinstance(hole, Hole) else ()
        return arc.target in self.headings or any(
            each.namespace.is_parameter and each.verb is not Verb.USES for each in actions
        )
