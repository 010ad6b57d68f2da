"""Walks one line of a document: the keyword walker, with holes, scopes and declared statements."""

from typing import TYPE_CHECKING, Any

from kwls.analysis.checking.evaluation import mismatch
from kwls.analysis.holes.expressions import read_expression
from kwls.analysis.holes.local_tokens import lexed_for, starts_here
from kwls.analysis.holes.patterns import DeclaredStatement, read_pattern
from kwls.analysis.model.imports import Import
from kwls.analysis.model.lines import Line
from kwls.analysis.model.problems import Problem
from kwls.analysis.model.stack import NO_BINDINGS, Context, Holder, Run, Scope
from kwls.analysis.statements.indentation import Indentation
from kwls.analysis.statements.line_rules import check_line, take_label
from kwls.analysis.statements.phrases import find_phrase
from kwls.analysis.statements.recovery import Recovery
from kwls.analysis.symbols.outline_table import KEYWORD
from kwls.analysis.symbols.resolver import Resolver
from kwls.grammar.names import Action, Verb
from kwls.grammar.statements import INDENT, NEWLINE, Hole, Mark, PatternSyntax, Reader
from kwls.grammar.terms import build, match, show
from kwls.grammar.token_lists import Tokens
from kwls.grammar.tokens import TokenKind
from kwls.text.wording import shorten
from kwls_parsers import LimitExceeded, Token
from kwls_parsers.affix import Value, Variable
from kwls_parsers.keywords import Expression, Frame, Policy, Vertex, Walker

if TYPE_CHECKING:
    from kwls.analysis.incremental.document import Document

MAX_LINE_LENGTH = 1_000_000
_MOST_RECOVERIES = 30
_LONGEST_PHRASE = 60

_new_context: Any = tuple.__new__


