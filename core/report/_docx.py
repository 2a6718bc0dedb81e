"""The DOCX writer. It uses named styles and fields, so that the document can be restyled and extended in Word."""

import datetime
import io
from collections.abc import Sequence
from itertools import zip_longest

import docx
from docx.document import Document
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.shared import Mm, Pt, RGBColor
from docx.table import Table as WordTable
from docx.table import _Cell
from docx.text.paragraph import Paragraph as WordParagraph

from talusnet.core.report._content import (
    TEXT_WIDTH,
    Block,
    Bullets,
    Chapter,
    Paragraph,
    Picture,
    Report,
    Table,
    Verdict,
    printable,
)
from talusnet.core.report._docx_styles import TONES, add_field, add_xml, field_mark, prepare
from talusnet.core.report._pdf import as_png

_PARAGRAPH_STYLES = {"body": "Normal", "lead": "Lead", "note": "Note", "heading": "Heading 2"}
_LOGO = (Mm(45), Mm(20))
_SHORT_TABLE = 12  # rows; it is kept on one page
_LONGEST_PROPERTY = 255


def as_docx(report: Report) -> bytes:
    document = docx.Document()
    prepare(document)
    _describe(document, report)
    _title(document, report)
    _chapter(document, report.chapters[0])
    _signatures(document, report.signatures)
    _contents(document, report.chapters)
    for chapter in report.chapters[1:]:
        _chapter(document, chapter)
    data = io.BytesIO()
    document.save(data)
    return data.getvalue()


def _describe(document: Document, report: Report) -> None:
    title, properties = " ".join(printable(report.title).split()), document.core_properties
    properties.title, properties.comments = title[:_LONGEST_PROPERTY], ""
    properties.author = properties.last_modified_by = printable(report.author)[:_LONGEST_PROPERTY]
    properties.created = properties.modified = datetime.datetime.now(datetime.UTC)
    footer = document.sections[0].footer.paragraphs[0]
    footer.add_run(f"{title[:70]}{'…' * (len(title) > 70)}\t{report.footer}     Page ")
    add_field(footer, "PAGE", "1")
    footer.add_run(" of ")
    add_field(footer, "NUMPAGES", "1")


def _layout(document: Document, rows: int, shares: Sequence[float], style: str | None = None) -> WordTable:
    table = document.add_table(0, len(shares), style)
    table.autofit = False
    for column, share in zip(table.columns, shares, strict=True):
        column.width = Pt(share * TEXT_WIDTH)
    for _ in range(rows):
        table.add_row()
    return table


def _title(document: Document, report: Report) -> None:
    if report.logo:
        paragraph = document.add_paragraph()
        paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT
        logo = paragraph.add_run().add_picture(io.BytesIO(report.logo))
        scale = min(_LOGO[0] / logo.width, _LOGO[1] / logo.height)
        logo.width, logo.height = Pt(scale * logo.width.pt), Pt(scale * logo.height.pt)
    document.add_paragraph(report.subtitle, "Subtitle")
    document.add_paragraph(printable(report.title), "Title")
    for name, text in report.details:
        document.add_paragraph(f"{name}\t{printable(text)}", "Detail")


def _signatures(document: Document, signatures: Sequence[tuple[str, str]]) -> None:
    cells = _layout(document, 1, [1 / len(signatures)] * len(signatures)).rows[0].cells
    for cell, (role, name) in zip(cells, signatures, strict=True):
        cell.paragraphs[0].style = "Signature Line"
        cell.paragraphs[0].add_run(f"{role} {printable(name)}".strip() + ": date and signature")


def _contents(document: Document, chapters: Sequence[Chapter]) -> None:
    """Add a table of contents with links. Only Word knows the page numbers, and adds them when the field is updated."""
    document.add_paragraph("Contents", "TOC Heading")
    for chapter in chapters:
        paragraph = document.add_paragraph(style="toc 1")
        if chapter is chapters[0]:
            field_mark(paragraph, "begin", r'TOC \o "1-1" \h')
        link = add_xml(paragraph._p, "hyperlink", anchor=f"_Toc{chapter.number}")
        link.append(paragraph.add_run(f"{chapter.number}\t{chapter.title}")._r)
    field_mark(paragraph, "end")


