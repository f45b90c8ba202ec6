"""A report on A4, as PDF, through ReportLab."""

import io
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any
from xml.sax.saxutils import escape

import matplotlib
from reportlab import platypus
from reportlab.lib.pagesizes import A4
from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfbase import pdfmetrics, ttfonts

from ..content_model import Answers, Block, Card, Cell, Chart, Facts, Notice, Recommendation, Section, Table, Text
from ..drawing.language import spoken, tr
from ..drawing.palette import ACCENT, INK
from ..sections.outline import Report
from . import paper_layout as layout
from .paper_layout import MARGIN, QUIET, RULE, WIDTH

_FONT = "DejaVuSans"
_BOLD = "DejaVuSans-Bold"
_HEIGHT = A4[1] - 88
_PADDING = 2.4
_LONGEST_CELL = 600  # letters: a row must fit on a page
_SHORT_TABLE = 22  # rows, which are kept on one page

Flowables = list[Any]


def typeset(report: Report, sections: Sequence[Section], one_page: bool) -> bytes:
    def footer(canvas: Any, document: Any) -> None:
        canvas.setFont(_FONT, 7.5)
        canvas.setFillColor(QUIET)
        title = " ".join(layout.printable(report.title).split())[:80]
        canvas.drawString(MARGIN, 28, f"{title} \N{MIDDLE DOT} {tr('Decision paper')}")
        canvas.drawRightString(MARGIN + WIDTH, 28, tr("Page {number}", number=document.page))

    groups = [_letterhead(report)]
    waiting: Flowables = []
    for section in sections:
        if section.title:
            waiting.append(_paragraph(escape(section.title), "heading"))
        for position, block in enumerate(section.blocks):
            waiting += _flowables(block)
            # A heading stays with what follows it, and a table or a figure with its title and its note.
            if not layout.leads_on(section, position):
                groups.append(waiting)
                waiting = []
    if report.author:
        groups[-1] += _signature(report.author)  # nobody signs an empty page
    story: Flowables
    if one_page:
        story = [platypus.KeepInFrame(WIDTH, _HEIGHT, [each for group in groups for each in group], mode="shrink")]
    else:
        story = [flowable for group in groups for flowable in _kept_together(group)]
    content = io.BytesIO()
    pages = [platypus.PageTemplate(frames=[platypus.Frame(MARGIN, 46, WIDTH, _HEIGHT, 0, 0, 0, 0)], onPage=footer)]
    about = {"title": report.title, "creator": "Exerfront", "author": report.author, "subject": tr("Decision paper")}
    document = platypus.BaseDocTemplate(
        content, pagesize=A4, pageTemplates=pages, initialFontName=_FONT, lang=spoken(), **about
    )
    document.build(story)
    return content.getvalue()


def _kept_together(group: Flowables) -> Flowables:
    """A long table may break, or it would leave most of a page empty. It only needs room to begin."""
    if any(getattr(flowable, "_nrows", 0) > _SHORT_TABLE for flowable in group):
        return [platypus.CondPageBreak(0.3 * _HEIGHT), *group]
    return [platypus.KeepTogether(group)]


@cache
def _styles() -> dict[str, Any]:
    """With matplotlib's fonts, which have the letters of all European languages and match the figures."""
    for name in (_FONT, _BOLD):
        pdfmetrics.registerFont(ttfonts.TTFont(name, Path(matplotlib.get_data_path(), "fonts", "ttf", f"{name}.ttf")))
    pdfmetrics.registerFontFamily(_FONT, normal=_FONT, bold=_BOLD)

    def style(size: float, **look: Any) -> Any:
        usual = {"fontName": _FONT, "bulletFontName": _FONT, "textColor": INK, "embeddedHyphenation": 1}
        return ParagraphStyle("", fontSize=size, leading=1.35 * size, **usual | look)

    return {
        "kind": style(9, textColor=ACCENT, fontName=_BOLD),
        "title": style(19, fontName=_BOLD),
        "heading": style(13, fontName=_BOLD, textColor=ACCENT, spaceBefore=15, spaceAfter=5),
        "subheading": style(9.5, fontName=_BOLD, spaceBefore=9, spaceAfter=3),
        "body": style(8.5, spaceBefore=1, spaceAfter=4),
        "item": style(8.5, spaceAfter=2, leftIndent=11),
        "quiet": style(7.8, textColor=QUIET, spaceBefore=3, spaceAfter=5),
        "verbatim": style(7, textColor=QUIET),
        "boxed": style(8.2),
        "figure": style(12, fontName=_BOLD),
        "left": style(7.8),
        "right": style(7.8, alignment=2),
    }


