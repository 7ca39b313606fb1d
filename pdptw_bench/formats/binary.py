"""Reads pickles and NumPy files as plain data, without ever running code from them."""

import io
import math
import os
import pickle
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any, Literal

import numpy as np
from numpy.typing import NDArray

from pdptw_bench.formats.text.source import FilePath, read_bytes
from pdptw_bench.problem.errors import InputError, quoted

Kind = Literal["pickle", "npy", "npz"]

MAX_UNPACKED = 500 * 10**6  # bytes in a .npz file, once it is unpacked
MAX_ARRAYS = 100_000  # in a .npz file

_PICKLE = re.compile(rb"\x80[\x02-\x05]|\(+[ld]p[01]\n|\(*[\]}]q[\0\1]")
_NPY = b"\x93NUMPY"
_ZIP = b"PK\x03\x04"
_OLD_TORCH = b"\x80\x02\x8a\x0al\xfc\x9cF\xf9 j\xa8P\x19"
_TORCH = (
    "it holds PyTorch's tensors, which cannot be loaded without running code; save "
    "tensor.tolist() with pickle.dump, or tensor.cpu().numpy() with numpy.savez"
)
_NOT_PLAIN = "it holds an array of objects or records; save plain numbers, or pickle plain lists"


def _kind(head: bytes) -> Kind | None:
    """Return the kind of binary file that begins with these bytes, or None."""
    if head.startswith(_ZIP):
        first_name = head[30 : 30 + int.from_bytes(head[26:28], "little")]
        if first_name.endswith(b"/data.pkl"):
            return "pickle"  # torch.save writes its pickle into a zip archive.
        return "npz" if first_name.endswith(b".npy") else None
    if head.startswith(_NPY):
        return "npy"
    return "pickle" if _PICKLE.match(head) else None


def kind_of(path: FilePath) -> Kind | None:
    """Tell from its content whether a file is a pickle, a `.npy` file or a `.npz` file.

    Return None for any other file, for one that cannot be opened, and for a pipe, which is left
    unread.
    """
    try:
        if not os.path.isfile(path):
            return None
        with open(path, "rb") as file:
            return _kind(file.read(1000))
    except OSError:
        return None


@contextmanager
def decoding_faults(path: FilePath, kind: str) -> Iterator[None]:
    """Turn any exception in the block into an `InputError` about the file, and hide warnings.

    A damaged file makes the decoders raise nearly any exception. `kind` is what the message calls
    the file.
    """
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except InputError as error:
        raise InputError(error.cause, str(path)) from None
    except MemoryError:
        raise InputError("too large for the memory that is free, or damaged", str(path)) from None
    except Exception:
        raise InputError(f"this {kind} is damaged; is it truncated?", str(path)) from None


class _Dtype:
    """A stand-in for `numpy.dtype`, whose pickled state could declare any bytes to be pointers."""

    def __init__(self, code: str, *flags: object) -> None:
        if not re.fullmatch(r"[<>=|]?[biufUS]\d{1,5}", code):
            raise InputError(_NOT_PLAIN)
        self.real = np.dtype(code)

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        self.real = self.real.newbyteorder(state[1])


def _from_buffer(
    data: Any, dtype: _Dtype, shape: Any, order: Any, axes: Any = None
) -> NDArray[Any]:
    """Build an array from pickled bytes, accepting only a dtype that `_Dtype` has checked."""
    data = data.encode("latin-1") if isinstance(data, str) else data  # as Python 2 wrote bytes
    if not isinstance(dtype, _Dtype) or not isinstance(data, bytes | bytearray):
        raise TypeError
    flat = np.frombuffer(bytes(data), dtype.real)
    return flat.reshape(shape, order=order) if axes is None else flat.reshape(shape).transpose(axes)


class _Array(np.ndarray[Any, Any]):
    """An array that checks its pickled state: a pickle creates an array empty, then fills it."""

    def __setstate__(self, state: Any) -> None:
        *_, shape, dtype, fortran, data = state
        array = _from_buffer(data, dtype, shape, "F" if fortran else "C")
        checked: Any = (1, array.shape, array.dtype, False, array.tobytes())
        super().__setstate__(checked)

    def __reduce_ex__(self, protocol: Any) -> Any:
        return np.asarray(self).__reduce_ex__(protocol)

    def __repr__(self) -> str:
        return repr(np.asarray(self))


