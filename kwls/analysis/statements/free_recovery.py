"""After a syntax error in free form, where no line end shows how far the damage goes.

It looks for the cheapest way to go on: skip some words, or leave out parts of the open statements, so that
the next few words fit.
"""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from kwls.analysis.messages.syntax_errors import with_suggestion
from kwls.analysis.model.stack import frames_from
from kwls.analysis.statements.recovery import report
from kwls.analysis.statements.state import ParserState
from kwls.grammar.lexing.tokens import literal_kind
from kwls.grammar.places import Places, Terminals
from kwls.text.wording import nearest
from kwls_parsers.keywords import Vertex

_ENOUGH_WORDS = 5
_MOST_FRAMES = 40
_CHEAP = 2
"""Up to this cost, the parser may go on with a hole. Beyond it, only a keyword is evidence enough."""
_UNFINISHED_STATEMENT = 2
_SKIPPED_KEYWORD = 3
_SKIPPED_FIRST_KEYWORD = 6


class _Resumption(NamedTuple):
    """Finish `depth` statements, and go on at `vertex`."""

    cost: int
    depth: int
    vertex: Vertex


class FreeRecovery:
    """For one chunk."""

    def __init__(self, parser: ParserState) -> None:
        self.parser = parser
        self._places = parser.language.derive(Places)
        self._tried_at = -1

    def recover(self) -> bool:
        """Called when the parser is stuck. False once the chunk has been dealt with to its end."""
        parser = self.parser
        if parser.word:
            parser.doubt_pattern()
        report(parser)
        was_in_hole, is_again = parser.abandon_hole() is not None, parser.position == self._tried_at
        if not was_in_hole and not is_again and self._correct():
            return True
        resumptions, best, skipped = sorted(self._resumptions(), key=lambda each: each.cost), None, 0
        for position in range(parser.position + is_again, len(parser.tokens)):
            if best and skipped >= best[0]:
                break
            parser.skip_to(position)
            if (found := self._cheapest(resumptions)) and (best is None or skipped + found.cost < best[0]):
                best = (skipped + found.cost, position, found)
            skipped += self._cost_of_skipping()
        if best is None:
            parser.skip_to(len(parser.tokens))
            parser.is_adrift = True
            return False
        _, self._tried_at, (_, depth, vertex) = best
        parser.skip_to(self._tried_at)
        for _ in range(depth):
            parser.finish()
        if vertex is not parser.vertex:
            parser.move(vertex)
        return True

    def _correct(self) -> bool:
        """Take a word for the keyword that it nearly is."""
        parser, word = self.parser, self.parser.word
        if not word.isalpha() or word in parser.language.keywords:
            return False
        vertices = list(parser.within_reach())
        guess = nearest(
            word,
            (each for vertex in vertices for each in (*vertex.keywords, *vertex.starts) if each.isalpha()),
        )
        if guess is None or not any(
            self._goes_on(each, self._places.terminals(literal_kind(guess))) for each in vertices
        ):
            return False
        if parser.error and parser.error.start == parser.tokens.starts[parser.position]:
            parser.reword_error(with_suggestion(parser.error, parser.language.spelt(guess)))
        self._tried_at = parser.position
        parser.substitute(guess)
        return True

    def _resumptions(self) -> Iterator[_Resumption]:
        parser, cost = self.parser, 0
        for depth, frame in enumerate(islice(frames_from(parser.suspend(parser.vertex)), _MOST_FRAMES)):
            distances = {frame.vertex: 0}
            for vertex in frame.vertex.onward():
                yield _Resumption(cost + distances[vertex], depth, vertex)
                for arc in vertex.arcs:
                    distances.setdefault(arc.target, distances[vertex] + 1)
            # What the statement still lacks is left out.
            lacking = min(distance for vertex, distance in distances.items() if vertex.completed)
            cost += min(lacking, 1) * (_UNFINISHED_STATEMENT if depth else 1)

    def _cheapest(self, resumptions: list[_Resumption]) -> _Resumption | None:
        parser, word = self.parser, self.parser.word
        token = self._places.terminals(parser.tokens.kinds[parser.position], word)
        for each in resumptions:
            vertex = each.vertex
            is_likely = (
                word in vertex.keywords
                or word in vertex.starts
                or (each.cost <= _CHEAP and parser.takes(vertex))
            )
            if is_likely and self._goes_on(vertex, token):
                return each
        return None

    def _goes_on(self, vertex: Vertex, token: Terminals) -> bool:
        """Whether the next few words fit at this vertex, if the first is taken for `token`."""
        parser, places = self.parser, self._places
        stop = min(parser.position + _ENOUGH_WORDS, len(parser.tokens))
        tokens = [token, *places.terminals_of(parser.tokens, parser.position + 1, stop)]
        return places.taken(places.state_of([vertex]), tokens)[0] == len(tokens)

    def _cost_of_skipping(self) -> int:
        parser = self.parser
        if not parser.word[0].isalpha() or parser.word not in parser.language.keywords:
            return 1
        return _SKIPPED_KEYWORD if parser.position else _SKIPPED_FIRST_KEYWORD
