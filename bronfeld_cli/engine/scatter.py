"""Numbers that look random, and are the same in every solve."""

import numpy as np

from bronfeld_cli.model.arrays import Floats

_MIXER = np.uint32(2654435761)


def scattered(count: int) -> Floats:
    """So many numbers from 0 up to 1. NumPy's generators do not promise the same ones for ever."""
    mixed = np.arange(1, count + 1, dtype=np.uint32)
    for _ in range(2):
        mixed *= _MIXER
        mixed ^= mixed >> 15
    return mixed / 2**32
