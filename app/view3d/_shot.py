"""Everything that determines one picture."""

from dataclasses import dataclass

from talusnet.app.view3d._camera import VIEWS, Camera
from talusnet.app.view3d._subject import Subject

_LEGEND_ROOM = 54  # points along the bottom that a standard view of an impact leaves to the colour bars


@dataclass(frozen=True, kw_only=True)
class Wording:
    """The words on a picture. The window passes their translations."""

    net_force: str = "Force in the net (kN)"
    ropes_force: str = "Force in cables (kN)"
    net_plastic_strain: str = "Plastic strain in the net (%)"
    ropes_plastic_strain: str = "Plastic strain in cables (%)"
    broken: str = "{count} broken"
    grid: str = "Grid {spacing} m"
    no_ground: str = "Grid {spacing} m; the ground is not modelled"


@dataclass(frozen=True, kw_only=True)
class Shot:
    """A subject at one instant, seen from one place."""

    subject: Subject
    time: float = 0.0  # s
    view: str | Camera = "oblique"  # a key of `VIEWS`, or a camera that the user has moved
    colouring: str = "force"  # or "plastic_strain", or "part"
    size: tuple[int, int] = (1600, 1000)  # pixels
    scale: float = 1.0  # pixels to one point of lettering or line width
    dark: bool = False
    smooth: bool = True  # drawn at twice the size and reduced, which software OpenGL is too slow to do in motion
    caption: str = ""
    wording: Wording = Wording()

    @property
    def camera(self) -> Camera:
        """The camera of `view`."""
        if isinstance(self.view, Camera):
            return self.view
        view = VIEWS[self.view]
        points = self.subject.close_outline if view.close else self.subject.outline
        width, height = self.size
        covered = min(_LEGEND_ROOM * self.scale / height, 0.25) if self.subject.frames else 0.0
        return Camera.framing(points, view, width / height / (1 - covered)).zoomed(1 - covered, 0, 0.5)
