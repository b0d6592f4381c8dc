"""A stock is one stock, whoever catches it. A species may have a stock in each country's waters."""

from catchbook._books import remarks
from catchbook._books.extract.grid import label_of
from catchbook._books.extract.layout import NAMES
from catchbook._books.language.matching import BRACKETS, any_of, plain
from catchbook._books.language.meanings import dimension_in, is_a_country, is_total
from catchbook._books.propose.proposal import Column
from catchbook._books.propose.roles import Roles

_STOCK, _COUNTRY = any_of("stock_headers", "stocks"), any_of("country_headers", "labels.country")
_BESIDE = any_of("filler", "labels.name", "beside_a_stock")


def _says_stock(header: str) -> bool:
    """As "Stock code" does, and "Stock status" and "Species or stock" do not."""
    rest, count = _STOCK.subn("", plain(BRACKETS.sub(" ", header)))
    return bool(count) and not _BESIDE.sub("", rest).strip()


def _has_countries(column: Column, role: str) -> bool:
    names = [text for text in column.texts[:200] if not is_total(text)]
    is_headed = dimension_in(column.title) == "country" or _COUNTRY.fullmatch(plain(column.title))
    if role in ("gear", "region"):
        return False
    return bool(role == "country" or is_headed) or 2 * sum(map(is_a_country, names)) > len(names) > 1


def share_among_countries(roles: Roles) -> None:
    """Where the table names stocks, its countries are their regions."""
    proposal, given, grid = roles.proposal, roles.given, roles.grid
    if "country" in given.columns:
        return
    places = sorted({*roles.spare, *(place for place, role in roles.of_column.items() if role in NAMES)})
    columns = [column for column in map(proposal.column, places) if column.texts]
    stocks = [column for column in columns if _says_stock(column.title)]
    # In a wide table, the word may start the row that has the stocks' names.
    corners = (label_of(grid.cells[row][at]) for row in grid.header_rows[:-1] for at in roles.of_column)
    is_named = given.stock and not roles.columns_of("stock")
    if not (stocks or is_named or any(map(_says_stock, corners))):
        return
    free = (one for one in columns if one not in stocks and one.place not in roles.stated)
    countries = [one for one in free if _has_countries(one, roles.of_column[one.place])]
    if not countries:
        return
    if stocks and "stock" not in given.columns and all(roles.of_column[c.place] != "stock" for c in stocks):
        for species in roles.columns_of("stock"):
            pairs = {(grid.cells[row][stocks[0].place], grid.cells[row][species]) for row in grid.body}
            # Species that share a stock's name are never summed.
            if len(pairs) == len(dict(pairs)):
                roles.leave(species)
        roles.take(stocks[0].place, "stock", "its header says so")
    country = max(countries, key=lambda column: roles.of_column[column.place] == "country")
    roles.take(country.place, "region", "the countries share each stock")
    roles.write()
    if len(country.texts) > 1:
        header = proposal.name_of(country.place)
        proposal.remark(remarks.SHARED_BY_COUNTRIES(proposal.sheet.title, header=header))
