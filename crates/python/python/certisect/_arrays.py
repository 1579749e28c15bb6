"""Arrays on their way to and from the native module."""

import operator

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .errors import ShapeError

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Indices = NDArray[np.intp]

LARGEST_COORDINATE = 1e60


def floats(values: ArrayLike, place: str) -> Floats:
    try:
        array = np.asarray(values)
        if array.dtype.kind in "cSU":
            raise TypeError(f"found {array.dtype}")
        array = array.astype(np.float64, copy=False)
    except (TypeError, ValueError, OverflowError) as error:
        raise ShapeError(f"{place}: expected a regular array of real numbers; {error}", place) from None
    return array if array.flags.aligned else array.copy()


def finite(values: ArrayLike, place: str) -> Floats:
    array = floats(values, place)
    valid = np.abs(array) <= LARGEST_COORDINATE
    if not valid.all():
        index = np.unravel_index(np.argmin(valid), array.shape)
        place += "".join(f"[{i}]" for i in index)
        raise ShapeError(f"{place}: {array[index]} is not a finite number of at most {LARGEST_COORDINATE}", place)
    return array


def wrong_shape(array: Floats, wanted: str, place: str) -> ShapeError:
    return ShapeError(f"{place}: expected the shape {wanted}, found {array.shape}", place)


def shaped(values: ArrayLike, shape: tuple[int, ...], place: str) -> Floats:
    array = finite(values, place)
    if array.shape != shape:
        raise wrong_shape(array, str(shape), place)
    return array


def row(values: ArrayLike, place: str) -> Floats:
    array = finite(values, place)
    if array.ndim > 1:
        raise wrong_shape(array, "(n,)", place)
    return array.reshape(-1)


def spatial(values: ArrayLike, place: str) -> Floats:
    """Points along the last axis. Two coordinates mean z = 0."""
    array = finite(values, place)
    if array.shape[-1:] == (2,):
        return np.concatenate([array, np.zeros_like(array[..., :1])], axis=-1)
    if array.shape[-1:] != (3,):
        raise wrong_shape(array, "(..., 2) or (..., 3)", place)
    return array


def vector(values: ArrayLike, place: str) -> list[float]:
    array = spatial(values, place)
    if array.ndim != 1:
        raise wrong_shape(array, "(2,) or (3,)", place)
    return [float(x) for x in array]


def broadcast(first: Floats, second: Floats, other: str, place: str) -> tuple[Floats, ...]:
    try:
        return tuple(np.broadcast_arrays(first, second))
    except ValueError:
        raise wrong_shape(second, f"{first.shape} of {other}, or one that broadcasts against it", place) from None


def natural(value: int, place: str) -> int:
    """A count that the native module can take, and so judge."""
    if not 0 <= operator.index(value) < 2**31:
        raise ShapeError(f"{place}: {value} is out of range", place)
    return value


def unpacked(data: bytearray, *shape: int) -> Floats:
    return np.frombuffer(data, dtype=np.float64).reshape(shape)
