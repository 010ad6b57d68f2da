"""Square Boolean matrices, with one int for each row."""

from collections.abc import Iterator
from typing import TypeAlias

Matrix: TypeAlias = list[int]


def columns(row: int) -> Iterator[int]:
    """The places of a row's ones, lowest first."""
    while row:
        lowest = row & -row
        yield lowest.bit_length() - 1
        row ^= lowest


def transpose(matrix: Matrix) -> Matrix:
    result = [0] * len(matrix)
    for index, row in enumerate(matrix):
        for column in columns(row):
            result[column] |= 1 << index
    return result


def product(left: Matrix, right: Matrix) -> Matrix:
    result = [0] * len(left)
    for index, row in enumerate(left):
        for column in columns(row):
            result[index] |= right[column]
    return result


def closure(matrix: Matrix, times: Matrix | None = None) -> Matrix:
    """The reflexive and transitive closure, multiplied on the right by `times` if that is given."""
    successors = [list(columns(row)) for row in matrix]
    result = [1 << index for index in range(len(matrix))] if times is None else list(times)
    # With successors first, only cycles call for more than one round of changes.
    order = _successors_first(successors)
    growing = True
    while growing:
        growing = False
        for index in order:
            row = result[index]
            for successor in successors[index]:
                row |= result[successor]
            if row != result[index]:
                result[index] = row
                growing = True
    return result


def _successors_first(successors: list[list[int]]) -> list[int]:
    order, seen = [], set()
    pending = [(index, False) for index in range(len(successors))]
    while pending:
        index, finished = pending.pop()
        if finished:
            order.append(index)
        elif index not in seen:
            seen.add(index)
            pending.append((index, True))
            pending += ((successor, False) for successor in successors[index])
    return order
