"""An empty Word document with the paper's styles. Changing a style in Word restyles the whole paper."""

from typing import Any

import docx
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_TAB_ALIGNMENT
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Mm, Pt, RGBColor

from ..drawing.palette import ACCENT, INK
from .paper_layout import AMBER, AMBER_EDGE, BLUE_TINT, MARGIN, QUIET, RULE, TINT, WIDTH

TABLE_LETTERS = 8.5  # points
_FONT = "Arial"
_LOCALES = {"en": "en-GB", "de": "de-DE"}
# By name: size in points, colour, whether bold, and the space before and after.
_PARAGRAPHS = {
    "Normal": (9.5, INK, False, 0, 4),
    "Title": (20, INK, True, 0, 2),
    "Subtitle": (10, ACCENT, True, 0, 0),
    "Heading 1": (14, ACCENT, True, 14, 4),
    "Heading 2": (11, INK, True, 8, 3),
    "Caption": (8.5, QUIET, False, 3, 6),
    "List Bullet": (9.5, INK, False, 0, 2),
    "Footer": (8.5, QUIET, False, 0, 0),
    "Note": (8.5, QUIET, False, 3, 5),
    "Warning": (9, INK, False, 0, 0),
    "Recommendation": (9.5, INK, False, 0, 0),
    "Picture": (9.5, INK, False, 0, 0),
    "Key Figure": (13, INK, True, 0, 0),
    "Table Text": (TABLE_LETTERS, INK, False, 0, 0),
    "Table Number": (TABLE_LETTERS, INK, False, 0, 0),
    "Gap": (3, INK, False, 0, 0),
}
TABLE_STYLE = "Report Table"


def xml(markup: str) -> Any:
    """An element of WordprocessingML, for what python-docx has no words for. Users' text never goes in here."""
    tag, _, rest = markup.partition(" ")
    return parse_xml(f"{tag} {nsdecls('w')} {rest}")


def colour_of(colour: str) -> RGBColor:
    return RGBColor.from_string(colour[1:].upper())


def border(side: str, colour: str, points: float, space: int = 0) -> str:
    return f'<w:{side} w:val="single" w:sz="{round(8 * points)}" w:space="{space}" w:color="{colour[1:]}"/>'


def empty_document(language: str) -> Any:
    document = docx.Document()
    sheet = document.sections[0]
    sheet.page_width = Mm(210)
    sheet.page_height = Mm(297)
    sheet.left_margin = sheet.right_margin = Pt(MARGIN)
    sheet.top_margin = Pt(40)
    sheet.bottom_margin = Pt(48)
    sheet.footer_distance = Pt(24)
    styles: Any = document.styles
    for element in styles.element.iter(qn("w:lang")):
        element.set(qn("w:val"), _LOCALES.get(language, language))
    for name, look in _PARAGRAPHS.items():
        _define(styles, name, *look)
    for name in ("Heading 1", "Heading 2", "Picture"):
        styles[name].paragraph_format.keep_with_next = True
    styles["Subtitle"].font.all_caps = True
    styles["Table Number"].paragraph_format.alignment = WD_ALIGN_PARAGRAPH.RIGHT
    styles["Footer"].paragraph_format.tab_stops.add_tab_stop(Pt(WIDTH), WD_TAB_ALIGNMENT.RIGHT)
    _box(styles["Warning"], AMBER, AMBER_EDGE)
    _box(styles["Recommendation"], BLUE_TINT, ACCENT)
    _define_table(styles)
    return document


def _define(styles: Any, name: str, size: float, colour: str, bold: bool, before: float, after: float) -> None:
    if name in styles:
        style = styles[name]
    else:
        style = styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH)
        style.base_style = styles["Normal"]
        style.quick_style = True
    # The template's own fonts, rules and tabs would outrank these.
    for element in style.element.xpath("w:rPr | w:pPr/w:pBdr | w:pPr/w:tabs"):
        element.getparent().remove(element)
    style.font.name = _FONT
    style.font.size = Pt(size)
    style.font.bold = bold
    style.font.color.rgb = colour_of(colour)
    style.paragraph_format.space_before = Pt(before)
    style.paragraph_format.space_after = Pt(after)
    style.paragraph_format.line_spacing = 1.0


def _box(style: Any, tint: str, edge: str) -> None:
    style.paragraph_format.left_indent = Pt(8)
    sides = border("top", tint, 0.5, 3) + border("left", edge, 2.5, 5) + border("bottom", tint, 0.5, 3)
    spacing = style.element.pPr.spacing  # the schema wants borders and shading before it
    spacing.addprevious(xml(f"<w:pBdr >{sides}</w:pBdr>"))
    spacing.addprevious(xml(f'<w:shd w:val="clear" w:color="auto" w:fill="{tint[1:]}"/>'))


def _define_table(styles: Any) -> None:
    style = styles.add_style(TABLE_STYLE, WD_STYLE_TYPE.TABLE)
    style.base_style = styles["Normal Table"]
    rules = border("bottom", RULE, 0.5) + border("insideH", RULE, 0.5)
    sides = {"top": 30, "left": 50, "bottom": 30, "right": 50}
    margins = "".join(f'<w:{side} w:w="{twips}" w:type="dxa"/>' for side, twips in sides.items())
    style.element.append(
        xml(f"<w:tblPr ><w:tblBorders>{rules}</w:tblBorders><w:tblCellMar>{margins}</w:tblCellMar></w:tblPr>")
    )
    shading = f'<w:tcPr><w:shd w:val="clear" w:color="auto" w:fill="{TINT[1:]}"/></w:tcPr>'
    style.element.append(xml(f'<w:tblStylePr w:type="firstRow">{shading}</w:tblStylePr>'))
