"""Why a workbook of any format is not opened."""

from catchbook._books.formats import text_files
from catchbook._problems import InputError


def damaged(name: str) -> InputError:
    return InputError(
        f"{name} is truncated or damaged, and cannot be opened as a workbook. Get a whole copy, or save it"
        " again."
    )


def locked(name: str) -> InputError:
    return InputError(f"{name} is password-protected. Open it with its password and save a copy without one.")


class Extent:
    """Adds up the rectangles that a file's sheets will fill, and refuses it before they are too large."""

    def __init__(self, name: str) -> None:
        self._name = name
        self._earlier = self._rows = self._columns = 0

    def reach(self, rows: int, columns: int) -> None:
        self._rows, self._columns = max(self._rows, rows), max(self._columns, columns)
        if self._earlier + self._rows * self._columns > text_files.MOST_CELLS:
            raise text_files.too_many_cells(self._name)

    def next_sheet(self) -> None:
        self._earlier += self._rows * self._columns
        self._rows = self._columns = 0
