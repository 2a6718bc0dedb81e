"""The Playback step: one impact, simulated again and played in 3D beside its histories."""

from talusnet.app.window.playback._ead import EadDialog
from talusnet.app.window.playback._panel import PlaybackPanel

__all__ = ["EadDialog", "PlaybackPanel"]
