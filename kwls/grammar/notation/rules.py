"""One rule of a class of expression: symbols with options and repetitions, affixes and clauses."""

from collections import Counter
from collections.abc import Callable, Sequence
from itertools import product

from kwls.grammar.expressions import HELPER, Alternative, ExpressionClass, Group, Symbol, WrittenRule
from kwls.grammar.lexing.tokens import TokenKind
from kwls.grammar.names import Role
from kwls.grammar.notation.affixes import Terms
from kwls.grammar.notation.constraints import read_constraint
from kwls.grammar.notation.draft import Draft
from kwls.grammar.notation.rule_bodies import RuleBody
from kwls.grammar.notation.source import NAME, Cursor, Mistake, Word
from kwls.grammar.notation.words import CLAUSES
from kwls.grammar.predicates import Membership, Refusal
from kwls.grammar.terms import build, variables
from kwls.text.diagnostics import Severity
from kwls_parsers.affix import AffixRule, Call, Term, Variable
from kwls_parsers.constraints import Constraint

_MOST_WAYS = 256


def symbol_name(definition: TokenKind | Role | ExpressionClass) -> str:
    """A text with expressions inside has rules of its own."""
    has_rules = isinstance(definition, TokenKind) and definition.interpolation
    return f"{definition.name}{HELPER}whole" if has_rules else definition.name


