"""The paper's ekz condition: what follows an expression on its line must not be able to continue it."""

from functools import cache

from kwls.grammar.checks.review import Review, Start, hole_of, reader_of, spelt
from kwls.grammar.conflicts import spell_text
from kwls.grammar.expressions import ExpressionClass
from kwls.grammar.lexing.enclosures import compiled
from kwls.grammar.lexing.tokens import literal_kind, literal_text
from kwls.grammar.statements import LAYOUT_KEYWORDS, Hole, PatternSyntax, Reader
from kwls.text.diagnostics import Related
from kwls.text.positions import Location
from kwls_parsers.keywords import Arc, Expression, Statement, Vertex, breaches, leaves
from kwls_parsers.precedence import Neighbours


def check(review: Review) -> None:
    _Continuations(review).check()


class _Continuations:
    def __init__(self, review: Review) -> None:
        self.review = review
        self.language = review.language
        self._neighbours = cache(lambda expression: Neighbours(expression.grammar))
        self._is_unchanged = cache(review.is_unchanged)
        self._after_statement = cache(self._starts_after)

    def check(self) -> None:
        review = self.review
        for vertex in review.graph.vertices:
            for arc in vertex.arcs:
                if (hole := hole_of(arc.label)) and (reader := reader_of(hole)):
                    self._check_hole(vertex, arc, hole, reader)

    def _check_hole(self, vertex: Vertex, arc: Arc, hole: Hole, reader: Reader) -> None:
        review = self.review
        place = review.latest(arc)[1].tag.location
        is_old = review.is_trusted(place) and self._is_unchanged(reader.expression)
        inside = [
            each for each in review.starts(arc.target.arcs) if not (is_old and review.is_trusted(each[1]))
        ]
        beyond = self._after_statement(vertex.type) if _may_end(arc.target) else []
        for start in dict.fromkeys([*inside, *beyond]):
            if (example := self._example(hole, reader, start.terminal)) is not None:
                self._report(vertex, arc, start, example, is_inside=start in inside)
                return

    def _starts_after(self, type: str) -> list[Start]:
        """What can come on the same line after a whole statement."""
        layout, review = self.language.layout, self.review
        if not layout.several:
            return []
        arcs: list[Arc] = []
        types = [type]
        for inner in types:
            for target in (vertex.statements.get(inner) for vertex in review.graph.vertices):
                if target:
                    arcs += target.arcs
                    types += [target.type] if _may_end(target) and target.type not in types else []
        if layout.separator is None:
            return list(review.starts(arcs))
        separator = Start(literal_kind(layout.separator), review.draft.options["several"])
        return [separator, *review.starts(arc for arc in arcs if not isinstance(arc.label, Statement))]

    def _example(self, hole: Hole, reader: Reader, terminal: str) -> str | None:
        """A complete text for the hole that the terminal could go on with."""
        expression, vocabulary = reader.expression, self.language.vocabulary
        if hole.is_tight:
            return None if self.language.lexer.lexicon.cells else self._example_before_blank(reader, terminal)
        if (word := literal_text(terminal)) in vocabulary.soft_words and word not in expression.soft_words:
            terminal = vocabulary.soft_words[word]
        if word and word not in LAYOUT_KEYWORDS and hole.local_tokens:
            # Within the hole, one of its own tokens may take the word.
            kind = self.language.lexer.scan(f" {word}", 1, hole.local_tokens).kinds[0]
            terminal = kind if any(kind == token.name for token in hole.local_tokens) else terminal
        if isinstance(hole.reads, PatternSyntax) and terminal in hole.first:
            return "..."
        for each in sorted(expression.role_choices.get(terminal, (terminal,))):
            if self._might_continue(expression, each) and (text := reader.continuation(each)) is not None:
                return spell_text(expression, text)
        return None

    def _example_before_blank(self, reader: Reader, terminal: str) -> str | None:
        """A tight hole takes all that touches it, so only a blank that it could take is in the way."""
        tokens = (
            self.language.vocabulary.tokens.values() if literal_text(terminal) not in LAYOUT_KEYWORDS else ()
        )
        for blank in (each for each in tokens if each.pattern and compiled(each.pattern).match("  ")):
            if (text := reader.continuation(blank.name)) is not None:
                return spell_text(reader.expression, text)
        return None

    def _might_continue(self, expression: ExpressionClass, terminal: str) -> bool:
        """Rules out most terminals before any tables are built."""
        if terminal not in expression.grammar.terminals:
            return False
        neighbours = self._neighbours(expression)
        endings = neighbours.last(expression.name)
        return expression.may_be_empty or any(neighbours.may_follow(last, terminal) for last in endings)

    def _report(self, vertex: Vertex, arc: Arc, start: Start, example: str, *, is_inside: bool) -> None:
        review = self.review
        slot, word = review.latest(arc)[1].tag, spelt(start.terminal)
        own = [leaf for production, _ in arc.leaves for leaf in leaves(production.items)]
        follower = next((leaf for leaf in own if leaf.tag.location == start.location), None)
        adjacent = {
            each.leaf.tag.location
            for production, _ in arc.leaves
            for each in breaches(production, open_ends=True)
            if each.restriction == "R2" and each.leaf
        }
        code = "keyword-continues-expression"
        is_avoidable = is_inside and self._may_be_parted(arc.target, start)
        if is_avoidable and isinstance(follower, Expression):
            other, advice = f"start {follower.tag.text}", ""
        elif is_inside and isinstance(follower, Expression) and start.location in adjacent:
            code, other, advice = "bad-pattern", f"start {follower.tag.text}", "put a keyword between them"
        elif is_inside and follower and not isinstance(follower, Statement):
            other, advice = "be what follows it", "use a keyword that can't be part of the hole"
        elif is_inside:
            other, advice = "start the statement after it", "put a keyword or <newline> after the hole"
        else:
            other, advice = (
                "come after the statement",
                "end the statement with a keyword, or change the layout",
            )
        message = f"in {review.text_before(vertex, example, word)}, {word} could go on with {slot.text}"
        related = [Related(slot.location, "the hole"), Related(start.location, f"{word} could {other}")]
        rules = self._rules_with(arc, start.terminal)
        related += [Related(location, f"a rule with {word}") for location in rules]
        places = [start.location, slot.location] if follower else [slot.location, start.location]
        blamed = next(filter(review.is_own, places + rules), places[0])
        if is_avoidable or (self.language.layout.is_free and not follower):
            # Many languages settle this just as the parser does.
            review.warn(blamed, code, f"{message}, or {other}. It will always go on", *related)
        else:
            review.error(blamed, code, f"{message}, or {other}; {advice}", *related)

    def _may_be_parted(self, vertex: Vertex, start: Start) -> bool:
        """Whether a program can put a keyword before this start of a hole, as in `<value> ([,] <value>)*`."""
        return literal_text(start.terminal) not in vertex.keywords and any(
            each.terminal == start.terminal
            for after in vertex.keywords.values()
            for each in self.review.starts(after.arcs)
        )

    def _rules_with(self, arc: Arc, terminal: str) -> list[Location]:
        reader = reader_of(hole_of(arc.label))
        assert reader is not None
        rules = zip(reader.expression.alternatives, reader.expression.grammar.rules, strict=True)
        places = [alternative.location for alternative, rule in rules if terminal in rule.body[1:]]
        return [max(places, key=self.review.lateness)] if places else []


def _may_end(vertex: Vertex) -> bool:
    """Whether the statement can end here without another word."""
    reached = [vertex]
    for each in reached:
        reached += [target for hole, target in each.expressions if hole.optional and target not in reached]
    return any(each.completed for each in reached)
