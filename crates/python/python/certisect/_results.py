"""What an intersection finds, and what is claimed of it."""

import json
import os
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, cast

import numpy as np
from numpy.typing import ArrayLike

from . import _core, _export
from ._arrays import Floats, Indices, natural, row, unpacked
from ._model import counted
from ._shapes import NurbsCurve, wrap


@dataclass(eq=False, slots=True)
class IntersectionPoint:
    """A `crossing`, a `touch` or a `branch` point.

    If `guarantee` is "proved", exactly one true point is within `error_bound`. If it is "contact", the shapes come
    within `gap`, and any true intersection nearby is within `error_bound`. `on_a` is (t,) on a curve and (u, v) on a
    surface.
    """

    kind: str
    guarantee: str
    error_bound: float
    gap: float | None
    position: Floats
    a_index: int
    b_index: int
    on_a: tuple[float, ...] | None
    on_b: tuple[float, ...] | None


@dataclass(eq=False, slots=True)
class Segment:
    """A piece of a curve on one pair of shapes: in space, and in each shape's parameters, over one range.

    `form` describes the piece if it is a line or a circle, as in the JSON format.
    """

    curve: NurbsCurve
    a_index: int
    b_index: int
    on_a: NurbsCurve | None = field(repr=False)
    on_b: NurbsCurve | None = field(repr=False)
    form: dict[str, Any] | None


@dataclass(eq=False, slots=True)
class Samples:
    """Points of a curve, a row for each, rounded. `numpy.asarray` gives the positions.

    `on_a` and `on_b` are pairs: the second is 0 on a curve, and both are NaN on a shape without parameters.
    """

    position: Floats
    tangent: Floats
    on_a: Floats
    on_b: Floats
    segment: Indices

    def __len__(self) -> int:
        return len(self.position)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Floats:
        return np.array(self.position, dtype=dtype)

    def __repr__(self) -> str:
        return f"<Samples of {counted(len(self), 'point')}>"


class IntersectionCurve:
    """A `transversal`, `tangential` or `overlap` curve, whose claim reads as that of an `IntersectionPoint`.

    `ends` are the branch points at its start and end, as indices into `points`. A `sewn` curve is proved across the
    edges of faces; it is a contact only if their slits take its bound past the tolerance.
    """

    def __init__(self, native: _core.Curve) -> None:
        self._native = native
        self.kind, self.guarantee, self.error_bound, self.gap = native.claim()
        self.closed, self.sewn, self.ends = native.topology()

    @cached_property
    def length(self) -> float:
        """The arc length: an estimate without an error bound."""
        return self._native.length()

    @cached_property
    def segments(self) -> list[Segment]:
        """The pieces, head to tail. A new one starts at a seam, a pole or another shape."""
        return [
            Segment(cast(NurbsCurve, wrap(curve)), a, b, _spline(on_a), _spline(on_b), json.loads(form or "null"))
            for curve, a, b, on_a, on_b, form in self._native.segments()
        ]

    def evaluate(self, shares: ArrayLike) -> Samples:
        """The points at these shares of the length, each from 0 to 1."""
        return _samples(self._native.evaluate(row(shares, "shares")))

    def sample(self, count: int) -> Samples:
        """`count` points at equal steps of length. On a closed curve the last repeats the first."""
        return _samples(self._native.sample(natural(count, "count")))

    def flatten(self, tolerance: float) -> Samples:
        """A polyline whose chords stay within `tolerance` of the splines, rounding and the gaps at joints aside."""
        return _samples(self._native.flatten(tolerance))

    def to_scipy(self) -> list[Any]:
        """A `scipy.interpolate.BSpline` for each segment. See `NurbsCurve.to_scipy`."""
        return [segment.curve.to_scipy() for segment in self.segments]

    def to_ocp(self) -> list[Any]:
        """An OCP `TopoDS_Edge` for each segment. Lines and circles stay lines and circles."""
        return [_export.ocp_form(part.form) if part.form else part.curve.to_ocp() for part in self.segments]

    def __repr__(self) -> str:
        words = f"{self.guarantee} {self.kind} {'closed' if self.closed else 'open'}{', sewn' if self.sewn else ''}"
        return f"<IntersectionCurve {words}, length {self.length:.7g}, error_bound={self.error_bound!r}>"


