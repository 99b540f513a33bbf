"""Compiles numeric kernels with numba, and lays out the records that they work on."""

import hashlib
import sys
from collections.abc import Callable, Iterator
from functools import cache, partial
from inspect import get_annotations
from pathlib import Path
from struct import Struct
from typing import Any, Protocol, TypeVar, cast, overload

import numba
import numpy as np
import numpy.typing as npt
from platformdirs import user_cache_path

Function = TypeVar("Function", bound=Callable[..., Any])
Row = TypeVar("Row", covariant=True)
_OPTIONS = {"error_model": "numpy", "fastmath": {"contract", "arcp", "nsz", "nnan"}}


class Records(Protocol[Row]):
    """A structured array: a kernel takes one row by index, Python a whole column by name."""

    @overload
    def __getitem__(self, key: int) -> Row: ...
    @overload
    def __getitem__(self, key: str) -> npt.NDArray[Any]: ...
    def __setitem__(self, key: str | int, value: object) -> None: ...
    def __iter__(self) -> Iterator[Row]: ...
    def __len__(self) -> int: ...
    def copy(self) -> "Records[Row]": ...


@cache
def _layout(row: type) -> np.dtype[np.void]:
    return np.dtype(list(get_annotations(row).items()), align=True)


def records(row: type[Row], count: int) -> Records[Row]:
    """`count` zeroed rows with the annotated fields of `row`."""
    return cast("Records[Row]", np.zeros(count, _layout(cast("Any", row))).view(np.recarray))


@cache
def row_reader(row: type) -> Callable[[Any], tuple[Any, ...]]:
    """Gives the fields of a table's first row, several times faster than numpy's `item`."""
    codes = {float: "d", int: "q", bool: "?"}
    return Struct("".join(codes[each] for each in get_annotations(row).values())).unpack_from


@cache
def _cache_directory(package: Path) -> str:
    # Numba notices a change only in a kernel's own file, not in the kernels that it calls.
    digest = hashlib.sha256()
    for source in sorted([*package.glob("*.py"), Path(__file__).with_name("units.py")]):
        digest.update(source.read_bytes())
    root = Path(numba.config.CACHE_DIR) if numba.config.CACHE_DIR else user_cache_path("headend")
    return str(root / digest.hexdigest()[:16])


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, and keep it in the user's cache."""
    package = Path(str(sys.modules[function.__module__].__file__)).parent
    users_directory = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = _cache_directory(package)
    try:
        return cast("Function", numba.njit(cache=True, **_OPTIONS)(function))
    except RuntimeError:  # nowhere to write: compile at every start
        return part(function)
    finally:
        numba.config.CACHE_DIR = users_directory


def bound(function: Callable[..., int], *tables: Records[object]) -> Callable[[int], int]:
    """A kernel, given all but its last argument. Typing them costs more than a cycle's work."""
    arrays = [np.asarray(each) for each in tables]
    if compile_for := getattr(function, "compile", None):  # absent under NUMBA_DISABLE_JIT
        function = compile_for((*map(numba.typeof, arrays), numba.int64))
    return partial(function, *arrays)


def part(function: Function) -> Function:
    """Compile a function that only kernels call."""
    return cast("Function", numba.njit(forceinline=True, **_OPTIONS)(function))
