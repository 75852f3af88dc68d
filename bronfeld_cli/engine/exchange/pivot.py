"""One exchange: an unused pair, or a product's shortfall, enters the forest and something leaves.

A product that gets more passes the gain up to its root. A machine that gives more takes it from
the nodes above. So amounts fall at the products above the receiver and at the machines above the
giver, and the first to reach zero leaves.

Ties go to the highest such product, or else to the lowest machine (Cunningham's rule). This keeps
every product's amount positive. An exchange then either lowers the weighted shortfall, or moves no
time and only raises prices. No forest can recur, so the exchanges end.
"""

from math import inf

from bronfeld_cli.engine.exchange.forest import Forest, meeting_point, rehang
from bronfeld_cli.engine.runtime.jit import kernel
from bronfeld_cli.engine.structures import NO_PAIR, Log, Shortlist, note
from bronfeld_cli.model.tolerances import TIE


@kernel
def enter_pair(forest: Forest, log: Log, m: int, shortlist: Shortlist, k: int) -> int:
    """Give time to the k-th shortlisted pair, and return the work done."""
    ground, pair, rate = len(forest.parent) - 1, shortlist.pair[k], shortlist.rate[k]
    giver, receiver = shortlist.machine[k], shortlist.product[k]
    apex = meeting_point(forest, giver, receiver)
    time, leaving, steps = _first_to_empty(forest, m, giver, apex, 1.0, True)
    product_time, product, product_steps = _first_to_empty(forest, m, receiver, apex, rate, False)
    product_leaves = product_time <= time * (1 + TIE) and product != apex
    if product_leaves:
        time, leaving = min(time, product_time), product
    work = 2 * (steps + product_steps)

    spare, holder = 0.0, giver
    if time > 0:
        taken = -_push(forest, log, m, giver, apex, -time, leaving)
        if apex < m or apex == ground:
            gained = _push(forest, log, m, receiver, apex, time * rate, leaving)
            if apex < m:
                spare, holder = gained - taken, apex
        elif apex == receiver:
            spare, time = time - taken / rate, taken / rate
        else:
            # The machine just below the apex makes good what was taken, and keeps the rest.
            holder = _just_below(forest, receiver, apex)
            gained = _push(forest, log, m, receiver, holder, time * rate, leaving)
            spare = gained - taken / forest.ratio[holder]
            _set(forest, log, holder, forest.amount[holder] + taken / forest.ratio[holder])
    note(log, pair, time)
    _swap_out(forest, m, shortlist, k, leaving)
    if product_leaves:
        work += rehang(forest, leaving, receiver, giver, pair, time, 1.0 / rate)
    else:
        work += rehang(forest, leaving, giver, receiver, pair, time, rate)
    if spare > 0:
        work += _use_spare_time(forest, log, m, holder, spare)
    return work


@kernel
def enter_shortfall(forest: Forest, log: Log, m: int, product: int, weight: float) -> int:
    """Let a product that is priced above its weight go short, for the sake of its root."""
    ground = len(forest.parent) - 1
    shortfall, leaving, steps = _first_to_empty(forest, m, product, ground, 1.0, False)
    _push(forest, log, m, product, ground, shortfall, leaving)
    return 2 * steps + rehang(forest, leaving, product, ground, NO_PAIR, shortfall, weight)


@kernel
def _use_spare_time(forest: Forest, log: Log, m: int, machine: int, spare: float) -> int:
    """Pass the time that a cycle gained up to the root. What cannot pass stays as idle time."""
    ground = len(forest.parent) - 1
    room, leaving, steps = _first_to_empty(forest, m, machine, ground, 1.0, False)
    if spare * (1 + TIE) < room:
        _push(forest, log, m, machine, ground, spare, ground)
        return 2 * steps
    _push(forest, log, m, machine, ground, min(room, spare), leaving)
    idle = max(spare - room, 0.0)
    return 2 * steps + rehang(forest, leaving, machine, ground, NO_PAIR, idle, 0.0)


@kernel
def _swap_out(forest: Forest, m: int, shortlist: Shortlist, k: int, leaving: int) -> None:
    """Give the entering pair's place in the shortlist to the pair that leaves, if one does."""
    parent, ratio = forest.parent[leaving], forest.ratio[leaving]
    if forest.pair[leaving] == NO_PAIR:
        shortlist.size[0] = last = shortlist.size[0] - 1
        shortlist.pair[k], shortlist.rate[k] = shortlist.pair[last], shortlist.rate[last]
        shortlist.machine[k], shortlist.product[k] = (
            shortlist.machine[last],
            shortlist.product[last],
        )
    else:
        shortlist.pair[k] = forest.pair[leaving]
        shortlist.rate[k] = ratio if leaving < m else 1.0 / ratio
        shortlist.machine[k], shortlist.product[k] = min(leaving, parent), max(leaving, parent)


@kernel
def _just_below(forest: Forest, v: int, ancestor: int) -> int:
    while forest.parent[v] != ancestor:
        v = forest.parent[v]
    return v


@kernel
def _first_to_empty(
    forest: Forest, m: int, v: int, stop: int, speed: float, giving: bool
) -> tuple[float, int, int]:
    """How far a push from `v` up to `stop` can go, the node that it empties, and its steps.

    `speed` is the change in v's time or output per unit of the push. If no node empties, the
    one returned is `stop`.
    """
    limit, leaving, steps = inf, stop, 0
    while v != stop:
        if v >= m and forest.pair[v] != NO_PAIR:
            speed *= forest.ratio[v]
        if (v < m) == giving and speed > 0:
            room = forest.amount[v] / speed
            if room < limit * (1 - TIE if giving else 1 + TIE):
                limit, leaving = min(limit, room), v
        if v < m:
            speed *= forest.ratio[v]
        v, steps = forest.parent[v], steps + 1
    return limit, leaving, steps


@kernel
def _push(forest: Forest, log: Log, m: int, v: int, stop: int, gain: float, leaving: int) -> float:
    """Pass a gain in v's time or output (or a loss) up to `stop`, and return what arrives."""
    while v != stop:
        if v < m:
            amount = forest.amount[v] + gain
            gain *= forest.ratio[v]
        else:
            if forest.pair[v] != NO_PAIR:
                gain *= forest.ratio[v]
            amount = forest.amount[v] - gain
        _set(forest, log, v, amount if v != leaving and amount > TIE * forest.amount[v] else 0.0)
        v = forest.parent[v]
    return gain


@kernel
def _set(forest: Forest, log: Log, v: int, amount: float) -> None:
    forest.amount[v] = amount
    if forest.pair[v] != NO_PAIR:
        note(log, forest.pair[v], amount)
