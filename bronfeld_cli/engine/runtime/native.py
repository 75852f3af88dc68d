"""Loading machine code into the process, and calling it."""

import ctypes
from typing import Any

from llvmlite import binding

from bronfeld_cli.engine.runtime.frames import result_frame
from bronfeld_cli.engine.runtime.jit import Kernel

_SHAPE = ctypes.CFUNCTYPE(None, ctypes.c_char_p, ctypes.c_void_p)

# All that machine code may call outside itself: LLVM turns loops that fill or copy into these.
# Its loader says nothing if the process lacks one, and the call then crashes.
C_FUNCTIONS = ("memset", "memcpy", "memmove", "bzero", "__bzero", "memset_pattern16")


def target_machine() -> Any:
    """Any processor of this architecture, so that a cache can move with a container's image."""
    binding.initialize_native_target()
    binding.initialize_native_asmprinter()
    target = binding.Target.from_triple(binding.get_process_triple())
    # LLVM's loader wants these on x86, and its own choice elsewhere.
    relocation = "static" if target.name.startswith("x86") else "default"
    return target.create_target_machine(reloc=relocation, codemodel="jitdefault", jit=True)


class Linker:
    """Owns the memory that machine code is loaded into. One thread may use it at a time."""

    def __init__(self) -> None:
        binding.check_jit_execution()
        self._engine = binding.create_mcjit_compiler(binding.parse_assembly(""), target_machine())
        self._codes: list[bytes] = []  # LLVM reads them in place

    def address_of(self, symbol: str, code: bytes) -> int:
        """Load an object file, and find a function in it."""
        for name in C_FUNCTIONS:
            if name.encode() in code and not binding.address_of_symbol(name):
                raise OSError(f"it needs the C function {name}, which was not found")
        self._codes.append(code)
        self._engine.add_object_file(binding.ObjectFileRef.from_data(code))
        self._engine.finalize_object()
        if address := self._engine.get_function_address(symbol):
            return int(address)
        raise OSError("LLVM could not link the machine code")


class Routine:
    """A compiled kernel. Other threads run while it does."""

    def __init__(self, kernel: Kernel, symbol: str, code: bytes, linker: Linker) -> None:
        self._linker = linker  # the code lives as long as this does
        self._entry, self._results = _SHAPE(linker.address_of(symbol, code)), result_frame(kernel)
        self._room = ctypes.c_char * self._results.size

    def __call__(self, frame: bytes) -> Any:
        room = self._room()
        self._entry(frame, room)
        results = self._results.unpack(room)
        return results if len(results) > 1 else results[0] if results else None
