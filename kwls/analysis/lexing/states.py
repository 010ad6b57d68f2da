"""What lexing carries from one line to the next. The tokens themselves are made on demand, from a chunk."""

from collections.abc import Sequence

from kwls.analysis.model.lines import AT_REST, LexerState, Line
from kwls.grammar.language import Language

_CONTINUED = LexerState(is_continued=True)


def has_states(language: Language) -> bool:
    """If not, every line starts at rest."""
    return language.layout.continuation is not None


def state_after(language: Language, line: Line) -> LexerState:
    """It may depend on the line's own state and text, and on nothing else."""
    sign = language.layout.continuation
    return _CONTINUED if sign and line.text.rstrip().endswith(sign) else AT_REST


def joined_text(language: Language, lines: Sequence[Line]) -> str:
    """The text of a chunk with these lines. Continuation signs become blanks, so that offsets stay true."""
    sign = language.layout.continuation or ""
    continued = (line.text.rstrip().removesuffix(sign).ljust(len(line.text)) for line in lines[:-1])
    return " ".join([*continued, lines[-1].text])
