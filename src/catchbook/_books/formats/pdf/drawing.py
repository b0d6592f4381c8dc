"""Read a page's visible characters and its borders with PDFium."""

import math
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Sequence
from ctypes import addressof, c_double, c_float, c_int, c_uint
from itertools import islice, pairwise

import pypdfium2 as pdfium
from pypdfium2 import raw

from catchbook._books.formats.pdf.page_content import (
    UNKNOWN,
    Box,
    Glyph,
    PageContent,
    PageTooLarge,
    split_runs,
)
from catchbook._books.formats.pdf.visibility import Visibility

MAX_CHARACTERS_PER_PAGE = 60_000
MAX_DRAWINGS_PER_PAGE = 100_000
_MAX_BORDER_WIDTH = 2.5
# Text objects that touch are moved this many points apart while their characters are listed.
_LAYER_OFFSET = 4999
# A scan's OCR text lies invisibly over the picture. Its digits cannot be trusted.
_INVISIBLE_MODES = (raw.FPDF_TEXTRENDERMODE_INVISIBLE, raw.FPDF_TEXTRENDERMODE_CLIP)
_BOLD = re.compile("bold|black|heavy|demi|cmbx", re.IGNORECASE)
# PDFium writes \x02 for a hyphen at the end of a line.
_REPLACEMENTS = {"\u200b": " ", "\ufeff": " ", "\xad": "-", "\x02": "-"}


def read_page_content(page: pdfium.PdfPage, number: int) -> PageContent:
    """Return the glyphs and borders of a page, and how much of it images cover."""
    page.set_rotation(0)
    objects = list(islice(page.get_objects(), MAX_DRAWINGS_PER_PAGE + 1))
    if len(objects) > MAX_DRAWINGS_PER_PAGE:
        raise PageTooLarge(f"{MAX_DRAWINGS_PER_PAGE:,} drawn objects")
    page_box = _box(*page.get_bbox())
    texts = [text for text in objects if text.type == raw.FPDF_PAGEOBJ_TEXT]
    borders = [border for path in objects if path.type == raw.FPDF_PAGEOBJ_PATH for border in _borders(path)]
    image_cover = sum(_bounds(image).area for image in objects if image.type == raw.FPDF_PAGEOBJ_IMAGE)
    glyphs = _glyphs(page, page_box, texts) if texts else []
    return PageContent(number, page_box, glyphs, borders, image_cover / max(page_box.area, 1))


def _box(x: float, y: float, other_x: float, other_y: float) -> Box:
    """Return the box with these corners, in which y grows downward. In PDF space it grows upward."""
    return Box(min(x, other_x), -max(y, other_y), max(x, other_x), -min(y, other_y))


def _page_matrix(page_object: pdfium.PdfObject) -> pdfium.PdfMatrix:
    """Return the matrix from an object's space to the page's, through the form objects that hold it."""
    return (
        page_object.get_matrix().multiply(_page_matrix(page_object.container))
        if page_object.container
        else page_object.get_matrix()
    )


def _bounds(page_object: pdfium.PdfObject) -> Box:
    bounds = page_object.get_bounds()
    return _box(*(_page_matrix(page_object.container).on_rect(*bounds) if page_object.container else bounds))


def _borders(path: pdfium.PdfObject) -> list[Box]:
    """Return the stroked lines and thin filled boxes of a path, unless they are white."""
    is_filled, is_stroked, colour = c_int(), c_int(), [c_uint() for _ in "rgba"]
    raw.FPDFPath_GetDrawMode(path.raw, is_filled, is_stroked)
    (raw.FPDFPageObj_GetStrokeColor if is_stroked else raw.FPDFPageObj_GetFillColor)(path.raw, *colour)
    if all(channel.value == 255 for channel in colour):
        return []
    shapes: list[list[tuple[float, float]]] = []
    x, y, matrix = c_float(), c_float(), _page_matrix(path)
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
    return [box for box in boxes if min(box.size) <= _MAX_BORDER_WIDTH < max(box.size)]