def _text(words: str) -> str:
    """ReportLab reads tags in any text, and some of them open files. So every text passes through here."""
    return escape(layout.printable(words)).replace("\n", "<br/>")


def _small(words: str, colour: str = QUIET, size: float = 6.8) -> str:
    return f'<font name="{_FONT}" size="{size:.1f}" color="{colour}">{_text(words)}</font>'


def _paragraph(markup: str, style: str, scale: float = 1.0) -> Any:
    look = _styles()[style]
    if scale != 1:
        look = look.clone("", fontSize=scale * look.fontSize)
    return platypus.Paragraph(markup, look, bulletText="\N{BULLET}" if style == "item" else None)


def _grid(cells: list[list[Any]], widths: Sequence[float], look: list[Any], padding: float, **more: Any) -> Any:
    usual: list[Any] = [("VALIGN", (0, 0), (-1, -1), "TOP"), ("FONTNAME", (0, 0), (-1, -1), _FONT)]
    usual += [(f"{side}PADDING", (0, 0), (-1, -1), padding) for side in ("TOP", "BOTTOM", "LEFT", "RIGHT")]
    return platypus.Table(cells, widths, style=usual + look, **more)


def _image(picture: layout.Picture) -> Any:
    return platypus.Image(picture.content, picture.width, picture.height, mask="auto")


def _letterhead(report: Report) -> Flowables:
    words = [_paragraph(_text(tr("Decision paper").upper()), "kind"), _paragraph(_text(report.title[:200]), "title")]
    if report.credits:
        credits = [f"{_small(role, size=7.8)} {_text(name[:200])}" for role, name in report.credits.items()]
        words.append(_paragraph(" &nbsp;&nbsp;&nbsp; ".join(credits), "left"))
    logo = _image(layout.logo_of(report.logo)) if report.logo else ""
    look = [
        ("LINEBELOW", (0, 0), (-1, 0), 1.5, ACCENT),
        ("ALIGN", (1, 0), (1, 0), "RIGHT"),
        ("BOTTOMPADDING", (0, 0), (-1, 0), 6),
    ]
    room = 140 if report.logo else 1
    return [_grid([[words, logo]], [WIDTH - room, room], look, 0, spaceAfter=4)]


def _signature(author: str) -> Flowables:
    cells = [[_paragraph(_text(tr("Place and date")), "quiet"), "", _paragraph(_text(author[:200]), "quiet")]]
    look = [("LINEABOVE", (column, 0), (column, 0), 0.5, INK) for column in (0, 2)]
    return [platypus.Spacer(1, 34), _grid(cells, [0.45 * WIDTH, 0.1 * WIDTH, 0.45 * WIDTH], look, 1)]


def _flowables(block: Block) -> Flowables:
    match block:
        case Text():
            lead = f"<b>{_text(block.lead)}</b> " if block.lead else ""
            return [_paragraph(lead + _text(block.text), block.style)]
        case Notice():
            lines = [_text(block.text), *(f"\N{BULLET} {_text(detail)}" for detail in block.details)]
            return [_box(lines, layout.AMBER, layout.AMBER_EDGE)]
        case Recommendation():
            lines = [f'<font size="10"><b>{_text(block.title)}</b></font>', *map(_text, block.text.splitlines())]
            return [_box(lines, layout.BLUE_TINT, ACCENT)]
        case Facts():
            texts = [f"{_text(fact.label)}: <b>{_text(fact.cell.text)}</b> {_text(fact.unit)}" for fact in block.facts]
            return [_paragraph(text, "item") for text in texts]
        case Table():
            return [flowable for piece in layout.pieces(block) for flowable in _titled_table(piece)]
        case Chart():
            return _chart(block, is_first_page=False)
        case Answers():
            return [*map(_card, block.cards), *(_chart(block.chart, is_first_page=True) if block.chart else [])]
    return []


