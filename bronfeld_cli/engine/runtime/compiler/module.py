"""A kernel and those that it calls, as one optimised piece of machine code."""

import ast
from functools import cache
from pathlib import Path
from types import CodeType
from typing import Any

from llvmlite import binding, ir

from bronfeld_cli.engine.runtime import native
from bronfeld_cli.engine.runtime.compiler import memory
from bronfeld_cli.engine.runtime.compiler.arithmetic import TYPES, Unsupported, Value, widened
from bronfeld_cli.engine.runtime.compiler.statements import Statements
from bronfeld_cli.engine.runtime.frames import BOOL, INT, WORD, Kind, result_kinds, words_in
from bronfeld_cli.engine.runtime.jit import Kernel

# Higher levels and unrolled loops double LLVM's time, and make no kernel faster.
_SPEED = 1


def machine_code(kernel: Kernel, kinds: tuple[Kind, ...], symbol: str) -> bytes:
    """An object file whose function `symbol` runs the kernel on arguments of these kinds."""
    text = str(_Module(kernel, kinds, symbol).llvm)
    machine = native.target_machine()
    with binding.create_context() as context, binding.parse_assembly(text, context) as module:
        module.triple, module.data_layout = machine.triple, str(machine.target_data)
        module.verify()
        tuning = binding.create_pipeline_tuning_options(speed_level=_SPEED)
        tuning.loop_unrolling, tuning.loop_vectorization = False, True
        passes = binding.create_pass_builder(machine, tuning)
        passes.getModulePassManager().run(module, passes)
        for called in (function.name for function in module.functions if function.is_declaration):
            if not called.startswith("llvm.") and called not in native.C_FUNCTIONS:
                raise Unsupported(f"LLVM has made {kernel.__name__} call the C function {called}")
        return bytes(machine.emit_object(module))


class _Module:
    """An entry that takes the two frames, and each kernel once for each way it is called."""

    def __init__(self, kernel: Kernel, kinds: tuple[Kind, ...], symbol: str) -> None:
        self.llvm = ir.Module()
        self._functions: dict[tuple[Kernel, tuple[Kind, ...]], Any] = {}
        shape = ir.FunctionType(ir.VoidType(), [memory.POINTER] * 2)
        entry = ir.Function(self.llvm, shape, symbol)
        code, (arguments, results) = ir.IRBuilder(entry.append_basic_block()), entry.args
        frame = Value(tuple((str(k), kind) for k, kind in enumerate(kinds)), arguments)
        _mark_readable(frame)
        given = [memory.field(code, frame, str(k)).llvm for k in range(len(kinds))]
        returned = code.call(self._function(kernel, kinds), given)
        for k, kind in enumerate(result_kinds(kernel)):
            result = Value(kind, code.extract_value(returned, k))
            whole_word = widened(code, result, INT if kind == BOOL else kind)
            code.store(whole_word, memory.word(code, results, k))
        code.ret_void()

    def _function(self, kernel: Kernel, kinds: tuple[Kind, ...]) -> Any:
        if (kernel, kinds) not in self._functions:
            returns = ir.LiteralStructType([TYPES[kind] for kind in result_kinds(kernel)])
            shape = ir.FunctionType(returns, list(map(memory.type_of, kinds)))
            function = ir.Function(self.llvm, shape, f"{kernel.__name__}.{len(self._functions)}")
            function.linkage = "internal"
            self._functions[kernel, kinds] = function
            self._define(kernel, function, list(map(Value, kinds, function.args)))
        return self._functions[kernel, kinds]

    def _define(self, kernel: Kernel, function: Any, arguments: list[Value]) -> None:
        tree = _definitions(kernel.__code__.co_filename).get(kernel.__code__)
        if tree is None:
            raise Unsupported(f"the source of {kernel.__name__} has changed since it was imported")
        if len(tree.args.args) != len(arguments):
            raise Unsupported(f"a call of {kernel.__name__} must give every argument")
        if any(isinstance(node, (ast.For, ast.While)) for node in ast.walk(tree)):
            function.attributes.add("noinline")  # copies of a loop only take longer to compile
        kinds: dict[object, Kind] = {}
        while True:
            writer = Statements(kernel, function, kinds, self._function)
            for parameter, argument in zip(tree.args.args, arguments, strict=True):
                _mark_readable(argument)
                writer.store(parameter.arg, argument)
            writer.body(tree.body)
            if result_kinds(kernel):
                writer.code.unreachable()
            else:
                writer.give_back([])
            if not writer.has_widened:
                return
            function.blocks.clear()


def _mark_readable(argument: Value) -> None:
    """Let LLVM read an argument's words ahead of the branches that need them."""
    if argument.kind not in TYPES:
        attributes = argument.llvm.attributes
        attributes.dereferenceable, attributes.align = WORD * words_in(argument.kind), WORD


@cache
def _definitions(file: str) -> dict[CodeType, ast.FunctionDef]:
    """A file's functions by their bytecode, so that one edited since its import is not found."""
    tree = ast.parse(Path(file).read_bytes())
    named = {node.name: node for node in tree.body if isinstance(node, ast.FunctionDef)}
    codes = compile(tree, file, "exec", dont_inherit=True).co_consts
    return {c: named[c.co_name] for c in codes if isinstance(c, CodeType) and c.co_name in named}
