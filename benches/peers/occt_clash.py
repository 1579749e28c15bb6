"""Times Open CASCADE's clash check of a STEP assembly, reading aside: occt_clash.py FILE

Each pair of solids whose boxes meet gets a common part, and if that is empty a distance.
Prints the time in seconds, and the numbers of clashes and of contacts.
"""
import sys
import time
from itertools import combinations
from pathlib import Path

from occt_section import read
from OCP.Bnd import Bnd_Box
from OCP.BRepAlgoAPI import BRepAlgoAPI_Common
from OCP.BRepBndLib import BRepBndLib
from OCP.BRepExtrema import BRepExtrema_DistShapeShape
from OCP.Message import Message, Message_PrinterOStream
from OCP.TopAbs import TopAbs_SOLID
from OCP.TopExp import TopExp_Explorer
from OCP.TopoDS import TopoDS_Shape

TOUCHING = 1e-4


def solids(shape: TopoDS_Shape) -> list[TopoDS_Shape]:
    found, explorer = [], TopExp_Explorer(shape, TopAbs_SOLID)
    while explorer.More():
        found.append(explorer.Current())
        explorer.Next()
    return found


def box(solid: TopoDS_Shape) -> Bnd_Box:
    bounds = Bnd_Box()
    BRepBndLib.Add_s(solid, bounds)
    bounds.Enlarge(TOUCHING)
    return bounds


def main() -> None:
    Message.DefaultMessenger_s().RemovePrinters(Message_PrinterOStream.get_type_descriptor_s())
    parts, clashes, contacts = solids(read(Path(sys.argv[1]))), 0, 0
    start = time.perf_counter()
    for (a, a_box), (b, b_box) in combinations([(part, box(part)) for part in parts], 2):
        if a_box.IsOut(b_box):
            continue
        if solids(BRepAlgoAPI_Common(a, b).Shape()):
            clashes += 1
        elif BRepExtrema_DistShapeShape(a, b).Value() <= TOUCHING:
            contacts += 1
    print(time.perf_counter() - start, clashes, contacts)


if __name__ == "__main__":
    main()