def _chapter(document: Document, chapter: Chapter) -> None:
    heading = document.add_paragraph(style="Heading 1")
    add_xml(heading._p, "bookmarkStart", id=str(chapter.number), name=f"_Toc{chapter.number}")
    heading.add_run(f"{chapter.number}\t{chapter.title}")
    add_xml(heading._p, "bookmarkEnd", id=str(chapter.number))
    for block, following in zip_longest(chapter.blocks, chapter.blocks[1:]):
        _block(document, block, leads_on=isinstance(following, Table | Picture | Bullets))


def _block(document: Document, block: Block, *, leads_on: bool) -> None:
    match block:
        case Paragraph(text, style):
            paragraph = document.add_paragraph(printable(text), _PARAGRAPH_STYLES[style])
            paragraph.paragraph_format.keep_with_next = leads_on or None
        case Bullets(items):
            for item in items:
                document.add_paragraph(printable(item), "List Bullet")
        case Verdict(title, text, tone):
            paragraph = document.add_paragraph(style=f"Verdict {tone}")
            run = paragraph.add_run(f"{printable(title)}\n")
            run.bold, run.font.size, run.font.color.rgb = True, Pt(12.5), RGBColor.from_string(TONES[tone][0])
            paragraph.add_run(printable(text))
        case Picture():
            drawn = block.draw()
            png = io.BytesIO(as_png(drawn) if isinstance(drawn, str) else drawn)
            shape = document.add_paragraph(style="Figure").add_run().add_picture(png, width=Pt(TEXT_WIDTH))
            shape._inline.docPr.set("descr", printable(block.caption))
            shape._inline.attrib.update({"distL": "0", "distR": "0"})  # or LibreOffice pushes it into the margin
            _caption(document, block)
        case Table():
            _table(document, block)


def _caption(document: Document, block: Picture | Table) -> WordParagraph:
    kind, number = block.label.split()
    paragraph = document.add_paragraph(style="Caption")
    paragraph.add_run(f"{kind} ")
    add_field(paragraph, rf"SEQ {kind} \* ARABIC", number)
    paragraph.add_run(".")
    for run in paragraph.runs:
        run.bold = True
    paragraph.add_run(f" {printable(block.caption)}")
    return paragraph


def _table(document: Document, table: Table) -> None:
    if table.label:
        _caption(document, table).paragraph_format.keep_with_next = True
    grid, right = _layout(document, 0, table.widths(), "Report Table"), table.right_aligned()
    # Looking a style up by name for each cell would take most of the writer's time.
    style = document.styles["Table Text Small" if len(table.columns) > 9 else "Table Text"].style_id
    rows = [table.columns, *table.rows] if table.label else table.rows
    for place, cells in enumerate(rows):
        row = grid.add_row()
        is_header, is_group = bool(table.label) and not place, len(cells) < len(table.columns)
        for flag in ("cantSplit", *["tblHeader"] * is_header):
            add_xml(row._tr.get_or_add_trPr(), flag)
        targets = [_Cell(cell, grid) for cell in row._tr.tc_lst]
        if is_group:
            targets[0].merge(targets[-1])
        for column, (cell, target) in enumerate(zip(cells, targets, strict=False)):
            paragraph = target.paragraphs[0]
            paragraph._p.style = style
            if is_header or is_group or (len(table.rows) <= _SHORT_TABLE and (place < len(rows) - 1 or table.notes)):
                paragraph.paragraph_format.keep_with_next = True
            if right[column]:
                paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT
            if is_header:
                add_xml(target._tc.get_or_add_tcPr(), "shd", val="clear", fill="EEF2F6")
            is_bold = is_header or is_group or not (table.label or column)
            _runs(paragraph, table.runs(cell, -1 if is_header else column), bold=is_bold)
    for place, note in enumerate(table.notes, 1):
        paragraph = document.add_paragraph(style="Note")
        paragraph.paragraph_format.keep_with_next = place < len(table.notes)
        _runs(paragraph, table.runs(note, None))
    document.add_paragraph(style="Gap")


def _runs(paragraph: WordParagraph, pieces: Sequence[str], *, bold: bool = False) -> None:
    for place, piece in enumerate(pieces):
        run = paragraph.add_run(piece)
        if bold:
            run.bold = True
        if place % 2:
            run.font.subscript = True
