"""Times Open CASCADE's section of a CAD file, reading aside: occt_section.py FILE PLANE...

Each PLANE is ox,oy,oz,nx,ny,nz. Prints a line for each: the least time in seconds, and the length.
"""
import sys
import time
from pathlib import Path

from OCP import collections
from OCP.BRep import BRep_Builder
from OCP.BRepAlgoAPI import BRepAlgoAPI_Section
from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeFace
from OCP.BRepGProp import BRepGProp
from OCP.Geom import Geom_BezierSurface
from OCP.gp import gp_Dir, gp_Pln, gp_Pnt
from OCP.GProp import GProp_GProps
from OCP.IGESControl import IGESControl_Reader
from OCP.Message import Message, Message_PrinterOStream
from OCP.STEPControl import STEPControl_Reader
from OCP.TopoDS import TopoDS_Compound, TopoDS_Shape

RUNS = 5
ENOUGH_SECONDS = 0.5


def read_patches(path: Path) -> TopoDS_Shape:
    words = iter(path.read_text().split())
    builder, compound = BRep_Builder(), TopoDS_Compound()
    builder.MakeCompound(compound)
    for _ in range(int(next(words))):
        rows, columns = int(next(words)) + 1, int(next(words)) + 1
        net = collections.Array2_gp_Pnt(1, rows, 1, columns)
        for k in range(rows * columns):
            net.SetValue(k // columns + 1, k % columns + 1, gp_Pnt(*(float(next(words)) for _ in range(3))))
        builder.Add(compound, BRepBuilderAPI_MakeFace(Geom_BezierSurface(net), 1e-7).Face())
    return compound


def read(path: Path) -> TopoDS_Shape:
    if path.suffix.lower() == ".bpt":
        return read_patches(path)
    reader = IGESControl_Reader() if path.suffix.lower() in (".igs", ".iges") else STEPControl_Reader()
    reader.ReadFile(str(path))
    reader.TransferRoots()
    return reader.OneShape()


def section(shape: TopoDS_Shape, plane: list[float]) -> tuple[float, float]:
    times: list[float] = []
    while len(times) < RUNS and sum(times) < ENOUGH_SECONDS:
        start = time.perf_counter()
        cut = BRepAlgoAPI_Section(shape, gp_Pln(gp_Pnt(*plane[:3]), gp_Dir(*plane[3:])), False)
        # Smooth curves, as ours are, and not polylines.
        cut.Approximation(True)
        cut.SetRunParallel(False)
        cut.Build()
        times.append(time.perf_counter() - start)
    measures = GProp_GProps()
    BRepGProp.LinearProperties_s(cut.Shape(), measures)
    return min(times), measures.Mass()


def main() -> None:
    Message.DefaultMessenger_s().RemovePrinters(Message_PrinterOStream.get_type_descriptor_s())
    shape = read(Path(sys.argv[1]))
    for plane in sys.argv[2:]:
        print(*section(shape, [float(number) for number in plane.split(",")]))


if __name__ == "__main__":
    main()
