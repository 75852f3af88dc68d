"""Kernels that use each piece of Python that the compiler knows."""

import math
from math import inf
from typing import NamedTuple

from bronfeld_cli.engine.runtime.jit import kernel
from bronfeld_cli.model import tolerances

FACTOR = 3


class Inner(NamedTuple):
    items: object
    flag: bool


class Outer(NamedTuple):
    count: int
    inner: Inner
    share: float


@kernel
def on_ints(a: int, b: int) -> tuple[int, int, int, int, int, float]:
    quotient, rest = (a // b, a % b) if b else (0, 0)
    bits = (a & b) + (a | 5) * (a ^ b) - (a << 2) + (b >> 1)
    return quotient, rest, bits, abs(a) - min(a, b, 2), -max(a, b), a / (abs(b) + 1)


@kernel
def on_floats(x: float, y: float) -> tuple[float, float, float, float, float]:
    mixed = x * y + x - y / 3 + tolerances.TIE
    return mixed, min(x, y), max(x, y), -x, math.sqrt(abs(x)) if x < inf else float(FACTOR)


@kernel
def comparing(x: float, y: float) -> tuple[bool, bool, bool, bool, bool, bool, int, float, float]:
    return x == y, x != y, x <= y, -1 < x < y, not x, bool(y), (x > y) + (x >= y), x or y, x and y


@kernel
def rounding(x: float, y: float) -> tuple[int, int, int]:
    x = x if abs(x) < 1e15 else 0.5
    return int(x), math.floor(x), math.ceil(x)


@kernel
def looping(a: int, b: int) -> tuple[float, int, int]:
    total, k = 0, -99  # the total starts as an int
    for k in range(a, b, 2 if a < b else -3):
        if k == 1:
            continue
        elif k == 6:
            break
        total = total * 2 + k / 7
        b += 1  # the range is fixed by now
    turns = 0
    while True:
        turns += 1
        if turns > a and total < 50:
            break
        if turns > 20:
            return total, k, -1
    for weight, is_counted in ((a, a > 0), (b, True), (7, False)):
        if not is_counted:
            break
        turns += _scaled(weight)
    return total, k, turns


@kernel
def _scaled(value: int) -> int:
    return FACTOR * value


@kernel
def on_arrays(outer: Outer, copies: object) -> float:
    """Rotates the items, and counts what the guards let through."""
    count, inner, share = outer
    items, total = inner.items, 0.0
    for k in range(1, len(items)):
        items[k - 1], items[k] = items[k], items[k - 1]
        copies[k] = last = items[k] if outer.inner.flag else items[0]
        copies[0] += last
        if k + count < len(items) and items[k + count] > 0:
            total += share * items[k + count]
    return total


@kernel
def scaled_sum(items: object) -> float:
    total = 0.0
    for k in range(len(items)):
        total += items[k] * _scaled(k) + tolerances.TIE
    return total


@kernel
def clearing(items: object) -> None:
    for k in range(len(items)):
        items[k] = 0


@kernel
def with_a_power(items: object) -> float:
    return items[0] ** 0.3


@kernel
def with_a_slice(items: object) -> int:
    return len(items[1:])


@kernel
def from_the_end(items: object) -> float:
    return items[-1]


@kernel
def with_a_float_index(items: object) -> float:
    return items[len(items) / 2]


@kernel
def with_a_wrong_annotation(items: object) -> int:
    return items[0]


@kernel
def with_a_plain_function(items: object) -> float:
    return math.exp(items[0])
