"""Clash checks of solids."""

import os
from collections import Counter
from dataclasses import dataclass
from typing import Unpack

import numpy as np

from . import _core
from ._arrays import Floats
from ._model import native_model
from ._options import Options


@dataclass(eq=False, slots=True)
class Finding:
    """Two solids, by name and index, that are not proved to be further apart than the clearance.

    The `relation` is one of these:

    clash: A ball of diameter `depth` round `position` is inside both. `inside` is "a" or "b" if that one is all inside.
    contact: They come within `gap`, and no wider ball is inside both.
    near: They are apart by `distance`.
    unresolved: Nothing is proved, for `reason`.
    """

    relation: str
    a: str
    b: str
    a_index: int
    b_index: int
    distance: _core.Interval
    position: Floats
    depth: float | None
    gap: float
    inside: str | None
    reason: str | None


class Clashes:
    """The `findings`, worst first. `skipped` lists what could not be read, and the shells that do not close."""

    def __init__(self, native: _core.Clashes) -> None:
        self._native = native
        self.skipped = native.skipped
        self.findings = list[Finding]()
        for relation, (a, b), (i, j), (lo, hi), position, depth, gap, inner, reason in native.findings():
            apart, inside = _core.Interval(lo, hi), None if inner is None else "ab"[inner]
            self.findings.append(Finding(relation, a, b, i, j, apart, np.array(position), depth, gap, inside, reason))

    @property
    def complete(self) -> bool:
        """Whether no pair is unresolved and nothing is skipped."""
        return not self.skipped and all(finding.relation != "unresolved" for finding in self.findings)

    @property
    def clear(self) -> bool:
        """Whether all pairs are proved to be further apart than the clearance."""
        return not (self.skipped or self.findings)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes JSON or CSV, by the ending of the name."""
        self._native.save(path)

    def __bool__(self) -> bool:
        raise TypeError("a clash check can be undecided, so it has no truth value; ask for .clear or .findings")

    def __repr__(self) -> str:
        counts = Counter([finding.relation for finding in self.findings] + ["skipped"] * len(self.skipped))
        return f"<Clashes: {', '.join(f'{count} {word}' for word, count in counts.items()) or 'proved clear'}>"


def clash(a: object, b: object = None, *, clearance: float = 0.0, **options: Unpack[Options]) -> Clashes:
    """Checks every pair of the solids of `a`, or each against each of `b`. Raises `SolidError` without solids."""
    return Clashes(_core.check_clashes(native_model(a), None if b is None else native_model(b), clearance, options))
