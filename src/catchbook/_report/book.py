"""The page that shows the books as they were read."""

import json
from collections.abc import Iterable
from pathlib import Path

from catchbook._books.account.page_data import Account
from catchbook._files import write_atomically
from catchbook._problems import InputError
from catchbook._report.html import render

# In the page's head, so that a page of this kind can be told from any other file.
_MARK, _HEAD_BYTES = b'<meta name="catchbook-page" content="books as read">', 500


def book_page(account: Account, stock: str = "", links: dict[str, str] | None = None) -> str:
    """Return the page of the books as they were read, cell by cell.

    With the name of a `stock`, the account is that stock's alone. `links` has addresses by their words.
    """
    rows = [row for table in account["tables"] if "grid" in table for row in table["grid"]["rows"]]
    cells = [cell for row in rows for cell in ([row["line"]] if "line" in row else row.get("cells", []))]
    return render(
        "book.html",
        account=account,
        stock=stock,
        links=links or {},
        roles={cell["role"] for cell in cells},
        has_values=any("value" in cell for cell in cells),
        as_json=lambda value: json.dumps(value, ensure_ascii=False),
    )


def refuse_to_overwrite(path: Path, books: Iterable[Path]) -> None:
    """Raise `InputError` if `path` exists, unless it is an earlier page of this kind."""
    if not path.exists() and not path.is_symlink():
        return
    if path.exists() and any(book.exists() and path.samefile(book) for book in books):
        raise InputError(f"--page {path}: that is one of the books. Give the page another name.")
    if path.is_file():
        with path.open("rb") as file:
            if _MARK in file.read(_HEAD_BYTES):
                return
    raise InputError(f"--page {path}: it exists, and is no page that `read` wrote. Give another name.")


def write_book_page(path: Path, account: Account) -> None:
    # A file's name may hold bytes that are no text.
    write_atomically(path, book_page(account).encode(errors="replace"))
