"""Pairs the arguments of a call with the parameters of its name, and says what is too much or missing."""

from typing import NamedTuple

from attrs import define, field

from kwls.analysis.model.lines import Chunk
from kwls.analysis.model.problems import AFTER_PREVIOUS_TOKEN, Problem
from kwls.analysis.model.progress import Callee, OpenCall, Parameter
from kwls.analysis.symbols.resolver import Resolver
from kwls.grammar.names import Namespace
from kwls.text.wording import shorten

_CODE = "argument-count"


class Argument(NamedTuple):
    """The tokens that go to the parameter at `place`, if any. One that `is_named` has only its name."""

    start: int
    stop: int
    place: int | None
    is_named: bool = False


@define(eq=False)
class NotedCall:
    """What one chunk has of a call. Arguments before those had `filled` some places. It ends at `stop`."""

    callee: Callee
    filled: frozenset[int]
    arguments: list[Argument] = field(factory=list)
    stop: int | None = None

    def unfilled(self, token: int) -> list[int]:
        """The places that an argument at this token can still go to."""
        filled = {*self.filled, *(each.place for each in self.arguments if each.start < token)}
        parameters = enumerate(self.callee.parameters or ())
        return [place for place, each in parameters if place not in filled or each.kind.repeated]


class Calls:
    """`open` has the calls whose arguments are being read, the innermost last.

    A recording sets `noted`, and then finds each call there, by the chunk and token of its name.
    """

    def __init__(self, resolver: Resolver) -> None:
        self._resolver = resolver
        self.open: list[OpenCall] = []
        self.noted: dict[tuple[Chunk, int], NotedCall] | None = None

    def note(self, call: OpenCall, argument: Argument | None = None, stop: int | None = None) -> None:
        if self.noted is not None:
            callee = call.callee
            noted = self.noted.setdefault((callee.chunk, callee.token), NotedCall(callee, call.filled))
            noted.arguments += [argument] if argument else []
            noted.stop = stop

    def begin(self, callee: Callee) -> None:
        self.open.append(OpenCall(callee))
        self.note(self.open[-1])

    def fill(self, start: int, stop: int) -> Parameter | None:
        """The parameter for the argument that these tokens are."""
        if not self.open:
            return None
        call = self.open[-1]
        parameters = enumerate(call.callee.parameters or ())
        place = next((at for at, each in parameters if at not in call.filled or each.kind.repeated), None)
        self.note(call, Argument(start, stop, place))
        if place is not None:
            return self._take(place)
        if call.callee.parameters is None:
            return None
        surplus = call.surplus
        if surplus is None:
            surplus = self._problem(call, self._resolver.tokens.span(min(start, stop - 1), stop), "more")
            self._resolver.problems.append(surplus)
        self.open[-1] = call._replace(arguments=call.arguments + 1, surplus=surplus)
        return None

    def pick(self, kind: Namespace, index: int) -> Parameter | None:
        """The parameter that this token names."""
        if not self.open:
            return None
        resolver, call, text = self._resolver, self.open[-1], self._resolver.tokens.texts[index]
        parameters = call.callee.parameters or ()
        place = next(
            (at for at, each in enumerate(parameters) if kind.key(each.text) == kind.key(text)), None
        )
        self.note(call, Argument(index, index + 1, place, is_named=True))
        if place is not None:
            parameter = parameters[place]
            resolver.refer(index, parameter.kind, parameter.declaration)
            if place not in call.filled or parameter.kind.repeated:
                return self._take(place)
            resolver.report(index, _CODE, f"{shorten(text)} has an argument already")
        elif call.callee.parameters is not None:
            message = f"{shorten(text)} is not {kind.called} of {shorten(call.callee.text)}"
            resolver.report(index, "undefined-name", message)
        self.give_up()
        return None

    def end(self, stop: int) -> None:
        """The innermost call ends before this token."""
        resolver, call = self._resolver, self.open.pop()
        self.note(call, stop=stop)
        parameters, problems = call.callee.parameters or (), resolver.problems
        if call.surplus:
            # Only now is the number known. The argument may be in an earlier chunk, and then stays "more".
            places = (at for at in reversed(range(len(problems))) if problems[at] is call.surplus)
            if (place := next(places, None)) is not None:
                problems[place] = self._problem(call, call.surplus[:2], str(call.arguments))
            return
        missing = [
            each for place, each in enumerate(parameters) if place not in call.filled and _is_required(each)
        ]
        if not missing:
            return
        at = call.callee.token if not call.arguments and call.callee.chunk is resolver.chunk else stop - 1
        span = resolver.tokens.span(at, at + 1) if at >= 0 else (AFTER_PREVIOUS_TOKEN,) * 2
        problem = self._problem(call, span, str(call.arguments or "none"))
        if call.arguments >= sum(map(_is_required, parameters)):
            message = f"{shorten(call.callee.text)} lacks an argument for {shorten(missing[0].text)}"
            problem = problem._replace(message=message)
        problems.append(problem)

    def _take(self, place: int) -> Parameter:
        call = self.open[-1]
        assert call.callee.parameters is not None
        self.open[-1] = call._replace(filled=call.filled | {place}, arguments=call.arguments + 1)
        return call.callee.parameters[place]

    def give_up(self) -> None:
        """After a mistake in an argument, nobody can say which parameters are still to be filled."""
        if self.open:
            self.open[-1] = self.open[-1].given_up()

    def _problem(self, call: OpenCall, span: tuple[int, ...], count: str) -> Problem:
        callee = call.callee
        message = f"{shorten(callee.text)} takes {_arguments(callee.parameters or ())}, but has {count}"
        related = ((callee.declaration, "its declaration"),) if callee.declaration else ()
        return Problem(span[0], span[1], _CODE, message, related)


def _is_required(parameter: Parameter) -> bool:
    return not (parameter.kind.optional or parameter.kind.repeated)


def _arguments(parameters: tuple[Parameter, ...]) -> str:
    least, most = sum(map(_is_required, parameters)), len(parameters)
    if any(each.kind.repeated for each in parameters):
        number, most = f"at least {least}", least
    else:
        number = (
            str(most or "no") if least == most else f"{least} {'or' if most == least + 1 else 'to'} {most}"
        )
    return f"{number} argument{'' if most == least == 1 else 's'}"
