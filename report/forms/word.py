"""A report as a Word file that its author can edit: real headings, tables and styles."""

import io
import math
from collections.abc import Sequence
from datetime import UTC, datetime
from typing import Any

from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.shared import Pt

from ..content_model import Answers, Block, Card, Cell, Chart, Facts, Notice, Recommendation, Section, Table, Text
from ..drawing.language import spoken, tr
from ..drawing.palette import ACCENT, INK
from ..sections.outline import Report
from . import paper_layout as layout
from .paper_layout import QUIET, WIDTH, printable
from .word_styles import TABLE_LETTERS, TABLE_STYLE, border, colour_of, empty_document, xml

_STYLES = {"body": "Normal", "quiet": "Note", "item": "List Bullet", "subheading": "Heading 2", "verbatim": "Note"}
_SHORT_TABLE = 22  # rows, which are kept on one page
_LONGEST_PROPERTY = 255


def word_file(report: Report, sections: Sequence[Section]) -> bytes:
    document = empty_document(spoken())
    about = document.core_properties
    about.title = printable(report.title)[:_LONGEST_PROPERTY]
    about.author = about.last_modified_by = printable(report.author)[:_LONGEST_PROPERTY]
    about.subject = tr("Decision paper")
    about.comments = ""
    about.created = about.modified = datetime.now(UTC)
    _footer(document, report.title)
    _letterhead(document, report)
    for section in sections:
        if section.title:
            document.add_paragraph(section.title, "Heading 1")
        for position, block in enumerate(section.blocks):
            _add(document, block)
            if layout.leads_on(section, position):
                document.paragraphs[-1].paragraph_format.keep_with_next = True
    if report.author:
        _signature(document, report.author)
    content = io.BytesIO()
    document.save(content)
    return content.getvalue()


def _run(paragraph: Any, text: str, bold: bool | None = None, colour: str = "", size: float = 0) -> None:
    run = paragraph.add_run(printable(text))
    if bold is not None:
        run.bold = bold
    if colour:
        run.font.color.rgb = colour_of(colour)
    if size:
        run.font.size = Pt(size)


def _grid(document: Any, rows: int, widths: Sequence[float]) -> Any:
    table = document.add_table(rows, len(widths))
    table.autofit = False
    for column, width in zip(table.columns, widths, strict=True):
        column.width = Pt(width)
    for row in table.rows:
        row._tr.get_or_add_trPr().append(xml("<w:cantSplit />"))
        for cell, width in zip(row.cells, widths, strict=True):
            cell.width = Pt(width)
    return table


def _first_paragraph(cell: Any, style: str) -> Any:
    paragraph = cell.paragraphs[0]
    paragraph._p.style = style.replace(" ", "")  # by id: looking a style up by its name is slow
    return paragraph


def _edge(cell: Any, side: str, colour: str, points: float) -> None:
    cell._tc.get_or_add_tcPr().append(xml(f"<w:tcBorders >{border(side, colour, points)}</w:tcBorders>"))


def _place(paragraph: Any, picture: layout.Picture, description: str) -> None:
    shape = paragraph.add_run().add_picture(picture.content, Pt(picture.width), Pt(picture.height))
    shape._inline.docPr.set("descr", printable(description))
    for side in ("distL", "distR"):  # or LibreOffice indents it
        shape._inline.set(side, "0")


def _footer(document: Any, title: str) -> None:
    paragraph = document.sections[0].footer.paragraphs[0]
    _run(paragraph, f"{' '.join(title.split())[:80]} \N{MIDDLE DOT} {tr('Decision paper')}\t")
    _run(paragraph, tr("Page {number}", number=""))
    paragraph._p.append(xml('<w:fldSimple w:instr="PAGE"><w:r><w:t>1</w:t></w:r></w:fldSimple>'))


def _letterhead(document: Any, report: Report) -> None:
    widths = [WIDTH - 145, 145] if report.logo else [WIDTH]
    cells = _grid(document, 1, widths).rows[0].cells
    _run(_first_paragraph(cells[0], "Subtitle"), tr("Decision paper"))
    cells[0].add_paragraph(printable(report.title), "Title")
    if report.credits:
        paragraph = cells[0].add_paragraph()
        for role, name in report.credits.items():
            _run(paragraph, f"{role}\N{NO-BREAK SPACE}", colour=QUIET, size=9)
            _run(paragraph, f"{name}     ", size=9)
    if report.logo:
        cells[1].paragraphs[0].alignment = WD_ALIGN_PARAGRAPH.RIGHT
        _place(cells[1].paragraphs[0], layout.logo_of(report.logo), tr("Logo"))
    for cell in cells:
        _edge(cell, "bottom", ACCENT, 1.5)
    document.add_paragraph(style="Gap")


def _signature(document: Any, author: str) -> None:
    document.paragraphs[-1].paragraph_format.keep_with_next = True  # nobody signs an empty page
    room = document.add_paragraph(style="Gap").paragraph_format
    room.space_before = Pt(26)
    room.keep_with_next = True
    left, _, right = _grid(document, 1, [0.45 * WIDTH, 0.1 * WIDTH, 0.45 * WIDTH]).rows[0].cells
    for cell, text in ((left, tr("Place and date")), (right, author)):
        _run(_first_paragraph(cell, "Note"), text)
        _edge(cell, "top", INK, 0.5)
    document.add_paragraph(style="Gap")


