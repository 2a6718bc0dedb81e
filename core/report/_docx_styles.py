"""The page and the styles of the DOCX report, and the few elements of Word's that python-docx has no name for."""

from typing import Any

from docx.document import Document
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_TAB_ALIGNMENT
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Mm, Pt, RGBColor
from docx.text.paragraph import Paragraph

from talusnet.core.report._content import TEXT_WIDTH

TONES = {"good": ("0B7A55", "E9F3F0"), "open": ("A86400", "F7F1E8"), "bad": ("B3261E", "F8EBEB")}  # ink, paper
_FONT = "Arial"  # the reader's computer must have it
_INK, _MUTED, _ACCENT, _RULE = "1F2730", "5D6B79", "14507A", "CFD7DF"
# Size, colour, whether bold, and the space before and after, in points.
_STYLES = {
    "Normal": (9.5, _INK, False, 0, 6),
    "Title": (19, _ACCENT, True, 0, 10),
    "Subtitle": (9, _MUTED, True, 0, 3),
    "Detail": (9.5, _INK, False, 0, 1),
    "Heading 1": (13.5, _ACCENT, True, 16, 6),
    "Heading 2": (10.5, _INK, True, 9, 4),
    "TOC Heading": (13.5, _ACCENT, True, 0, 6),
    "toc 1": (9.5, _INK, False, 0, 2),
    "Lead": (11, _INK, False, 0, 6),
    "List Bullet": (9.5, _INK, False, 0, 3),
    "Note": (8, _MUTED, False, 3, 0),
    "Caption": (8.5, _INK, False, 5, 6),
    "Figure": (9.5, _INK, False, 6, 0),
    "Table Text": (8.5, _INK, False, 1.5, 1.5),
    "Table Text Small": (7.5, _INK, False, 1, 1),
    "Gap": (4, _INK, False, 0, 2),
    "Signature Line": (8, _MUTED, False, 34, 0),
    "Footer": (7.5, _MUTED, False, 0, 0),
} | {f"Verdict {tone}": (9.5, _INK, False, 6, 12) for tone in TONES}


def add_xml(parent: Any, tag: str, /, **attributes: str) -> Any:
    element = OxmlElement(f"w:{tag}", {qn(f"w:{name}"): value for name, value in attributes.items()})
    parent.append(element)
    return element


def field_mark(paragraph: Paragraph, kind: str, instruction: str = "") -> None:
    """Begin a field with its instruction, or end one. What lies between is shown until Word updates it."""
    add_xml(paragraph.add_run()._r, "fldChar", fldCharType=kind)
    if instruction:
        add_xml(paragraph.add_run()._r, "instrText").text = instruction
        field_mark(paragraph, "separate")


def add_field(paragraph: Paragraph, instruction: str, shown: str) -> None:
    field_mark(paragraph, "begin", instruction)
    paragraph.add_run(shown)
    field_mark(paragraph, "end")


def prepare(document: Document) -> None:
    """Give a new document an A4 page and the report's styles."""
    page = document.sections[0]
    page.page_width, page.page_height = Mm(210), Mm(297)
    page.left_margin = page.right_margin = page.top_margin = page.bottom_margin = Mm(20)
    page.footer_distance = Mm(10)
    styles: Any = document.styles
    for name, (size, colour, bold, before, after) in _STYLES.items():
        style = styles[name] if name in styles else styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH, name == "toc 1")
        if name != "Normal":
            style.base_style = styles["Normal"]
        # The blank document's own look names theme fonts, which would win over ours.
        for old in style.element.xpath("w:rPr | w:pPr/w:pBdr | w:pPr/w:tabs | w:pPr/w:contextualSpacing"):
            old.getparent().remove(old)
        style.font.name, style.font.size, style.font.bold = _FONT, Pt(size), bold
        style.font.color.rgb = RGBColor.from_string(colour)
        style.paragraph_format.space_before, style.paragraph_format.space_after = Pt(before), Pt(after)
        style.paragraph_format.line_spacing = 1.0 if size < 9 else 1.08
    add_xml(styles["Normal"].element.rPr, "lang", val="en-GB")
    styles["Subtitle"].font.all_caps = True
    styles["Figure"].paragraph_format.keep_with_next = True
    styles["TOC Heading"].paragraph_format.page_break_before = True
    styles["Footer"].paragraph_format.tab_stops.add_tab_stop(Pt(TEXT_WIDTH), WD_TAB_ALIGNMENT.RIGHT)
    for name, indent in (("Detail", 52), ("Heading 1", 26), ("toc 1", 20)):
        layout = styles[name].paragraph_format
        layout.left_indent, layout.first_line_indent = Pt(indent), Pt(-indent)
    _frame(styles["Footer"], {"top": (_RULE, 4, 4)})
    _frame(styles["Signature Line"], {"top": (_MUTED, 4, 3)})
    styles["Signature Line"].paragraph_format.right_indent = Pt(16)
    for tone, (ink, paper) in TONES.items():
        style = styles[f"Verdict {tone}"]
        style.paragraph_format.left_indent, style.paragraph_format.right_indent = Pt(11), Pt(8)
        _frame(
            style, {"top": (paper, 4, 7), "left": (ink, 24, 8), "bottom": (paper, 4, 7), "right": (paper, 4, 7)}, paper
        )
    _table_style(styles.add_style("Report Table", WD_STYLE_TYPE.TABLE))


def _frame(style: Any, sides: dict[str, tuple[str, int, int]], fill: str = "") -> None:
    """Give a paragraph style borders, each a colour, a width in eighths of a point and a gap in points."""
    properties = style.element.pPr
    borders = add_xml(properties, "pBdr")
    for side, (colour, width, gap) in sides.items():
        add_xml(borders, side, val="single", color=colour, sz=str(width), space=str(gap))
    # Word insists on the order of the schema, in which these come before tabs and spacing.
    properties.insert(0, borders)
    if fill:
        properties.insert(1, add_xml(properties, "shd", val="clear", fill=fill))


def _table_style(style: Any) -> None:
    properties = add_xml(style.element, "tblPr")
    borders, margins = add_xml(properties, "tblBorders"), add_xml(properties, "tblCellMar")
    for side in ("bottom", "insideH"):
        add_xml(borders, side, val="single", color=_RULE, sz="4", space="0")
    for side in ("left", "right"):
        add_xml(margins, side, w="70", type="dxa")
