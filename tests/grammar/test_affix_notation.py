"""The notation for predicates, kinds, calls and inherited affixes: what it refuses, and its rarer uses."""

import pytest

from kwls.analysis.checking import matching
from tests.grammar.grammars import WORDS, review, run

TYPED = f"""{WORDS}token NUMBER /[0-9]+/
domain type = number | text | list of type
statements command
  SHOW <value>
  HIDE <NAME>
expression value(type)
  NUMBER -> number
"""
INFERRED = TYPED.replace("domain type", "domain type inferred")
GO = "statements command\n  GO "
CALLABLE = TYPED + "names parameter\nnames routine takes parameter\n"

MISTAKES = [
    (TYPED + 'domain d = pair of type shown ‸"{2}"', "has 1 part"),
    (TYPED + "predicate type is ‸flat", "no cases"),
    (TYPED + "predicate type is ‸number\n  text is number", "a form of type already"),
    (TYPED + "predicate type is flat\n  text is ‸plain", "doesn't fit `flat`"),
    (TYPED + "function item of type -> type\n  item of (list of ‸t) -> number", "only once"),
    (TYPED + '  "-" value(t) -> ‸flat\npredicate type is flat\n  text is flat', "only tests"),
    (
        TYPED + '  "-" value(‸item of t) value(t) -> t\nfunction item of type -> type\n  item of t -> t',
        "no value yet",
    ),
    (TYPED + 'domain d = made identity\nexpression e(d)\n  "-" e(‸made new) -> _', "`new` can stand only"),
    (INFERRED + '  "-" value(t) -> t  where t is not ‸text', "without `not`"),
    (INFERRED + '  "-" value(t) -> t  where t is ‸list of text | list of number', "another form"),
    (INFERRED + "predicate type is flat\n  ‸t is flat  where t is text", "can't have `not` or `where`"),
    (INFERRED + "function ‸item of type -> type\n  item of t -> t", "is inferred"),
    (TYPED + "names ‸v(type) polymorphic", "`inferred`"),
    (TYPED + "names ‸v merged", "`scope`"),
    (TYPED + "names ‸v optional", "for parameters"),
    (TYPED + "names p\nnames ‸v exported takes p", "use `public`"),
    (TYPED + "names v(type)\nnames ‸w(token) kind of v", "must start with those of v"),
    (TYPED + "names v\nnames w kind of v ‸ignore case", "goes there"),
    (TYPED + 'names v\n  builtin "f" ‸with "x"', "no parameters"),
    (TYPED + f"names v\n{GO}<NAME calls ‸v>", "no parameters"),
    (TYPED + f"names v\n{GO}<value fills ‸v>", "nothing takes v"),
    (TYPED + f"inherited r(type)\n{GO}<NAME uses ‸r>", "read it with `given`"),
    (TYPED + f"names v(type)\n{GO}<value(t)>\n    gives ‸v(t)", "not an inherited affix"),
    (TYPED + f"names v\n{GO}<value(t)> <NAME uses v in ‸t>", "not a scope"),
    (CALLABLE + "statements command\n  ‸GO <NAME declares routine>\n    forward", "needs `opens scope`"),
    (TYPED + "statements s(type)\n  ‸<command> -> text", "only includes"),
    (TYPED + f"domain d = one ‸shown | two\n{GO}<e(one)>\nexpression e(d)\n  '+' -> one", "text in quotes"),
    (
        TYPED + "function item of ‸tpye -> type\n  item of text -> text\n  item of t -> t",
        "did you mean type?",
    ),
    (TYPED + '  given r(t) "-" -> t\n  "+" value with r(text) -> text\ninherited r ‸type', "in brackets"),
    (TYPED + "  NAME uses r(t) -> t\ninherited r(type)\nnames ‸r(type)", "already an inherited affix"),
    (TYPED + '  "-" value ‸(t) -> t', "without a space"),
    (TYPED + f"names v(type)\n{GO}<NAME uses v ‸(number)>", "without a space"),
    (CALLABLE + f"{GO}<NAME uses routine or ‸picks parameter>", "one of several choices"),
    (
        TYPED + f"names v(type)\npredicate type is flat\n  text is flat\n{GO}<NAME binds v(‸flat)>",
        "only tests",
    ),
]

