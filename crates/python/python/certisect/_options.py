"""The keyword options that the geometric calls share."""

from typing import Literal, TypedDict

from numpy.typing import ArrayLike


class Options(TypedDict, total=False):
    """None means the default.

    tolerance: The largest error of a proved curve or point; 1e-6 of the model's longest side.
    gap: Separations and penetrations below it are contact; a file's stated accuracy, or else what rounding can cause.
    box: Two or three ranges (lo, hi) to search in, which are needed if both sides are unbounded.
    time_limit: After so many seconds the call returns what it has, with the rest unresolved.
    memory_limit: The same once the process has grown by so many megabytes; 4000.
    threads: How many threads to start for the call; by default one pool, with a thread for each core, serves all.
    method: How pairs of surfaces are traced; "tube".
    """

    tolerance: float | None
    gap: float | None
    box: ArrayLike | None
    time_limit: float | None
    memory_limit: float | None
    threads: int | None
    method: Literal["tube", "ode", "subdivision"] | None
