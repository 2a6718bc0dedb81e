"""Turns arrays into VTK data and actors."""

import numpy as np
from vtkmodules.util.numpy_support import numpy_to_vtk, numpy_to_vtkIdTypeArray
from vtkmodules.vtkCommonCore import vtkPoints
from vtkmodules.vtkCommonDataModel import vtkCellArray, vtkPolyData
from vtkmodules.vtkCommonExecutionModel import vtkAlgorithm
from vtkmodules.vtkRenderingCore import vtkActor, vtkPolyDataMapper

from talusnet.app.view3d._colours import Colour


def mesh(points: np.ndarray, cells: np.ndarray, colours: np.ndarray | None = None) -> vtkPolyData:
    """Return a copy as VTK data: dots, lines or faces, as `cells` has one column, two or more."""
    data = vtkPolyData()
    data.SetPoints(vtkPoints())
    data.GetPoints().SetData(numpy_to_vtk(np.asarray(points, np.float32), deep=True))
    array = vtkCellArray()
    array.SetData(cells.shape[1], numpy_to_vtkIdTypeArray(cells.astype(np.int64).ravel(), deep=True))
    {1: data.SetVerts, 2: data.SetLines}.get(cells.shape[1], data.SetPolys)(array)
    if colours is not None:
        data.GetPointData().SetScalars(numpy_to_vtk(np.asarray(colours, np.uint8), deep=True))
    return data


def loose_mesh(corners: np.ndarray, colours: np.ndarray | None = None) -> vtkPolyData:
    """Return cells that share no points, from `corners` of shape (cells, corners of each, 3)."""
    cells = np.arange(corners.shape[0] * corners.shape[1]).reshape(corners.shape[:2])
    return mesh(corners.reshape(-1, 3), cells, colours)


def quads(grid: np.ndarray) -> np.ndarray:
    """Return the four corners of each cell of a grid, whose first two axes are its rows and columns."""
    corners = np.stack([grid[:-1, :-1], grid[1:, :-1], grid[1:, 1:], grid[:-1, 1:]], axis=2)
    return corners.reshape(-1, *corners.shape[2:])


def actor(source: vtkPolyData | vtkAlgorithm, colour: Colour | None = None, *, lit: bool = True) -> vtkActor:
    """Return an actor in one colour, or in the colours of its points."""
    mapper = vtkPolyDataMapper()
    if isinstance(source, vtkPolyData):
        mapper.SetInputData(source)
    else:
        mapper.SetInputConnection(source.GetOutputPort())
    mapper.SetScalarVisibility(colour is None)
    mapper.SetColorModeToDirectScalars()
    result = vtkActor()
    result.SetMapper(mapper)
    surface = result.GetProperty()
    surface.SetLighting(lit)
    if lit:
        surface.SetAmbient(0.42)
        surface.SetDiffuse(0.62)
    if colour is not None:
        surface.SetColor(*(channel / 255 for channel in colour))
    return result
