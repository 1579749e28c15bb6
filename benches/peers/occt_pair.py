"""Times Open CASCADE's section of two CAD files, reading aside: occt_pair.py A B

Prints the least time in seconds. The curves are left as Open CASCADE finds them, which is its quickest.
"""
import sys
import time
from pathlib import Path

from OCP.BRepAlgoAPI import BRepAlgoAPI_Section
from OCP.Message import Message, Message_PrinterOStream

from occt_section import ENOUGH_SECONDS, RUNS, read


def main() -> None:
    Message.DefaultMessenger_s().RemovePrinters(Message_PrinterOStream.get_type_descriptor_s())
    a, b = read(Path(sys.argv[1])), read(Path(sys.argv[2]))
    times: list[float] = []
    while len(times) < RUNS and sum(times) < ENOUGH_SECONDS:
        start = time.perf_counter()
        cut = BRepAlgoAPI_Section(a, b, False)
        cut.SetRunParallel(False)
        cut.Build()
        times.append(time.perf_counter() - start)
    print(min(times))


if __name__ == "__main__":
    main()
