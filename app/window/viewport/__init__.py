"""The 3D view that the Fence and Playback panels share."""

from talusnet.app.window.viewport._saving import SaveButton
from talusnet.app.window.viewport._viewport import Viewport

__all__ = ["SaveButton", "Viewport"]