CALLS = f"""{TYPED}names parameter
names default kind of parameter optional
names more kind of parameter repeated
statements command
  CALL <NAME calls routine> <value fills parameter>*
names routine takes parameter
  builtin "all" with "x", default "y", more "z"
"""
SLIPS = [
    (CALLS + '  builtin ‸"all"', "built in already"),
    (CALLS + '  builtin "f" with default "x", ‸"y"', "x can't be left out"),
    (CALLS + '  builtin "f" with more "x", default ‸"y"', "this gets none"),
    (CALLS + f"{GO}<NAME declares outer routine> ‸forward\n    opens scope", "a line of its own"),
    (
        CALLS + f"{GO}<NAME calls routine> <part*> END\nstatements part\n  PART ‸<value fills parameter>",
        "outer",
    ),
]


@pytest.mark.parametrize(("grammar", "words"), SLIPS)
def test_a_likely_slip_gives_one_warning(grammar, words):
    review(grammar, f"warning: {words}")


@pytest.mark.parametrize(("grammar", "words"), MISTAKES)
def test_one_mistake_gives_one_error(grammar, words):
    review(grammar, f"error: {words}")


@pytest.mark.parametrize(
    "word", ["given", "with", "fills", "calls", "picks", "in", "ahead", "sets", "includes"]
)
def test_a_new_word_gives_way_to_a_class_of_that_name(word):
    grammar = f"""{WORDS}names thing builtin "x"
statements command
  GO <start>
expression start
  {word} NAME uses thing {word} {word} "!" other {word}
expression {word}
  "+"
expression other
  "-"
"""
    run(grammar, "GO + x + + ! - +\nGO + ‸y + + ! - +", "undefined-name")


@pytest.mark.parametrize("word", ["scope", "identity", "new", "shown", "inferred", "is", "sets", "includes"])
def test_a_new_word_gives_way_to_a_form_of_that_name(word):
    grammar = f"""domain d = one | big {word} | {word}
statements command
  GO <e(big {word})>
expression e(d)
  "+" -> big {word}
  "-" -> {word}
  "!" e(t) -> t  where t is one | big {word}
"""
    run(grammar, "GO ! +\nGO ‸-", f"type-mismatch: expected big {word}, found {word}")


def test_a_repetition_inherits_what_its_predicates_need():
    grammar = TYPED + (
        '  "\'" -> text\n  "[" value(t) ("," value(like t))* "]" -> list of t\n'
        "predicate type is like type\n  t is like t\n  text is like number\n"
    )
    run(grammar, "SHOW [1, ', 2]\nSHOW [', ', ‸1]", "type-mismatch: number is not like text")


def test_a_predicate_can_give_a_variable_its_value():
    grammar = TYPED + (
        '  "[" value(t) "]" -> list of t\n  "first" value(a train of t) -> t\n  "-" value(number) -> number\n'
        "predicate type is a train of type\n  list of t is a train of t\n"
    )
    run(grammar, "SHOW - first [1]\nSHOW - ‸first [[1]]\nSHOW - first ‸1", "type-mismatch", "type-mismatch")


def test_a_predicate_that_never_ends_holds():
    grammar = (
        TYPED + '  "-" value(endless) -> number\n'
        "predicate type is endless\n  t is endless  where t is endless and t is endless\n"
    )
    run(grammar, "SHOW - 1")


def test_a_rule_that_reads_what_nothing_sets_is_refused_there():
    grammar = TYPED + (
        '  "[" value with item(text) "]" -> number\n  given item(t) "IT" -> t\n'
        '  "-" value(number) -> number\ninherited item(type) else "IT needs brackets"\n'
    )
    run(grammar, "SHOW - ‸IT\nSHOW [- ‸IT]", "not-allowed: IT needs brackets", "type-mismatch")


