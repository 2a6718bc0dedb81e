"""Fences and impacts in 3D, with no Qt and no display. VTK is imported only when something is drawn or exported."""

from talusnet.app.view3d._animation import ANIMATION_SUFFIXES, save_animation
from talusnet.app.view3d._camera import VIEWS, Camera
from talusnet.app.view3d._paraview import export_frames
from talusnet.app.view3d._probe import NoOpenGLError, opengl_problem
from talusnet.app.view3d._shot import Shot, Wording
from talusnet.app.view3d._stills import open_stage, render_frame, render_png, render_scene
from talusnet.app.view3d._subject import Subject, deepest_frame

__all__ = [
    "ANIMATION_SUFFIXES",
    "VIEWS",
    "Camera",
    "NoOpenGLError",
    "Shot",
    "Subject",
    "Wording",
    "deepest_frame",
    "export_frames",
    "open_stage",
    "opengl_problem",
    "render_frame",
    "render_png",
    "render_scene",
    "save_animation",
]
