"""Give each column of labels its role. The other columns hold figures."""

from typing import get_args

from catchbook._books.extract.grid import label_of
from catchbook._books.extract.layout import NAMES
from catchbook._books.language.matching import has_word, normalize_text
from catchbook._books.language.meanings import dimension_in, is_total, kind_of_name, meaning_of, names_animals
from catchbook._books.language.numbers import is_figure, is_words
from catchbook._books.propose import columns
from catchbook._books.propose.captions import caption_measure, kind_of_names
from catchbook._books.propose.columns import FIGURES, UNNAMED
from catchbook._books.propose.frames import columns_named
from catchbook._books.propose.headers import years_in
from catchbook._books.propose.proposal import Column, Proposal
from catchbook._books.propose.surveys import role_in_a_survey
from catchbook._settings.book import Role

NOT_NEEDED, BY_HEADER = "its labels are not needed", "its header says so"
_FISHING = {"catch", "effort", "count", "index", "cpue", "value"}


class Roles:
    """The role of each column of a table, in `of_column`. A column with none holds figures.

    `spare` are the columns of labels that are needed only if they tell rows apart.
    """

    def __init__(self, proposal: Proposal) -> None:
        self.proposal, self.grid, self.given = proposal, proposal.grid, proposal.given
        stated = ((role, name) for role, names in self.given.columns.items() for name in names)
        named = [(role, column) for role, name in stated for column in self.grid.columns_named(name)]
        self.of_column: dict[int, str] = {column: role for role, column in named if role in get_args(Role)}
        # The columns whose role the user gives, and those that the user says are figures.
        self.stated = set(self.of_column)
        listed = set(columns_named(self.grid, self.given.labels))
        self.of_figures = ({column for _, column in named} | listed) - self.stated
        self.spare: list[int] = []
        headed = {meaning_of(text).measure for texts in self.grid.headers.values() for text in texts}
        self.measures = {*headed, *self.given.columns} & _FISHING
        self.measures = self.measures or {self.given.measure or caption_measure(proposal.frame)}
        self._assign_all()

    def columns_of(self, role: str) -> list[int]:
        return [column for column, its_role in self.of_column.items() if its_role == role]

    def assign(self, column: int, role: str, reason: str) -> None:
        """Give a column a role, and record the reason."""
        self.of_column[column] = role
        self.proposal.reasons[self.proposal.name_of(column)] = reason
        self.spare = [other for other in self.spare if other != column]
        if role == "nothing":
            self.proposal.reasons[self.grid.header(column)] = reason
        # A column "Flag" may mark figures, or give the country of a fleet.
        if reason == NOT_NEEDED or (role == "flag" and not self.proposal.is_across):
            self.spare.append(column)

    def leave_unused(self, column: int, reason: str = NOT_NEEDED) -> None:
        self.assign(column, "nothing", reason)

    def write(self) -> None:
        """Set the description's `columns`. Columns with one header and one role, as flags, are named once."""
        by_role = {
            str(role): list(names) for role, names in self.given.columns.items() if role in get_args(Role)
        }
        guessed = self.of_column.keys() - self.stated
        for column in (column for column in self.grid.columns if column in guessed):
            role, header = self.of_column[column], " ".join(self.grid.headers[column])
            alike = self.grid.columns_named(header)
            is_shared = len(alike) > 1 and all(self.of_column.get(other) == role for other in alike)
            name = header if is_shared else self.proposal.name_of(column)
            by_role[role] = [*dict.fromkeys([*by_role.get(role, []), name])]
        self.proposal.set("columns", by_role)

    def _assign_all(self) -> None:
        proposal, frame, places = self.proposal, self.proposal.frame, self.grid.columns
        if frame.year_column is not None and not self.columns_of("year"):
            self.assign(frame.year_column, "year", "it holds years")
        years = years_in(self.grid.cells[frame.year_row]) if frame.year_row is not None else {}
        dated = [i for i, column in enumerate(places) if column in years]
        # Tables set from right to left have their labels after the years.
        beside = set(places[: dated[0]] or places[dated[-1] + 1 :]) if dated else set(places)
        ignored = set(columns_named(self.grid, self.given.ignore))
        free = [place for place in places if place not in self.of_column and place not in self.of_figures]
        unnamed = []
        for column in map(proposal.column, free):
            if column.place in ignored:
                self.leave_unused(column.place, "the book's settings say so")
            elif column.place not in beside:
                if column.header.dimension == "flag" or column.header.text.startswith("S ["):
                    self.assign(column.place, "flag", BY_HEADER)
                elif column.place > dated[-1] and _has_only_words(column):
                    self.leave_unused(column.place, "it has no figures")
            elif (role := self._role_of(column, bool(dated))) == UNNAMED:
                unnamed.append(column)
            elif role == "nothing":
                why = "it numbers the rows" if column.numbers_the_rows else "it holds no measure"
                self.leave_unused(column.place, NOT_NEEDED if any(map(is_words, column.texts)) else why)
            elif role != FIGURES:
                self._assign_once(column, role)
        # Units and items come first, and codes last.
        for column in sorted(
            unnamed, key=lambda column: (not columns.role_of_items(column), _is_a_code(column))
        ):
            self._assign_unnamed(column)

    def _role_of(self, column: Column, is_beside_years: bool) -> str:
        if not column.texts:
            return "nothing" if is_beside_years else FIGURES
        special = columns.role_beside_figures(column, set() if is_beside_years else self.measures)
        if special := special or role_in_a_survey(self.proposal, column, self.measures):
            return special
        if is_beside_years:
            role = columns.role_beside_years(column)
        else:
            role = columns.role_under_header(column, bool(self.proposal.frame.year))
        # Kinds of vessel are fleets, and their rows no trips.
        are_fleets = is_beside_years or has_word(column.title, "parts_of_a_catch")
        return "gear" if role == "vessel" and are_fleets else role

    def _assign_once(self, column: Column, role: str) -> None:
        """Give a column a role that another may have already.

        The plainest name wins over a code. Two columns of regions make one name.
        """
        taken = self.columns_of(role)
        if role in self.given.columns:
            self.leave_unused(column.place, "the book's settings name another column")
        elif not taken or role in ("flag", "withheld", "method"):
            self.assign(column.place, role, BY_HEADER)
        elif _is_better(column, self.proposal.column(taken[0]), role):
            for other in taken:
                self.leave_unused(other)
            self.assign(column.place, role, BY_HEADER)
        elif role == "region" and len(taken) == 1 and not _is_a_code(column):
            self.assign(column.place, role, BY_HEADER)
        else:
            self.leave_unused(column.place)

    def _assign_unnamed(self, column: Column) -> None:
        """Give a role to a column of labels whose header does not say what they are."""
        place, before = column.place, self.of_column.get(column.place - 1, "")
        if before in (*NAMES, "item") and self._are_staggered(place - 1, place):
            return self.assign(place, before, "it goes on with the column before it")
        role = columns.role_of_items(column)
        are_letters = column.title and all(len(text) < 2 for text in column.texts)
        if role == "unit" and are_letters and self._headers_name_a_weight():
            # Beside "Weight (kg)", a T is a code.
            role = ""
        role = role or self._kind_of(column)
        taken = [self.proposal.column(other) for other in self.columns_of(role)]
        # A column of multiples may stand beside one of weights. In print, a stock may have two names.
        have_weights = (
            any(meaning_of(text).unit.tonnes for text in other.texts) for other in (column, *taken)
        )
        is_a_multiple = role == "unit" and not all(have_weights)
        follows_a_stock = role == before == "stock" and column.lines in ([], taken[0].lines)
        is_a_second_name = follows_a_stock and self.grid.sheet.printed
        if not role or (taken and not is_a_multiple and not is_a_second_name):
            return self.leave_unused(place)
        if is_a_multiple and taken:
            # Multiples in words say the same as the powers of ten.
            for other in self.columns_of("power"):
                self.leave_unused(other, "another column has it in words")
        reasons = {"item": "its cells name measures", "unit": "its cells are units"}
        return self.assign(place, role, reasons.get(role, f"its cells read as names of a {role}"))

    def _headers_name_a_weight(self) -> bool:
        return any(meaning_of(text).unit.tonnes for texts in self.grid.headers.values() for text in texts)

    def _are_staggered(self, outer: int, inner: int) -> bool:
        """Whether two columns never have different labels in one row, and so are one column with indents."""
        pairs = (
            (label_of(self.grid.cells[row][column]) for column in (outer, inner)) for row in self.grid.body
        )
        return not any(first and second and first != second for first, second in pairs)

    def _kind_of(self, column: Column) -> str:
        """Guess what a column's names are of. Return "" if it is to be used only to tell rows apart."""
        proposal, texts, after = self.proposal, column.texts, column.place + 1
        is_free = after in self.grid.headers and after not in self.of_column
        if is_free and self._are_staggered(column.place, after):
            texts = texts + proposal.column(after).texts
        named = dimension_in(column.title)
        is_named = named in ("gear", "region")
        kind = self.given.names_are or kind_of_names(texts, proposal.frame, named if is_named else "stock")
        if not self.columns_of("year"):
            is_first = proposal.is_across and not self.columns_of("item") and not self.columns_of("stock")
            has_measures = is_first and not is_named and any(meaning_of(text).measure for text in texts[:500])
            return "item" if has_measures else kind
        names_stocks = named == "stock" and self._adds_names(column.place)
        return kind if names_stocks or self.given.names_are or any(map(kind_of_name, texts)) else ""

    def _adds_names(self, column: int) -> bool:
        """Whether a column says more than the columns of names that are already known."""
        known = [place for place, role in self.of_column.items() if role in NAMES]
        rows = (self.grid.cells[row] for row in self.grid.body)
        keys = {
            (*(row[place] for place in known), text)
            for row in rows
            if (text := label_of(row[column])) and not is_total(text)
        }
        return len(keys) > len({key[:-1] for key in keys})


def guessed_stocks(proposal: Proposal, places: list[int]) -> Column | None:
    """Return one of these columns of stocks that neither the user, its header nor its names confirm."""
    if "stock" in proposal.given.columns or proposal.given.names_are:
        return None
    for column in map(proposal.column, places):
        is_unworded = column.title and not column.header.dimension and not dimension_in(column.title)
        if is_unworded and len(column.texts) > 1 and not names_animals(column.texts[:200]):
            return column
    return None


def _has_only_words(column: Column) -> bool:
    return any(map(is_words, column.texts)) and not any(map(is_figure, column.texts))


def _is_a_code(column: Column) -> bool:
    return "code" in normalize_text(column.title).split()


def _is_better(column: Column, taken: Column, role: str) -> bool:
    """Whether a column suits a role better than the one that has it."""
    if role == "unit":
        return column.header.measure == "catch"
    if role == "month":
        return taken.header.dimension == "date" and column.header.dimension != "date"
    return column.header.text.lower() == role or (_is_a_code(taken) and not column.is_numeric)