# The only names that a pickle may refer to, each with the harmless callable that it gets instead.
_STAND_INS: dict[str, Callable[..., object]] = {
    "numpy.dtype": _Dtype,
    "numpy.ndarray": lambda: None,  # only ever an argument of _reconstruct
    "numpy.core.multiarray._reconstruct": lambda kind, shape, code: _Array(0),
    "numpy.core.multiarray.scalar": lambda dtype, data: _from_buffer(data, dtype, (), "C")[()],
    "numpy.core.numeric._frombuffer": _from_buffer,
    "collections.OrderedDict": dict,
    # The pickle protocols up to 2 build bytes through these two.
    "_codecs.encode": lambda text, encoding: str.encode(text, "latin-1"),
    "__builtin__.bytes": lambda: b"",
}


class _Unpickler(pickle.Unpickler):
    """An unpickler that resolves names to `_STAND_INS`, and refuses all others."""

    def find_class(self, module: str, name: str) -> Callable[..., object]:
        if module.partition(".")[0] in ("torch", "tensordict"):
            raise InputError(_TORCH)
        stand_in = _STAND_INS.get(f"{module}.{name}".replace("numpy._core.", "numpy.core."))
        if stand_in is None:
            raise InputError(
                f"loading it would run {quoted(f'{module}.{name}')}, and no file's code is run "
                "here; save plain lists, tuples, dicts, numbers and NumPy arrays"
            )
        # A pickle can alter the object that it is handed, so it gets a new wrapper each time.
        return lambda *arguments: stand_in(*arguments)


def load_pickle(path: FilePath) -> object:
    """Load a pickle of plain containers, numbers, text, and NumPy arrays and scalars of these."""
    content = read_bytes(Path(path))
    with decoding_faults(path, "pickle"):
        if _kind(content[:1000]) != "pickle":
            raise InputError("this is not a pickle")
        if content.startswith((_ZIP, _OLD_TORCH)):
            raise InputError(_TORCH)
        stream = io.BytesIO(content)
        loaded = _Unpickler(stream, encoding="latin-1").load()
        if stream.read(1000).strip():
            raise InputError("more follows its first pickle; dump one list that holds everything")
        return loaded


def _array(file: IO[bytes], size: int) -> NDArray[Any]:
    """Read one array in the `.npy` format from a file of `size` bytes.

    NumPy allocates whatever the header declares, so the header is first checked against the size.
    """
    npy = np.lib.format
    old = npy.read_magic(file) == (1, 0)
    read_header = npy.read_array_header_1_0 if old else npy.read_array_header_2_0
    shape, _, dtype = read_header(file)
    if dtype.kind not in "biufUS":
        raise InputError(_NOT_PLAIN)
    if math.prod(max(length, 1) for length in shape) * max(dtype.itemsize, 1) > size:
        raise InputError(f"it is too short for an array of the shape {shape}; is it truncated?")
    file.seek(0)
    array: NDArray[Any] = npy.read_array(file, allow_pickle=False)
    return array


def _unpacked(archive: zipfile.ZipFile) -> dict[str, NDArray[Any]]:
    """Return the arrays of a `.npz` archive by name, after checking it against the limits."""
    members = archive.infolist()
    if len(members) > MAX_ARRAYS:
        raise InputError(f"more arrays than the limit of {MAX_ARRAYS:,}")
    if sum(member.file_size for member in members) > MAX_UNPACKED:
        raise InputError(f"it unpacks to more than the limit of {MAX_UNPACKED // 10**6} MB")
    arrays = {}
    for member in members:
        # Other methods of compression unpack without regard to the declared size.
        usual = member.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
        if not (usual and member.filename.endswith(".npy")):
            raise InputError(f"{quoted(member.filename)} is not an array as numpy.savez writes it")
        with archive.open(member) as file:
            arrays[member.filename.removesuffix(".npy")] = _array(file, member.file_size)
    return arrays


def load_arrays(path: FilePath) -> dict[str, NDArray[Any]]:
    """Return a `.npz` file's arrays by name, in its order, or a `.npy` file's array as `arr_0`."""
    content = read_bytes(Path(path))
    with decoding_faults(path, "NumPy file"):
        if content.startswith(_NPY):
            return {"arr_0": _array(io.BytesIO(content), len(content))}
        if not content.startswith(_ZIP):
            raise InputError("this is not a .npy or .npz file with arrays in it")
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            return _unpacked(archive)
