"""Comparing the pairs of each need with one another."""

import numpy as np

from bronfeld_cli.model.arrays import Floats, Ints


def ranks(owner: Ints, key: Floats) -> Ints:
    """Each entry's place, from 0 and by rising key, among those of the same owner."""
    order = np.lexsort((key, owner))
    places = np.empty(len(order), dtype=int)
    places[order] = np.arange(len(order)) - np.searchsorted(owner[order], owner[order])
    return places
