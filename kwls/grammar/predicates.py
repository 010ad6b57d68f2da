"""The predicates through which an expression's rules reach the names of a program."""

from functools import partial
from typing import Protocol

from attrs import frozen

from kwls.grammar.names import Action, Namespace, Verb
from kwls.grammar.operations import EndOfCall, Fill, Passing, Performed
from kwls_parsers.affix import ANY, Affix, Predicate, Value, one_of, unify


class Host(Protocol):
    """It reports its own findings, so the predicates for names never fail. `index` is that of a token."""

    def use(self, namespace: Namespace, text: str, index: int) -> tuple[Value, ...]: ...

    def declare(
        self, action: Action, text: str, index: int, values: tuple[Value, ...]
    ) -> tuple[Value, ...]: ...

    def preview(self, action: Action, text: str, index: int) -> tuple[Value, ...]: ...

    def perform(
        self, performed: Performed, first: int, start: int, stop: int, *inputs: Value
    ) -> tuple[Value, ...]:
        """It is about the tokens from `start` up to `stop`, in a rule that begins at `first`."""


class NoNames:
    """A host that knows no name and declares none. Subclasses let one of the two through."""

    def use(self, namespace: Namespace, text: str, index: int) -> tuple[Value, ...]:
        return (ANY,) * len(namespace.domains)

    def declare(self, action: Action, text: str, index: int, values: tuple[Value, ...]) -> tuple[Value, ...]:
        return values

    def preview(self, action: Action, text: str, index: int) -> tuple[Value, ...]:
        return (ANY,) * len(action.namespace.domains)

    def perform(
        self, performed: Performed, first: int, start: int, stop: int, *inputs: Value
    ) -> tuple[Value, ...]:
        return (ANY,) * len(performed.outputs)


NO_NAMES = NoNames()


@frozen
class Membership:
    """`where t is a | b`, or with `negated`, `where t is not a | b`."""

    choices: tuple[Value, ...]
    negated: bool = False


@frozen
class Preview:
    """Gives the affixes with which a `binds` will have to agree, and does nothing else."""

    action: Action


@frozen
class Refusal:
    message: str


UNKNOWN = Predicate(0, 1, lambda host: (ANY,))
"""Gives a value to a variable that nothing else gives one."""
SAME = Predicate(1, 1, lambda host, value: (value,))


Meaning = Action | Membership | Passing | Performed | Preview | Refusal


def actions_of(meaning: object) -> tuple[Action, ...]:
    """All that a predicate may do with names."""
    action = meaning.operation if isinstance(meaning, Performed) else meaning
    return action.choices if isinstance(action, Action) else ()


def _perform(
    performed: Performed, host: Host, first: int, start: int, stop: int, *inputs: Value
) -> tuple[Value, ...]:
    return host.perform(performed, first, start, stop, *inputs)


def predicate_for(meaning: Meaning) -> Predicate:
    if isinstance(meaning, Performed):
        # Calls and their arguments must be told in the order of the text.
        is_ordered = isinstance(meaning.operation, Fill | EndOfCall) or any(
            each.is_call or each.is_pick or each.verb is Verb.DECLARES for each in actions_of(meaning)
        )
        counts = len(meaning.inputs), len(meaning.outputs)
        return Predicate(*counts, partial(_perform, meaning), may_wait=not is_ordered, about=meaning.about)
    if isinstance(meaning, Passing):
        return Predicate(len(meaning.kind.domains), 0, lambda host, *values: ())
    if isinstance(meaning, Preview):
        action = meaning.action
        return Predicate(
            2, len(action.namespace.domains), lambda host, *token: host.preview(action, *token), may_wait=True
        )
    if isinstance(meaning, Refusal):
        return Predicate(0, 0, lambda host: None)
    if isinstance(meaning, Membership):
        return _none_of(meaning.choices) if meaning.negated else one_of(*meaning.choices)
    namespace, arity = meaning.namespace, len(meaning.namespace.domains)
    if meaning.verb is Verb.USES:
        return Predicate(2, arity, lambda host, text, index: host.use(namespace, text, index), may_wait=True)
    return Predicate(
        2 + arity, arity, lambda host, text, index, *values: host.declare(meaning, text, index, values)
    )


def _none_of(choices: tuple[Value, ...]) -> Predicate:
    open_ended = [
        choice for choice in choices if choice is ANY or (isinstance(choice, Affix) and choice.args)
    ]

    def is_other(host: Host, value: Value) -> tuple[()] | None:
        # Only a value that is known to be one of them fails.
        if value in choices or (open_ended and any(unify(value, choice) == value for choice in open_ended)):
            return None
        return ()

    return Predicate(1, 0, is_other)