def _box(lines: Sequence[str], tint: str, edge: str) -> Any:
    look = [
        ("BACKGROUND", (0, 0), (-1, -1), tint),
        ("LINEBEFORE", (0, 0), (0, -1), 2.5, edge, "butt"),
        ("LEFTPADDING", (0, 0), (-1, -1), 8),
        ("TOPPADDING", (0, 0), (-1, 0), 5),
        ("BOTTOMPADDING", (0, -1), (-1, -1), 5),
    ]
    cells = [[_paragraph(line, "boxed")] for line in lines if line]
    return _grid(cells, [WIDTH], look, 1.2, spaceBefore=5, spaceAfter=6, splitInRow=1)


def _card(card: Card) -> Any:
    column = card.column
    head = f"<b>{_text(column.title)}</b>" + (f": {_text(column.note[:200])}" if column.note else "")
    if card.aim:
        head += f" &nbsp;{_small(card.aim, size=7.4)}"
    facts: list[Any] = ["", "", ""]
    for position, fact in enumerate(card.facts):
        colour = layout.VERDICTS[fact.cell.verdict] if fact.cell.verdict else INK
        figure = f'<font color="{colour}">{_text(fact.cell.text)}</font> {_small(fact.unit, size=7.4)}'
        facts[position] = [_paragraph(figure, "figure"), _paragraph(_small(fact.label, size=7.4), "left")]
    cells = [[_paragraph(head, "body"), "", ""], facts, [_paragraph(_text(card.text), "left"), "", ""]]
    look = [
        ("SPAN", (0, 0), (-1, 0)),
        ("SPAN", (0, 2), (-1, 2)),
        ("LINEBEFORE", (0, 0), (0, -1), 3, column.colour, "butt"),
        ("LEFTPADDING", (0, 0), (-1, -1), 9),
    ]
    return _grid(cells, [WIDTH / 3] * 3, look, 0.8, spaceBefore=5, spaceAfter=9)


def _chart(chart: Chart, is_first_page: bool) -> Flowables:
    figure = chart.figure
    picture = _image(layout.picture_of(figure, is_first_page))
    return [_paragraph(_text(figure.title), "subheading"), picture, _paragraph(_text(figure.caption), "quiet")]


def _titled_table(table: Table) -> Flowables:
    flowables = [_paragraph(_text(table.title), "subheading")] if table.title else []
    if table.rows:
        flowables.append(_table(table))
    if table.note:
        flowables.append(_paragraph(_text(table.note), "quiet"))
    return flowables


def _table(table: Table) -> Any:
    widths = layout.column_widths(table)
    usual = _styles()["right"].fontSize
    scale = layout.letter_size(table, usual) / usual
    sides = ["left" if column.words else "right" for column in table.columns]
    look: list[Any] = [("LINEBELOW", (0, 0), (-1, -1), 0.4, RULE)]
    cells = []
    if table.has_head:
        heads = [_paragraph(f"<b>{_text(table.corner)}</b>", "left")]
        for position, (column, side) in enumerate(zip(table.columns, sides, strict=True), start=1):
            note = f"<br/>{_small(column.note[:_LONGEST_CELL], size=7.2 * scale)}" if column.note else ""
            heads.append(_paragraph(f"<b>{_text(column.title[:_LONGEST_CELL])}</b>{note}", side, scale))
            if column.colour:
                look.append(("LINEABOVE", (position, 0), (position, 0), 2, column.colour, "butt"))
        cells.append(heads)
        look.append(("BACKGROUND", (0, 0), (-1, 0), layout.TINT))
    for row in table.rows:
        label = _text(layout.row_label(row)[:_LONGEST_CELL])
        if row.colour:
            label = f'<font color="{row.colour}">\N{BLACK SQUARE}</font> {label}'
        if not row.cells:
            label = f"<b>{label}</b>"
            look.append(("SPAN", (0, len(cells)), (-1, len(cells))))
        own = zip(layout.padded_cells(row, len(sides)), sides, strict=True)
        cells.append([_paragraph(label, "left"), *(_paragraph(_cell(cell), side, scale) for cell, side in own)])
    return _grid(cells, widths, look, _PADDING, repeatRows=int(table.has_head), spaceBefore=4, spaceAfter=2)


def _cell(cell: Cell) -> str:
    text = _text(cell.text[:_LONGEST_CELL])
    if cell.best:
        text = f"<b>{text}</b>"
    if cell.change:
        text += f"<br/>{_small(cell.change, layout.VERDICTS[cell.verdict])}"
    return text