class LineWalker(Walker):
    """`walk_line` changes nothing in the document: its findings stay in the walker and in its `names`."""

    resolves_names = True
    records = False
    """Whether a subclass is taking notes, for which the walker takes no short cuts."""

    note: Context
    line: Line
    text: str
    tokens: Tokens

    def __init__(self, document: "Document", names: Resolver | None = None) -> None:
        self.document = document
        self.language = document.language
        self.layout = layout = self.language.layout
        super().__init__(several=layout.several)
        self.names = names or Resolver(document)
        self.recovery = Recovery(self)
        self.indentation = Indentation(self) if layout.indent and self.resolves_names else None
        self._scan = self.language.lexer.scan
        self._by_phrase = self.language.policy is Policy.PHRASE
        self._has_line_rules = bool(layout.width or layout.spaced)
        self._pending: list[tuple[Action, int, Holder]] = []

    def walk_line(self, line: Line, text: str, entry: Frame) -> Frame:
        """Gives the stack after the line."""
        self.begin(line, text, entry)
        if self.words[0]:
            if self.indentation:
                self.indentation.align()
            if self.layout.label:
                take_label(self)
            recoveries = 0
            while not (self.walk() or self.pass_separators()) and self.recovery.recover():
                recoveries += 1
                if recoveries == _MOST_RECOVERIES:
                    self.position = len(self.tokens)
            self._conclude()
        elif self.indentation and self.layout.blank_closes and self._is_blank_line():
            self.indentation.close_all()
        return self.suspend(self.vertex)

    def _is_blank_line(self) -> bool:
        """What follows the last line break is no line, so that break makes no difference."""
        return self.tokens.comment is None and self.line is not self.document.lines.all[-2]

    def begin(self, line: Line, text: str, entry: Frame) -> None:
        names = self.names
        names.reads, names.declared, names.used, names.problems = [], [], [], []
        self.line = names.line = line
        self.text = text
        self.opened: list[Scope] = []
        self.closed: list[Scope] = []
        self.outline: list[DeclaredStatement | Import] = []
        self.error: Problem | None = None
        """A line has at most one syntax error."""
        self.problems_before_error: int | None = None
        """Set once the walk has needed recovery, after which nothing that it finds is to be trusted."""
        self.is_recovered = False
        """Whether the walk leant on recovery, if only for a mistake on another line."""
        self.guessed = False
        self.broken: Hole | None = None
        self.last_expression: tuple[Reader, list[str], int, int] | None = None
        self.last_pattern: tuple[PatternSyntax, int] | None = None
        self.position = self.first = 0
        self.just_ended = False
        self.resume(entry)
        if len(text) > MAX_LINE_LENGTH:
            self.fail(
                Problem(0, 1, "limit-exceeded", f"the line has more than {MAX_LINE_LENGTH:,} characters")
            )
            text = ""
        elif entry.note is self.document.given_up:
            text = ""
        self.tokens = names.tokens = self._scan(text)
        self.words = self.tokens.words

    def _conclude(self) -> None:
        if self._pending:
            self.declare_pending()
        for declaration in self.names.declared if self.closed else ():
            # A name whose scope ends on its own line only documents something, as a hole without a body does.
            declaration.wants_use &= declaration.holder not in self.closed
        if self._has_line_rules and self.problems_before_error is None:
            check_line(self)
        if self.problems_before_error is not None:
            del self.names.problems[self.problems_before_error :]
            self.names.doubt_line(self.opened)

    def fail(self, problem: Problem | None) -> None:
        """Note a syntax error. None stands for one that follows from a mistake on another line."""
        if self.problems_before_error is None:
            self.problems_before_error = len(self.names.problems)
            self.error, self.is_recovered = problem, True

    def problems(self) -> tuple[Problem, ...]:
        return (*self.names.problems, self.error) if self.error else tuple(self.names.problems)

    def resume(self, frame: Frame) -> None:
        self.frame = frame
        self.vertex = frame.vertex
        self.note = frame.note
        self.below = frame.below
        self.bindings = frame.note.bindings

    def suspend(self, vertex: Vertex) -> Frame:
        if self.bindings is not self.note.bindings:
            self.note = self.note._replace(bindings=self.bindings)
        frame = self.frame
        if frame is not None and frame.vertex is vertex and frame.note is self.note:
            return frame
        return Frame(vertex, self.note, self.below)

    def enter(self, target: Vertex, source: Vertex) -> None:
        if self._pending:
            self.declare_pending()
        outer = self.note
        holder = outer.holder
        # A statement with nothing left to do needs no frame, so that long chains keep the stack flat.
        if target.arcs or outer.scope or self.below is None or outer.damaged or self.records:
            self.below = below = self.suspend(target)
            if type(below) is Run:
                below.types.add(source.type)
                holder = below
        within = outer.within | self.language.type_bits.get(source.type, 0)
        word = self.words[self.position]
        self.note = _new_context(
            Context, (self.line, word, holder, within, outer.indents, None, NO_BINDINGS, False)
        )
        self.bindings = NO_BINDINGS
        self.frame = None
        self.move(source)

    def finish(self) -> None:
        if self._pending:
            self.declare_pending()
        if self.note.scope:
            self.closed.append(self.note.scope)
        assert self.below is not None
        self.resume(self.below)
        self.just_ended = True

    def arrive(self, vertex: Vertex) -> None:
        mark: Mark = vertex.mark
        if mark.opens_scope and self.note.scope is None:
            known = self.line.opens if self.resolves_names else ()
            scope = known[len(self.opened)] if len(self.opened) < len(known) else Scope(self.line, None)
            if scope.outer is None or not self.records:
                scope.outer = self.note.holder
            self.opened.append(scope)
            self.note = self.note._replace(holder=scope, scope=scope)
        message = mark.refusal
        if mark.within and not self.note.within & mark.within.bit:
            message = f"{self._phrase(vertex)} can be used only within {mark.within.called}"
        if message:
            at = max(self.position - 1, self.first)
            code = "not-allowed" if mark.refusal else "unexpected-token"
            self.fail(Problem(*self.tokens.span(at, at + 1), code, message))

    def _phrase(self, vertex: Vertex) -> str:
        """The statement as far as it has been read, which may take several words to tell from others."""
        if self.note.line is self.line and vertex is not self.language.graph.sources.get(vertex.type):
            for start in reversed(range(self.first, self.position)):
                if self.words[start] == self.note.word:
                    return shorten(" ".join(self.words[start : self.position]), _LONGEST_PHRASE)
        return self.note.word

    def end_line(self) -> bool:
        vertex = self.vertex
        if not vertex.arcs and self.below is not None and self.below.vertex.statements:
            # As the general case would do: most lines end a statement, and leave room for another.
            self.finish()
            return True
        if NEWLINE not in vertex.keywords:
            return super().end_line()
        self.move(self.vertex.keywords[NEWLINE])
        self.just_ended = True
        return super().end_line()

    def may_break(self, vertex: Vertex) -> bool:
        if self.layout.indent:
            return INDENT in vertex.keywords or INDENT in vertex.starts
        return bool(vertex.statements)

    def may_leave(self) -> bool:
        if self.layout.separator is None:
            return super().may_leave()
        return bool(self.vertex.completed) and (self.position == self.first or not self._starts_statement())

    def _starts_statement(self) -> bool:
        return self.words[self.position] in self.language.first_keywords or self.declared_here() is not None

    def pass_separators(self) -> bool:
        """Walk on if it is a separator that stopped the walk: that counts as a line break."""
        while not self.broken and self.words[self.position] == self.layout.separator:
            if self.position > self.first and not self.end_line():
                return False
            self.position = self.first = self.position + 1
            self.just_ended = not self.words[self.position]
            if self.walk():
                return True
        return False

    def find_statement(self, vertex: Vertex) -> tuple[Vertex, Vertex] | None:
        start = vertex.starts.get(self.words[self.position])
        if self._by_phrase:
            start = find_phrase(self, vertex, start)
        elif start is None and (declared := self.declared_here()):
            self.names.used.append(declared)
            target = vertex.statements.get(declared.production.type)
            start = (target, declared.source) if target else None
        return start or (super().find_statement(vertex) if vertex.unannounced else None)

    def declared_here(self) -> DeclaredStatement | None:
        """The accepted statement type that the next word starts, under the strict policy."""
        if not self.resolves_names or not self.language.patterns:
            return None
        word = self.words[self.position]
        self.names.read(KEYWORD, word)
        return self.document.declarations.find((word,))

    def find_expression(self, vertex: Vertex) -> tuple[Expression, Vertex] | None:
        kind = self.tokens.kinds[self.position]
        for arc in vertex.expressions:
            hole: Any = arc[0].kind
            if arc[0].optional:
                return arc
            if hole.local_tokens:
                if starts_here(self, hole):
                    return arc
            elif kind in hole.first or hole.soft_words.get(self.words[self.position]) in hole.first:
                return arc
        return None

    def read_expression(self, expression: Expression) -> bool:
        hole: Any = expression.kind
        start = self.position
        try:
            if not hole.local_tokens:
                return self._read_hole(hole)
            with lexed_for(self, hole):
                return self._read_hole(hole)
        except LimitExceeded:
            span = self.tokens.span(start, len(self.tokens))
            self.fail(
                Problem(*span, "limit-exceeded", "this expression is too long or too ambiguous to check")
            )
            self.position, self.broken = len(self.tokens), hole
            return False

    def _read_hole(self, hole: Hole) -> bool:
        reads, start = hole.reads, self.position
        self.names.holder = self.note.holder
        values: tuple[Value, ...] | None
        if isinstance(reads, Reader):
            kinds = self.tokens.kinds_with(hole.soft_words) if hole.soft_words else self.tokens.kinds
            values = read_expression(self, reads.engines, kinds)
            self.last_expression = (reads, kinds, start, self.position)
        elif isinstance(reads, TokenKind):
            values = self._read_token(hole)
        else:
            values = () if read_pattern(self, hole, reads) else None
        if values is None:
            self.broken = hole
            return False
        if hole.terms:
            self._match(hole.terms, values, start)
        return True

    def _read_token(self, hole: Hole) -> tuple[Value, ...]:
        index, text = self.position, self.tokens.texts[self.position]
        self.position += 1
        for action in hole.actions:
            if action.verb is Verb.USES:
                self._match(action.terms, self.names.use(action.namespace, text, index), index)
            else:
                self._pending.append((action, index, self.note.holder))
        if hole.imports and not self.resolves_names and isinstance(hole.reads, TokenKind):
            self.outline.append(Import(self.document, self.line, self.tokens.starts[index], text, hole.reads))
        return (text,)

    def declare_pending(self) -> None:
        """A statement's names take effect after the holes that follow them, which may give their affixes."""
        pending, self._pending = self._pending, []
        for action, index, self.names.holder in pending:
            values = tuple(build(term, self.bindings) for term in action.terms)
            self.names.declare(action, self.tokens.texts[index], index, values)

    def _match(self, terms: tuple[Any, ...], values: tuple[Value, ...], start: int) -> None:
        for place, term in enumerate(terms):
            value = values[place]
            if term is value:
                continue
            if type(term) is Variable:
                known = self.bindings.get(term.name)
                if known is None:
                    self.bindings = {**self.bindings, term.name: value}
                if known is None or known is value:
                    continue
            bindings = self.bindings.copy()
            if match(term, value, bindings):
                self.bindings = bindings or NO_BINDINGS
                continue
            span, message = self.tokens.span(start, self.position), self.vertex.productions[0].tag.message
            self.names.problems.append(mismatch(span, show(build(term, self.bindings)), show(value), message))

    def note_roles(self, tokens: list[Token], start: int) -> None:
        """Told which roles the names of an expression have."""
