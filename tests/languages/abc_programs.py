"""Random ABC programs, and a plain checker of their types that shares nothing with kwls.

An expression or command is a tuple of its text, with {} for each part, and those parts. A name is a string.
"""

import re

from attrs import define, field

# A rule has the types of the parts, and last that of the result. Small letters are variables.
# In brackets: L list, K table, C compound, or the restriction "train", "bag" (what {} is) or "bound".
EXPRESSIONS = {
    "1": "N",
    '"t"': "T",
    "(pi + 1)": "N",
    "{{}}": "(bag a)",
    '"`{}`"': "a T",
    "{{{}}}": "a (L a)",
    "{{{}; {}}}": "a a (L a)",
    "{{{}..{}}}": "(bound a) a (L a)",
    "{{[{}]: {}}}": "k a (K k a)",
    "({}, {})": "a b (C a b)",
    "({}, {}, {})": "a b c (C a b c)",
    "({}[{}])": "(K k a) k a",
    "({} + {})": "N N N",
    "({} ^ {})": "T T T",
    "({} @ {})": "T N T",
    "({} >> {})": "a N T",
    "(#{})": "(train a) N",
    "({} # {})": "a (train a) N",
    "(keys {})": "(K k a) (L k)",
    "(split {})": "T (K N T)",
    "(radius {})": "(C N N) N",
    "(min {})": "(train a) a",
    "({} max {})": "a (train a) a",
    "({} item {})": "(train a) N a",
}
COMMANDS = {
    "PUT {} IN {name}": "a a",
    "PUT {} IN {name}, {name}": "(C a b) a b",
    "PUT {} IN {name}[{}]": "a (K k a) k",
    "PUT {} IN {name}[{}][{}]": "a (K k (K j a)) k j",
    "PUT {} IN {name}|{}": "T T N",
    "INSERT {} IN {name}": "a (L a)",
    "READ {name} RAW": "T",
    "WRITE {}": "a",
    "CHECK {} < {} <= {}": "a a a",
    "CHECK {} in {}": "a (train a)",
    "FOR {bound} IN {}: PASS": "a (train a)",
    "CHECK SOME {bound}, {bound} IN {} HAS 1 = 1": "a b (train (C a b))",
}
FUNCTIONS = {"(f {})": "HOW TO RETURN f a:", "({} g {})": "HOW TO RETURN a g b:"}
PROCEDURES = {"CHECK {} p {}": "HOW TO REPORT a p b:", "MOVE {} TO {}": "HOW TO MOVE a TO b:"}
HEADINGS = FUNCTIONS | PROCEDURES
NAMES = "abxy"
_HOLE = re.compile(r"\{\{|\}\}|\{(\w*)\}")


@define(eq=False)
class Unit:
    """A how-to, which `call` calls, or else a command at the top. `refinement` is the value of r."""

    call: str | None
    commands: list = field(factory=list)
    refinement: object = None

    def lines(self):
        """Each with the command that is to be checked there, if any."""
        lines = [(HEADINGS.get(self.call, "IF 1 = 1:"), None), ("   READ a, b, x, y EG a, b, x, y", None)]
        lines += [(f"   {text_of(each)}", each) for each in self.commands]
        if self.call:
            lines += [("   QUIT", None), (f"r: RETURN {text_of(self.refinement)}", ("r", self.refinement))]
        return lines


def text_of(node):
    if isinstance(node, str):
        return node
    parts = map(text_of, node[1:])
    return _HOLE.sub(lambda hole: hole[0][0] if hole[1] is None else next(parts), node[0])


def source(units):
    return "".join(f"{text}\n" for unit in units for text, _ in unit.lines())


def _node(rng, form, names, depth):
    holes = [hole[1] for hole in _HOLE.finditer(form) if hole[1] is not None]
    choices = {"name": NAMES, "bound": "xy"}
    return form, *(rng.choice(choices[each]) if each else _expression(rng, names, depth) for each in holes)


def _expression(rng, names, depth):
    if not depth or rng.random() < 0.55:
        return rng.choice(names)
    return _node(rng, rng.choice([*FUNCTIONS] if rng.random() < 0.15 else [*EXPRESSIONS]), names, depth - 1)


def random_command(rng, unit):
    forms = [*COMMANDS, *PROCEDURES, *["IF 1 = 1: RETURN {}"] * 4 * (unit.call in FUNCTIONS)]
    return _node(rng, rng.choice(forms), NAMES + "r" * bool(unit.call), 2)


def random_program(rng, mistakes):
    """It grows by commands that fit, and with the chance `mistakes` by one that doesn't."""
    units = [Unit(call, [], "a") for call in (*HEADINGS, None, None)]
    rng.shuffle(units)
    known = {}
    for _ in range(20):
        unit = rng.choice(units)
        before = [*unit.commands], unit.refinement
        if unit.call and rng.random() < 0.15:
            unit.refinement = _expression(rng, NAMES, 2)
        else:
            unit.commands.insert(rng.randint(0, len(unit.commands)), random_command(rng, unit))
        found = first_errors(units)
        if found is None or (found.keys() - known.keys() and rng.random() > mistakes):
            unit.commands, unit.refinement = before
        else:
            known = found
    return units


