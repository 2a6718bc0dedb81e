"""Dimensioned drawings of a fence, as plain shapes and labels that a window or a report paints."""

from talusnet.core.drawing._sheet import Drawing, Label, Shape
from talusnet.core.drawing._views import draw_elevation, draw_plan, draw_section

__all__ = ["Drawing", "Label", "Shape", "draw_elevation", "draw_plan", "draw_section"]
