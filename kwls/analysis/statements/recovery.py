"""After a syntax error: report it, and leave the stack as the author most likely meant it."""

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

from kwls.analysis.holes.patterns import DeclaredStatement
from kwls.analysis.messages.syntax_errors import syntax_error, unknown_statement, word_remedy
from kwls.analysis.model.stack import frames_from, repeats
from kwls.analysis.symbols.outline_table import ALL_KEYWORDS, KEYWORD
from kwls.grammar.language import STRAY_BLOCK
from kwls.grammar.names import Verb
from kwls.grammar.statements import DEDENT, INDENT, NEWLINE, Hole
from kwls.grammar.token_lists import Tokens
from kwls.grammar.tokens import STRAY
from kwls.text.wording import near, nearest
from kwls_parsers.keywords import Frame, Statement, Vertex, leaves

if TYPE_CHECKING:
    from kwls.analysis.statements.parser import LineWalker

_FEW = 3
"""Among this many expected keywords, the reader needs no help to find the one that was meant."""


class Recovery:
    def __init__(self, walker: "LineWalker") -> None:
        self.walker = walker
        self._tried_at: tuple[object, int] | None = None
        self._attempts = 0
        self._begun: Hole | None = None

    def recover(self) -> bool:
        """Called when the walker is stuck. False once the line has been dealt with to its end."""
        walker = self.walker
        if walker.resolves_names:
            walker.names.read(KEYWORD, ALL_KEYWORDS)
        here = (walker.tokens, walker.position)
        self._attempts = self._attempts + 1 if here == self._tried_at else 1
        self._tried_at = here
        if not walker.resolves_names and walker.words[walker.position] and walker.last_pattern:
            self._doubt_pattern(walker.last_pattern[1])
        if self._attempts > 2:
            # Whatever was tried here took no word.
            walker.position += bool(walker.words[walker.position])
        elif not walker.broken and walker.words[walker.position]:
            at_start = walker.position == walker.first
            if at_start and self._leave_unfinished():
                return True
            if at_start or any(vertex.statements for vertex in walker.within_reach()):
                return self._recover_statement()
        self.report()
        return self._correct(list(walker.vertex.keywords)) or self._resynchronise()

    def report(self) -> None:
        walker = self.walker
        if walker.problems_before_error is None:
            quiet = not walker.resolves_names or walker.vertex.type == STRAY_BLOCK
            if walker.last_expression and walker.last_expression[3] == walker.position > 0:
                # The mistake may have cut the expression short, so its type tells nothing.
                end, found = walker.tokens.end(walker.position - 1), walker.names.problems
                found[:] = [each for each in found if (each.code, each.end) != ("type-mismatch", end)]
            walker.fail(None if quiet else syntax_error(walker))

    def excuse(self) -> None:
        """The line doesn't fit, but only because of a mistake above. Its own mistakes still count."""
        self.walker.is_recovered = True

    def _doubt_pattern(self, end: int) -> None:
        """A pattern that runs into a wrong word was probably meant to be longer."""
        latest = self.walker.outline[-1] if self.walker.outline else None
        if end == self.walker.position and isinstance(latest, DeclaredStatement):
            latest.sound = False

    def _frames(self) -> Iterator[Frame]:
        return frames_from(self.walker.suspend(self.walker.vertex))

    def _leave_unfinished(self) -> bool:
        """The line may go on with an outer statement, or with a damaged one further along."""
        walker = self.walker
        word = walker.words[walker.position]
        if ahead := next(filter(walker.takes, self._ahead()), None):
            self.excuse() if walker.note.damaged else self.report()
            self._move_damaged(ahead)
            return True
        past_block, excused = False, True
        for depth, frame in enumerate(self._frames()):
            if frame.note.indents != walker.note.indents:
                break
            if depth and (word in frame.vertex.keywords or (not past_block and walker.takes(frame.vertex))):
                self.excuse() if excused else self.report()
                if not excused and word not in frame.vertex.keywords and self._take_as_extra(frame.vertex):
                    return True
                for _ in range(depth):
                    walker.finish()
                return True
            past_block |= not frame.vertex.completed and any(map(repeats, frame.vertex.onward()))
            excused &= frame.note.damaged or bool(frame.vertex.completed)
        return False

    def _take_as_extra(self, outer: Vertex) -> bool:
        """This may be a second statement where one is allowed. Wait one more line for what is due."""
        walker = self.walker
        start = walker.find_statement(outer) if walker.vertex.statements else None
        if not start or walker.note.damaged or not _holds(walker.vertex, start[1].type):
            return False
        walker.note = walker.note._replace(damaged=True)
        walker.enter(walker.vertex, start[1])
        return True

    def _recover_statement(self) -> bool:
        walker = self.walker
        self._join_word()
        word, kind = walker.words[walker.position], walker.tokens.kinds[walker.position]
        at_start = walker.position == walker.first
        declarations = walker.document.declarations
        declared = declarations.starting_with(word) if walker.resolves_names else []
        if faulty := [each for each in declared if not declarations.is_accepted(each)]:
            walker.fail(None)
            return self._enter_in_place(faulty[0].source, damaged=True)
        if source := declared[0].source if declared else walker.language.first_keywords.get(word):
            return self._recover_misplaced(source)

        is_keyword = word in walker.language.keywords or (
            walker.resolves_names and declarations.uniqueness.uses(word)
        )
        looks_like_one = kind == STRAY or kind in walker.language.keyword_kinds
        guess = None if is_keyword else self._nearest_acceptable(word)
        if is_keyword or not word[0].isalpha() or not (at_start or looks_like_one or guess):
            self.report()
            return self._resynchronise(skip=1, statements_only=at_start)
        if walker.problems_before_error is None:
            walker.fail(None if walker.vertex.type == STRAY_BLOCK else unknown_statement(walker, guess))
        if guess:
            return self._substitute(guess)
        # A lone word after a test may be a THEN that the language lacks, with the body on the next line.
        counts = at_start or bool(walker.words[walker.position + 1])
        return self._resynchronise(skip=1, statements_only=True, counts_as_statement=counts)

    def _join_word(self) -> None:
        """A word such as `Write` may have been lexed as a keyword and a name."""
        walker, tokens = self.walker, self.walker.tokens
        start = stop = walker.position
        while tokens.texts[stop].isalpha() and (stop == start or tokens.starts[stop] == tokens.end(stop - 1)):
            stop += 1
        if stop > start + 1 and walker.words[start] not in walker.language.keywords:
            text = "".join(tokens.texts[start:stop])
            words = [walker.language.lexer.fold(text), ""]
            tokens.replace(start, stop, Tokens([STRAY, ""], [text, ""], words, [tokens.starts[start], 0]))
            walker.words = tokens.words

    def _recover_misplaced(self, source: Vertex) -> bool:
        """A statement that can't stand here is read all the same."""
        walker = self.walker
        frames = list(self._frames())
        if len(frames) == 1 and not walker.vertex.statements:
            # The file should have ended, or should hold no statements. Read on as if it began here.
            self.report()
            root = walker.document.root
            walker.resume(Frame(root.vertex, root.note._replace(damaged=True)))
            return bool(walker.takes(root.vertex)) or self._enter_in_place(source)
        # Perhaps a block above was never closed. Then it is not worth saying so again.
        suspects_blocks = len(frames) > 1 and not walker.layout.indent and walker.takes(frames[-1].vertex)
        if suspects_blocks and walker.note.damaged and not walker.tokens.starts[0]:
            self.excuse()
        else:
            self.report()
        if suspects_blocks:
            stack = frames.pop()
            for frame in reversed(frames):
                stack = Frame(frame.vertex, frame.note._replace(damaged=True), stack)
            walker.resume(stack)
        return self._enter_in_place(source)

    def _enter_in_place(self, source: Vertex, *, damaged: bool = False) -> bool:
        walker = self.walker
        walker.enter(self._after_statement(), source)
        walker.note = walker.note._replace(damaged=damaged)
        return True

    def _after_statement(self) -> Vertex:
        vertex = self.walker.vertex
        return vertex if vertex.completed else next(iter(vertex.statements.values()), vertex)

    def _nearest_acceptable(self, word: str) -> str | None:
        walker, declarations = self.walker, self.walker.document.declarations
        vertices = list(walker.within_reach())
        types = {type for vertex in vertices for type in vertex.statements}
        own = [each for vertex in vertices for each in (*vertex.keywords, *vertex.starts) if each[0] != " "]

        def fits(keyword: str) -> bool:
            declared = filter(declarations.is_accepted, declarations.starting_with(keyword))
            return keyword in own or any(each.production.type in types for each in declared)

        candidates = [*own, *(declarations.first_keywords() if walker.resolves_names else ())]
        return next(filter(fits, near(word, candidates)), None)

    def _correct(self, keywords: list[str]) -> bool:
        """Take a word for the keyword that it nearly is."""
        walker = self.walker
        word = walker.words[walker.position]
        if walker.broken or not word.isalpha() or word in walker.language.keywords:
            return False
        guess = nearest(word, (each for each in keywords if each.isalpha()))
        if guess and walker.error and walker.error.start == walker.tokens.starts[walker.position]:
            advice = f"; did you mean {guess}?" if len(keywords) > _FEW else ""
            remedies = partial(word_remedy, walker.error, guess)
            walker.error = walker.error._replace(message=walker.error.message + advice, remedies=remedies)
        return guess is not None and self._substitute(guess)

    def _substitute(self, keyword: str) -> bool:
        walker = self.walker
        walker.words = [*walker.words[: walker.position], keyword, *walker.words[walker.position + 1 :]]
        walker.guessed = True
        return True

    def _ahead(self) -> list[Vertex]:
        """The vertices that the rest of this line could have reached, nearest first."""
        found = [self.walker.vertex]
        for vertex in found:
            for arc in vertex.arcs:
                if getattr(arc.label, "word", None) not in (INDENT, DEDENT) and arc.target not in found:
                    found.append(arc.target)
        return found

    def _resynchronise(
        self, skip: int = 0, *, statements_only: bool = False, counts_as_statement: bool = False
    ) -> bool:
        """Skip to a word that this statement has a use for, or else to a place where the line may end."""
        walker = self.walker
        self._begun, walker.broken = walker.broken, None
        ahead = [walker.vertex] if statements_only else self._ahead()
        for position in range(walker.position + skip, len(walker.tokens)):
            walker.position = position
            if self._resumes(ahead, statements_only):
                return True
        walker.position = len(walker.tokens)
        if counts_as_statement:
            self._move_damaged(self._after_statement())
            walker.just_ended = True
        elif not statements_only:
            self._move_damaged(next(filter(self._may_end_at, self._ahead()), walker.vertex))
        elif walker.note.line is walker.line:
            self._move_damaged(walker.vertex)
        self._end_damaged_line()
        return False

    def _resumes(self, ahead: list[Vertex], statements_only: bool) -> bool:
        walker = self.walker
        word = walker.words[walker.position]
        for vertex in ahead:
            starts = (
                vertex.statements and (start := walker.find_statement(vertex)) and word in start[1].keywords
            )
            if starts or (word in vertex.keywords and not statements_only):
                self._move_damaged(vertex)
                return True
        if walker.below is None or walker.note.line is not walker.line:
            return False
        separator, outer = walker.layout.separator, walker.below.vertex
        starts_next = walker.several and (word == separator if separator else word in outer.starts)
        goes_on = word in outer.keywords or (word in outer.starts and bool(walker.vertex.completed))
        if ends := starts_next or (goes_on and not walker.layout.indent):
            walker.finish()
            # Let the outer statement go on here, as it would on a new line.
            walker.first = walker.first if walker.several else walker.position
        return ends

    def _may_end_at(self, vertex: Vertex) -> bool:
        return (
            bool(vertex.completed or NEWLINE in vertex.keywords or self.walker.may_break(vertex))
            or self.walker.just_ended
        )

    def _move_damaged(self, vertex: Vertex) -> None:
        """A block that began on another line is not the worse for a bad line in it."""
        walker = self.walker
        if walker.note.line is walker.line or not (repeats(vertex) or walker.below is None):
            walker.note = walker.note._replace(damaged=True)
        is_heading = walker.note.line is walker.line and walker.note.scope is not None
        if (
            walker.resolves_names
            and walker.names.has_hoisted
            and (is_heading or self._skips_a_declaration(vertex))
        ):
            walker.names.doubt_scope(walker.note.holder)
        if vertex is not walker.vertex:
            walker.move(vertex)

    def _skips_a_declaration(self, destination: Vertex) -> bool:
        """Whether a hole that would have declared a hoisted name is missing altogether."""
        language, still_ahead = self.walker.language, set(destination.onward())
        passed = (each for each in self._ahead() if each not in still_ahead and destination in each.onward())
        holes = [arc.kind for each in passed for arc, _ in each.expressions if arc.kind is not self._begun]
        actions = (action for hole in holes if isinstance(hole, Hole) for action in language.actions(hole))
        return any(each.verb is not Verb.USES and each.namespace.hoisted for each in actions)

    def _end_damaged_line(self) -> None:
        walker = self.walker
        walker.end_line()
        walker.broken = None
        if walker.indentation and not walker.may_break(walker.vertex):
            walker.indentation.await_stray_block()


def _holds(vertex: Vertex, type: str) -> bool:
    """Whether the statement at this vertex has a hole for that type anywhere."""
    holes = (leaf for production in vertex.productions for leaf in leaves(production.items))
    return any(isinstance(hole, Statement) and type in hole.types for hole in holes)
