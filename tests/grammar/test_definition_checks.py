import pytest

from tests.grammar.grammars import WORDS, review

NAME = "token NAME /[a-z]+/\n"
STOP = "statements s\n  STOP\n"
SAY = NAME + "statements s\n  SAY <e>\n"
TYPED = "domain d = one | two | pair of d and_then d\n" + SAY + "expression e(d)\n"


@pytest.mark.parametrize(
    ("rules", "expected"),
    [
        (
            'NAME\n  ‸e "-" e',
            "warning grammar-conflict: can mean `(NAME - NAME) - NAME` or `NAME - (NAME - NAME)`",
        ),
        ('NAME\n  ‸"if" e ("else" e)?', "warning grammar-conflict: `if if NAME else"),
        ("a\n  b\nexpression a\n  NAME\nexpression b\n  ‸NAME", "warning grammar-conflict: can be read by"),
        ('NAME\n  e "?" e\n  infix 1..2 ‸"/"', "warning grammar-conflict: can mean"),
        (
            'a "."* "!"\n  b "."* "?"\nexpression a\n  NAME\nexpression b\n  ‸NAME',
            "hint grammar-conflict: at the • in",
        ),
    ],
)
def test_conflicts(rules, expected):
    review(f"{SAY}expression e\n  {rules}", expected)


def test_overlapping_priorities_are_meant_to_be_ambiguous():
    review(SAY + 'expression e\n  NAME\n  infix 1..2 "/"\n  infix 2 "*"')


def test_a_conflict_is_reported_once_however_many_classes_use_it():
    review(SAY + '  SHOW <f>\nexpression f\n  "[" e "]"\nexpression e\n  NAME\n  ‸e "-" e', "warning")


@pytest.mark.parametrize(
    ("engine", "rules", "words"),
    [("lr", 'NAME | e "-" e', "at the • in `NAME - NAME •"), ("precedence", "NAME?", "no empty rule")],
)
def test_a_named_engine_must_take_its_class(engine, rules, words):
    review(f"{SAY}expression e engine ‸{engine}\n  {rules}", f"error grammar-conflict: {words}")


def test_tables_that_would_explode():
    levels = "".join(f'  left "o{level}"\n  prefix "p{level}"\n' for level in range(120))
    review(f"{SAY}expression ‸e\n  NAME\n{levels}", "error limit-exceeded")


@pytest.mark.parametrize(
    ("grammar", "expected"),
    [
        (TYPED + "  ‸NAME", "warning bad-affix: doesn't give e its affixes"),
        (TYPED + "  ‸NAME -> pair of t and_then t", "warning bad-affix: nothing in this rule gives t"),
        (TYPED + "  ‸NAME -> t where t is one", "warning bad-affix: nothing in this rule gives t"),
        (
            NAME + "domain d = one\nnames v(d, d)\n" + STOP + "  NEW ‸<NAME declares v(t, t)>",
            "warning bad-affix: no hole of this statement gives t",
        ),
        (NAME + "names v exported\n" + STOP + "  ‸<NAME declares v> = ON", "error bad-affix: exported name"),
        (NAME + "names ‸v statement s\n" + STOP + "  TO <NAME declares v>", "warning bad-grammar: `phrase`"),
    ],
)
def test_affixes(grammar, expected):
    review(grammar, expected)


def test_affixes_that_are_open_on_purpose():
    review(TYPED + '  NAME -> _\n  "[" e(t)? "]" -> t\n  "?" error "not here"')


@pytest.mark.parametrize(
    ("grammar", "words"),
    [
        ("token I /[0-9]+/\ntoken ‸T /[0-9]+\\.[0-9]+/\n", "I comes first"),
        ("token I /\\w+/\ntoken ‸T /\\p{Lu}+/\n", "I comes first"),
        ("token I /1/\ntoken ‸T /a^b/\n", "matches nothing"),
        ("token I /1/\ntoken ‸T /\\n+/\n", "matches nothing"),
        ("token I /1/\ntoken ‸T / x/\n", "blanks"),
        ("token I /1/\ntoken ‸T /SAY/\n", "SAY is a keyword"),
        ('comment "#"\ntoken I /1/\ntoken ‸T /#[0-9a-f]{6}/\n', "is a comment"),
        ("token I /'./\ntoken ‸T quoted \"'\"\n", "never starts with"),
        ("token I /1/\ntoken ‸T quoted \"'\" \"'''\"\n", "longer quotes before"),
    ],
)
def test_tokens_that_never_come(grammar, words):
    review(grammar + "statements s\n  SAY <I> <T>", f"warning unreachable-token: {words}")


@pytest.mark.parametrize(
    ("first", "second"),
    [
        (r"[a-z]+\b", r"\w+"),
        (r"[a-z]{1,3}\b", "[a-z]+"),
        ("[!-~]+", r"\p{Lo}+"),
        ("1", "(?:ab){40}"),
        ("1", "a(?=:)"),
    ],
)
def test_a_token_that_is_only_partly_hidden(first, second):
    review(f"token I /{first}/\ntoken T /{second}/\nstatements s\n  SAY <I> <T>")


def test_a_keyword_that_starts_a_comment():
    review(
        'comment "//"\ncomment "REM"\n' + STOP + '  ‸REMOVE\n  GO ‸"//x"', *["warning unreachable-token"] * 2
    )


@pytest.mark.parametrize(
    "grammar",
    [
        "token ‸N /1/\n" + STOP,
        "domain ‸d = one | list of d\n" + STOP,
        "names ‸v\n" + STOP,
        NAME + 'names v builtin "x"\nrole ‸R = NAME in v\n' + STOP,
        STOP + "statements inner\n  GO\nstatements ‸outer\n  DO <inner> [<outer>]",
        NAME + STOP + 'expression ‸e\n  NAME\n  "(" f ")"\nexpression f\n  e',
        "token K /[A-Z]+/ keyword\n" + STOP + "pattern ‸p declares s",
    ],
)
def test_unused_definitions(grammar):
    review(grammar, "warning unused-definition")


def test_only_a_files_own_definitions_are_called_unused():
    review('extends "base.kwg"\n--- base.kwg\nkwls 1\nlanguage base\ntoken N /1/\n' + STOP)


def test_a_language_without_files():
    review("kwls 1\nlanguage ‸demo\n" + STOP, 'warning bad-grammar: files "*.demo"')


@pytest.mark.parametrize(
    ("grammar", "expected"),
    [
        (STOP + "  DO <t>\nstatements ‸t", "warning empty-definition: t has no statements"),
        (
            STOP + "  DO <u>\nstatements u\n  ON <t>\nstatements ‸t\n  GO <t>",
            "error empty-definition: t can never",
        ),
        (SAY + "expression e\n  NAME f\nexpression ‸f", "error empty-definition: f has no rules"),
        (
            SAY + 'expression e\n  NAME f\nexpression ‸f\n  left "+"',
            "error empty-definition: f can never end",
        ),
        ("domain ‸d = list of d\n" + SAY + "expression e(d)\n  NAME -> _", "warning empty-definition"),
        (
            NAME + "names ‸v\n" + STOP + "  SAY <NAME uses v>",
            "warning empty-definition: nothing declares a v",
        ),
    ],
)
def test_empty_definitions(grammar, expected):
    review(grammar, expected)


def test_a_type_that_only_programs_fill_is_not_empty():
    review(WORDS + STOP + "  SAY <NAME>\n  TO <p>\n  DO <t>\nstatements t\npattern p declares t")
