"""Numbers that look random, and are the same in every solve."""

from bronfeld_cli.engine.runtime.jit import kernel
from bronfeld_cli.engine.structures import Indices

_MULTIPLIER, _MODULUS = 16807, 2**31 - 1  # Park and Miller's generator


@kernel
def chance(state: Indices, place: int) -> float:
    """The next number between 0 and 1, from the positive seed that `state[place]` holds."""
    state[place] = state[place] * _MULTIPLIER % _MODULUS
    return state[place] / _MODULUS
