"""Draws shots, keeping the actors of the last subject for the next."""

import threading

import numpy as np
from PIL import Image
from vtkmodules.vtkRenderingCore import vtkLight

from talusnet.app.view3d._block import BlockActors
from talusnet.app.view3d._camera import Camera
from talusnet.app.view3d._canvas import Canvas
from talusnet.app.view3d._colours import DARK, LIGHT, Scale
from talusnet.app.view3d._legend import letter
from talusnet.app.view3d._members import Dots, Member
from talusnet.app.view3d._scenery import Scenery
from talusnet.app.view3d._shot import Shot
from talusnet.app.view3d._subject import Subject, segments_of

# VTK's OpenGL layer has global state, so stages on different threads take turns.
_TURN = threading.Lock()
_CLIP_SIZE = 0.04  # m
_MOST_SAMPLES = 8e6  # in a smooth picture; each costs some 30 bytes of buffers


class Stage:
    """Use and close a stage on the thread that opened it."""

    def __init__(self) -> None:
        with _TURN:
            self._canvas = Canvas()
        self._set: _Set | None = None
        light = vtkLight()
        light.SetLightTypeToCameraLight()
        light.SetDirectionAngle(38, -28)
        self._canvas.renderer.AddLight(light)

    def draw(self, shot: Shot) -> Image.Image:
        """Return the picture, in RGB."""
        with _TURN:
            renderer = self._canvas.renderer
            if self._set is None or self._set.subject is not shot.subject or self._set.dark != shot.dark:
                renderer.RemoveAllViewProps()
                self._set = _Set(shot.subject, shot.dark)
                renderer.SetBackground(*(channel / 255 for channel in self._set.palette.background))
                for actor in self._set.actors:
                    renderer.AddActor(actor)
            width, height = shot.size
            factor = float(np.clip(np.sqrt(_MOST_SAMPLES / (width * height)), 1, 2)) if shot.smooth else 1.0
            peaks = shot.subject.peaks.get(shot.colouring, {})
            scales = {group: Scale.holding(peak, shot.colouring) for group, peak in peaks.items()}
            camera = shot.camera
            broken = self._set.update(shot, camera, scales, factor * shot.scale)
            self._aim(camera, shot.subject)
            picture = self._canvas.draw((round(factor * width), round(factor * height)))
            picture = picture.reduce(2) if factor == 2 else picture.resize(shot.size, Image.Resampling.HAMMING)
            letter(picture, shot, scales, broken, self._set.scenery.grid_spacing)
            return picture

    def rest(self) -> None:
        """Give back the picture's buffers, some 100 MB, until the next shot."""
        with _TURN:
            self._canvas.draw((16, 16))

    def close(self) -> None:
        """Free the graphics memory."""
        with _TURN:
            self._canvas.renderer.RemoveAllViewProps()
            self._set = None
            self._canvas.close()

    def _aim(self, camera: Camera, subject: Subject) -> None:
        # The depth range is set here since VTK's own would stretch to any scrap of wire flung far away.
        reach = 3 * float(np.abs(subject.outline - camera.target).max()) + 20
        distance = reach if camera.parallel else camera.distance
        _, up, back = camera.axes
        lens = self._canvas.renderer.GetActiveCamera()
        lens.SetFocalPoint(*camera.target)
        lens.SetPosition(*(camera.target + distance * back))
        lens.SetViewUp(*up)
        lens.SetViewAngle(2 * np.degrees(np.arctan(camera.tangent)))
        lens.SetParallelProjection(camera.parallel)
        lens.SetParallelScale(camera.half_height)
        lens.SetClippingRange(distance / 20, distance + reach)


class _Set:
    """The actors of one subject in one theme."""

    def __init__(self, subject: Subject, dark: bool) -> None:
        self.subject, self.dark = subject, dark
        self.palette = palette = DARK if dark else LIGHT
        scene = subject.scene
        self.scenery = Scenery(subject, palette)
        solid = [part for part in scene.parts if len(part.segments) and part.role != "clip"]
        self._members = [Member(scene, part, palette) for part in solid]
        self._clip_rows = segments_of(scene, ("clip",))
        self._clips = Dots(scene.segments[self._clip_rows, 0], palette.roles["clip"])
        self._breaks = Dots(scene.segments[subject.drawn, 0], palette.broken)
        self.actors = [*self.scenery.actors, *(member.actor for member in self._members)]
        self.actors += [self._clips.actor, self._breaks.actor]
        self._block = None
        if subject.block_radius is not None:
            self._block = BlockActors(subject.block_radius, subject.block_vertices, scene.ground_slope, palette)
            self.actors += self._block.actors

    def update(self, shot: Shot, camera: Camera, scales: dict[str, Scale], pixels_per_point: float) -> int:
        """Move everything to the instant of `shot`, and return how many segments are broken."""
        pose = self.subject.pose(shot.time, shot.colouring)
        metres_per_point = 2 * camera.half_height * shot.scale / shot.size[1]
        self.scenery.update(camera, pixels_per_point)
        for member in self._members:
            member.update(pose, scales, metres_per_point, pixels_per_point)
        if self._block:
            self._block.update(pose, pixels_per_point)
        clip_width = float(np.clip(_CLIP_SIZE / metres_per_point, 3, 4.5))
        self._clips.update(pose, ~pose.broken[self._clip_rows], clip_width * pixels_per_point)
        broken = pose.broken[self.subject.drawn]
        self._breaks.update(pose, broken, 6 * pixels_per_point)
        return int(broken.sum())