class RuleReader:
    def __init__(self, draft: Draft, cursor: Cursor, expression: ExpressionClass) -> None:
        self.draft = draft
        self.cursor = cursor
        self.expression = expression
        self.terms = Terms(draft, cursor)
        self._conditions: list[tuple[Membership | Refusal, tuple[Term, ...]]] = []
        self._message: str | None = None
        self._constraint: Constraint | None = None

    def read(self, read_meaning: Callable[[Terms], Term] | None = None) -> None:
        """The holes of a pattern have no `->`: `read_meaning` reads what follows their `means`."""
        cursor, start = self.cursor, self.cursor.position
        body = self._alternatives()
        self._written = cursor.since(start)
        ending_start, lacks_result = len(cursor.transcript), False
        if read_meaning:
            cursor.need("means")
            head: tuple[Term, ...] = (read_meaning(self.terms),)
        elif arrow := cursor.take("->"):
            head = self.terms.several(arrow._replace(text=self.expression.name), self.expression.domains)
        else:
            head, lacks_result = tuple(self.terms.fresh() for _ in self.expression.domains), True
        ending = "".join(cursor.transcript[ending_start:])
        while not cursor.at_end:
            ending += self._read_clause()
        self.terms.check_variables()
        is_refused = any(isinstance(each, Refusal) for each, _ in self._conditions)
        if head and lacks_result and not is_refused:
            message = (
                f"this rule doesn't give {self.expression.name} its affixes; add -> and them, or _ for any"
            )
            self.draft.report(self._written.location, "bad-affix", message, severity=Severity.WARNING)

        conditions = [term for _, terms in self._conditions for term in terms]
        self._mentions = Counter(variables([*head, *conditions]) + _variables_in(body))
        for way in self._ways(body):
            self._add(Call(self.expression.name, head), way, outermost=True)
        rule = WrittenRule(body, self._written.text, ending.lstrip(), cursor.entry.doc, is_refused)
        self.expression.written.append(rule)

    def _alternatives(self) -> Group[Symbol]:
        alternatives = [self._sequence()]
        while self.cursor.take("|"):
            alternatives.append(self._sequence())
        return Group(tuple(alternatives))

    def _sequence(self) -> tuple[Symbol | Group[Symbol], ...]:
        cursor, items = self.cursor, []
        if cursor.take("empty"):
            return ()
        while item := self._item():
            if repeat := cursor.take("?", "*", "+"):
                item = Group(((item,),), repeat.text)
            items.append(item)
        return tuple(items) or cursor.fail("a sign in quotes, a token or a class of expression")

    def _item(self) -> Symbol | Group[Symbol] | None:
        cursor = self.cursor
        if cursor.take("("):
            with cursor.nested():
                group = self._alternatives()
            cursor.need(")")
            return group
        if literal := cursor.maybe_string("keyword"):
            return self._terminal(self.draft.terminal(literal), (), literal.text)
        cursor.look_for(TokenKind, ExpressionClass, Role)
        if cursor.peek(NAME) in ("", *CLAUSES):
            return None
        name = cursor.name("a name")
        definition = self.draft.resolve_any(name, TokenKind, ExpressionClass, Role)
        if isinstance(definition, ExpressionClass):
            call = Call(definition.name, self.terms.arguments(name, definition.domains))
            return Symbol(call, text=cursor.since(name.location.range.start).text if call.args else name.text)
        if symbol_name(definition) != definition.name:
            return Symbol(Call(symbol_name(definition)), text=name.text)
        has_text = cursor.is_adjacent and cursor.peek() == "("
        return self._terminal(name.text, self.terms.arguments(name, (None,)) if has_text else (), name.text)

    def _terminal(self, symbol: str, affixes: tuple[Term, ...], text: str) -> Symbol:
        if actions := self.terms.actions():
            affixes = (*(affixes or (self.terms.fresh(),)), self.terms.fresh())
        return Symbol(Call(symbol, affixes), actions, text)

    def _read_clause(self) -> str:
        """Gives what the clause adds to `WrittenRule.ending`."""
        cursor, start = self.cursor, len(self.cursor.transcript)
        clause = cursor.need("where", "when", "else", "error").text
        if clause == "when":
            self._constraint = read_constraint(self.draft, cursor)
        elif clause == "else":
            self._message = cursor.string("a message").text
        elif clause == "error":
            self._conditions.append((Refusal(cursor.string("a message").text), ()))
        else:
            self._read_condition()
            while cursor.take("and"):
                self._read_condition()
        return "" if clause == "else" else "".join(cursor.transcript[start:])

    def _read_condition(self) -> None:
        cursor = self.cursor
        name = self.terms.known_variable()
        cursor.need("is")
        negated = cursor.take("not") is not None
        start, domain = cursor.position, self.terms.domains[name.text]
        choices = [self.terms.one(domain)]
        while cursor.take("|"):
            choices.append(self.terms.one(domain))
        if any(variable in self.terms.domains for variable in variables(choices)):
            message = "only forms and _ may follow `is`"
            raise self.draft.lack("domain", cursor.since(start).location, message, "bad-affix")
        values = tuple(build(choice, {}) for choice in choices)
        self._conditions.append((Membership(values, negated), (Variable(name.text),)))

    def _ways(self, item: Symbol | Group[Symbol]) -> list[tuple[Symbol, ...]]:
        """Options are written out, since a rule for each would make the parser decide too early."""
        if isinstance(item, Symbol):
            return [(item,)]
        ways: list[tuple[Symbol, ...]] = []
        for sequence in item.alternatives:
            for parts in product(*map(self._ways, sequence)):
                ways.append(tuple(symbol for part in parts for symbol in part))
                if len(ways) > _MOST_WAYS:
                    message = f"this rule has more than {_MOST_WAYS} variations; give some part of it a name"
                    raise Mistake(self._written.location, message, "limit-exceeded")
        if item.repeat in ("*", "+"):
            rounds = [way for way in ways if way]
            ways = [(self._repetition(item, rounds),), *([()] if () in ways else [])]
        return list(dict.fromkeys([*ways, ()] if item.repeat in ("?", "*") else ways))

    def _repetition(self, group: Group[Symbol], rounds: list[tuple[Symbol, ...]]) -> Symbol:
        """All rounds must agree on the affixes that the rest of the rule knows too."""
        inside = Counter(_variables_in(group))
        shared = tuple(Variable(name) for name in inside if self._mentions[name] > inside[name])
        # Rules that repeat the same thing share its nonterminal, so that they can be told apart later.
        key = (self.expression, tuple(rounds), shared)
        if key not in self.draft.repetitions:
            name = f"{self.expression.name}{HELPER}{len(self.draft.repetitions) + 1}"
            repeated = self.draft.repetitions[key] = Call(name, shared)
            for way in rounds:
                self._add(repeated, way)
                self._add(repeated, (Symbol(repeated), *way))
        return Symbol(self.draft.repetitions[key])

    def _add(self, head: Call, way: Sequence[Symbol], *, outermost: bool = False) -> None:
        body = RuleBody(self.draft.vocabulary, self.terms.fresh)
        body.add_symbols(way)
        for condition, terms in self._conditions if outermost else ():
            body.add_condition(condition, terms)
        body.supply(head.args)
        text, location = self._written
        constraint = self._constraint if outermost else None
        alternative = Alternative(
            AffixRule(head, tuple(body.calls)), location, text, constraint, None, self._message
        )
        self.expression.own.append(alternative)


def _variables_in(item: Symbol | Group[Symbol]) -> list[str]:
    if isinstance(item, Group):
        return [name for sequence in item.alternatives for inner in sequence for name in _variables_in(inner)]
    return variables([*item.call.args, *(term for action in item.actions for term in action.terms)])


def add_text_rules(draft: Draft, token: TokenKind) -> None:
    """The rules for a quoted token with expressions inside."""
    assert token.interpolation is not None
    inner = draft.resolve(Word(token.interpolation.expression, token.interpolation.location), ExpressionClass)
    inside = Call(inner.name, tuple(Variable(str(place)) for place in range(len(inner.domains))))
    whole, opened = Call(symbol_name(token)), Call(f"{token.name}{HELPER}opened")
    rules = [
        AffixRule(whole, (Call(token.name),)),
        AffixRule(whole, (opened, inside, Call(token.piece("tail")))),
        AffixRule(opened, (Call(token.piece("head")),)),
        AffixRule(opened, (opened, inside, Call(token.piece("middle")))),
    ]
    own = [Alternative(rule, token.location, token.name) for rule in rules]
    draft.add_class(ExpressionClass(whole.symbol, token.location, token.called, draft.vocabulary, own=own))