def _glyphs(page: pdfium.PdfPage, page_box: Box, texts: Sequence[pdfium.PdfTextObj]) -> list[Glyph]:
    """Return the visible glyphs of the text objects, in the order of drawing."""
    boxes = [_bounds(text) for text in texts]
    visibility = Visibility(page, page_box, texts, boxes)
    matrices = [_page_matrix(text) for text in texts]
    for text, box, layer in zip(texts, boxes, visibility.layers, strict=True):
        raw.FPDFPageObj_SetIsActive(
            text.raw, raw.FPDFTextObj_GetTextRenderMode(text.raw) not in _INVISIBLE_MODES
        )
        # PDFium leaves out a text of no width, such as a blank, unless it is stroked and placed anew.
        if not box.area:
            raw.FPDFTextObj_SetTextRenderMode(text.raw, raw.FPDF_TEXTRENDERMODE_STROKE)
            raw.FPDFPageObj_SetStrokeWidth(text.raw, 1)
        # It also drops one of two equal characters in one place, and may drop the visible one.
        if layer or not box.area:
            text.set_matrix(text.get_matrix().translate(0, layer * _LAYER_OFFSET))
    text_page = page.get_textpage()
    if text_page.count_chars() > MAX_CHARACTERS_PER_PAGE:
        raise PageTooLarge(f"{MAX_CHARACTERS_PER_PAGE:,} characters")
    characters = defaultdict(list)
    for i in range(text_page.count_chars()):
        if not raw.FPDFText_IsGenerated(text_page.raw, i):
            characters[addressof(raw.FPDFText_GetTextObject(text_page.raw, i).contents)].append(i)
    glyphs = []
    for number, (text, matrix) in enumerate(zip(texts, matrices, strict=True)):
        if indices := characters[addressof(text.raw.contents)]:
            glyphs += _visible_glyphs(_object_glyphs(text_page, indices, text, matrix, number), visibility)
    return glyphs


def _object_glyphs(
    text_page: pdfium.PdfTextPage,
    characters: list[int],
    text: pdfium.PdfTextObj,
    matrix: pdfium.PdfMatrix,
    number: int,
) -> Iterator[tuple[Glyph, Box]]:
    """Yield the glyphs of one text object, with their outlines. `matrix` is from before it was moved."""
    a, b, c, d, e, f = matrix.get()
    moved = _page_matrix(text)

    def unmoved_box(left: float, bottom: float, right: float, top: float) -> Box:
        return Box(left + e - moved.e, moved.f - f - top, right + e - moved.e, moved.f - f - bottom)

    outlines = [unmoved_box(*text_page.get_charbox(i)) for i in characters]
    nominal = text.get_font_size()
    size = abs(nominal * (a * d - b * c)) / (math.hypot(a, b) or 1)
    # A Type 3 font may use other units, so judge its size by the outlines.
    if (largest := max(max(outline.size) for outline in outlines)) > 4 * size:
        size = 1.4 * largest
    quarters = math.atan2(nominal * b, nominal * a) / (math.pi / 2)
    # Slanting text is a watermark, or a chart's.
    if size <= 1 or abs(quarters - round(quarters)) > 0.03:
        return
    rotation = round(quarters) % 4
    is_thickened = raw.FPDFTextObj_GetTextRenderMode(text.raw) == raw.FPDF_TEXTRENDERMODE_FILL_STROKE
    bold = is_thickened or bool(_BOLD.search(text.get_font().get_base_name(errors="replace")))
    x, y = c_double(), c_double()
    for i, outline in zip(characters, outlines, strict=True):
        raw.FPDFText_GetCharOrigin(text_page.raw, i, x, y)
        origin = unmoved_box(x.value, y.value, x.value, y.value).rotated(rotation)
        right = unmoved_box(*text_page.get_charbox(i, loose=True)).rotated(rotation).right
        yield (
            Glyph(_letter(text_page, i), origin.left, right, origin.top, size, bold, rotation, number),
            outline,
        )


def _letter(text_page: pdfium.PdfTextPage, index: int) -> str:
    if raw.FPDFText_HasUnicodeMapError(text_page.raw, index):
        return UNKNOWN
    letter = chr(raw.FPDFText_GetUnicode(text_page.raw, index))
    letter = " " if letter.isspace() else _REPLACEMENTS.get(letter, letter)
    return UNKNOWN if unicodedata.category(letter) in ("Cc", "Co", "Cs") else letter


def _visible_glyphs(outlined: Iterator[tuple[Glyph, Box]], visibility: Visibility) -> list[Glyph]:
    """Drop text that is wholly hidden. In partly hidden text, keep letters and make hidden digits unknown."""
    visible: list[Glyph] = []
    for cell in split_runs(outlined, lambda run, pair: pair[0].left - run[-1][0].right < 0.5 * pair[0].size):
        judged = [
            (glyph, visibility.is_visible(glyph.text_object, box, glyph.text.isdigit()))
            for glyph, box in cell
        ]
        if {is_visible for glyph, is_visible in judged if glyph.text != " "} == {False}:
            continue
        for glyph, is_visible in judged:
            last = visible[-1] if visible else None
            # The letters of a ligature lie in one place. Digits that do so cannot be put in order.
            if last and glyph.left == last.left:
                text = UNKNOWN if glyph.text.isdigit() else glyph.text
                visible[-1] = last._replace(text=last.text + text, right=glyph.right)
                continue
            if last and glyph.text == " " and last.right > glyph.left:
                # PDFium's box holds a letter's overhang too.
                visible[-1] = last._replace(right=glyph.left)
            visible.append(glyph._replace(text=UNKNOWN) if glyph.text.isdigit() and not is_visible else glyph)
    return visible
