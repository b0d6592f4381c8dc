"""A page's characters and ruled lines, as PDFium gives them."""

import math
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Sequence
from ctypes import addressof, c_double, c_float, c_int, c_uint
from itertools import islice, pairwise

import pypdfium2 as pdfium
from pypdfium2 import raw

from catchbook._books.formats.pdf.ink import UNKNOWN, Box, CrowdedPage, Glyph, Ink, runs
from catchbook._books.formats.pdf.sight import Sight

MOST_CHARACTERS_A_PAGE = 60_000
MOST_DRAWINGS_A_PAGE = 100_000
_THICKEST_RULE = 2.5
# Points by which texts that touch are moved apart while their characters are listed.
_FAR = 4999
# The text that a scanner's software guessed lies unseen over the picture. Its digits cannot be trusted.
_UNSEEN_MODES = (raw.FPDF_TEXTRENDERMODE_INVISIBLE, raw.FPDF_TEXTRENDERMODE_CLIP)
_BOLD = re.compile("bold|black|heavy|demi|cmbx", re.IGNORECASE)
# PDFium writes \x02 for a hyphen at the end of a line.
_PLAIN = {"\u200b": " ", "\ufeff": " ", "\xad": "-", "\x02": "-"}


def ink_of(page: pdfium.PdfPage, number: int) -> Ink:
    page.set_rotation(0)
    drawn = list(islice(page.get_objects(), MOST_DRAWINGS_A_PAGE + 1))
    if len(drawn) > MOST_DRAWINGS_A_PAGE:
        raise CrowdedPage(f"{MOST_DRAWINGS_A_PAGE:,} drawn objects")
    paper = _box(*page.get_bbox())
    texts = [own for own in drawn if own.type == raw.FPDF_PAGEOBJ_TEXT]
    rules = [rule for own in drawn if own.type == raw.FPDF_PAGEOBJ_PATH for rule in _rules(own)]
    pictured = sum(_bounds(own).area for own in drawn if own.type == raw.FPDF_PAGEOBJ_IMAGE)
    glyphs = _glyphs(page, paper, texts) if texts else []
    return Ink(number, paper, glyphs, rules, pictured / max(paper.area, 1))


def _box(x: float, y: float, other_x: float, other_y: float) -> Box:
    return Box(min(x, other_x), -max(y, other_y), max(x, other_x), -min(y, other_y))


def _to_page(drawn: pdfium.PdfObject) -> pdfium.PdfMatrix:
    """From an object's own space, through the forms that hold it."""
    return drawn.get_matrix().multiply(_to_page(drawn.container)) if drawn.container else drawn.get_matrix()


def _bounds(drawn: pdfium.PdfObject) -> Box:
    bounds = drawn.get_bounds()
    return _box(*(_to_page(drawn.container).on_rect(*bounds) if drawn.container else bounds))


def _rules(path: pdfium.PdfObject) -> list[Box]:
    """Stroked lines and thin filled boxes, unless they are white."""
    is_filled, is_stroked, colour = c_int(), c_int(), [c_uint() for _ in "rgba"]
    raw.FPDFPath_GetDrawMode(path.raw, is_filled, is_stroked)
    (raw.FPDFPageObj_GetStrokeColor if is_stroked else raw.FPDFPageObj_GetFillColor)(path.raw, *colour)
    if all(own.value == 255 for own in colour):
        return []
    shapes: list[list[tuple[float, float]]] = []
    x, y, matrix = c_float(), c_float(), _to_page(path)
    for i in range(raw.FPDFPath_CountSegments(path.raw)):
        segment = raw.FPDFPath_GetPathSegment(path.raw, i)
        raw.FPDFPathSegment_GetPoint(segment, x, y)
        if not shapes or raw.FPDFPathSegment_GetType(segment) != raw.FPDF_SEGMENT_LINETO:
            shapes.append([])
        shapes[-1].append(matrix.on_point(x.value, y.value))
    if is_stroked:
        boxes = [_box(*start, *end) for points in shapes for start, end in pairwise(points)]
    else:
        boxes = [_box(*map(min, *points), *map(max, *points)) for points in shapes if len(points) > 1]
    return [box for box in boxes if min(box.size) <= _THICKEST_RULE < max(box.size)]


