"""The `domain` and `names` sections, and the terms and actions that rules and statements share."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import partial

from attrs import frozen

from kwls.grammar.lexing.tokens import HIGHLIGHTS
from kwls.grammar.names import Action, Namespace, Verb
from kwls.grammar.notation.draft import Draft
from kwls.grammar.notation.source import NAME, Cursor, Mistake, Piece, Word
from kwls.grammar.notation.words import CLAUSES, VARIABLE
from kwls.grammar.statements import StatementType
from kwls.grammar.terms import ANONYMOUS, PART, Domain, build, form_name, variables
from kwls.text.positions import Location, Range
from kwls.text.wording import indefinite, nearest
from kwls_parsers.affix import Form, Term, Variable

_FLAGS = {
    **{
        word: word for word in ("hoisted", "exported", "local", "redeclarable", "unique", "numeric", "single")
    },
    "global": "is_global",
    "may-be-unused": "may_be_unused",
    "may-be-undefined": "may_be_undefined",
}
_MESSAGES = {"undefined": "undefined-name", "duplicate": "duplicate-name", "mismatch": "type-mismatch"}
_LONGEST_TERM = 16
_MOST_WORDS = 64

# A term as written: words, and terms in brackets.
_Written = list["Word | _Written"]
# Words, and the domains of parts. None is that of tokens' texts.
_Form = tuple[str | Domain | None, ...]


@frozen
class OpenTerm:
    """A term of `domain` that was being read at the caret.

    `levels` has the words so far, then those after each bracket that is still open. None is a closed one.
    """

    domain: Domain | None
    levels: tuple[tuple[str | None, ...], ...]
    variables: tuple[tuple[str, Domain | None], ...]


def declare_domain(draft: Draft, cursor: Cursor) -> Callable[[], None]:
    name = cursor.name("the domain's name")
    domain = draft.define(name, Domain(name.text, name.location, cursor.entry.doc), mergeable=True)
    return partial(_read_forms, draft, cursor, domain)


def _read_forms(draft: Draft, cursor: Cursor, domain: Domain) -> None:
    cursor.need("=")
    was_used = domain in draft.used
    while True:
        cursor.look_for(Domain)
        words = [cursor.name("a word")]
        while word := cursor.match(NAME):
            words.append(word)
        cursor.look_for(Domain)
        form = tuple(_form_part(draft, word, domain) for word in words)
        if form[0] == "not":
            message = "a form can't start with not, which `is not` would take; join it on, as in not-empty"
            raise Mistake(words[0].location, message)
        if PART in form or not any(isinstance(part, str) for part in form):
            raise Mistake(
                words[0].location, "a form needs a word of its own that is not _ or a domain's name"
            )
        if form not in domain.forms:
            domain.forms.append(form)
            draft.form_sources[domain, form] = cursor.entry.path
        if not cursor.take("|"):
            break
    if not was_used:
        draft.used.discard(domain)
    cursor.finish()


def _form_part(draft: Draft, word: Word, domain: Domain) -> str | Domain:
    named = draft.domains.get(word.text)
    if named and draft.builds_on(word.location.path, named.location.path):
        return draft.resolve(word, Domain)
    draft.pieces.append(Piece("form", word, True, domain.name))
    if VARIABLE.fullmatch(word.text):
        message = f"{word.text} would be read as a variable; write a longer word, or {word.text.upper()}"
        raise Mistake(word.location, message)
    if word.text in CLAUSES:
        message = f"{word.text} is a word of the notation, and would end the affix; choose another word"
        raise Mistake(word.location, message)
    return word.text


def read_domains(draft: Draft, cursor: Cursor) -> tuple[Domain | None, ...]:
    """The brackets after the name of a class of expression or a kind of name."""
    if not cursor.take("("):
        return ()
    found = [_read_domain(draft, cursor)]
    while cursor.need(",", ")").text == ",":
        found.append(_read_domain(draft, cursor))
    return tuple(found)


def _read_domain(draft: Draft, cursor: Cursor) -> Domain | None:
    """None for `token`, the domain of tokens' texts."""
    if cursor.take("token"):
        return None
    return draft.refer(cursor, Domain)


def read_names(draft: Draft, cursor: Cursor) -> None:
    name = cursor.name("a name for this kind of name")
    draft.spoilt.add(name.text)
    new = Namespace(
        name.text, name.location, indefinite(name.text), cursor.entry.doc, read_domains(draft, cursor)
    )
    namespace = draft.define(name, new, mergeable=True)
    namespace.ignore_case |= "names" in draft.ignored_case
    while not cursor.at_end:
        option = cursor.need(
            *_FLAGS, *_MESSAGES, "ignore", "called", "highlight", "statement", "builtin"
        ).text
        if option in _FLAGS:
            setattr(namespace, _FLAGS[option], True)
        elif option in _MESSAGES:
            namespace.messages[_MESSAGES[option]] = cursor.string("a message").text
        elif option == "ignore":
            cursor.need("case")
            namespace.ignore_case = True
        elif option == "called":
            namespace.called = cursor.string("what messages call it").text
        elif option == "highlight":
            namespace.highlight = cursor.need(*HIGHLIGHTS).text
        elif option == "statement":
            namespace.statement_type = draft.refer(cursor, StatementType).name
        else:
            names = cursor.strings("a name")
            reader = Terms(draft, cursor)
            terms = reader.arguments(name, namespace.domains, spaced=True)
            reader.check_variables()
            for builtin in names:
                namespace.builtins[builtin.text] = tuple(build(term, {}) for term in terms)
    namespace.hoisted |= namespace.exported
    # An option that changes keys may come after the built-in names, even in a later section.
    spelt = {namespace.spellings.get(name, name): values for name, values in namespace.builtins.items()}
    namespace.builtins = {namespace.key(text): values for text, values in spelt.items()}
    namespace.spellings = {namespace.key(text): text for text in spelt}


