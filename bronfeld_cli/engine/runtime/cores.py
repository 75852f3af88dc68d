"""How many processes can usefully run at once."""

import math
import os
from pathlib import Path

# Where Linux states a container's share of the processors, in the newer layout and the older:
# the time that it may use, then the period in which it may use it.
_QUOTA_FILES = (("cpu.max",), ("cpu/cpu.cfs_quota_us", "cpu/cpu.cfs_period_us"))
_CONTROL_GROUP = Path("/sys/fs/cgroup")


def usable_cores() -> int:
    """The cores that this process may use, which can be far fewer than the machine has."""
    if hasattr(os, "sched_getaffinity"):
        cores = len(os.sched_getaffinity(0))
    else:
        cores = os.cpu_count() or 1
    return min(cores, _quota() or cores)


def _quota() -> int | None:
    for names in _QUOTA_FILES:
        try:
            text = " ".join((_CONTROL_GROUP / name).read_text() for name in names)
            time, period = map(int, text.split())
        except (OSError, ValueError):  # no such layout, or the time is "max"
            continue
        if time > 0:
            return math.ceil(time / period)
    return None
