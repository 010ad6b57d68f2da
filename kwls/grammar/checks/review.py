"""What the checks share: the language, where to report, and what can stand where in its statements."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any, NamedTuple

from kwls.grammar.bundled import bundled_grammars
from kwls.grammar.expressions import Alternative, ExpressionClass
from kwls.grammar.language import Language
from kwls.grammar.lexing.tokens import literal_kind, literal_text
from kwls.grammar.notation.draft import Draft
from kwls.grammar.operations import Gives, Operation, Passing, Performed
from kwls.grammar.predicates import actions_of
from kwls.grammar.statements import LAYOUT_KEYWORDS, Hole, PatternSyntax, Reader
from kwls.text.diagnostics import Related, Severity
from kwls.text.positions import Location
from kwls.text.wording import shorten
from kwls_parsers.keywords import Arc, Expression, Keyword, Production, Statement, Vertex, leaves
from kwls_parsers.keywords.grammar import Leaf

_LONGEST_TEXT = 60


class Start(NamedTuple):
    """A terminal with which an arc can start, and where the grammar says so."""

    terminal: str
    location: Location


def hole_of(leaf: Leaf) -> Hole | None:
    return leaf.kind if isinstance(leaf, Expression) and isinstance(leaf.kind, Hole) else None


def reader_of(hole: Hole | None) -> Reader | None:
    reads = hole and hole.reads
    return reads.holes if isinstance(reads, PatternSyntax) else reads if isinstance(reads, Reader) else None


def written(production: Production) -> str:
    return f"`{shorten(production.tag.text, _LONGEST_TEXT)}`"


def spelt(terminal: str) -> str:
    text = literal_text(terminal)
    return f"<{text.strip()}>" if text in LAYOUT_KEYWORDS else text or terminal.partition(".")[0]


def operations_of(production: Production) -> Iterator[tuple[Location, Operation]]:
    """Those of its options, then those of its holes. Not those inside its expressions."""
    yield from ((production.tag.location, each) for each in production.tag.operations)
    for leaf in leaves(production.items):
        yield from ((leaf.tag.location, each) for each in operations_at(leaf))


def operations_at(leaf: Leaf) -> tuple[Operation, ...]:
    hole = hole_of(leaf)
    demands = part.demands if (part := hole or leaf.tag.receiver) else None
    actions = [each for action in (hole.actions if hole else ()) for each in action.choices]
    return (*actions, *((*demands.given, *demands.clauses) if demands else ()))


class Review:
    def __init__(self, language: Language, draft: Draft) -> None:
        self.language = language
        self.draft = draft
        self.graph = language.graph
        self._trusted = set(language.sources[1:]).intersection(bundled_grammars().values())
        self._reported: set[tuple[Location, str]] = set()

    def error(self, location: Location, code: str, message: str, *related: Related) -> None:
        self.report(Severity.ERROR, location, code, message, *related)

    def warn(self, location: Location, code: str, message: str, *related: Related) -> None:
        self.report(Severity.WARNING, location, code, message, *related)

    def report(
        self, severity: Severity, location: Location, code: str, message: str, *related: Related
    ) -> None:
        """One place gets one diagnostic of a kind."""
        if (location, code + severity) not in self._reported:
            self._reported.add((location, code + severity))
            others = tuple(each for each in dict.fromkeys(related) if each.location != location)
            self.draft.report(location, code, message, others, severity)

    def is_own(self, location: Location) -> bool:
        return location.path == self.language.sources[0]

    def is_trusted(self, *locations: Location) -> bool:
        """Whether all these are in a bundled grammar that this one extends, which was checked long ago."""
        return all(location.path in self._trusted for location in locations)

    def is_unchanged(self, expression: ExpressionClass) -> bool:
        places = [alternative.location for alternative in expression.alternatives]
        for part in expression.parts:
            places += self.draft.sections.get(part, ())
        return self.is_trusted(*places)

    def lateness(self, location: Location) -> tuple[int, Any]:
        """Of two things that clash, the later one is blamed."""
        return -self.language.sources.index(location.path), location.range

    def latest(self, arc: Arc) -> tuple[Production, Leaf]:
        return max(arc.leaves, key=lambda pair: self.lateness(pair[1].tag.location))

    @cached_property
    def programs(self) -> list[Production]:
        return [each for name in self.draft.programs for each in self.graph.sources[name].productions]

    @cached_property
    def productions(self) -> list[Production]:
        return [*self.programs, *self.language.productions]

    def operations_in(self, alternative: Alternative) -> Iterator[Operation]:
        """Those of the rule itself. One that sets an inherited affix comes without its terms."""
        for call in alternative.rule.body:
            meaning = self.language.vocabulary.meanings.get(call.symbol)
            if actions := actions_of(meaning):
                yield from actions
            elif isinstance(meaning, Performed | Passing):
                yield meaning.operation if isinstance(meaning, Performed) else Gives(meaning.kind, ())

    @cached_property
    def rules(self) -> list[Alternative]:
        return [each for expression in self.language.vocabulary.classes.values() for each in expression.own]

    @cached_property
    def operations(self) -> list[tuple[Location, Operation]]:
        """Those of all statements and rules."""
        found = [each for production in self.productions for each in operations_of(production)]
        return found + [(rule.location, each) for rule in self.rules for each in self.operations_in(rule)]

    @cached_property
    def incoming(self) -> dict[Vertex, list[tuple[Vertex, Arc]]]:
        """The first way into each vertex is on a shortest path from its source."""
        found: dict[Vertex, list[tuple[Vertex, Arc]]] = {vertex: [] for vertex in self.graph.vertices}
        for vertex in self.graph.vertices:
            for arc in vertex.arcs:
                found[arc.target].append((vertex, arc))
        return found

    def text_before(self, vertex: Vertex, *then: str) -> str:
        """A short text that leads to a vertex, and goes on with `then`."""
        words: list[str] = []
        while vertex is not self.graph.sources[vertex.type]:
            vertex, arc = self.incoming[vertex][0]
            words.append(arc.label.tag.text)
        text = " ".join(filter(None, [*reversed(words), *then]))
        return f"`{text}`" if text else "a text that has only begun"

    def starts(self, arcs: Iterable[Arc]) -> Iterator[Start]:
        """All that can come first on these arcs, also past holes that may be empty."""
        pending = list(arcs)
        seen: set[Vertex] = set()
        for arc in pending:
            label, onward = arc.label, None
            location = self.latest(arc)[1].tag.location
            if isinstance(label, Keyword):
                yield Start(literal_kind(label.word), location)
            elif isinstance(label, Statement):
                onward = self.graph.sources.get(label.types[0])
                token = self.language.keyword_token
                if token and any(
                    each.declares.name in label.types for each in self.language.patterns.values()
                ):
                    yield Start(token.name, location)
            elif hole := hole_of(label):
                yield from (Start(terminal, location) for terminal in sorted(hole.first))
                onward = arc.target if label.optional else None
            if onward and onward not in seen:
                seen.add(onward)
                pending += onward.arcs

    @cached_property
    def uses(self) -> dict[Any, list[Any]]:
        """For each statement type, pattern and class of expression, those that it is made of."""
        language = self.language
        found: dict[Any, list[Any]] = {}
        for type in language.types.values():
            found[type] = [*type.included, *self._held_by(each.items for each in type.productions)]
        for pattern in language.patterns.values():
            meanings = self._held_by((item,) for item, _ in pattern.meanings)
            found[pattern] = [pattern.holes.expression, *meanings]
        classes = language.vocabulary.classes
        for expression in classes.values():
            symbols = (call.symbol for each in expression.own for call in each.rule.body)
            found[expression] = [classes[symbol] for symbol in dict.fromkeys(symbols) if symbol in classes]
        return found

    def _held_by(self, sequences: Iterable[Any]) -> Iterator[Any]:
        for items in sequences:
            for leaf in leaves(items):
                if isinstance(leaf, Statement):
                    yield from (self.language.types[name] for name in leaf.types)
                elif (hole := hole_of(leaf)) and (reader := reader_of(hole)):
                    yield hole.reads if isinstance(hole.reads, PatternSyntax) else reader.expression

    def made_from(self, definitions: Iterable[Any]) -> set[Any]:
        """These definitions, and all that they use."""
        pending = list(definitions)
        found = set(pending)
        for definition in pending:
            pending += (each for each in dict.fromkeys(self.uses[definition]) if each not in found)
            found.update(self.uses[definition])
        return found

    @cached_property
    def in_use(self) -> set[Any]:
        """The statement types, patterns and classes of expression that a program can hold."""
        return self.made_from(self._held_by(each.items for each in self.programs))
