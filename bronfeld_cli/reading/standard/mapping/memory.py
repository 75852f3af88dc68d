"""How much memory this process holds."""

import sys

if sys.platform == "win32":
    import ctypes

    def resident_bytes() -> int:
        # PROCESS_MEMORY_COUNTERS: two 32-bit counts, and then eight sizes.
        counters = (ctypes.c_size_t * 10)()
        own, ask = ctypes.c_void_p(-1), ctypes.windll.kernel32.K32GetProcessMemoryInfo
        ask(own, counters, ctypes.sizeof(counters))
        return int(counters[8 // ctypes.sizeof(ctypes.c_size_t)])  # PeakWorkingSetSize

else:
    import resource

    def resident_bytes() -> int:
        if sys.platform == "linux":  # where `ru_maxrss` would start from the parent's
            with open("/proc/self/statm", "rb") as sizes:
                return int(sizes.read().split()[1]) * resource.getpagesize()
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        return peak if sys.platform == "darwin" else peak * 1024
