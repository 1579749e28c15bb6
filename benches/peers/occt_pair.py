"""Times Open CASCADE on two CAD files, reading aside: occt_pair.py A B [boolean]

Prints the least time in seconds of their section, or the sum of those of their union, difference and common part. Results
are left as Open CASCADE finds them, unmerged and unchecked, which is its quickest.
"""
import sys
import time
from collections.abc import Callable
from pathlib import Path

from OCP.BRepAlgoAPI import BRepAlgoAPI_Common, BRepAlgoAPI_Cut, BRepAlgoAPI_Fuse, BRepAlgoAPI_Section
from OCP.Message import Message, Message_PrinterOStream

from occt_section import ENOUGH_SECONDS, RUNS, read


def least_time(work: Callable[[], object]) -> float:
    times: list[float] = []
    while len(times) < RUNS and sum(times) < ENOUGH_SECONDS:
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def main() -> None:
    Message.DefaultMessenger_s().RemovePrinters(Message_PrinterOStream.get_type_descriptor_s())
    a, b = read(Path(sys.argv[1])), read(Path(sys.argv[2]))

    def section() -> None:
        cut = BRepAlgoAPI_Section(a, b, False)
        cut.SetRunParallel(False)
        cut.Build()

    # These build at once, and on one thread unless they are told otherwise.
    booleans = [lambda: BRepAlgoAPI_Fuse(a, b), lambda: BRepAlgoAPI_Cut(a, b), lambda: BRepAlgoAPI_Common(a, b)]
    print(sum(map(least_time, booleans)) if sys.argv[3:] else least_time(section))


if __name__ == "__main__":
    main()
