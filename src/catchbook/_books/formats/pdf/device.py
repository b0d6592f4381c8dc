"""Takes down what pdfminer draws. It is several times quicker than its layout objects, and can stop."""

import math
import re
import unicodedata
from collections.abc import Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from pdfminer.pdfdevice import PDFDevice
from pdfminer.pdffont import PDFUnicodeNotDefined
from pdfminer.utils import apply_matrix_pt, mult_matrix

from catchbook._books.formats.pdf.ink import UNKNOWN, Box, Glyph, Ink

MOST_CHARACTERS_A_PAGE = 60_000
MOST_DRAWINGS_A_PAGE = 100_000
_THICKEST_RULE = 2.5
# The text that a scanner's software guessed lies unseen over the picture. Its digits cannot be trusted.
_UNSEEN_MODES = (3, 7)
_BOLD = re.compile("bold|black|heavy|demi|cmbx", re.IGNORECASE)


class CrowdedPage(Exception):
    """The message says of what the page has too much."""


class _Letter(NamedTuple):
    text: str
    width: float


def _letter(font: Any, code: int) -> _Letter:
    try:
        text = font.to_unichr(code)
    except PDFUnicodeNotDefined:
        text = UNKNOWN
    if text.isspace() or text in ("\u200b", "\ufeff"):
        text = " "
    elif text == "\xad":
        text = "-"
    elif not text or any(unicodedata.category(own) in ("Cc", "Co", "Cs") for own in text):
        text = UNKNOWN
    elif "\ufb00" <= text <= "\ufb06":
        text = unicodedata.normalize("NFKC", text)
    width = font.char_width(code)
    # Digits of no width all lie in one place, where they would pass for one.
    return _Letter(UNKNOWN if text.isdigit() and not width else text, width)


def _is_white(colour: Any) -> bool:
    parts = list(colour) if isinstance(colour, list | tuple) else [colour]
    return parts in ([1, 1, 1], [0, 0, 0, 0])


class Recorder(PDFDevice):
    def __init__(self, resources: Any, page: int) -> None:
        super().__init__(resources)
        self.ink = Ink(page, Box(0, 0, 0, 0))
        self._letters: dict[Any, dict[int, _Letter]] = {}
        self._outer_matrices: list[Any] = []
        self._strokes = self._characters = self._drawings = 0

    def begin_page(self, page: Any, ctm: Any) -> None:
        self.ink.paper = _box([apply_matrix_pt(ctm, page.mediabox[i : i + 2]) for i in (0, 2)])

    def begin_figure(self, name: str, bbox: Any, matrix: Any) -> None:
        self._count_drawings(1)
        self._outer_matrices.append(self.ctm)

    def end_figure(self, name: str) -> None:
        self.ctm = self._outer_matrices.pop()

    def render_image(self, name: str, stream: Any) -> None:
        a, b, c, d, _, _ = self.ctm or (0,) * 6
        paper = self.ink.paper
        self.ink.pictured += abs(a * d - b * c) / max(
            (paper.right - paper.left) * (paper.bottom - paper.top), 1
        )

    def render_string(self, textstate: Any, seq: Any, ncs: Any, graphicstate: Any) -> None:
        font, size, stretch = textstate.font, textstate.fontsize, textstate.scaling / 100
        if font is None or self.ctm is None:
            return
        a, b, c, d, e, f = mult_matrix(textstate.matrix, self.ctm)
        along, sign = math.hypot(a, b), math.copysign(1, size)
        quarters = math.atan2(sign * b, sign * a) / (math.pi / 2)
        turn = round(quarters) % 4
        height = abs(size * (a * d - b * c)) / along if along else 0
        if (unit := getattr(font, "vscale", 0.001)) != 0.001 and not font.is_multibyte():
            height *= _type3_scale(font, unit)
        # Slanting text is a watermark, or a chart's.
        is_seen = (
            height > 1 and abs(quarters - round(quarters)) < 0.03 and textstate.render not in _UNSEEN_MODES
        )
        bold = textstate.render == 2 or bool(_BOLD.search(str(font.fontname)))
        x, y = textstate.linematrix
        rise = y + textstate.rise
        origin = _box([(c * rise + e, d * rise + f)]).turned(turn)
        spacing = textstate.charspace * stretch
        # A wide spacing is no part of a word: some programs step from cell to cell with it.
        inner_spacing = spacing if abs(spacing) < 0.2 * abs(size) else 0
        letters = self._letters.setdefault(font, {})
        self._strokes += 1
        for part in seq:
            if isinstance(part, int | float):
                x -= part * size * stretch / 1000
            elif isinstance(part, bytes):
                self._count_characters(len(part) // 2 if font.is_multibyte() else len(part))
                for code in font.decode(part):
                    letter = letters.get(code) or letters.setdefault(code, _letter(font, code))
                    width = letter.width * size * stretch
                    if code == 32 and not font.is_multibyte():
                        width += textstate.wordspace * stretch
                    if is_seen:
                        left = origin.left + sign * along * x
                        right = left + sign * along * (width + inner_spacing)
                        self.ink.glyphs.append(
                            Glyph(letter.text, left, right, origin.top, height, bold, turn, self._strokes)
                        )
                    x += width + spacing
        textstate.linematrix = (x, y)

    def paint_path(
        self, graphicstate: Any, stroke: bool, fill: bool, evenodd: bool, path: Sequence[Any]
    ) -> None:
        self._count_drawings(1 + len(path) // 5)
        if self.ctm is None:
            return
        shapes: list[list[tuple[float, float]]] = []
        for kind, *numbers in path:
            if kind == "h":
                if shapes:
                    shapes[-1].append(shapes[-1][0])
            elif kind == "l" and shapes:
                shapes[-1].append(apply_matrix_pt(self.ctm, (numbers[-2], numbers[-1])))
            else:
                shapes.append([apply_matrix_pt(self.ctm, (numbers[-2], numbers[-1]))])
        for points in shapes:
            boxes = []
            if stroke and not _is_white(graphicstate.scolor):
                boxes = [_box(side) for side in pairwise(points)]
            elif fill and not _is_white(graphicstate.ncolor):
                boxes = [_box(points)]
            for box in boxes:
                thickness, length = sorted((box.right - box.left, box.bottom - box.top))
                if thickness <= _THICKEST_RULE < length:
                    self.ink.rules.append(box)

    def _count_characters(self, more: int) -> None:
        self._characters += more
        if self._characters > MOST_CHARACTERS_A_PAGE:
            raise CrowdedPage(f"{MOST_CHARACTERS_A_PAGE:,} characters")

    def _count_drawings(self, more: int) -> None:
        self._drawings += more
        if self._drawings > MOST_DRAWINGS_A_PAGE:
            raise CrowdedPage(f"{MOST_DRAWINGS_A_PAGE:,} drawn objects")


def _type3_scale(font: Any, unit: float) -> float:
    """A font of drawn glyphs has units of its own. Where its box is no usual size, the box tells the size."""
    height = abs((font.bbox[3] - font.bbox[1]) * unit)
    return height if height and not 0.5 < height < 3 else 1.0


def _box(points: Sequence[tuple[float, float]]) -> Box:
    xs, ys = [x for x, _ in points], [-y for _, y in points]
    return Box(min(xs), min(ys), max(xs), max(ys))
