"""Runs a robot's program, and draws where it went: python robot.py spiral.robot"""

import operator as op
import re
import sys
from pathlib import Path

import kwls
from kwls import Expression, Keyword, Statement, Token

SIGNS = {"+": op.add, "-": op.sub, "*": op.mul, "/": op.truediv, "and": op.and_, "or": op.or_}
SIGNS |= {"=": op.eq, "<>": op.ne, "<": op.lt, "<=": op.le, ">": op.gt, ">=": op.ge}
BLANKS = {"number": int, "text": str, "boolean": bool, "list": list}
trail, heading = [0j], 1


def evaluate(expression: Expression, names: dict):
    match expression.parts:
        case [Token("NUMBER", text)]:
            return float(text) if "." in text else int(text)
        case [Token("TEXT", text)]:
            return re.sub(r"\\(.)", r"\1", text[1:-1])
        case [Token("NAME") as name]:
            return names[name.declaration][0]
        case [Keyword(word)]:
            return word == "true"
        case [Keyword("("), inner, _]:
            return evaluate(inner, names)
        case [Keyword("["), *items]:
            return [evaluate(item, names) for item in items[::2]]
        case [Keyword(sign), operand]:
            return (op.neg if sign == "-" else op.not_)(evaluate(operand, names))
        case [items, Keyword("["), index, _]:
            return evaluate(items, names)[int(evaluate(index, names))]
        case [left, Keyword(sign), right]:
            return SIGNS[sign](evaluate(left, names), evaluate(right, names))


def run(statement: Statement | tuple[Statement, ...], names: dict) -> None:
    """`names` has a cell for each variable, by its declaration: kwls has done the scoping."""
    global heading
    match statement:
        case tuple(statements):
            for each in statements:
                run(each, names)
        case Statement(declaration=Statement(["DEFINE"], {"pattern": pattern, "body": body})):
            inner = dict(names)
            for name, given in statement.holes.items():
                cell = [evaluate(given, names)] if isinstance(given, Expression) else (given, names)
                inner[pattern.holes[name].parts[1].declaration] = cell
            run(body, inner)
        case Statement(declaration=Statement()):
            sys.exit(f"{statement.span}: this robot has no EXTERN statements")
        case Statement(["DO"], {"name": name}):
            run(*names[name.declaration])
        case Statement(["VAR", "IS"], {"name": name, "type": type}):
            names[name.declaration] = [BLANKS[type.parts[0].word]()]
        case Statement(["PUT", "IN"], {"value": value, "target": Expression(_, [name])}):
            names[name.declaration][0] = evaluate(value, names)
        case Statement(["PUT", "IN"], {"value": value, "target": Expression(_, [items, _, index, _])}):
            evaluate(items, names)[int(evaluate(index, names))] = evaluate(value, names)
        case Statement(["WHILE"], {"test": test, "body": body}):
            while evaluate(test, names):
                run(body, names)
        case Statement(["CASE"], {"test": test, "then": then, "rest": rest}):
            run(then if evaluate(test, names) else rest, names)
        case Statement(["BEGIN", "END"], {"body": body}) | Statement(["ELSE"], {"otherwise": body}):
            run(body, names)
        case Statement(["WRITE"], {"value": value}):
            print(evaluate(value, names))
        case Statement(["MOVE"], {"steps": steps}):
            trail.extend(trail[-1] + heading for _ in range(int(evaluate(steps, names))))
        case Statement(["TURN", side]):
            heading *= 1j if side == "RIGHT" else -1j


if __name__ == "__main__":
    try:
        run(kwls.load(Path(__file__).with_name("robot.kwg")).check_file(sys.argv[1]).statements, {})
    except kwls.Error as error:
        sys.exit(str(error))
    columns, rows = (sorted({int(getattr(at, axis)) for at in trail}) for axis in ("real", "imag"))
    for row in rows:
        print("".join("#" if complex(column, row) in trail else "." for column in columns))
