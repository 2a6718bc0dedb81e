"""The colours of the two themes, and the scale that turns a force or a strain into one."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

Colour = tuple[int, int, int]


def _rgb(code: int) -> Colour:
    return code >> 16, code >> 8 & 255, code & 255


@dataclass(frozen=True, kw_only=True)
class Palette:
    """One theme. Along `ramp` the lightness runs one way, away from the background's, so any eye can order it."""

    background: Colour
    text: Colour
    faint_text: Colour
    ground: Colour
    earth: Colour
    grid: Colour
    shadow: Colour
    bark: Colour
    needles: Colour
    concrete: Colour
    block: tuple[Colour, Colour]
    broken: Colour
    roles: dict[str, Colour]
    ramp: tuple[Colour, ...]

    @cached_property
    def table(self) -> np.ndarray:
        """The ramp in 256 steps, as RGBA bytes."""
        steps, stops = np.linspace(0, 1, 256), np.linspace(0, 1, len(self.ramp))
        channels = [np.interp(steps, stops, channel) for channel in np.transpose(self.ramp)]
        return np.column_stack([*channels, np.full(256, 255)]).round().astype(np.uint8)


LIGHT = Palette(
    background=_rgb(0xF6F8FA),
    text=_rgb(0x1F2730),
    faint_text=_rgb(0x5A6672),
    ground=_rgb(0xEAE9DE),
    earth=_rgb(0xDEDBC8),
    grid=_rgb(0xD5D7D0),
    shadow=_rgb(0xC6C5B8),
    bark=_rgb(0x96785C),
    needles=_rgb(0x6C9474),
    concrete=_rgb(0xB4B6B6),
    block=(_rgb(0xC9CED4), _rgb(0x66727F)),
    broken=_rgb(0x0072E0),
    roles={
        "net": _rgb(0x74869A),
        "cable": _rgb(0x33404D),
        "clip": _rgb(0x33404D),
        "brake": _rgb(0xE08A00),
        "rigid": _rgb(0x667584),
    },
    ramp=tuple(map(_rgb, (0x93A3B4, 0xCF8420, 0xD8461F, 0xA51852, 0x56106B, 0x14072E))),
)
DARK = Palette(
    background=_rgb(0x161A20),
    text=_rgb(0xE6EAEE),
    faint_text=_rgb(0x9AA6B2),
    ground=_rgb(0x272C2C),
    earth=_rgb(0x30352F),
    grid=_rgb(0x3A4246),
    shadow=_rgb(0x15181A),
    bark=_rgb(0x7D634C),
    needles=_rgb(0x3F6450),
    concrete=_rgb(0x8A8E90),
    block=(_rgb(0xDDE1E6), _rgb(0x76828F)),
    broken=_rgb(0x3FD4FF),
    roles={
        "net": _rgb(0x7A8A9B),
        "cable": _rgb(0xD5DDE5),
        "clip": _rgb(0xD5DDE5),
        "brake": _rgb(0xF0A020),
        "rigid": _rgb(0x9AA8B6),
    },
    ramp=tuple(map(_rgb, (0x5C6C84, 0x9862C8, 0xE8689A, 0xFC9058, 0xFDC23A, 0xFCFBB0))),
)


def round_up(value: float, steps: tuple[float, ...] = (1, 2, 5, 10)) -> float:
    """Return the least of `steps`, times a power of ten, that is not below `value`."""
    power = 10.0 ** math.floor(math.log10(value))
    return next(step * power for step in steps if step * power >= value * (1 - 1e-9))


@dataclass(frozen=True)
class Scale:
    """From zero to `top`, by the square root, since a few wires by the block carry many times what the rest do."""

    top: float  # in the legend's unit
    factor: float  # from the frames' unit to the legend's

    @classmethod
    def holding(cls, peak: float, colouring: str) -> "Scale":
        """Return the scale that ends at a round figure just above `peak`."""
        factor = 1e-3 if colouring == "force" else 100.0
        return cls(round_up(max(peak * factor, 0.1), (1, 1.2, 1.6, 2, 3, 4, 6, 8, 10)), factor)

    def steps(self, values: np.ndarray) -> np.ndarray:
        """Return the rows of `Palette.table` for values in the frames' unit."""
        return (255 * np.sqrt(np.fmin(values * (self.factor / self.top), 1.0))).astype(np.uint8)

    @property
    def ticks(self) -> list[tuple[float, float]]:
        """Values to label, each with its place from 0 to 1 along the ramp."""
        values = (0.0, round_up(self.top / 25), self.top / 4, self.top / 2, self.top)
        return [(value, math.sqrt(value / self.top)) for value in values]
