"""Orders of pairs for the fixings to follow."""

from bronfeld_cli.engine.exchange.fixing import Guide
from bronfeld_cli.engine.runtime.jit import kernel
from bronfeld_cli.engine.structures import Indices, Rates


@kernel
def span(
    rates: Rates, ranked: Guide, guide: Guide, group: Indices, degree: Indices, mix: Indices
) -> int:
    """List, leaves first, the forest of the best-ranked pairs (Kruskal's), and count them.

    The last three arguments are scratch, per node. `mix` is the exclusive or of a node's places
    in the ranking, which names the pair of a leaf.
    """
    m = len(rates.time)
    for v in range(len(group)):
        group[v], degree[v], mix[v] = v, 0, 0
    for k in range(len(ranked.pair)):
        i, j = ranked.machine[k], m + rates.product[ranked.pair[k]]
        first, second = _leader(group, i), _leader(group, j)
        if first != second:
            group[first] = second
            degree[i], degree[j] = degree[i] + 1, degree[j] + 1
            mix[i], mix[j] = mix[i] ^ k, mix[j] ^ k
    queue, end, count = group, 0, 0
    for v in range(len(degree)):
        if degree[v] == 1:
            queue[end] = v
            end += 1
    for turn in range(len(queue)):
        if turn < end and degree[queue[turn]] == 1:
            v = queue[turn]
            k = mix[v]
            guide.pair[count], guide.machine[count] = ranked.pair[k], ranked.machine[k]
            count += 1
            other = m + rates.product[ranked.pair[k]] if v < m else int(ranked.machine[k])
            degree[v], degree[other], mix[other] = 0, degree[other] - 1, mix[other] ^ k
            if degree[other] == 1:
                queue[end] = other
                end += 1
    return count


@kernel
def _leader(group: Indices, v: int) -> int:
    while group[v] != v:
        group[v] = group[group[v]]
        v = group[v]
    return v
