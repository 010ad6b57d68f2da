"""Tells at which line breaks the parser might be unable to stop, in a layout where they mean nothing."""

from bisect import bisect_left

from kwls.analysis.lexing.logical_lines import LogicalLine
from kwls.grammar.language import Language
from kwls.grammar.lexing.token_lists import Tokens
from kwls.grammar.places import Place, Places, State


class FreeForm:
    """Which tokens a line has may depend on where it stands, so each way to lex it is followed."""

    def __init__(self, language: Language) -> None:
        self._places = language.derive(Places)
        self._local_kinds = [kind for kind in language.lexer.kinds if kind.local]
        self._has_own_tokens = any(hole.is_relexed for hole in language.holes)
        self.start = self._places.line_start

    def state_after(self, state: State, line: LogicalLine) -> State:
        ends = [self._follow(state, line, tokens) for tokens in self._lexings(line)]
        sound = [end for end, is_sound in ends if is_sound] or [end for end, _ in ends]
        return (
            sound[0]
            if len(sound) == 1
            else self._places.state_of(place for end in sound for place in end.places)
        )

    def goes_on(self, state: State, line: LogicalLine) -> bool:
        """Whether this line must be in one chunk with the text that led to the state."""
        places = self._places
        if state.is_mid_hole:
            return True
        if any(
            places.step(state, places.terminals(each.kinds[0], each.words[0])).is_bound
            for each in self._lexings(line)
        ):
            return True
        return any(
            places.step(state, places.terminals(kind.name)).is_bound
            and line.lexer.scan(line.text, 0, (kind,), 1).kinds[0] == kind.name
            for kind in self._local_kinds
        )

    def _lexings(self, line: LogicalLine) -> list[Tokens]:
        usual = line.lexer.scan(line.text) if self._has_own_tokens else line.tokens
        return [usual] if usual.kinds == line.tokens.kinds else [usual, line.tokens]

    def _follow(self, state: State, line: LogicalLine, tokens: Tokens) -> tuple[State, bool]:
        """The state after the tokens, and whether they had no mistake."""
        places, is_sound = self._places, True
        # The places after local tokens, by the index of the first ordinary token that follows.
        after_local: dict[int, set[Place]] = {}
        for index, token in enumerate(places.terminals_of(tokens)):
            for kind in self._local_kinds:
                if after := places.step(state, places.terminals(kind.name)).state.places:
                    found = line.lexer.scan(line.text, tokens.starts[index], (kind,), 1)
                    if found.kinds[0] == kind.name:
                        stop = bisect_left(tokens.starts, found.end(0), index + 1, len(tokens))
                        after_local.setdefault(stop, set()).update(after)
            state = places.step(state, token).state
            if index + 1 in after_local:
                state = places.state_of(state.places | after_local.pop(index + 1))
            elif not state.places and not after_local:
                # After a mistake, the text may go on in any way.
                state, is_sound = places.step(places.anywhere, token).state, False
        return state, is_sound