def callees(unit, units):
    """Direct or not."""
    found, pending = set(), [each for _, each in unit.lines() if each]
    while pending:
        if isinstance(node := pending.pop(), tuple):
            pending += node[1:]
            for other in units:
                if other.call == node[0] and other not in found:
                    found.add(other)
                    pending += (each for _, each in other.lines() if each)
    return found


# The checker. A type is a tuple of its form and its parts, or an Unknown.


class Mismatch(Exception):
    pass


@define(eq=False)
class Unknown:
    restriction: str = ""
    item: object = None
    value: object = None


def _resolved(type):
    while isinstance(type, Unknown) and type.value is not None:
        type = type.value
    return type


def _holds(type, unknown):
    type = _resolved(type)
    parts = type[1:] if isinstance(type, tuple) else [type.item] if type.item else []
    return isinstance(unknown, Unknown) and any(
        _resolved(part) is unknown or _holds(part, unknown) for part in parts
    )


def unify(one, other):
    one, other = _resolved(one), _resolved(other)
    if one is other:
        return
    if isinstance(one, tuple) and isinstance(other, tuple):
        if (one[0], len(one)) != (other[0], len(other)):
            raise Mismatch
        for pair in zip(one[1:], other[1:], strict=True):
            unify(*pair)
        return
    order = ("", "train", "bag", "bound", None)
    weak, strong = sorted((one, other), key=lambda each: order.index(getattr(each, "restriction", None)))
    form = strong[0] if isinstance(strong, tuple) else strong.restriction
    if _holds(strong, weak) or _holds(weak, strong) or (weak.restriction, form) == ("train", "bound"):
        # Only a text is its own item.
        unify(weak, ("T",))
        unify(strong, ("T",))
        return
    allowed = {"train": "T L K train bag", "bag": "L K bag", "bound": "N T bound"}
    if weak.restriction and form not in allowed[weak.restriction].split():
        raise Mismatch
    weak.value = strong
    if weak.item:
        unify(weak.item, strong if form == "T" else strong[-1] if isinstance(strong, tuple) else strong.item)


def _types(rule):
    variables, stack = {}, [[]]
    for word in re.findall(r"\w+|\S", rule):
        if word == "(":
            stack.append([])
        elif word == ")":
            form, *parts = stack.pop()
            if form == "bound":
                unify(parts[0], Unknown(form))
            stack[-1].append(
                parts[0] if form == "bound" else Unknown(form, *parts) if form.islower() else (form, *parts)
            )
        elif len(stack) > 1 and not stack[-1]:
            stack[-1].append(word)
        else:
            stack[-1].append(variables.setdefault(word, Unknown()) if word.islower() else (word,))
    return stack[0]


def _rule_of(types):
    """The inverse of `_types`, but for restrictions, which come as pairs after the `types`."""
    names, pairs = {}, []

    def written(type):
        type = _resolved(type)
        if isinstance(type, tuple):
            return f"({type[0]} {' '.join(map(written, type[1:]))})" if type[1:] else type[0]
        if type not in names:
            name = names[type] = f"v{len(names)}"
            if type.restriction:
                pairs.append(f"{name} ({type.restriction} {written(type.item) if type.item else name})")
        return names[type]

    return len(types), " ".join([*map(written, types), *pairs])


def _copy(signature):
    size, rule = signature
    types = _types(rule)
    for pair in zip(types[size::2], types[size + 1 :: 2], strict=True):
        unify(*pair)
    return [*map(_loosened, types[:size])]


def _loosened(type):
    """Restricted places of a signature share only their items."""
    type = _resolved(type)
    if isinstance(type, tuple):
        return (type[0], *map(_loosened, type[1:]))
    return Unknown(type.restriction, type.item) if type.restriction else type


def _check(unit, signatures):
    """Its signature, or the index of its first line with a mismatch."""
    names = {name: Unknown() for name in (*NAMES, "r", "result")}

    def type_of(node):
        if isinstance(node, str):
            return names[node]
        form, *parts = node
        if form in HEADINGS:
            types = _copy(signatures[form]) if form in signatures else [Unknown() for _ in node]
        elif form == "r" or "RETURN" in form:
            types = [names["r" if form == "r" else "result"]]
        else:
            types = _types(EXPRESSIONS.get(form) or COMMANDS[form])
        for part, type in zip(parts, types, strict=False):
            unify(type_of(part), type)
        return types[-1]

    for index, (_, command) in enumerate(unit.lines()):
        try:
            command and type_of(command)
        except Mismatch:
            return index
    return _rule_of([names[each] for each in (*"ab"[: (unit.call or "").count("{}")], "result")])


def first_errors(units):
    """By unit, the index of its first wrong line. None if the signatures keep growing."""
    signatures, errors = {}, {}
    for _ in range(10):
        results = {unit: _check(unit, signatures) for unit in units}
        errors |= {unit: result for unit, result in results.items() if isinstance(result, int)}
        new = signatures | {unit.call: results[unit] for unit in units if unit not in errors and unit.call}
        if new == signatures:
            return errors
        if any(len(rule) > 400 for _, rule in new.values()):
            break
        signatures = new
    return None
