"""Generate machine code for the functions of `primitives.py`, which numba cannot make quick."""

from typing import Any

import numba
from llvmlite import ir
from numba.extending import intrinsic, overload

from pdptw_bench.solving.kernels import primitives

_I32, _I64 = ir.IntType(32), ir.IntType(64)
_LANES = ir.VectorType(_I32, 64)
_BITS = ir.VectorType(ir.IntType(1), 64)


@intrinsic
def _trailing_zeros(typing_context: object, word: Any) -> Any:
    """Emit the instruction that counts the zero bits below a word's lowest set bit."""

    def generate(target: object, builder: Any, _: object, values: Any) -> Any:
        return builder.cttz(values[0], ir.IntType(1)(0))

    return word(word), generate  # the result has the type of the argument


@overload(primitives.trailing_zeros, strict=False)
def _compiled_trailing_zeros(word: Any) -> Any:
    return lambda word: _trailing_zeros(word)


@intrinsic
def _call_address(typing_context: object, address: Any, argument: Any) -> Any:
    """Emit a call of the C function at an address, with one argument and no result."""

    def generate(target: Any, builder: Any, _: object, values: Any) -> Any:
        kind = ir.FunctionType(ir.VoidType(), [values[1].type])
        builder.call(builder.inttoptr(values[0], kind.as_pointer()), values[1:])
        return target.get_dummy_value()

    return numba.void(address, argument), generate


@overload(primitives.call_address, strict=False)
def _compiled_call_address(address: Any, argument: Any) -> Any:
    return lambda address, argument: _call_address(address, argument)


def _call(builder: Any, name: str, result: Any, *arguments: Any) -> Any:
    """Emit a call of an LLVM intrinsic, and declare it first if the module lacks it."""
    kind = ir.FunctionType(result, [argument.type for argument in arguments])
    function = builder.module.globals.get(name) or ir.Function(builder.module, kind, name)
    return builder.call(function, arguments)


@intrinsic
def _prefetch(typing_context: object, address: Any) -> Any:
    """Emit a hint that the processor should load the memory at an address into its cache."""

    def generate(target: Any, builder: Any, _: object, values: Any) -> Any:
        pointer = builder.inttoptr(values[0], ir.IntType(8).as_pointer())
        # The constants mean: for reading, keep it in all levels of the cache, and it is data.
        _call(builder, "llvm.prefetch.p0", ir.VoidType(), pointer, _I32(0), _I32(3), _I32(1))
        return target.get_dummy_value()

    return numba.void(numba.int64), generate


@overload(primitives.prefetch, strict=False)
def _compiled_prefetch(array: Any, index: Any) -> Any:
    return lambda array, index: _prefetch(numba.int64(array.ctypes.data) + index * array.itemsize)


def _load_lanes(builder: Any, start: Any, width: Any, row: Any, word: Any) -> Any:
    """Emit a load of 64 int32 entries as one vector, from index row * width + 64 * word."""
    entry = builder.add(builder.mul(row, width), builder.mul(word, _I64(64)))
    address = builder.add(start, builder.mul(entry, _I64(4)))
    return builder.load(builder.inttoptr(address, _LANES.as_pointer()), align=4)


@intrinsic
def _sum_of_members(_: object, start: Any, width: Any, row: Any, word: Any, members: Any) -> Any:
    """Emit `primitives.sum_of_members`, for a matrix given by its address and its width."""

    def generate(target: object, builder: Any, _: object, values: Any) -> Any:
        lanes = _load_lanes(builder, *values[:4])
        bits = builder.bitcast(values[4], _BITS)
        chosen = builder.select(bits, lanes, _LANES(None))
        return builder.sext(_call(builder, "llvm.vector.reduce.add.v64i32", _I32, chosen), _I64)

    return numba.int64(*[numba.int64] * 5), generate


@overload(primitives.sum_of_members, strict=False)
def _compiled_sum_of_members(matrix: Any, row: Any, word: Any, members: Any) -> Any:
    return lambda matrix, row, word, members: _sum_of_members(
        matrix.ctypes.data, matrix.shape[1], row, word, members
    )


@intrinsic
def _members_up_to(_: object, start: Any, width: Any, row: Any, word: Any, most: Any) -> Any:
    """Emit `primitives.members_up_to`, for a matrix given by its address and its width."""

    def generate(target: object, builder: Any, _: object, values: Any) -> Any:
        # Put `most` in the first lane, and copy it from there to all lanes.
        one = builder.insert_element(_LANES(None), builder.trunc(values[4], _I32), _I32(0))
        each = builder.shuffle_vector(one, one, _LANES(None))
        bits = builder.icmp_signed("<=", _load_lanes(builder, *values[:4]), each)
        return builder.bitcast(bits, _I64)

    return numba.int64(*[numba.int64] * 5), generate


@overload(primitives.members_up_to, strict=False)
def _compiled_members_up_to(matrix: Any, row: Any, word: Any, most: Any) -> Any:
    return lambda matrix, row, word, most: _members_up_to(
        matrix.ctypes.data, matrix.shape[1], row, word, most
    )
