"""Find which text is visible: a character is, if the rendered page differs with it and without it.

That one test covers colours, transparency, clipping, hidden layers and whatever is painted over the text.
"""

from collections.abc import Sequence

import numpy as np
import pypdfium2 as pdfium
from pypdfium2 import raw

from catchbook._books.formats.pdf.page_content import Box

_PIXELS_PER_POINT, _MAX_PIXELS_PER_SIDE = 1.5, 3000
# Of 255, in red, green or blue. Less is not seen, as with the palest grey on white.
_MIN_CONTRAST = 14


class Visibility:
    """The pixels that a page's text changes.

    Text objects that touch are rendered in separate layers, so that one's pixels are not taken for another's.
    """

    def __init__(
        self, page: pdfium.PdfPage, page_box: Box, texts: Sequence[pdfium.PdfObject], boxes: Sequence[Box]
    ) -> None:
        self._paper = page_box
        self._scale = min(_PIXELS_PER_POINT, _MAX_PIXELS_PER_SIDE / max(page.get_size()))
        background = self._render(page, texts, [False] * len(texts))
        taken = np.zeros(background.shape[:2], np.uint8)
        self.layers = [_take_layer(taken[self._pixels(box, margin=1)]) for box in boxes]
        self._changed_pixels = {}
        for layer in set(self.layers):
            picture = self._render(page, texts, [text_layer == layer for text_layer in self.layers])
            self._changed_pixels[layer] = (
                np.maximum(picture, background) - np.minimum(picture, background) >= _MIN_CONTRAST
            )

    def is_visible(self, text_object: int, outline: Box, is_digit: bool) -> bool:
        """Return whether a character of that text object changes any pixels within its outline."""
        # A blank has no outline to judge by, nor has a letter of a font that the file and this computer lack.
        if min(outline.size) < 0.02:
            return True
        changed = self._changed_pixels[self.layers[text_object]][self._pixels(outline)]
        if not is_digit:
            return bool(changed.any())
        # A digit must show on all four sides: an edge that a clip or a patch leaves is not enough.
        down, across = int(0.4 * changed.shape[0]), int(0.4 * changed.shape[1])
        return all(
            part.any()
            for part in (
                changed[down:],
                changed[::-1][down:],
                changed[:, across:],
                changed[:, ::-1][:, across:],
            )
        )

    def _render(
        self, page: pdfium.PdfPage, texts: Sequence[pdfium.PdfObject], active: list[bool]
    ) -> np.ndarray:
        for text, is_active in zip(texts, active, strict=True):
            raw.FPDFPageObj_SetIsActive(text.raw, is_active)
        return page.render(scale=self._scale).to_numpy()

    def _pixels(self, box: Box, margin: int = 0) -> tuple[slice, slice]:
        left, top, scale = self._paper.left, self._paper.top, self._scale
        rows = int((box.top - top) * scale) - margin, int((box.bottom - top) * scale) + margin + 1
        columns = int((box.left - left) * scale) - margin, int((box.right - left) * scale) + margin + 1
        return slice(max(rows[0], 0), max(rows[1], 0)), slice(max(columns[0], 0), max(columns[1], 0))


def _take_layer(taken: np.ndarray) -> int:
    """Claim and return the first layer that is free in all these pixels. A pixel has a bit for each layer."""
    used = int(np.bitwise_or.reduce(taken, axis=None))
    layer = next((bit for bit in range(8) if not used >> bit & 1), 0)
    taken |= 1 << layer
    return layer