def _glyphs(page: pdfium.PdfPage, paper: Box, texts: Sequence[pdfium.PdfTextObj]) -> list[Glyph]:
    boxes = [_bounds(text) for text in texts]
    sight = Sight(page, paper, texts, boxes)
    matrices = [_to_page(text) for text in texts]
    for text, box, layer in zip(texts, boxes, sight.layers, strict=True):
        raw.FPDFPageObj_SetIsActive(
            text.raw, raw.FPDFTextObj_GetTextRenderMode(text.raw) not in _UNSEEN_MODES
        )
        # PDFium leaves out a text of no width, such as a blank, unless it is stroked and placed anew.
        if not box.area:
            raw.FPDFTextObj_SetTextRenderMode(text.raw, raw.FPDF_TEXTRENDERMODE_STROKE)
            raw.FPDFPageObj_SetStrokeWidth(text.raw, 1)
        # It also leaves out a character that lies on its like, though that may be the covered one.
        if layer or not box.area:
            text.set_matrix(text.get_matrix().translate(0, layer * _FAR))
    found = page.get_textpage()
    if found.count_chars() > MOST_CHARACTERS_A_PAGE:
        raise CrowdedPage(f"{MOST_CHARACTERS_A_PAGE:,} characters")
    characters = defaultdict(list)
    for i in range(found.count_chars()):
        if not raw.FPDFText_IsGenerated(found.raw, i):
            characters[addressof(raw.FPDFText_GetTextObject(found.raw, i).contents)].append(i)
    glyphs = []
    for number, (text, matrix) in enumerate(zip(texts, matrices, strict=True)):
        if own := characters[addressof(text.raw.contents)]:
            glyphs += _as_seen(_stroke(found, own, text, matrix, number), sight)
    return glyphs


def _stroke(
    found: pdfium.PdfTextPage,
    characters: list[int],
    text: pdfium.PdfTextObj,
    matrix: pdfium.PdfMatrix,
    number: int,
) -> Iterator[tuple[Glyph, Box]]:
    """The glyphs that one instruction drew, and their outlines. `matrix` is from before it was moved."""
    a, b, c, d, e, f = matrix.get()
    moved = _to_page(text)

    def put_back(left: float, bottom: float, right: float, top: float) -> Box:
        return Box(left + e - moved.e, moved.f - f - top, right + e - moved.e, moved.f - f - bottom)

    outlines = [put_back(*found.get_charbox(i)) for i in characters]
    nominal = text.get_font_size()
    size = abs(nominal * (a * d - b * c)) / (math.hypot(a, b) or 1)
    # A font of drawn glyphs may have units of its own.
    if (largest := max(max(outline.size) for outline in outlines)) > 4 * size:
        size = 1.4 * largest
    quarters = math.atan2(nominal * b, nominal * a) / (math.pi / 2)
    # Slanting text is a watermark, or a chart's.
    if size <= 1 or abs(quarters - round(quarters)) > 0.03:
        return
    turn = round(quarters) % 4
    is_thickened = raw.FPDFTextObj_GetTextRenderMode(text.raw) == raw.FPDF_TEXTRENDERMODE_FILL_STROKE
    bold = is_thickened or bool(_BOLD.search(text.get_font().get_base_name(errors="replace")))
    x, y = c_double(), c_double()
    for i, outline in zip(characters, outlines, strict=True):
        raw.FPDFText_GetCharOrigin(found.raw, i, x, y)
        origin = put_back(x.value, y.value, x.value, y.value).turned(turn)
        right = put_back(*found.get_charbox(i, loose=True)).turned(turn).right
        yield Glyph(_letter(found, i), origin.left, right, origin.top, size, bold, turn, number), outline


def _letter(found: pdfium.PdfTextPage, index: int) -> str:
    if raw.FPDFText_HasUnicodeMapError(found.raw, index):
        return UNKNOWN
    letter = chr(raw.FPDFText_GetUnicode(found.raw, index))
    letter = " " if letter.isspace() else _PLAIN.get(letter, letter)
    return UNKNOWN if unicodedata.category(letter) in ("Cc", "Co", "Cs") else letter


def _as_seen(stroke: Iterator[tuple[Glyph, Box]], sight: Sight) -> list[Glyph]:
    """Of a cell's text that shows only in part, the letters are kept and a hidden digit is unknown."""
    seen: list[Glyph] = []
    for cell in runs(stroke, lambda run, own: own[0].left - run[-1][0].right < 0.5 * own[0].size):
        shown = [(glyph, sight.shows(glyph.stroke, box, glyph.text.isdigit())) for glyph, box in cell]
        if {shows for glyph, shows in shown if glyph.text != " "} == {False}:
            continue
        for glyph, shows in shown:
            last = seen[-1] if seen else None
            # The letters of a ligature lie in one place. Digits that do so cannot be put in order.
            if last and glyph.left == last.left:
                text = UNKNOWN if glyph.text.isdigit() else glyph.text
                seen[-1] = last._replace(text=last.text + text, right=glyph.right)
                continue
            if last and glyph.text == " " and last.right > glyph.left:
                # PDFium's box holds a letter's overhang too.
                seen[-1] = last._replace(right=glyph.left)
            seen.append(glyph._replace(text=UNKNOWN) if glyph.text.isdigit() and not shows else glyph)
    return seen