class Terms:
    """Reads the terms of one rule or statement, and keeps its variables to one domain each."""

    def __init__(self, draft: Draft, cursor: Cursor) -> None:
        self.draft = draft
        self.cursor = cursor
        self.domains: dict[str, Domain | None] = {}
        self._words: list[Word] = []
        self._fresh = 0

    def fresh(self) -> Variable:
        self._fresh += 1
        return Variable(f"{ANONYMOUS}{self._fresh}")

    def arguments(
        self, owner: Word, domains: Sequence[Domain | None], *, spaced: bool = False
    ) -> tuple[Term, ...]:
        """The brackets straight after a name. Without them, each affix may be anything."""
        cursor = self.cursor
        if not (spaced or cursor.is_adjacent) or not cursor.take("("):
            return tuple(self.fresh() for _ in domains)
        terms = self.several(owner, domains)
        cursor.need(")")
        return terms

    def several(self, owner: Word, domains: Sequence[Domain | None]) -> tuple[Term, ...]:
        start = self.cursor.position
        written: list[_Written] = []
        while not written or self.cursor.take(","):
            written.append(self._written(domains[len(written) : len(written) + 1]))
        if len(written) != len(domains):
            count = f"{len(domains) or 'no'} affix{'' if len(domains) == 1 else 'es'}"
            message = f"{owner.text} has {count}, not {len(written)}"
            raise Mistake(self.cursor.since(start).location, message, "bad-affix")
        return tuple(self._interpret(each, domain) for each, domain in zip(written, domains, strict=True))

    def one(self, domain: Domain | None) -> Term:
        return self._interpret(self._written([domain]), domain)

    def actions(self) -> tuple[Action, ...]:
        found = []
        while verb := self.cursor.take(*Verb):
            place = self.cursor.take("outer", "inner") if verb.text != Verb.USES else None
            outer, inner = (bool(place and place.text == word) for word in ("outer", "inner"))
            self.cursor.look_for(Namespace)
            name = self.cursor.name("a kind of name")
            namespace = self.draft.resolve(name, Namespace)
            earlier = set(self.domains)
            terms = self.arguments(name, namespace.domains)
            follows = verb.text == Verb.BINDS and not earlier.isdisjoint(variables(terms))
            found.append(Action(Verb(verb.text), namespace, terms, outer, inner, follows))
        return tuple(found)

    def known_variable(self) -> Word:
        self.cursor.look_for(*map(Variable, self.domains))
        name = self.cursor.name("an affix of this rule")
        self.draft.pieces.append(Piece("affix", name, scope=self.cursor.entry))
        if name.text not in self.domains:
            raise Mistake(name.location, f"{name.text} is not an affix of this rule", "bad-affix")
        self._words.append(name)
        return name

    def check_variables(self) -> None:
        """A variable that stands alone ties nothing together, so it is most likely a slip."""
        counts = Counter(word.text for word in self._words)
        for word in self._words:
            if counts[word.text] == 1:
                message = f"{word.text} stands only once here; write _ if any value will do"
                raise self._mistake(word.location, message)

    def _forms(self, domain: Domain | None) -> list[tuple[str | Domain, ...]]:
        """Without those that an extension adds, which must not change how its base is read."""
        if domain is None:
            return []
        draft, path = self.draft, self.cursor.entry.path
        return [form for form in domain.forms if draft.builds_on(path, draft.form_sources[domain, form])]

    def _forms_with_texts(self, domain: Domain | None) -> list[_Form]:
        """Beside other words, `token` may also be a part, which holds a token's text."""
        forms = self._forms(domain)
        with_texts = [
            tuple(None if part == "token" else part for part in form)
            for form in forms
            if "token" in form and any(isinstance(part, str) and part != "token" for part in form)
        ]
        return [*forms, *with_texts]

    def _refusal(self, words: list[Word], location: Location, domain: Domain | None) -> Mistake:
        text = " ".join(word.text for word in words)
        if domain is None:
            return self._mistake(location, f"{text} is not a variable, as a token's text needs")
        advice = "a variable is one letter from b to z"
        known = [
            part
            for each in self.draft.domains.values()
            for form in self._forms(each)
            for part in form
            if isinstance(part, str)
        ]
        strange = (each for each in words if len(each.text) > 1 and each.text not in known)
        guess = None
        if (word := next(strange, None)) and (guess := nearest(word.text, known)):
            location, advice = word.location, f"did you mean {guess}?"
        return self._mistake(location, f"{text} is not a form of {domain.name}; {advice}", guess)

    def _mistake(self, location: Location, message: str, guess: str | None = None) -> Mistake:
        """After a mistake in a domain, its forms are not all known."""
        return self.draft.lack("domain", location, message, "bad-affix", guess)

    def _written(self, domains: Sequence[Domain | None], outer: tuple[_Written, ...] = ()) -> _Written:
        """`domains` has the term's domain, unless the term is one too many."""
        cursor = self.cursor
        parts: list[Word | _Written] = []
        while len(parts) < _LONGEST_TERM:
            if cursor.at_caret:
                levels = tuple(map(_texts_of, (*outer, parts)))
                cursor.look_for(*(OpenTerm(each, levels, tuple(self.domains.items())) for each in domains))
            if cursor.take("("):
                with cursor.nested():
                    parts.append(self._written(domains, (*outer, parts)))
                cursor.need(")")
            elif cursor.peek(NAME) not in ("", *CLAUSES):
                parts.append(cursor.name("a word"))
            else:
                break
        return parts or cursor.fail("an affix")

    def _interpret(self, written: _Written, domain: Domain | None) -> Term:
        words = list(_words_of(written))
        path, (start, _) = words[0].location
        location = Location(path, Range(start, words[-1].location.range.end))
        if len(words) > _MOST_WORDS:
            raise Mistake(location, f"an affix may have at most {_MOST_WORDS} words", "limit-exceeded")
        # A grammar may have `token` as a plain word of a form, so that reading goes first.
        reading = _Interpreter(self._forms).term(written, domain)
        reading = reading or _Interpreter(self._forms_with_texts).term(written, domain)
        if reading is None:
            raise self._refusal(words, location, domain)
        term, named, own_words = reading
        self.draft.pieces += [Piece("affix", word, scope=self.cursor.entry) for word, _ in named]
        self.draft.pieces += [Piece("form", word, scope=owner.name) for word, owner in own_words]
        for word, its_domain in named:
            if word.text != PART:
                self._words.append(word)
                known = self.domains.setdefault(word.text, its_domain)
                if known is not its_domain:
                    was, now = (each.name if each else "token's text" for each in (known, its_domain))
                    message = f"{word.text} is {indefinite(now)} here, but {indefinite(was)} before"
                    raise self._mistake(word.location, message)
        return self._with_fresh_variables(term)

    def _with_fresh_variables(self, term: Term) -> Term:
        if isinstance(term, Variable):
            return self.fresh() if term.name == PART else term
        if PART not in variables([term]):
            return term
        return Form(term.name, tuple(map(self._with_fresh_variables, term.args)))


