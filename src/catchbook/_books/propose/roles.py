"""Give each header row and each column of labels its role. The other columns hold figures."""

import re
from typing import get_args

from catchbook._books.extract.grid import label_of, line_of, row_named
from catchbook._books.extract.layout import NAMES
from catchbook._books.language.dates import when
from catchbook._books.language.fates import fate_in, with_fate_codes_spelled
from catchbook._books.language.matching import DIMENSIONS, any_of, has, plain
from catchbook._books.language.meanings import counts_fish, dimension_in, is_total, kind_of_name, meaning
from catchbook._books.language.numbers import is_figure, is_words
from catchbook._books.language.periods import months_of, period_in, period_named
from catchbook._books.language.rates import effort_unit
from catchbook._books.language.units import PER, Unit
from catchbook._books.propose.captions import caption_measure, kind_of_names
from catchbook._books.propose.headers import is_a_name, numbers_the_columns, years_in
from catchbook._books.propose.proposal import Proposal
from catchbook._books.propose.surveys import role_in_a_survey
from catchbook._settings.book import Role

NOT_NEEDED, BY_HEADER = "its labels are not needed", "its header says so"
# Of labels whose header does not say what they are.
_UNNAMED = "unnamed"
_ROLE_OF = {"date": "month", "note": "nothing", "name": _UNNAMED}
_PER_CENT = re.compile(r"[-+]?[\d.,]+ ?%").fullmatch


