"""Which text a person sees: a character shows if the page's picture differs with it and without it.

That one test covers colours, transparency, clipping, hidden layers and whatever is painted over the text.
"""

from collections.abc import Sequence

import numpy as np
import pypdfium2 as pdfium
from pypdfium2 import raw

from catchbook._books.formats.pdf.ink import Box

_PIXELS_A_POINT, _MOST_PIXELS_A_SIDE = 1.5, 3000
# Of 255, in red, green or blue. Less is not seen, as with the palest grey on white.
_LEAST_CONTRAST = 14


class Sight:
    """Texts that touch are drawn in separate layers, so that one's ink is not taken for the other's."""

    def __init__(
        self, page: pdfium.PdfPage, paper: Box, texts: Sequence[pdfium.PdfObject], boxes: Sequence[Box]
    ) -> None:
        self._paper = paper
        self._scale = min(_PIXELS_A_POINT, _MOST_PIXELS_A_SIDE / max(page.get_size()))
        bare = self._picture(page, texts, [False] * len(texts))
        taken = np.zeros(bare.shape[:2], np.uint8)
        self.layers = [_take_layer(taken[self._pixels(box, margin=1)]) for box in boxes]
        self._inked = {}
        for layer in set(self.layers):
            picture = self._picture(page, texts, [own == layer for own in self.layers])
            self._inked[layer] = np.maximum(picture, bare) - np.minimum(picture, bare) >= _LEAST_CONTRAST

    def shows(self, text: int, outline: Box, is_digit: bool) -> bool:
        """Whether a character of the text of that number leaves ink within its outline."""
        # A blank has no outline to judge by, nor has a letter of a font that the file and this computer lack.
        if min(outline.size) < 0.02:
            return True
        ink = self._inked[self.layers[text]][self._pixels(outline)]
        if not is_digit:
            return bool(ink.any())
        # A digit's rim, left over by a clip or a patch, is no digit.
        down, across = int(0.4 * ink.shape[0]), int(0.4 * ink.shape[1])
        return all(
            own.any() for own in (ink[down:], ink[::-1][down:], ink[:, across:], ink[:, ::-1][:, across:])
        )

    def _picture(self, page: pdfium.PdfPage, texts: Sequence[pdfium.PdfObject], on: list[bool]) -> np.ndarray:
        for text, is_on in zip(texts, on, strict=True):
            raw.FPDFPageObj_SetIsActive(text.raw, is_on)
        return page.render(scale=self._scale).to_numpy()

    def _pixels(self, box: Box, margin: int = 0) -> tuple[slice, slice]:
        left, top, scale = self._paper.left, self._paper.top, self._scale
        rows = int((box.top - top) * scale) - margin, int((box.bottom - top) * scale) + margin + 1
        columns = int((box.left - left) * scale) - margin, int((box.right - left) * scale) + margin + 1
        return slice(max(rows[0], 0), max(rows[1], 0)), slice(max(columns[0], 0), max(columns[1], 0))


def _take_layer(taken: np.ndarray) -> int:
    """The first that is free in all these pixels, each of which has a bit for each layer."""
    used = int(np.bitwise_or.reduce(taken, axis=None))
    layer = next((own for own in range(8) if not used >> own & 1), 0)
    taken |= 1 << layer
    return layer
