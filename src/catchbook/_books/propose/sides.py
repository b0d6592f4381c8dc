"""Decide the items of a table's two sides, its rows and its columns, together.

Only one side need name the measures: under a column "Catch", the rows may be bare names.
"""

import re
from statistics import median

from catchbook._books.data_model import MONEY_MEASURES
from catchbook._books.extract.layout import NAMES, Axis
from catchbook._books.language.matching import BRACKETS, COMMON, has_word, normalize_text, word_pattern
from catchbook._books.language.meanings import kind_of_name, meaning_of, names_animals
from catchbook._books.propose.captions import caption_measure, caption_unit, captions
from catchbook._books.propose.companions import pair_companions
from catchbook._books.propose.fates import assign_fates
from catchbook._books.propose.item_names import name_items
from catchbook._books.propose.items import FAMILY, NOTHING, Item, items_along
from catchbook._books.propose.measures import Measures
from catchbook._books.propose.neighbours import read_together
from catchbook._books.propose.proposal import Proposal
from catchbook._books.propose.repeated_rows import headings_tell_rows_apart
from catchbook._books.propose.unknown_words import (
    ask_about_the_unweighed,
    ask_before_adding,
    ask_for_a_measure,
    ask_for_what_is_left_out,
)

_CODE = re.compile(r"[A-Z]{2,}[A-Z\d]*([_.\- ][A-Za-z\d]+)+|[A-Za-z]{1,4}_?\d+").fullmatch
# An index is mostly scaled to about 1, or is kilos a hook or an hour.
_USUAL_INDEX = 20
_AS_MEASURE = FAMILY | {"other": NOTHING, "count": "effort", "amount": "catch"}


class Sides:
    """The items of a table's `rows` and `columns`, each with its measure and its name decided.

    `default` is the measure of the figures whose labels name none.
    """

    def __init__(self, proposal: Proposal) -> None:
        self.proposal, self.layout = proposal, proposal.layout
        self.rows = items_along(proposal, self.layout.down, headings_tell_rows_apart(proposal))
        self.columns = items_along(proposal, self.layout.across, True)
        self.all = [*self.rows, *self.columns]
        titled = proposal.given.measure or caption_measure(proposal.frame)
        self.default = _AS_MEASURE.get(titled, titled)
        if not proposal.is_across:
            self._find_the_figures()
        rows_name_measures, columns_name_measures = _name_measures(self.rows), _name_measures(self.columns)
        has_money = any(item.measure in MONEY_MEASURES for item in self.columns)
        if columns_name_measures:
            for item in self.rows:
                # A unit serves the columns' measures, unless it shows that a row of catch is of money.
                if item.is_a_unit and item.measure != NOTHING and (has_money or not item.unit.currency):
                    item.measure = item.measure if item.is_given else ""
        if not (self.default or rows_name_measures or columns_name_measures):
            self.default = self._measure_of_bare_names()
        self._decide(self.layout.down, self.rows, columns_name_measures)
        self._decide(self.layout.across, self.columns, rows_name_measures)
        if self.default in ("", *MONEY_MEASURES) and any(
            item.unit.tonnes and not item.measure for item in self.all
        ):
            self.default = "catch"
        if not self.default and all(item.measure in ("", NOTHING) for item in self.all):
            ask_for_a_measure(Measures(proposal, self.layout.across, self.columns, ""), self.rows)

    def _decide(self, axes: list[Axis], side: list[Item], other_side_names: bool) -> None:
        """Decide the measures and names of one side. `other_side_names` says if the other names measures."""
        items = [item for item in side if item.measure or (item.lines and not item.is_a_unit)]
        default = (
            "catch" if other_side_names and self.default in ("", NOTHING, *MONEY_MEASURES) else self.default
        )
        if any(item.is_total or kind_of_name(item.name) == "stock" for item in items if not item.measure):
            default = default or "catch"
        read_together(items, bool(caption_unit(captions(self.proposal.frame), "catch").unit.tonnes))
        assign_fates(self.proposal, items)
        pair_companions(items, default)
        measures = Measures(self.proposal, axes, items, default)
        measures.decide()
        name_items(measures)
        ask_for_what_is_left_out(measures)
        ask_before_adding(measures)
        ask_about_the_unweighed(measures)
        for item in items:
            if item.index and item.index.measure not in ("index", "cpue"):
                item.leave_out("its index is not used")
            if item.takes_default:
                self.default = self.default or default

    def _find_the_figures(self) -> None:
        """Leave out the columns that hold no figures to read.

        A lone column headed "Value" has them all, where the rows say what they are.
        """
        free = [item for item in self.columns if not item.is_given]
        values = [item for item in free if word_pattern("figures").fullmatch(normalize_text(item.text))]
        others = [item for item in self.columns if item not in values]
        are_weighed = any(item.measure in ("catch", "amount") or item.unit.tonnes for item in others)
        if len(values) == 1 and (not others or (self.rows and not are_weighed)):
            for item in others:
                item.leave_out("another column has the figures")
            values[0].measure, values[0].name, values[0].lines = "", "", []
            return
        is_named_otherwise = any(axis.role in (*NAMES, "month") for axis in self.layout.across)
        if len(self.columns) > 1:
            for item in free:
                column = self.layout.columns[item.places[0]]
                if item.may_be_catch and word_pattern("supplies").fullmatch(
                    normalize_text(BRACKETS.sub("", item.name))
                ):
                    item.leave_out("it is no catch, effort, index or money")
                elif not item.text and not is_named_otherwise:
                    item.leave_out("it has no header")
                elif not item.measure and not item.name and self.proposal.column(column).numbers_the_rows:
                    item.leave_out("it numbers the rows")

    def _measure_of_bare_names(self) -> str:
        """Guess the measure of a table in which no word gives one, or return "".

        It is catch if the names are of fish or of fleets, and an index if the figures are small and headed by
        codes such as JPN_LL.
        """
        proposal, frame = self.proposal, self.proposal.frame
        items = [item for item in self.all if item.measure != NOTHING and item.name]
        axes = [axis for axis in (*self.layout.down, *self.layout.across) if axis.role in NAMES]
        subject = meaning_of(frame.subject).name
        # Such a title says what the table is of, in words that are not known.
        title_counts = (
            proposal.sheet.printed or frame.year or items or not COMMON.search(normalize_text(frame.title))
        )
        if (
            subject
            and kind_of_name(subject) != "stock"
            and title_counts
            and not has_word(subject, "versions")
        ):
            return ""
        names = [item.name for item in items] or [text for axis in axes for text in axis.texts[:200]]
        is_headed = any(
            meaning_of(axis.header).dimension or has_word(axis.header, "labels.stock") for axis in axes
        )
        if (is_headed and not items) or any(map(kind_of_name, names)) or names_animals(names):
            proposal.is_unheaded = True
            return "catch"
        if items and not axes and not self.rows and all(_CODE(item.lines[-1]) for item in items):
            measures = Measures(proposal, self.layout.across, items, "")
            figures = (list(filter(None, measures.figures(item)[0])) for item in items)
            small = [row for row in figures if row and median(row) < _USUAL_INDEX and sum(row) % 1]
            proposal.is_unheaded = 2 * len(small) >= len(items)
        return "index" if proposal.is_unheaded else ""


def _name_measures(items: list[Item]) -> bool:
    return any(item.measure not in ("", NOTHING) or item.unit.tonnes for item in items)
