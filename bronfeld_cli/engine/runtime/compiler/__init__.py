"""From a kernel's syntax tree to machine code. LLVM does all but say what the Python means."""
