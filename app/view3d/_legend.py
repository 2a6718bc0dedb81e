"""The lettering on a picture: colour bars, the clock, the count of breaks and the size of the grid."""

import functools

from PIL import Image, ImageDraw, ImageFont

from talusnet.app.view3d._colours import DARK, LIGHT, Colour, Scale
from talusnet.app.view3d._shot import Shot
from talusnet.resources import resource_path

# In points.
_MARGIN = 10
_BAR_WIDTH, _BAR_HEIGHT = 176, 8
_TEXT, _LINE = 11, 19

_OVERSAMPLING = 3  # at its final size, hinting would space small type so badly that 0.5 reads as 05


def letter(picture: Image.Image, shot: Shot, scales: dict[str, Scale], broken: int, grid_spacing: float) -> None:
    """Write on `picture`."""
    words, look = shot.wording, (shot.dark, shot.scale)
    margin = round(_MARGIN * shot.scale)
    left, bottom = margin, picture.height - margin
    top_of_bars = bottom
    for group, scale in scales.items():
        card = _colour_bar(getattr(words, f"{group}_{shot.colouring}"), scale, *look)
        top_of_bars = bottom - card.height
        picture.paste(card, (left, top_of_bars), card)
        left += card.width + margin // 2

    lines = [(shot.caption, _TEXT + 1, False)] if shot.caption else []
    lines += [(f"{1000 * shot.time:.0f} ms", _TEXT + 3, False)] if shot.subject.frames else []
    lines += [(words.broken.format(count=broken), _TEXT, True)] if broken else []
    if lines:
        card = _text_card(tuple(lines), *look)
        picture.paste(card, (margin, margin), card)

    note = words.no_ground if shot.subject.scene.ground_slope is None else words.grid
    card = _note(note.format(spacing=f"{grid_spacing:g}"), *look)
    right = picture.width - margin - card.width
    place = (right, bottom) if scales and right >= left else (margin, top_of_bars - (margin // 2 if scales else 0))
    picture.paste(card, (place[0], place[1] - card.height), card)


class _Card:
    """A rounded label, drawn in points."""

    def __init__(self, width: float, height: float, dark: bool, scale: float, *, framed: bool = True) -> None:
        self.palette, self.unit = DARK if dark else LIGHT, scale * _OVERSAMPLING
        self.image = Image.new("RGBA", (round(width * scale) * _OVERSAMPLING, round(height * scale) * _OVERSAMPLING))
        self._pen = ImageDraw.Draw(self.image)
        box, frame = (0, 0, self.image.width - 1, self.image.height - 1), self.palette.grid if framed else None
        self._pen.rounded_rectangle(box, 5 * self.unit, (*self.palette.background, 235), frame, round(self.unit))

    def write(self, text: str, x: float, middle: float, size: float, colour: Colour, anchor: str = "lm") -> None:
        self._pen.text((x * self.unit, middle * self.unit), text, colour, _font(size * self.unit), anchor)

    def box(self, x: float, y: float, width: float, height: float, colour: Colour) -> None:
        self._pen.rectangle([value * self.unit for value in (x, y, x + width, y + height)], colour)

    def finished(self) -> Image.Image:
        return self.image.reduce(_OVERSAMPLING)


@functools.lru_cache(maxsize=8)
def _colour_bar(title: str, scale: Scale, dark: bool, pixels_per_point: float) -> Image.Image:
    card = _Card(max(_BAR_WIDTH, _width(title, _TEXT)) + 24, 52, dark, pixels_per_point)
    palette, left, top = card.palette, 10, 22
    card.write(title, left, 12, _TEXT, palette.text)
    ramp = Image.fromarray(palette.table[None]).resize((round(_BAR_WIDTH * card.unit), round(_BAR_HEIGHT * card.unit)))
    card.image.paste(ramp, (round(left * card.unit), round(top * card.unit)))
    for value, place in scale.ticks:
        x = left + place * (_BAR_WIDTH - 1)
        card.box(x, top + _BAR_HEIGHT, 0.8, 3, palette.faint_text)
        card.write(f"{value:g}", x, top + _BAR_HEIGHT + 11, _TEXT - 0.5, palette.text, "mm")
    return card.finished()


@functools.lru_cache(maxsize=2)
def _text_card(lines: tuple[tuple[str, int, bool], ...], dark: bool, pixels_per_point: float) -> Image.Image:
    """Return a card with these lines: text, size, and whether the mark of a break goes before it."""
    width = max(56, *(12 * marked + _width(text, size) for text, size, marked in lines))
    card = _Card(width + 20, _LINE * len(lines) + 8, dark, pixels_per_point)
    for number, (text, size, marked) in enumerate(lines):
        middle = 4 + (number + 0.5) * _LINE
        card.write(text, 10 + 12 * marked, middle, size, card.palette.text)
        if marked:
            card.box(10, middle - 3, 6, 6, card.palette.broken)
    return card.finished()


@functools.lru_cache(maxsize=4)
def _note(text: str, dark: bool, pixels_per_point: float) -> Image.Image:
    card = _Card(_width(text, _TEXT) + 12, _LINE, dark, pixels_per_point, framed=False)
    card.write(text, 6, _LINE / 2, _TEXT, card.palette.faint_text)
    return card.finished()


def _width(text: str, size: float) -> float:
    return _font(size * _OVERSAMPLING).getlength(text) / _OVERSAMPLING


@functools.lru_cache(maxsize=16)
def _font(size: float) -> ImageFont.FreeTypeFont:
    return ImageFont.truetype(resource_path("fonts", "Inter-Regular.ttf"), size)
