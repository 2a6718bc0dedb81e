"""Draws talusnet.png and talusnet.ico, for the installers, from talusnet.svg. Run it after changing the SVG."""

from pathlib import Path

from PIL import Image
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgRenderer

if __name__ == "__main__":
    svg = Path(__file__).with_name("talusnet.svg")
    image = QImage(256, 256, QImage.Format.Format_ARGB32)
    image.fill(0)
    with QPainter(image) as painter:
        QSvgRenderer(str(svg)).render(painter)
    image.save(str(svg.with_suffix(".png")))
    Image.open(svg.with_suffix(".png")).save(svg.with_suffix(".ico"), sizes=[(n, n) for n in (16, 24, 32, 48, 64, 256)])
