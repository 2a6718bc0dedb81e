"""A finished drawing. Its units are those of the page, points or pixels, with y running down."""

from dataclasses import dataclass
from xml.etree.ElementTree import Element, SubElement, tostring

_INKS = {
    "net": "#9aa9b8",
    "net_fill": "#e9eef3",
    "cable": "#26323e",
    "clip": "#0072b2",
    "brake": "#d98200",
    "rigid": "#5d6b79",
    "support": "#26323e",
    "tree": "#b99c7e",
    "ground": "#8a8468",
    "block": "#aab2bb",
    "path": "#0072b2",
    "dimension": "#6b7783",
    "text": "#1f2730",
    "paper": "#ffffff",
}


@dataclass(frozen=True, kw_only=True)
class Shape:
    """A line through `points`, or the area inside them if `filled`. `pen` names what it stands for."""

    points: tuple[tuple[float, float], ...]
    pen: str  # net, net_fill, cable, clip, brake, rigid, support, tree, ground, block, path, dimension or paper
    width: float = 0.6
    filled: bool = False
    dashed: bool = False


@dataclass(frozen=True, kw_only=True)
class Label:
    """One line of plain text, whose baseline passes through (x, y)."""

    text: str
    x: float
    y: float
    anchor: str = "middle"  # which of its "start", "middle" or "end" lies at that point
    rotation: float = 0.0  # degrees, clockwise about that point
    pen: str = "text"  # text, dimension or path


@dataclass(frozen=True, kw_only=True)
class Drawing:
    """Shapes to paint in order, then labels."""

    title: str
    width: float
    height: float
    font_size: float
    shapes: tuple[Shape, ...]
    labels: tuple[Label, ...]

    def to_svg(self, *, font_family: str = "sans-serif") -> str:
        """Return the drawing as an SVG document, in inks for white paper."""
        size = {"width": f"{self.width:g}", "height": f"{self.height:g}"}
        text = {"font-family": font_family, "font-size": f"{self.font_size:g}"}
        box = "0 0 {width} {height}".format(**size)
        root = Element("svg", {**size, **text, "stroke-linejoin": "round"}, viewBox=box)
        root.set("xmlns", "http://www.w3.org/2000/svg")
        for shape in self.shapes:
            points, ink = " ".join(f"{x:.2f},{y:.2f}" for x, y in shape.points), _INKS[shape.pen]
            if shape.filled:
                SubElement(root, "polygon", points=points, fill=ink)
            else:
                stroke = {"stroke-width": f"{shape.width:.2f}"} | ({"stroke-dasharray": "3 2"} if shape.dashed else {})
                SubElement(root, "polyline", stroke, points=points, fill="none", stroke=ink)
        for label in self.labels:
            place = f"translate({label.x:.2f} {label.y:.2f}) rotate({label.rotation:.2f})"
            element = SubElement(root, "text", {"text-anchor": label.anchor}, transform=place, fill=_INKS[label.pen])
            element.text = "".join(filter(str.isprintable, label.text))
        return tostring(root, encoding="unicode")