class Roles:
    """`spare` are the columns of labels that are needed only if they tell rows apart."""

    def __init__(self, proposal: Proposal) -> None:
        self.proposal, self.grid, self.given = proposal, proposal.grid, proposal.given
        self.of_column: dict[int, str] = {}
        self.spare: list[int] = []
        self.of_figures: set[int] = set()
        for role, names in self.given.columns.items():
            for column in (column for name in names for column in self.grid.columns_named(name)):
                if role in get_args(Role):
                    self.of_column[column] = role
                else:
                    self.of_figures.add(column)
        self.of_figures |= {c for name in self.given.labels for c in self.grid.columns_named(name)} - {*self.of_column}
        self.stated = set(self.of_column)
        found = (meaning(text).measure for texts in self.grid.headers.values() for text in texts)
        self.measures = {*found, *self.given.columns} & {"catch", "effort", "count", "index", "cpue", "value"}
        self.measures = self.measures or {self.given.measure or caption_measure(proposal.frame)}
        self._place_columns()
        self._place_rows()

    def columns_of(self, role: str) -> list[int]:
        return [column for column, own in self.of_column.items() if own == role]

    def take(self, column: int, role: str, reason: str) -> None:
        self.of_column[column], self.proposal.reasons[self.proposal.name_of(column)] = role, reason
        if role == "nothing":
            self.proposal.reasons[self.grid.header(column)] = reason
        if column in self.spare:
            self.spare.remove(column)

    def leave(self, column: int, reason: str = NOT_NEEDED) -> None:
        self.take(column, "nothing", reason)
        self.spare += [column] if reason == NOT_NEEDED else []

    def write(self) -> None:
        """Into the description. Columns that share a header and a role, as flags do, are named once."""
        columns = {role: list(names) for role, names in self.given.columns.items() if role in get_args(Role)}
        for column in (own for own in self.grid.columns if own in self.of_column and own not in self.stated):
            role, header = self.of_column[column], " ".join(self.grid.headers[column])
            is_shared = header and all(self.of_column.get(own) == role for own in self.grid.columns_named(header))
            name = header if is_shared and len(self.grid.columns_named(header)) > 1 else self.proposal.name_of(column)
            columns[role] = [*dict.fromkeys([*columns.get(role, []), name])]  # type: ignore[index,call-overload]
        self.proposal.set("columns", columns)

    def _place_columns(self) -> None:
        proposal, frame, grid = self.proposal, self.proposal.frame, self.grid
        if frame.year_column is not None and not self.columns_of("year"):
            self.take(frame.year_column, "year", "it holds years")
        years = years_in(grid.cells[frame.year_row]) if frame.year_row is not None else {}
        first, last = (grid.order.get(own, 0) for own in (min(years, default=0), max(years, default=0)))
        # Tables set from right to left have their labels after the years.
        beside = set(grid.columns[:first] or grid.columns[last + 1 :]) if years else set(grid.columns)
        ignored = {column for name in self.given.ignore for column in grid.columns_named(name)}
        unnamed = []
        for column in (own for own in grid.columns if own not in self.of_column and own not in self.of_figures):
            header = proposal.header_of(column)
            if column in ignored:
                self.take(column, "nothing", "the book's settings say so")
            elif column not in beside:
                if header.dimension == "flag" or header.text.startswith("S ["):
                    self.take(column, "flag", BY_HEADER)
            elif (role := self._role_of(column, bool(years))) == _UNNAMED:
                unnamed.append(column)
            elif role == "nothing":
                why = "it numbers the rows" if numbers_the_rows(proposal, column) else "it holds no measure"
                self.leave(column, NOT_NEEDED if any(map(is_words, proposal.sample(column))) else why)
            elif role:
                self._take_once(column, role)
        self._place_unnamed(unnamed)

    def _role_of(self, column: int, is_beside_years: bool) -> str:
        """Empty for a column of figures."""
        proposal, header = self.proposal, self.proposal.header_of(column)
        sample, texts, role = proposal.sample(column), proposal.texts_in(column), header.dimension
        if not sample:
            return "nothing" if is_beside_years else ""
        if side := self._side_role(column) or role_in_a_survey(proposal, column, self.measures):
            return side
        if not header.measure and all(map(_PER_CENT, texts)):
            return "nothing"
        if time := self._time_named_in_passing(column):
            return time
        is_numeric = 2 * sum(map(is_figure, sample)) > len(sample)
        if is_beside_years:
            is_of_measures = role == "stock" and all((own := meaning(text)).measure and not own.name for text in texts)
            if is_numeric and not role and header.text[:1].isdigit() and sum(map(str.isdigit, header.text)) > 2:
                # It may be a year that is mistyped.
                return ""
            if numbers_the_rows(proposal, column) or (is_numeric and not role):
                return "nothing"
            # In the corner of a table whose years run across, "Year" labels the row.
            return _UNNAMED if role in ("", "year", "date") or is_of_measures else _ROLE_OF.get(role, role)
        if is_numeric and role not in ("note", "flag", "withheld", "month", "date", "year"):
            are_codes = all(text.isdecimal() for text in texts if is_figure(text)) and not header.measure
            repeat = len(texts) <= 0.8 * len(sample) or role in ("trip", "vessel") or proposal.frame.year
            is_own = header.text == self.grid.headers[column][-1] if role else False
            return role if is_own and are_codes and repeat and role != "name" and not counts_fish(header.text) else ""
        if role == "year" or (role == "item" and not self._items_role(column)):
            return "nothing" if role == "year" else _UNNAMED
        if role:
            return _ROLE_OF.get(role, role)
        if not any(map(is_words, sample)):
            return ""
        if not header.measure or self._items_role(column) == "unit":
            return _UNNAMED if not period_named(header.text) else ""
        # As CatchSource and "catch category" do, but not a catch whose cells are mistyped.
        if any(map(is_figure, sample)) or header.measure in ("index", "cpue"):
            return ""
        return "nothing" if has(header.text, "labels.note") else _UNNAMED if header.name or dimension_in(header.text) else ""

    def _side_role(self, column: int) -> str:
        """Of a column that gives the unit of other columns."""
        header, texts = self.proposal.header_of(column), self.proposal.texts_in(column)
        if has(header.text, "multipliers") and all(text.isdecimal() and len(text) == 1 for text in texts):
            return "power" if not any(has(self.grid.header(c), "multipliers") and c != column for c in self.grid.columns) else "nothing"
        if 2 * sum(map(is_words, texts)) < len(texts):
            return ""
        is_named = has(header.text, "labels.unit") or (
            header.measure == "effort" and has(header.text, "parts_of_a_catch", "labels.item")
        )
        are_of_effort = all(effort_unit(f"({own})").below and meaning(own).unit.tonnes is None for own in texts)
        if header.dimension == "unit" and self.measures & {"effort", "cpue"} and not self.proposal.is_across:
            return "effort_unit" if are_of_effort and not any(map(PER.search, texts)) and (
                any(effort_unit(own).below for own in texts)
            ) else ""
        if any_of("beside_a_logarithm").fullmatch(plain(header.text)) and any(has(own, "logarithms") for own in texts):
            return "unit"
        roles = {"effort": "effort_unit", "count": "effort_unit", "index": "index_unit", "cpue": "index_unit"}
        role = roles.get(header.measure) or ("unit" if header.measure in ("catch", "amount") else "")
        return (role or ("nothing" if header.measure else "")) if is_named else ""

    def _time_named_in_passing(self, column: int) -> str:
        """As LANDING_MONTH and ADJUST_YR are, whatever measure their other words name."""
        header, texts = self.proposal.header_of(column), self.proposal.texts_in(column)
        words = plain(header.text)
        if header.dimension or header.unit != Unit() or header.measure in ("index", "cpue") or " per " in words:
            return ""
        last, are_months = words.rpartition(" ")[2], all(map(_is_a_period, texts[:50]))
        are_named = not header.measure and any(map(is_words, texts)) and len(texts) > 2
        if are_months and (DIMENSIONS["month"].fullmatch(last) or are_named):
            return "month"
        return "nothing" if has(last, "labels.year") and all(map(when, texts)) else ""

    def _take_once(self, column: int, role: str) -> None:
        """Of two columns of one kind, the plainest name wins over a code. Two of regions make one name."""
        header, taken = self.proposal.header_of(column).text.lower(), self.columns_of(role)
        if not taken and role in self.given.columns or set(taken) & self.stated:
            self.take(column, "nothing", "the book's settings name another column")
        elif not taken or role in ("flag", "withheld", "method"):
            self.take(column, role, BY_HEADER)
            # A flag may be a figure's, or a fleet's.
            self.spare += [column] if role == "flag" else []
        elif header == role or (
            role == "month" and self.proposal.header_of(taken[0]).dimension == "date"
            or role == "unit" and self.proposal.header_of(column).measure == "catch"
            or "code" in self.grid.header(taken[0]).lower() and any(map(is_words, self.proposal.sample(column)))
        ) and not (role == "unit" and self.grid.header(taken[0]).lower().startswith("unit")):
            for other in taken:
                self.leave(other)
            self.take(column, role, BY_HEADER)
        elif role == "region" and len(taken) == 1 and "code" not in header:
            self.take(column, role, BY_HEADER)
        else:
            self.leave(column)

    def _items_role(self, column: int) -> str:
        """`unit` or `item`, where its labels name units or measures."""
        texts = list(with_fate_codes_spelled(self.proposal.texts_in(column)).values())
        if len(texts) > 200:
            return ""
        found = list(map(meaning, texts))
        if set(texts) == {"#", "$"} or any(fate_in(text) == "discards" for text in texts):
            return "item"
        are_units = [own.unit != Unit() and not own.name and own.measure in ("", "value") for own in found]
        is_bare = all(is_unit or own.dimension == "unit" for is_unit, own in zip(are_units, found, strict=True))
        if is_bare and any(are_units) and not all(own.measure for own in found):
            return "unit"
        count = sum(bool(own.measure and not (own.measure == "count" and own.name)) for own in found)
        is_said = self.proposal.header_of(column).dimension == "item" and "catch" not in self.given.columns
        are_weighed = [own.unit.tonnes or own.unit.currency for own in found]
        are_mixed = any(own.unit.currency for own in found) or (count and all(not own.name for own in found))
        is_of_items = 2 * count > len(found) or (are_mixed and any(are_weighed)) or (is_said and (count or any(are_weighed)))
        return "item" if is_of_items and dimension_in(self.grid.header(column)) not in ("gear", "fleet", "region") else ""

    def _place_unnamed(self, unnamed: list[int]) -> None:
        """Units and items come first and codes last. Of names, the column that has most goes first."""
        proposal = self.proposal
        roles = {column: self._items_role(column) for column in unnamed}

        def rank(column: int) -> tuple[bool, bool, int]:
            header = self.grid.header(column)
            gaps = len(proposal.sample(column)) if dimension_in(header) == "name" else 0
            fullest = max((len(proposal.sample(c)) for c in unnamed if dimension_in(self.grid.header(c)) == "name"), default=0)
            return not roles[column], "code" in plain(header).split(), fullest - gaps if gaps else 0

        for column in sorted(unnamed, key=rank):
            before = self.of_column.get(column - 1, "")
            role, reason = roles[column], "its cells name measures" if roles[column] == "item" else "its cells are units"
            if before in (*NAMES, "item") and self._are_staggered(column - 1, column):
                role, reason = before, "it goes on with the column before it"
            elif not role:
                role = self._kind_of(column)
                reason = "some of its cells name measures" if role == "item" else f"its cells read as names of a {role}"
                is_a_second_name = before == "stock" and self.grid.headers[column] in ([], self.grid.headers[column - 1])
                if self.columns_of(role) and not (role == "stock" and is_a_second_name and proposal.sheet.printed):
                    role = ""
            elif self.columns_of(role) and not (role == "unit" and self._holds_multiples(column)):
                role = ""
            self.take(column, role, reason) if role else self.leave(column)

    def _are_staggered(self, outer: int, inner: int) -> bool:
        pairs = ((label_of(self.grid.cells[row][outer]), label_of(self.grid.cells[row][inner])) for row in self.grid.body)
        return not any(first and second and first != second for first, second in pairs)

    def _holds_multiples(self, column: int) -> bool:
        """Beside a column of units. Either of the two may come first."""
        columns = (column, *self.columns_of("unit"))
        return any(not any(meaning(text).unit.tonnes for text in self.proposal.texts_in(own)) for own in columns)

    def _kind_of(self, column: int) -> str:
        """What its names are of. Empty where it is to be used only if it tells rows apart."""
        proposal, texts = self.proposal, self.proposal.texts_in(column)
        if column + 1 not in self.of_column and column + 1 in self.grid.headers and self._are_staggered(column, column + 1):
            texts = texts + proposal.texts_in(column + 1)
        named = dimension_in(self.grid.header(column))
        kind = self.given.names_are or kind_of_names(texts, proposal.frame, named if named in ("gear", "region") else "stock")
        if proposal.is_across or proposal.frame.year or "year" not in self.of_column.values():
            is_first = proposal.is_across and not self.columns_of("item") and not self.columns_of("stock")
            has_measures = named not in ("gear", "region") and any(meaning(text).measure for text in texts[:500])
            return "item" if is_first and has_measures else kind
        names_stocks = named == "stock" and not self.columns_of("stock") and self._adds_names(column)
        return kind if names_stocks or self.given.names_are or any(map(kind_of_name, texts)) else ""

    def _adds_names(self, column: int) -> bool:
        """Whether it says more than the columns of names that are already known."""
        known = [own for own, role in self.of_column.items() if role in NAMES]
        rows = [own for row in self.grid.body if (text := label_of((own := self.grid.cells[row])[column])) and not is_total(text)]
        return len({tuple(own[c] for c in (*known, column)) for own in rows}) > len({tuple(own[c] for c in known) for own in rows})

    def _place_rows(self) -> None:
        proposal, grid = self.proposal, self.grid
        rows = {role: list(names) for role, names in self.given.rows.items()}
        stated = {row for names in rows.values() for name in names for row in grid.rows_named(name)}
        figures = [column for column in grid.columns if column not in self.of_column]
        for row in (own for own in grid.header_rows if own not in stated):
            role, reason = self._role_of_row(row, [label_of(grid.cells[row][column]) for column in figures], rows)
            rows.setdefault(role, []).append(name := self._name_of_row(row))  # type: ignore[arg-type]
            proposal.reasons[f"row {name}"] = reason
        proposal.set("rows", rows)

    def _role_of_row(self, row: int, texts: list[str], taken: dict[Role, list[str]]) -> tuple[str, str]:
        frame, grid, labels = self.proposal.frame, self.grid, set(texts) - {""}
        if row == frame.year_row:
            return "year", "it holds years"
        is_another_calendar = len(labels) == len(texts) > 1 and all(any(map(str.isdigit, text)) for text in texts)
        if numbers_the_columns(texts) and row != grid.header_rows[0] or numbers_the_columns(grid.cells[row]) or (
            frame.year_row is not None and row < frame.year_row and is_another_calendar
        ):
            return "nothing", "it numbers the columns"
        if len(set(map(period_named, labels)) - {""}) > 1 and all(period_named(own) or is_total(own) for own in labels):
            is_plain = all(meaning(own).unit == Unit() and meaning(own).measure in ("", "count") for own in labels)
            if is_plain:
                return "month", "it names months"
        anchor = -1 if frame.year_column is None else frame.year_column
        corners = {own: line_of(grid.cells[own][: anchor + 1]) for own in grid.header_rows}
        is_over_labels = any(grid.cells[row][column] != "" and self.proposal.sample(column) for column in self.of_column if column != anchor)
        corner = corners[row]
        if not corner or is_over_labels or has(corner, "labels.year", "labels.date") and not all(map(when, labels)) or list(corners.values()).count(corner) > 1:
            return "item", "it heads the figures"
        kind = (meaning(corner).dimension or dimension_in(corner)).replace("name", "stock").replace("fleet", "gear")
        has_items = any(has(own, "labels.year") and not all(map(is_figure, labels)) for own in corners.values() if own != corner)
        if kind == "unit" or (kind in NAMES and kind not in taken and any(map(is_a_name, labels)) or kind == "region"):
            return kind.replace("country", "region"), f"it starts with {corner!r}"
        is_alone = sum(map(bool, corners.values())) == 1
        if is_alone or (not has_items and any(meaning(own).measure not in ("", "count") for own in labels)):
            return "item", "it heads the figures"
        return "nothing", NOT_NEEDED

    def _name_of_row(self, row: int) -> str:
        """Words serve next year's edition better than a number, as lines may be added above."""
        sheet, number = self.proposal.sheet, self.grid.numbers[row]
        cells = sheet.rows[row] if row < len(sheet.rows) else []
        words = (text for text in map(label_of, cells[:20]) if is_words(text) and not when(text) and len(text) < 40)
        named = next((text for text in words if row_named(sheet, text) == row), "")
        return named or (number if len(number.partition("/")[0]) < 4 else f"row {number}")


def numbers_the_rows(proposal: Proposal, column: int) -> bool:
    texts = [text.rstrip(".") for text in map(label_of, proposal.sample(column)) if not is_total(text)]
    return len(texts) > 2 and texts == [str(number + 1) for number in range(len(texts))]


def _is_a_period(text: str) -> bool:
    return bool(months_of(period_in(text))) or is_total(text)