def test_a_name_of_neither_kind_becomes_the_default():
    grammar = TYPED + (
        "  NAME uses constant(t) or binds variable(t) -> t\n"
        'names constant(type) builtin "pi" (text)\nnames variable(type)\n'
        "statements command\n  ADD <value(number)>\n  READ <NAME uses variable>\n"
    )
    run(grammar, "ADD x\nREAD x\nADD ‸pi\nREAD ‸pi", "type-mismatch", "undefined-name")


def test_names_may_ignore_characters():
    grammar = """token WORDS quoted '"'
names step ignore case ignore " " "_"
statements command
  STEP <WORDS declares step>
  RUN <WORDS uses step>
"""
    run(grammar, 'STEP "Pass Execution"\nRUN "pass_execution"\nRUN ‸"pass-execution"', "undefined-name")


def test_a_declaration_can_say_how_many_operands_a_call_has():
    grammar = f"""{WORDS}token NUMBER /[0-9]+/
names input may-be-unused
names procedure hoisted takes input
  builtin "sum" with "a", "b"
role ONE = NAME in procedure taking 1
role TWO = NAME in procedure taking 2
statements command
  TO <NAME declares outer procedure> (: <NAME declares input>)*
    opens scope
  DO <call>
expression call
  NUMBER | ONE call | TWO call call
"""
    run(grammar, "DO rect half 1 sum 2 3\nTO rect :w :h\nTO half :n\nDO rect half 1‸", "unexpected-end")


def test_tokens_compare_by_value_and_identities_by_place():
    grammar = f"""{WORDS}token NUMBER /[0-9]+/
token TEXT quoted "'" doubled
names mark(identity)
statements command
  MARK <NAME declares mark(new)>
  SPAN <NAME uses mark(f)> <NAME uses mark(l) where f is less than l>
  SIZE <TEXT(s)> <NUMBER(n) where length of s is equal to n  else "it has not {{n}} characters">
"""
    program = "MARK a\nMARK b\nSPAN a b\nSPAN b ‸a\nSIZE 'it''s' 04\nSIZE 'a' ‸2"
    run(grammar, program, "type-mismatch", "type-mismatch: it has not 2 characters")


def test_the_budget_of_a_function_owes_nothing_to_earlier_lines(monkeypatch):
    monkeypatch.setattr(matching, "MOST_CASES", 10)
    grammar = TYPED + (
        f'  "-" value(t) -> outer t\n{GO}<value(number)>\n'
        "function outer type -> type\n  outer t -> inner t\n"
        "function inner type -> type\n  inner t -> list of t\n"
    )
    run(grammar, "GO ‸- 1\n" * 20, *["type-mismatch"] * 20)


def test_a_scope_is_shown_as_the_name_that_owns_it():
    grammar = f"""{WORDS}names package(scope) merged hoisted
statements command
  PACKAGE <NAME declares outer package(s)> END
    opens scope s
  SAME <NAME uses package(s)> <NAME uses package(s)>
"""
    program = "PACKAGE a END\nPACKAGE a END\nPACKAGE b END\nSAME a a\nSAME a ‸b"
    run(grammar, program, "type-mismatch: expected a, found b")


@pytest.mark.parametrize(
    ("rule", "program"),
    [
        ('  "!" value(t) value(u) -> u  where t is number  else "{t}, {u}"', "SHOW ! ‸' 1"),
        ('  "!" value(t) value(u) -> u  where t is u\n    else "{t}, {u}"', "SHOW ! ‸' 1"),
        ('  "!" value(u) value(t) value(t) -> u  else "{t}, {u}"', "SHOW ! 1 ' ‸1"),
        ('  "!" value(u) value(t) NAME uses v(t) -> u  else "{t}, {u}"', "SHOW ! 1 ' ‸x"),
        (f'{GO}<value(t)> <value(u)> <value(u)> <value(t)>\n    else "{{t}}, {{u}}"', "GO ' 1 1 ‸1"),
    ],
)
def test_a_message_shows_any_variable(rule, program):
    rest = 'names v(type) builtin "x" (number)\nstatements command\n  SEE <NAME uses v>\n'
    run(f"""{TYPED}  "'" -> text\n{rule}\n{rest}""", program, "type-mismatch: text, number")
