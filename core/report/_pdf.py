"""The PDF writer. The template receives the report as JSON, so no text is ever read as markup."""

import json
import shutil
from dataclasses import asdict
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import typst

from talusnet.core.report._content import Block, Picture, Report, Table, printable
from talusnet.resources import resource_path

_RASTER_PPI = 200


def as_pdf(report: Report) -> bytes:
    with TemporaryDirectory(prefix="talusnet-") as name:
        folder = Path(name)
        if report.logo:
            (folder / "logo.png").write_bytes(report.logo)
        chapters = [
            {"number": item.number, "title": item.title, "blocks": [_block(block, folder) for block in item.blocks]}
            for item in report.chapters
        ]
        data = _cleaned(vars(report) | {"logo": bool(report.logo), "chapters": chapters})
        text = json.dumps(data, ensure_ascii=False)
        template = shutil.copy(resource_path("templates", "report.typ"), folder)
        return _compile(str(template), text, root=name, sys_inputs={"report": text})


def as_png(svg: str) -> bytes:
    """Return a drawing as pixels, for a format that takes no SVG."""
    source = b"#set page(width: auto, height: auto, margin: 0pt)\n#image(bytes(sys.inputs.svg), width: 482pt)"
    return _compile(source, svg, format="png", ppi=_RASTER_PPI, sys_inputs={"svg": svg})


def _compile(source: str | bytes, text: str, **options: Any) -> bytes:
    # Searching the computer's fonts takes time, and only a script that the shipped one lacks needs them.
    is_covered = {letter for letter in text if letter > "~"} <= _shipped_letters()
    return typst.compile(source, font_paths=[str(resource_path("fonts"))], ignore_system_fonts=is_covered, **options)


@cache
def _shipped_letters() -> set[str]:
    from matplotlib.font_manager import get_font

    return set(map(chr, get_font(str(resource_path("fonts", "Inter-Regular.ttf"))).get_charmap()))


def _block(block: Block, folder: Path) -> dict[str, Any]:
    kind = {"kind": type(block).__name__}
    if isinstance(block, Picture):
        drawn = block.draw()
        file = f"{block.label}.{'svg' if isinstance(drawn, str) else 'png'}"
        (folder / file).write_bytes(drawn.encode() if isinstance(drawn, str) else drawn)
        return kind | {"label": block.label, "caption": block.caption, "file": file}
    if isinstance(block, Table):
        return kind | {
            "label": block.label,
            "caption": block.caption,
            "columns": block.columns,
            "widths": block.widths(),
            "right": block.right_aligned(),
            "rows": [[block.runs(cell, place) for place, cell in enumerate(row)] for row in block.rows],
            "notes": [block.runs(note, None) for note in block.notes],
        }
    return kind | asdict(block)


def _cleaned(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _cleaned(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_cleaned(item) for item in value]
    return printable(value) if isinstance(value, str) else value
