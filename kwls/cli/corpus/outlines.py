"""A tree as a test file shows it: in brackets, with a line for each statement."""

from kwls.api.nodes import Expression, Hole, Keyword, Node, Statement, Token
from kwls.cli.output.terminal import visible

_INDENT = "  "


def outline(root: Statement) -> list[str]:
    """An expression of one part is shown as that part, so that a chain of classes adds nothing."""
    lines: list[list[str]] = []
    # None closes a bracket. The number is how deep the statement is that a node is a part of.
    pending: list[tuple[Node | None, int]] = [(root, -1)]
    follows_statement = True
    closing: list[bool] = []
    while pending:
        node, depth = pending.pop()
        if node is None:
            lines[-1].append(")")
            follows_statement = closing.pop()
            continue
        name = f"{node.name}: " if isinstance(node, Hole) else ""
        node = node.value if isinstance(node, Hole) else node
        while isinstance(node, Expression) and len(node.parts) == 1:
            node = node.parts[0]
        if follows_statement or isinstance(node, Statement):
            lines.append([_INDENT * (depth + 1), name])
        else:
            lines[-1] += (" ", name)
        follows_statement = False
        if isinstance(node, Keyword):
            lines[-1].append(f'"{node.word}"' if "(" in node.word or ")" in node.word else node.word)
        elif isinstance(node, Token):
            lines[-1].append(node.text)
        else:
            lines[-1] += ("(", node.kind)
            closing.append(isinstance(node, Statement))
            pending.append((None, depth))
            pending += ((part, depth + closing[-1]) for part in reversed(node.parts))
    return [visible("".join(line)).rstrip() for line in lines]