def _words_of(written: _Written) -> Iterator[Word]:
    for part in written:
        yield from (part,) if isinstance(part, Word) else _words_of(part)


def _texts_of(written: _Written) -> tuple[str | None, ...]:
    return tuple(part.text if isinstance(part, Word) else None for part in written)


_Reading = tuple[Term, list[tuple[Word, Domain | None]], list[tuple[Word, Domain]]]


class _Interpreter:
    """Finds the form that a run of words has. Gives its term, variables and other words, with domains."""

    def __init__(self, forms: Callable[[Domain | None], Sequence[_Form]]) -> None:
        self._forms = forms
        self._known: dict[tuple[int, int, Domain | None], _Reading | None] = {}

    def term(self, written: _Written, domain: Domain | None) -> _Reading | None:
        key = (id(written[0]), len(written), domain)
        if key not in self._known:
            self._known[key] = self._find(written, domain)
        return self._known[key]

    def _find(self, written: _Written, domain: Domain | None) -> _Reading | None:
        for form in self._forms(domain):
            if domain and (parts := self._parts(written, form)) is not None:
                named = [each for _, inner, _ in parts for each in inner]
                words = [each for _, _, inner in parts for each in inner]
                of_parts = {word for word, _ in (*named, *words)}
                words += [(word, domain) for word in _words_of(written) if word not in of_parts]
                return Form(form_name(form), tuple(term for term, _, _ in parts)), named, words
        if len(written) > 1:
            return None
        if not isinstance(only := written[0], Word):
            return self.term(only, domain)
        # Tokens' texts have no forms, so there any word can be a variable.
        is_variable = domain is None or only.text == PART or VARIABLE.fullmatch(only.text)
        return (Variable(only.text), [(only, domain)], []) if is_variable else None

    def _parts(self, written: _Written, form: _Form) -> list[_Reading] | None:
        if not form or len(written) < len(form):
            return None if written or form else []
        if isinstance(form[0], str):
            fits = isinstance(written[0], Word) and written[0].text == form[0]
            return self._parts(written[1:], form[1:]) if fits else None
        for cut in range(1, len(written) - len(form) + 2):
            if (first := self.term(written[:cut], form[0])) and (
                rest := self._parts(written[cut:], form[1:])
            ) is not None:
                return [first, *rest]
        return None
