"""The two kinds of grammar that `kwls parse` takes, behind one face."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence, Set
from typing import Any, NamedTuple, Protocol

from kwls.analysis.holes.tight import TightLexer
from kwls.analysis.messages.expectations import LINE_END, complaint, describe_terminals, listed
from kwls.analysis.model.problems import Problem
from kwls.cli.output.terminal import Failure
from kwls.grammar.engines import Engines, make_engine
from kwls.grammar.expressions import HELPER, ExpressionClass
from kwls.grammar.language import Language
from kwls.grammar.lexing.token_lists import Tokens
from kwls.grammar.lexing.tokens import literal_text
from kwls.grammar.statements import Hole, Reader
from kwls.text.wording import quote
from kwls_parsers import Budget, Derivation, Grammar, LimitExceeded, Token, UnsuitableGrammar
from kwls_parsers.keywords import Expression, Item, leaves
from kwls_parsers.lr import LR, Conflict, Conflicts, Interpretation
from kwls_parsers.nltk import terminal

_USUAL_STARTS = ("expression", "expr")
_WORD = re.compile(r"\S+")

# When the choice is ours, tables that take longer than this to build wouldn't earn it back.
_AUTO_TABLE_STEPS = 100_000
_AUTO_PRECEDENCE_RULES = 500


class Sentence(NamedTuple):
    tokens: Sequence[Token]
    texts: Sequence[str]


class Syntax(Protocol):
    """`name` is that of the `engine`, and `refusals` says why others were passed over."""

    grammar: Grammar
    name: str
    refusals: Mapping[str, Exception]

    @property
    def engine(self) -> Any: ...

    def scan(self, line: str) -> Sentence: ...

    def restore(self, derivation: Derivation) -> Derivation:
        """From the engine's rules to those of `grammar`."""

    def problem(self, line: str, stop: int, expected: Set[str], may_end: bool) -> Problem:
        """Of a line that goes wrong at token `stop`."""

    def describe_conflict(self, conflict: Conflict) -> str: ...


def readable(text: str) -> str:
    """The copies that constraints make of a class have a NUL in their names. This keeps columns aligned."""
    return text.replace("\0", "~")


def reason_against(syntax: Syntax, engine: str) -> tuple[str, str]:
    """Why an engine was passed over, and an example if there is one."""
    refusal = syntax.refusals[engine]
    try:
        example = syntax.describe_conflict(refusal.conflicts[0]) if isinstance(refusal, Conflicts) else ""
    except LimitExceeded:
        example = ""
    return readable(str(refusal)), readable(example)


class PlainSyntax:
    """A context-free grammar, whose sentences are words between spaces."""

    def __init__(self, grammar: Grammar, wanted: str | None) -> None:
        self.grammar = grammar
        refusals: dict[str, Exception] = {}
        self.refusals: Mapping[str, Exception] = refusals
        for name in (wanted, "earley") if wanted else ("precedence", "lr", "earley"):
            try:
                self.name, self.engine = name, self._make(name, is_forced=wanted is not None)
                break
            except UnsuitableGrammar as refusal:
                refusals[name] = refusal
            except LimitExceeded:
                refusals[name] = UnsuitableGrammar("its tables would be too large")

    def _make(self, name: str, is_forced: bool) -> Any:
        if name == "lr":
            return LR(self.grammar, budget=None if is_forced else Budget(_AUTO_TABLE_STEPS))
        if name == "precedence" and not is_forced and len(self.grammar.rules) > _AUTO_PRECEDENCE_RULES:
            raise UnsuitableGrammar(f"it is tried only on grammars of up to {_AUTO_PRECEDENCE_RULES} rules")
        return make_engine(name, self.grammar)

    def scan(self, line: str) -> Sentence:
        words = _WORD.findall(line)
        return Sentence([terminal(word) for word in words], words)

    def restore(self, derivation: Derivation) -> Derivation:
        return derivation

    def problem(self, line: str, stop: int, expected: Set[str], may_end: bool) -> Problem:
        options = [*sorted(map(_word, expected)), *([LINE_END] if may_end else [])]
        wanted = f"expected {listed(options)}" if options else "the grammar has no sentences"
        words = list(_WORD.finditer(line))
        if stop < len(words):
            return Problem(
                *words[stop].span(), "unexpected-token", f"{wanted}, found {quote(words[stop][0])}"
            )
        end = len(line.rstrip())
        return Problem(end, end, "unexpected-end", f"{wanted}, but the line ends")

    def describe_conflict(self, conflict: Conflict) -> str:
        readings = [self._reading(conflict, each) for each in conflict.readings]
        return f"in {conflict}\neither {readings[0]}\nor {readings[1]}"

    def _reading(self, conflict: Conflict, reading: Interpretation) -> str:
        if reading.rule is None:
            return "the sentence ends at •"
        rule = self.grammar.rules[reading.rule]
        words = " ".join(conflict.tokens[reading.start : conflict.point]) or "nothing"
        return f"{words} is {'all' if reading.dot == len(rule.body) else 'the start'} of {rule}"


