"""A grammar that passes the checks can't make the analysis raise or hang."""

from random import Random

from tests.grammar.grammars import HEAD
from tests.markers import errors, project

LAYOUTS = ["", "indent", "indent blank-closes", "several", 'several ";"', 'indent several ";"', "label [<N>]"]
KEYWORDS = ["GO", "DO", "END", "IF", "UP", "ON", "to", "+"]
HOLES = ["<s>", "<t>", "<s*>", "<t+>", "<s | t>", "<e>", "<e(one)>", "<f>", "<f*>", "<N>", "<p>", "<TEXT>"]
HOLES += ["<NAME declares v>", "<NAME uses v>", "<PATH>", "<newline>", "<indent>", "<dedent>"]
RULES = [
    'e(t) "+" e(t) -> t',
    'left "+"',
    'prefix "-"',
    '"(" f ")" -> two',
    "NAME uses v -> _",
    "TEXT -> two",
]
RULES += ['"to" e(t) -> t', "f -> one", "R e(t) -> t", 'infix 1..2 "/"', '"-" e(t) -> t when not "-" _']
WORDS = [
    *KEYWORDS,
    "a",
    "b",
    "1",
    ";",
    "(",
    ")",
    "-",
    "/",
    "_",
    "NEW",
    "'x'",
    "'{1}'",
    "\n",
    "\n",
    "\n  ",
    "\n\n",
]
FIXED = """token KEYWORD /[A-Z]+/ keyword
token NAME /[a-z]+/
token N /[0-9]/
token PATH /[a-z\\/]+/ local
token TEXT quoted "'" interpolate "{" e "}"
soft "to"
domain d = one | two
names v
role R = NAME in v
pattern p declares s
  "_" means <e>
  "(" ")" means <s*>
"""


def random_item(random):
    one, other = (random.choice(random.choice([KEYWORDS, HOLES])) for _ in range(2))
    return random.choice([one] * 6 + [f"[{one}]", f"({one} | {other})", f"({one} {other})*"])


def random_statement(random):
    first = random.choice(KEYWORDS) if random.random() < 0.8 else random_item(random)
    items = [first, *(random_item(random) for _ in range(random.randrange(4)))]
    option = random.choice(["", "", "", "", "\n    opens scope", "\n    within t", '\n    error "no"'])
    return f"  {' '.join(items)}{option}\n"


def random_grammar(random):
    text = f"{HEAD}layout {random.choice(LAYOUTS)}\n{FIXED}"
    text += random.choice(["", "", f"program {random_item(random)} {random_item(random)}\n"])
    for type in "st":
        text += f"statements {type}\n" + "".join(
            random_statement(random) for _ in range(random.randint(1, 3))
        )
    text += "expression e(d)\n  N -> one\n" + "".join(f"  {rule}\n" for rule in random.sample(RULES, 2))
    return f"{text}expression f\n  {random.choice(['NAME?', 'NAME+', 'e', 'N* PATH?'])}\n"


def try_grammar(seed):
    """Whether it loads."""
    random = Random(seed)
    grammar = random_grammar(random)
    words = WORDS + [word for word in grammar.split() if word in KEYWORDS] * 3
    programs = [" ".join(random.choices(words, k=25)).replace("\n ", "\n") for _ in range(4)]
    files = "".join(f"--- {number}.demo\n{program}\n" for number, program in enumerate(programs))
    with project(grammar + files, "g.kwg") as (workspace, path, _):
        for number in range(len(programs)):
            workspace.diagnostics(path.parent / f"{number}.demo")
        return not errors(workspace, path)


def test_random_grammars():
    assert sum(map(try_grammar, range(100))) > 10
