"""All the roots of a system in a box, and validated solutions of initial value problems."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import Floats, natural, row, unpacked
from ._core import Interval
from .errors import InputError

Number = float | Fraction | Decimal | str
Range = Interval | Number | tuple[Number, Number] | list[Number]


@dataclass(eq=False, slots=True)
class Root:
    """A box that is proved to hold exactly one root of this `multiplicity`; if that is None, it may hold any number."""

    box: dict[str, Interval]
    multiplicity: int | None

    @property
    def unique(self) -> bool:
        """Whether the box is proved to hold exactly one root, which is simple."""
        return self.multiplicity == 1

    def __getitem__(self, name: str) -> Interval:
        return self.box[name]


@dataclass(eq=False, slots=True)
class Solutions:
    """Every root is in one of `roots`, or in one of the `unresolved` boxes, each of which comes with its reason."""

    roots: list[Root]
    unresolved: list[tuple[dict[str, Interval], str]]

    @property
    def complete(self) -> bool:
        """Whether nothing is unresolved."""
        return not self.unresolved


def solve(
    equations: str | Sequence[str],
    domain: Mapping[str, Range],
    *,
    tolerance: float = 1e-8,
    time_limit: float | None = None,
) -> Solutions:
    """Finds every root of equations such as "x^2 + y^2 = 1", where `domain` gives each unknown its range (lo, hi).

    Boxes are narrowed to `tolerance`. One round a root on the boundary may reach a little outside the domain.
    """
    texts = [equations] if isinstance(equations, str) else list(equations)
    roots, rest = _core.solve(texts, _enclosed(domain, "domain"), tolerance, time_limit)
    return Solutions(
        [Root(dict(zip(domain, box, strict=True)), multiplicity) for box, multiplicity in roots],
        [(dict(zip(domain, box, strict=True)), reason) for box, reason in rest],
    )


@dataclass(eq=False, slots=True)
class Event:
    """A span of `time` in which the condition may be zero, and the `state` throughout it.

    If it is `proved`, every solution crosses zero in it.
    """

    time: Interval
    state: dict[str, Interval]
    proved: bool


@dataclass(eq=False, slots=True)
class Trajectory:
    """At each of `times`, every solution is between `lower` and `upper`, which have a column for each of `names`.

    After an `event`, the later times are left out.
    """

    names: list[str]
    times: Floats
    lower: Floats
    upper: Floats
    event: Event | None

    @property
    def final(self) -> dict[str, Interval]:
        """The state at the last of `times`."""
        return {name: Interval(self.lower[-1, k], self.upper[-1, k]) for k, name in enumerate(self.names)}


def integrate(
    derivatives: Mapping[str, str],
    initial: Mapping[str, Range],
    times: ArrayLike,
    *,
    stop_at: str | None = None,
    crossing: Literal["either", "rising", "falling"] = "either",
    max_steps: int = 1_000_000,
) -> Trajectory:
    """Proves that y' = f(y, t) has a solution for every initial value, and encloses them all at `times`.

    `derivatives` gives an expression for each variable, which may use the time `t`. `initial` gives their values or
    ranges at the first of the times, and those of any parameters. The integration ends early where the expression
    `stop_at` crosses zero. Raises `IntegrationError` at a blow-up or a singularity, or after `max_steps`.
    """
    names, moments = list(derivatives), row(times, "times")
    senses = {"falling": -1, "either": 0, "rising": 1}
    if missing := [name for name in names if name not in initial]:
        raise InputError(f"initial: there is no value for {missing[0]!r}", "initial")
    if len(moments) < 2 or not (np.all(np.diff(moments) > 0) or np.all(np.diff(moments) < 0)):
        raise InputError("times: two or more are needed, which all rise or all fall", "times")
    if crossing not in senses:
        raise InputError(f"crossing: {crossing!r} is not one of {', '.join(senses)}", "crossing")
    variables = _enclosed({name: initial[name] for name in [*names, *initial]}, "initial")
    stop = None if stop_at is None else (stop_at, senses[crossing])
    steps = natural(max_steps, "max_steps")
    data, found = _core.integrate(list(derivatives.values()), variables, moments.tolist(), stop, steps)
    ends = unpacked(data, -1, len(names), 2)
    event = None if found is None else Event(found[0], dict(zip(names, found[1], strict=True)), found[2])
    return Trajectory(names, moments[: len(ends)].copy(), ends[..., 0], ends[..., 1], event)


def _enclosed(ranges: Mapping[str, Range], argument: str) -> list[tuple[str, Interval]]:
    enclosures = []
    for name, value in ranges.items():
        try:
            is_pair = isinstance(value, (tuple, list, np.ndarray))
            enclosures.append((name, Interval(*value) if is_pair else Interval(value)))  # type: ignore[arg-type, misc]
        except (TypeError, ValueError) as error:
            place = f"{argument}[{name!r}]"
            raise InputError(f"{place}: {error}", place) from None
    return enclosures