def _word(symbol: str) -> str:
    return quote(literal_text(symbol) or "")


class ClassSyntax:
    """One class of expression of a language. Only its syntax counts, so a name may have any role."""

    def __init__(self, language: Language, expression: ExpressionClass, wanted: str | None) -> None:
        self.engines = Engines(expression, wanted)
        self.grammar = expression.grammar
        self.name = self.engines.name
        self.refusals: Mapping[str, Exception] = self.engines.refusals
        self._language = language
        self._expression = expression

    @property
    def engine(self) -> Any:
        return self.engines.engine

    def _tokens(self, line: str) -> Tokens:
        language, expression = self._language, self._expression
        if expression.is_tight:
            return language.derive(TightLexer).scan(
                language.readers[expression.name], language.lexer, line, 0
            )
        return language.lexer.scan(line, 0, expression.local_tokens)

    def scan(self, line: str) -> Sentence:
        tokens = self._tokens(line)
        kinds = list(map(self._expression.soft_words.get, tokens.words, tokens.kinds[:-1]))
        return Sentence(self._expression.with_any_role(kinds), tokens.texts)

    def restore(self, derivation: Derivation) -> Derivation:
        return self.engines.restore(derivation)

    def problem(self, line: str, stop: int, expected: Set[str], may_end: bool) -> Problem:
        tokens = self._tokens(line)
        options = describe_terminals(self._language, self._expression, expected)
        return complaint(self._language, tokens, stop, [*options, *([LINE_END] if may_end else [])])

    def describe_conflict(self, conflict: Conflict) -> str:
        # Only a refusal needs this.
        from kwls.grammar.conflicts import describe_conflict

        return describe_conflict(self.engines, conflict)


def classes_in_holes(language: Language) -> Counter[ExpressionClass]:
    """With the number of holes that read each. The holes that programs may declare count too."""
    holes = (leaf.kind for leaf in leaves(tuple(_items(language))) if isinstance(leaf, Expression))
    readers = (hole.reads for hole in holes if isinstance(hole, Hole))
    return Counter(reader.expression for reader in readers if isinstance(reader, Reader))


def _items(language: Language) -> Iterator[Item]:
    for source in language.graph.sources.values():
        for production in source.productions:
            yield from production.items
    for pattern in language.patterns.values():
        yield from (item for item, _ in pattern.meanings)
    if language.layout.label:
        yield language.layout.label


def start_class(language: Language, name: str | None) -> ExpressionClass:
    classes = {key: each for key, each in language.vocabulary.classes.items() if HELPER not in key}
    if not classes:
        raise Failure(f"{language.name} has no classes of expression")
    if name is not None and name not in classes:
        raise Failure(f"{language.name} has no class of expression {name}; it has {', '.join(classes)}")
    for usual in _USUAL_STARTS if name is None else (name,):
        if usual in classes:
            return classes[usual]
    return max(classes.values(), key=classes_in_holes(language).__getitem__)