@dataclass(eq=False, slots=True)
class Overlap:
    """A region, within the (3, 2) `bounds`, in which two surfaces coincide to within `gap`."""

    bounds: Floats
    gap: float
    boundary: list[IntersectionCurve]


@dataclass(eq=False, slots=True)
class Unresolved:
    """A box with (3, 2) `bounds` about which nothing is claimed."""

    bounds: Floats
    reason: str


@dataclass(eq=False, slots=True)
class Region:
    """A connected piece of a solid's material in a plane of a section. `outer` and `holes` index the curves."""

    plane: int
    solid: str
    outer: int
    holes: list[int]
    area: _core.Interval


class Intersection:
    """Every true point is within the error bound of a curve or a point, or in an overlap or an unresolved box.

    That is about what was read of a file: `skipped` lists the rest.
    """

    def __init__(self, native: _core.Intersection) -> None:
        self._native = native
        self._points: list[IntersectionPoint] | None = None

    @property
    def tolerance(self) -> float:
        """The tolerance that was in force."""
        return self._native.tolerance()

    @cached_property
    def curves(self) -> list[IntersectionCurve]:
        """The curves. Each ends only at a boundary or a branch point."""
        return [IntersectionCurve(curve) for curve in self._native.curves()]

    @property
    def points(self) -> list[IntersectionPoint]:
        """The isolated points and the branch points."""
        if self._points is None:
            self._points = [
                IntersectionPoint(*claim, np.array(position), a, b, parameters(on_a), parameters(on_b))
                for claim, position, a, b, on_a, on_b in self._native.points()
            ]
        return self._points

    @property
    def positions(self) -> Floats:
        """The positions of `points`, as an (n, 3) array."""
        return np.array([point.position for point in self.points]).reshape(-1, 3)

    @cached_property
    def overlaps(self) -> list[Overlap]:
        """The regions in which two surfaces coincide."""
        found = self._native.overlaps()
        return [Overlap(np.array(box), gap, list(map(IntersectionCurve, curves))) for box, gap, curves in found]

    @cached_property
    def unresolved(self) -> list[Unresolved]:
        """The boxes that may hold more of the intersection."""
        return [Unresolved(np.array(box), reason) for box, reason in self._native.unresolved()]

    @property
    def skipped(self) -> list[str]:
        """The parts of the input that could not be used."""
        return self._native.skipped()

    @property
    def complete(self) -> bool:
        """Whether nothing is unresolved or skipped."""
        return not (self.unresolved or self.skipped)

    @property
    def disjoint(self) -> bool:
        """Whether the shapes are proved not to meet."""
        return self.complete and not (self.curves or self.points or self.overlaps)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes JSON, STEP, OBJ, SVG or DXF, by the ending of the name. Only JSON holds the error bounds."""
        self._native.save(path)

    def _repr_svg_(self) -> str:
        return self._native.svg()

    def __bool__(self) -> bool:
        raise TypeError("an intersection can be undecided, so it has no truth value; ask for .disjoint or .curves")

    def __repr__(self) -> str:
        found = {"curve": len(self.curves), "point": len(self.points), "overlap": len(self.overlaps)}
        lacking = {"unresolved": len(self.unresolved), "skipped": len(self.skipped)}
        words = [counted(count, noun) for noun, count in found.items() if count]
        words += [f"{count} {word}" for word, count in lacking.items() if count]
        return f"<{type(self).__name__}: {', '.join(words) or 'proved empty'}; tolerance {self.tolerance:.2g}>"


class Section(Intersection):
    """An intersection with planes, which `b_index` counts."""

    @cached_property
    def regions(self) -> list[Region]:
        """The material of solids in each plane. Loops run anticlockwise round it."""
        return [Region(*region) for region in self._native.regions()]

    @property
    def unfilled(self) -> list[tuple[int, int]]:
        """The planes and solids, by index, that may meet but have no regions, as where a plane lies in a face."""
        return self._native.unfilled()


def parameters(values: list[float] | None) -> tuple[float, ...] | None:
    return None if values is None else tuple(values)


def _spline(native: _core.Shape | None) -> NurbsCurve | None:
    return None if native is None else cast(NurbsCurve, wrap(native))


def _samples(data: bytearray) -> Samples:
    rows = unpacked(data, -1, 11)
    return Samples(rows[:, 0:3], rows[:, 3:6], rows[:, 6:8], rows[:, 8:10], rows[:, 10].astype(np.intp))
