"""The frames of an impact as VTK files, for ParaView. Needs no OpenGL."""

import re
import threading
from collections.abc import Callable
from os import PathLike
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np

from talusnet.app.view3d._files import draft_folder
from talusnet.core import InputError
from talusnet.core.impact import Frames

_FRAME_FILE = re.compile(r"(fence|block)_\d{4,}\.vtp")


def export_frames(
    frames: Frames,
    path: str | PathLike[str],
    *,
    cancelled: threading.Event | None = None,
    progress: Callable[[float], None] | None = None,
) -> bool:
    """Write the collection `path` (NAME.pvd), and beside it a folder NAME_frames with two .vtp files for each frame.

    `progress` is told the share done. Return False if cancelled.
    An earlier export is replaced only once every frame is written.
    """
    target = Path(path)
    if target.suffix.lower() != ".pvd":
        raise InputError("End the name of a ParaView collection in .pvd.", path=target)
    folder = target.with_name(f"{target.stem}_frames")
    root = ElementTree.Element("VTKFile", type="Collection", version="0.1")
    collection = ElementTree.SubElement(root, "Collection")
    with draft_folder(target) as draft:
        for index, time in enumerate(frames.time):
            if cancelled and cancelled.is_set():
                return False
            for part, (name, build) in enumerate({"fence": _fence, "block": _block}.items()):
                file = f"{name}_{index:04d}.vtp"
                Path(draft, file).write_text(_as_xml(build(frames, index)), encoding="utf-8")
                facts = {"timestep": f"{time:.9g}", "part": str(part), "name": name, "file": f"{folder.name}/{file}"}
                ElementTree.SubElement(collection, "DataSet", facts)
            if progress:
                progress((index + 1) / len(frames.time))
        ElementTree.indent(root)
        listing = Path(draft, "listing")
        ElementTree.ElementTree(root).write(listing, encoding="utf-8", xml_declaration=True)
        folder.mkdir(exist_ok=True)
        for old in folder.iterdir():
            if _FRAME_FILE.fullmatch(old.name):
                old.unlink()
        for new in list(Path(draft).glob("*.vtp")):
            new.replace(folder / new.name)
        listing.replace(target)
    return True


def _fence(frames: Frames, index: int) -> Any:
    from vtkmodules.util.numpy_support import numpy_to_vtk
    from vtkmodules.vtkCommonCore import vtkStringArray

    from talusnet.app.view3d._meshes import mesh

    scene = frames.scene
    rows = np.concatenate([part.segments for part in scene.parts])
    data = mesh(frames.positions[index], scene.segments[rows])
    columns = {
        "force": frames.force[index, rows].astype(np.float32),
        "plastic_strain": frames.plastic_strain[index, rows].astype(np.float32),
        "broken": frames.broken[index, rows].astype(np.uint8),
        "part": np.repeat(np.arange(len(scene.parts), dtype=np.int32), [len(part.segments) for part in scene.parts]),
    }
    displacement = (frames.positions[index] - frames.positions[0]).astype(np.float32)
    for owner, arrays in ((data.GetCellData(), columns), (data.GetPointData(), {"displacement": displacement})):
        for name, values in arrays.items():
            array = numpy_to_vtk(values, deep=True)
            array.SetName(name)
            owner.AddArray(array)
    data.GetCellData().SetActiveScalars("force")
    names = vtkStringArray()
    names.SetName("part_names")
    for part in scene.parts:
        names.InsertNextValue(part.name)
    data.GetFieldData().AddArray(names)
    return data


def _block(frames: Frames, index: int) -> Any:
    from talusnet.app.view3d._block import block_faces
    from talusnet.app.view3d._meshes import loose_mesh

    faces, _, _ = block_faces(frames.block_radius, frames.block_vertices)
    return loose_mesh(faces @ frames.block_rotation[index].T + frames.block_position[index])


def _as_xml(data: Any) -> str:
    # Python writes the file, since VTK would neither raise on a full disk nor say why it failed.
    from vtkmodules.vtkIOXML import vtkXMLPolyDataWriter

    writer = vtkXMLPolyDataWriter()
    writer.SetInputData(data)
    writer.SetDataModeToBinary()
    writer.SetCompressionLevel(1)
    writer.WriteToOutputStringOn()
    writer.Write()
    return writer.GetOutputString()
