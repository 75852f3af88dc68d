"""Machine code against the Python that it was made from."""

import importlib.util
import math
from itertools import product

import numpy as np
import pytest

from bronfeld_cli.engine.runtime import jit
from bronfeld_cli.engine.runtime.compiler.arithmetic import Unsupported
from bronfeld_cli.engine.runtime.compiler.module import machine_code
from bronfeld_cli.engine.runtime.frames import Packer, packed
from bronfeld_cli.engine.runtime.native import Linker, Routine
from tests.engine.runtime import samples

INTS = [-(2**31), -8, -7, -1, 0, 1, 2, 7, 9, 2**30]
FLOATS = [-math.inf, -2.5, -1.0, -0.0, 0.0, 5e-324, 0.1, 1 / 3, 2.0, 1e308, math.inf, math.nan]


def compiled(kernel, *examples):
    code = machine_code(kernel, tuple(packed(each)[0] for each in examples), "entry")
    routine = Routine(kernel, "entry", code, Linker())
    return lambda *args: routine(Packer().frame(args)[1])


@pytest.mark.parametrize(
    ("kernel", "numbers"),
    [
        (samples.on_ints, INTS),
        (samples.looping, range(-9, 25, 2)),
        (samples.looping, range(-4, 12)),
        (samples.on_floats, FLOATS),
        (samples.comparing, FLOATS),
        (samples.rounding, FLOATS),
    ],
)
def test_numbers_come_out_as_in_python(kernel, numbers):
    fast = compiled(kernel, numbers[0], numbers[0])
    for pair in product(numbers, repeat=2):
        assert [float(x).hex() for x in fast(*pair)] == [float(x).hex() for x in kernel(*pair)], (
            pair
        )


@pytest.mark.parametrize("flag", [False, True])
@pytest.mark.parametrize("dtype", ["?", "i1", "u1", "i2", "i4", "u4", "i8", "f8"])
def test_arrays_of_every_sort_come_out_as_in_python(dtype, flag):
    def arguments():
        items = np.array([3, -1, 0, 100, -128, 7]).astype(dtype)
        return samples.Outer(2, samples.Inner(items, flag), 0.1), np.zeros(6)

    slow, fast = arguments(), arguments()
    assert compiled(samples.on_arrays, *fast)(*fast) == jit.interpreted(samples.on_arrays, *slow)
    assert fast[0].inner.items.tolist() == slow[0].inner.items.tolist()
    assert fast[1].tolist() == slow[1].tolist()


@pytest.mark.parametrize("is_writable", [False, True])
@pytest.mark.parametrize("size", [0, 1000])
def test_a_sum_is_added_in_order(size, is_writable):
    items = np.random.default_rng(0).normal(size=size)
    items.flags.writeable = is_writable
    assert compiled(samples.scaled_sum, items)(items) == jit.interpreted(samples.scaled_sum, items)


@pytest.mark.parametrize(
    "kernel",
    [
        samples.with_a_power,
        samples.with_a_slice,
        samples.from_the_end,
        samples.with_a_float_index,
        samples.with_a_wrong_annotation,
        samples.with_a_plain_function,
    ],
)
def test_what_has_no_translation_is_refused_with_its_line(kernel):
    with pytest.raises(Unsupported) as refusal:
        compiled(kernel, np.ones(2))
    line = kernel.__code__.co_firstlineno + 2
    assert refusal.value.__notes__ == [f"in {kernel.__name__}, line {line}"]


@pytest.mark.parametrize("array", [np.ones(4)[::2], np.ones((2, 2))])
def test_an_array_that_is_not_one_block_is_refused(array):
    with pytest.raises(TypeError, match="contiguous"):
        packed(array)


def test_source_that_changed_after_its_import_is_not_compiled(tmp_path):
    file = tmp_path / "edited.py"
    file.write_text("def double(x: int) -> int:\n    return 2 * x\n")
    spec = importlib.util.spec_from_file_location("edited", file)
    spec.loader.exec_module(module := importlib.util.module_from_spec(spec))
    file.write_text("def double(x: int) -> int:\n    return 3 * x\n")
    with pytest.raises(Unsupported, match="has changed"):
        compiled(module.double, 1)
