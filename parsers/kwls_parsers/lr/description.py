"""The tables as text."""

from collections import defaultdict
from collections.abc import Iterator

from kwls_parsers.lr.automaton import END, Symbol
from kwls_parsers.lr.lookahead import Move, Trie
from kwls_parsers.lr.tables import Choice, Tables


def describe(tables: Tables) -> str:
    automaton = tables.automaton
    rules = automaton.grammar.rules
    lines = [f"{tables.grammar_class}, {len(tables.actions)} states", ""]
    lines += (f"rule {index}: {rule}" for index, rule in enumerate(rules))
    for state, kernel in enumerate(automaton.kernels):
        lines += ("", f"state {state}, look-ahead {tables.lookaheads[state]}")
        for rule, dot in kernel:
            body = list(map(_show, automaton.bodies[rule]))
            head = rules[rule].head if rule < len(rules) else "<sentence>"
            lines.append(" ".join(("   ", head, "->", *body[:dot], "•", *body[dot:])))
        cases = defaultdict(list)
        for string, moves in _cells(tables, state):
            verbs = (
                f"reduce {~move}" if move < 0 else "accept" if string[0] is END else f"shift {move}"
                for move in moves
            )
            cases[" or ".join(verbs)].append(" ".join(map(_show, string)))
        for verb, strings in cases.items():
            is_blind = automaton.reductions[state] and not tables.lookaheads[state]
            lines.append(f"  {verb}" if is_blind else f"  {verb} on {' | '.join(strings)}")
        gotos = automaton.transitions[state].items()
        lines += (f"  go to {target} after {key}" for key, target in gotos if key not in automaton.terminals)
    return "\n".join(lines)


def _show(symbol: Symbol) -> str:
    return "<end>" if symbol is END else symbol


def _cells(tables: Tables, state: int) -> Iterator[tuple[tuple[Symbol, ...], tuple[Move, ...]]]:
    pending: list[tuple[tuple[Symbol, ...], Move | Choice | Trie]]
    pending = [((token,), action) for token, action in tables.actions[state].items()]
    for string, action in pending:
        if isinstance(action, int):
            yield string, (action,)
        elif isinstance(action, dict):
            pending += (((*string, token), branch) for token, branch in action.items())
        elif action.trie is None:
            yield string, action.moves
        else:
            pending.append((string, action.trie))
