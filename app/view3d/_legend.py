"""The lettering on a picture: colour bars, the clock, the count of breaks and the size of the grid."""

import functools

from PIL import Image, ImageDraw, ImageFont

from talusnet.app.view3d._colours import DARK, LIGHT, Palette, Scale
from talusnet.app.view3d._shot import Shot
from talusnet.resources import resource_path

# In points.
_MARGIN = 10
_BAR_WIDTH, _BAR_HEIGHT = 176, 8
_CARD_WIDTH, _CARD_HEIGHT = _BAR_WIDTH + 24, 52
_TEXT, _LINE = 11, 19


def letter(picture: Image.Image, shot: Shot, scales: dict[str, Scale], broken: int, grid_spacing: float) -> None:
    """Write on `picture`."""
    palette, words, unit = DARK if shot.dark else LIGHT, shot.wording, shot.scale
    margin = round(_MARGIN * unit)
    left = margin
    for group, scale in scales.items():
        card = _colour_bar(getattr(words, f"{group}_{shot.colouring}"), scale, shot.dark, unit)
        picture.paste(card, (left, picture.height - margin - card.height), card)
        left += card.width + margin // 2

    pen = ImageDraw.Draw(picture)
    font = _font(_TEXT * unit)
    lines = [(shot.caption, _TEXT + 1)] if shot.caption else []
    lines += [(f"{1000 * shot.time:.0f} ms", _TEXT + 3)] if shot.subject.frames else []
    lines += [(words.broken.format(count=broken), _TEXT)] if broken else []
    if lines:
        _heading(pen, lines, palette, unit, marked=broken > 0)
    note = (words.no_ground if shot.subject.scene.ground_slope is None else words.grid).format(
        spacing=f"{grid_spacing:g}"
    )
    crowded = left + pen.textlength(note, font) + margin > picture.width
    bottom = picture.height - margin - ((_CARD_HEIGHT + 4) * unit if crowded and scales else 0)
    corner = picture.width - margin, bottom
    pen.text(corner, note, palette.faint_text, font, "rd", stroke_width=round(unit), stroke_fill=palette.background)


def _heading(
    pen: ImageDraw.ImageDraw, lines: list[tuple[str, int]], palette: Palette, unit: float, marked: bool
) -> None:
    """Write lines of text, each with its size, on a card at the top left. If `marked`, the last is the breaks' key."""
    indents = [0.0] * (len(lines) - 1) + [12 * unit * marked]
    widths = [
        indent + pen.textlength(text, _font(size * unit)) for indent, (text, size) in zip(indents, lines, strict=True)
    ]
    left, top = (_MARGIN + 10) * unit, (_MARGIN + 4) * unit
    right, bottom = left + max(*widths, 56 * unit) + 10 * unit, top + (_LINE * len(lines) + 4) * unit
    pen.rounded_rectangle((_MARGIN * unit, _MARGIN * unit, right, bottom), 5 * unit, palette.background, palette.grid)
    for number, (indent, (text, size)) in enumerate(zip(indents, lines, strict=True)):
        middle = top + (number + 0.5) * _LINE * unit
        pen.text((left + indent, middle), text, palette.text, _font(size * unit), "lm")
        if indent:
            pen.rectangle((left, middle - 3 * unit, left + 6 * unit, middle + 3 * unit), palette.broken)


@functools.lru_cache(maxsize=8)
def _colour_bar(title: str, scale: Scale, dark: bool, unit: float) -> Image.Image:
    palette = DARK if dark else LIGHT
    card = Image.new("RGBA", (round(_CARD_WIDTH * unit), round(_CARD_HEIGHT * unit)))
    pen = ImageDraw.Draw(card)
    pen.rounded_rectangle((0, 0, card.width - 1, card.height - 1), 5 * unit, (*palette.background, 235), palette.grid)
    left, top = round(10 * unit), round(22 * unit)
    size = round(_BAR_WIDTH * unit), round(_BAR_HEIGHT * unit)
    pen.text((left, 5 * unit), title, palette.text, _font(_TEXT * unit))
    card.paste(Image.fromarray(palette.table[None]).resize(size), (left, top))
    for value, place in scale.ticks:
        x, y = left + place * (size[0] - 1), top + size[1]
        pen.line((x, y, x, y + 3 * unit), palette.faint_text, max(round(unit), 1))
        pen.text((x, y + 4 * unit), f"{value:g}", palette.faint_text, _font((_TEXT - 1) * unit), "ma")
    return card


@functools.lru_cache(maxsize=16)
def _font(size: float) -> ImageFont.FreeTypeFont:
    return ImageFont.truetype(resource_path("fonts", "Inter-Regular.ttf"), size)
