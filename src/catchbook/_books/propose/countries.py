"""Decide whether a table's countries share each stock, or each has a stock of every species.

A stock is one stock, whoever catches it. But a species may have a stock in each country's waters.
"""

from catchbook._books import remarks
from catchbook._books.extract.grid import label_of
from catchbook._books.extract.layout import NAMES
from catchbook._books.language.matching import BRACKETS, normalize_text, word_pattern
from catchbook._books.language.meanings import dimension_in, is_a_country, is_total
from catchbook._books.propose.proposal import Column
from catchbook._books.propose.roles import Roles

_STOCK, _COUNTRY = word_pattern("stock_headers", "stocks"), word_pattern("country_headers", "labels.country")
_BESIDE = word_pattern("filler", "labels.name", "beside_a_stock")


def _says_stock(header: str) -> bool:
    """Whether a header says that its labels are stocks. "Stock code" does, and "Stock status" does not."""
    rest, count = _STOCK.subn("", normalize_text(BRACKETS.sub(" ", header)))
    return bool(count) and not _BESIDE.sub("", rest).strip()


def _has_countries(column: Column, role: str) -> bool:
    names = [text for text in column.texts[:200] if not is_total(text)]
    is_headed = dimension_in(column.title) == "country" or _COUNTRY.fullmatch(normalize_text(column.title))
    if role in ("gear", "region"):
        return False
    return bool(role == "country" or is_headed) or 2 * sum(map(is_a_country, names)) > len(names) > 1


def share_among_countries(roles: Roles) -> None:
    """Give a column of countries the role `region`, where the table names stocks and not just species."""
    proposal, given, grid = roles.proposal, roles.given, roles.grid
    if "country" in given.columns:
        return
    places = sorted({*roles.spare, *(place for place, role in roles.of_column.items() if role in NAMES)})
    columns = [column for column in map(proposal.column, places) if column.texts]
    stocks = [column for column in columns if _says_stock(column.title)]
    # In a wide table, the word may start the row that has the stocks' names.
    corners = (label_of(grid.cells[row][place]) for row in grid.header_rows[:-1] for place in roles.of_column)
    is_named = given.stock and not roles.columns_of("stock")
    if not (stocks or is_named or any(map(_says_stock, corners))):
        return
    free = (column for column in columns if column not in stocks and column.place not in roles.stated)
    countries = [column for column in free if _has_countries(column, roles.of_column[column.place])]
    if not countries:
        return
    is_assigned = any(roles.of_column[column.place] == "stock" for column in stocks)
    if stocks and "stock" not in given.columns and not is_assigned:
        for species in roles.columns_of("stock"):
            pairs = {(grid.cells[row][stocks[0].place], grid.cells[row][species]) for row in grid.body}
            # Species that share a stock's name are never summed.
            if len(pairs) == len(dict(pairs)):
                roles.leave_unused(species)
        roles.assign(stocks[0].place, "stock", "its header says so")
    country = max(countries, key=lambda column: roles.of_column[column.place] == "country")
    roles.assign(country.place, "region", "the countries share each stock")
    roles.write()
    if len(country.texts) > 1:
        header = proposal.name_of(country.place)
        proposal.remark(remarks.SHARED_BY_COUNTRIES(proposal.sheet.title, header=header))