def _add(document: Any, block: Block) -> None:
    match block:
        case Text():
            paragraph = document.add_paragraph(style=_STYLES[block.style])
            if block.lead:
                _run(paragraph, f"{block.lead} ", bold=True)
            _run(paragraph, block.text)
        case Notice():
            _box(document, "Warning", "", [block.text, *(f"\N{BULLET} {detail}" for detail in block.details)])
        case Recommendation():
            _box(document, "Recommendation", block.title, block.text.splitlines())
        case Facts():
            for fact in block.facts:
                document.add_paragraph(printable(f"{fact.label}: {fact.cell.text} {fact.unit}"), "List Bullet")
        case Table():
            for piece in layout.pieces(block):
                _titled_table(document, piece)
        case Chart():
            _chart(document, block, is_first_page=False)
        case Answers():
            for card in block.cards:
                _card(document, card)
            if block.chart:
                _chart(document, block.chart, is_first_page=True)


def _box(document: Any, style: str, title: str, lines: Sequence[str]) -> None:
    document.add_paragraph(style="Gap")
    if title:
        _run(document.add_paragraph(style=style), title, bold=True, size=11.5)
    for line in filter(None, lines):
        document.add_paragraph(printable(line), style)
    document.add_paragraph(style="Gap")


def _card(document: Any, card: Card) -> None:
    head, figures, words = (row.cells for row in _grid(document, 3, [WIDTH / 3] * 3).rows)
    title = head[0].merge(head[2])
    text = words[0].merge(words[2])
    paragraph = _first_paragraph(title, "Table Text")
    _run(paragraph, card.column.title, bold=True, size=10)
    if card.column.note:
        _run(paragraph, f": {card.column.note}", size=10)
    if card.aim:
        _run(paragraph, f"  {card.aim}", colour=QUIET)
    for cell, fact in zip(figures, card.facts, strict=False):
        paragraph = _first_paragraph(cell, "Key Figure")
        _run(paragraph, fact.cell.text, colour=layout.VERDICTS[fact.cell.verdict] if fact.cell.verdict else "")
        _run(paragraph, f" {fact.unit}", bold=False, colour=QUIET, size=9)
        _run(cell.add_paragraph(style="Table Text"), fact.label, colour=QUIET)
    _run(_first_paragraph(text, "Table Text"), card.text)
    for cell in (title, figures[0], text):
        _edge(cell, "left", card.column.colour, 3)
    document.add_paragraph(style="Gap").paragraph_format.space_after = Pt(5)


def _chart(document: Any, chart: Chart, is_first_page: bool) -> None:
    figure = chart.figure
    document.add_paragraph(printable(figure.title), "Heading 2")
    _place(document.add_paragraph(style="Picture"), layout.picture_of(figure, is_first_page), figure.title)
    document.add_paragraph(printable(figure.caption), "Caption")


def _titled_table(document: Any, table: Table) -> None:
    if table.title:
        document.add_paragraph(printable(table.title), "Heading 2")
    if table.rows:
        _table(document, table)
    document.add_paragraph(printable(table.note), "Caption" if table.note else "Gap")


def _table(document: Any, table: Table) -> None:
    grid = _grid(document, len(table.rows) + table.has_head, layout.column_widths(table))
    grid.style = TABLE_STYLE
    styles = ["Table Text", *("Table Text" if column.words else "Table Number" for column in table.columns)]
    lines = []
    for row in grid.rows:
        lines.append([_first_paragraph(cell, style) for cell, style in zip(row.cells, styles, strict=True)])
    kept = lines if len(lines) <= _SHORT_TABLE else lines[:2]
    for line in kept if table.note else kept[:-1]:
        for paragraph in line:
            paragraph.paragraph_format.keep_with_next = True
    fitting = layout.letter_size(table, TABLE_LETTERS)
    size = math.floor(2 * fitting) / 2 if fitting < TABLE_LETTERS else 0  # 0 leaves it to the style
    if table.has_head:
        _head(grid.rows[0], lines.pop(0), table, size)
    else:
        for look in grid._tbl.xpath("w:tblPr/w:tblLook"):
            look.getparent().replace(look, xml('<w:tblLook w:val="0000" w:firstRow="0"/>'))
    for (label, *paragraphs), row in zip(lines, table.rows, strict=True):
        if row.colour:
            _run(label, "\N{BLACK SQUARE} ", colour=row.colour)
        _run(label, layout.row_label(row), bold=None if row.cells else True)
        for paragraph, cell in zip(paragraphs, row.cells, strict=False):
            _cell(paragraph, cell, size)
    for line, row in zip(grid.rows[table.has_head :], table.rows, strict=True):
        if not row.cells:
            line.cells[0].merge(line.cells[-1])


def _head(row: Any, paragraphs: list[Any], table: Table, size: float) -> None:
    row._tr.get_or_add_trPr().append(xml("<w:tblHeader />"))
    _run(paragraphs[0], table.corner, bold=True)
    for cell, paragraph, column in zip(row.cells[1:], paragraphs[1:], table.columns, strict=True):
        _run(paragraph, column.title, bold=True, size=size)
        if column.note:
            _run(paragraph, f"\n{column.note}", colour=QUIET, size=min(size or 8, 8))
        if column.colour:
            _edge(cell, "top", column.colour, 2)


def _cell(paragraph: Any, cell: Cell, size: float) -> None:
    _run(paragraph, cell.text, bold=cell.best or None, size=size)
    if cell.change:
        _run(paragraph, f"\n{cell.change}", colour=layout.VERDICTS[cell.verdict], size=min(size or 8, 8))
