"""What a benchmark is given, what it finds, and how that is shown."""

from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from time import perf_counter
from typing import NamedTuple

from attrs import frozen


class WrongResult(Exception):
    """What was being timed didn't do its job."""


def require(holds: object, otherwise: str) -> None:
    if not holds:
        raise WrongResult(otherwise)


@frozen
class Run:
    scratch: Path
    """An empty folder."""
    is_quick: bool

    def size(self, full: int) -> int:
        return full // 10 if self.is_quick else full

    def repeats(self, full: int) -> int:
        return max(1, full // 4) if self.is_quick else full

    def write(self, name: str, text: str) -> Path:
        path = self.scratch / name
        path.write_text(text)
        return path


def seconds(action: Callable[[], object], clock: Callable[[], float] = perf_counter) -> float:
    started = clock()
    action()
    return clock() - started


def best_in_turns(rounds: int, *actions: Callable[[], object]) -> list[float]:
    """The least seconds for each action. Taking turns spreads the machine's other load evenly."""
    times = [[seconds(action) for action in actions] for _ in range(rounds)]
    return [min(each) for each in zip(*times, strict=True)]


def rounded(number: float) -> str:
    return f"{number:,.0f}" if number >= 100 else f"{number:#.3g}"


def duration(time: float) -> str:
    return f"{rounded(time)} s" if time >= 1 else f"{rounded(time * 1e3)} ms"


class Row(NamedTuple):
    measure: str
    ours: str = ""
    base: str = ""
    ratio: str = ""
    target: str = ""
    verdict: str = ""


HEADINGS = Row("measure", "ours", "peer or base", "ratio", "target", "verdict")


def verdict(is_met: bool) -> str:
    return "met" if is_met else "**missed**"


def faster(measure: str, ours: float, peer: str, theirs: float, target: float | None) -> Row:
    row = Row(measure, duration(ours), f"{peer}: {duration(theirs)}", f"{rounded(theirs / ours)}× as fast")
    if target is None:
        return row._replace(target="none")
    return row._replace(target=f"at least {target}×", verdict=verdict(theirs / ours >= target))


def at_most(
    measure: str,
    ours: float,
    base: str,
    amount: float,
    target: float,
    show: Callable[[float], str] = duration,
) -> Row:
    ratio = ours / amount
    cells = (show(ours), f"{base}: {show(amount)}", f"{rounded(ratio)}×", f"at most {target}×")
    return Row(measure, *cells, verdict(ratio <= target))


def markdown(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = (headings, ["---"] * len(headings), *rows)
    return "\n".join(f"| {' | '.join(cell.replace('|', '&#124;') for cell in line)} |" for line in lines)
