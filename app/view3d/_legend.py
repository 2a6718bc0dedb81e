"""The lettering on a picture: colour bars, the clock, the count of breaks and the size of the grid."""

import functools
import importlib.util
from pathlib import Path

from PIL import Image, ImageDraw, ImageFont

from talusnet.app.view3d._colours import DARK, LIGHT, Scale
from talusnet.app.view3d._shot import Shot

# In points.
_MARGIN = 10
_BAR_WIDTH, _BAR_HEIGHT = 176, 8
_CARD_WIDTH, _CARD_HEIGHT = _BAR_WIDTH + 24, 52
_TEXT = 11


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
    font, halo = _font(_TEXT * unit), {"stroke_width": round(2 * unit), "stroke_fill": palette.background}
    write = functools.partial(pen.text, **halo)
    top = margin
    if shot.caption:
        write((margin, top), shot.caption, palette.text, _font((_TEXT + 1) * unit))
        top += round(20 * unit)
    if shot.subject.frames:
        write((margin, top), f"{1000 * shot.time:.0f} ms", palette.text, _font(16 * unit))
    if broken:
        middle = top + 32 * unit
        pen.rectangle((margin + unit, middle - 3 * unit, margin + 7 * unit, middle + 3 * unit), palette.broken)
        write((margin + 13 * unit, middle), words.broken.format(count=broken), palette.text, font, "lm")
    note = (words.no_ground if shot.subject.scene.ground_slope is None else words.grid).format(
        spacing=f"{grid_spacing:g}"
    )
    crowded = left + pen.textlength(note, font) + margin > picture.width
    bottom = picture.height - margin - ((_CARD_HEIGHT + 4) * unit if crowded and scales else 0)
    write((picture.width - margin, bottom), note, palette.faint_text, font, "rd")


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
    # Matplotlib's own font is there on every machine; finding it this way spares importing the library.
    package = importlib.util.find_spec("matplotlib")
    assert package and package.origin
    return ImageFont.truetype(Path(package.origin).parent / "mpl-data/fonts/ttf/DejaVuSans.ttf", size)
