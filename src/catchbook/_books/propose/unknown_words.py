"""Stop where a word that is not known stands for a measure or a unit, and leave a blank for it."""

from catchbook._books.findings import Cure
from catchbook._books.language.matching import YEAR_IN_TEXT
from catchbook._books.language.meanings import dimension_after_by, is_a_country, kind_of_name, meaning_of
from catchbook._books.propose.breakdowns import MOST_MEASURES
from catchbook._books.propose.captions import caption_unit, captions, kind_of_names, words_on_units
from catchbook._books.propose.items import NOTHING, Item
from catchbook._books.propose.measures import NOT_UNDERSTOOD, Measures
from catchbook._books.propose.proposal import Proposal
from catchbook._books.propose.roles import guessed_stocks
from catchbook._remarks import first_few
from catchbook._settings.book import BLANK
from catchbook._settings.errors import shortened


def _blanks(items: list[Item]) -> Cure:
    return {"labels": {key: {"measure": BLANK} for item in items for key in item.entries}}


def ask_for_a_measure(measures: Measures, rows: list[Item]) -> None:
    """Ask what the figures are, where no word says. That stops the book only if no other table is read."""
    proposal = measures.proposal
    unknown = [item for item in (*rows, *measures.items) if item.reason == NOT_UNDERSTOOD and item.text]
    if not unknown and any(item.measure == NOTHING for item in measures.items) and not rows:
        return
    proposal.has_no_measure, texts = True, [item.text for item in unknown]
    title = shortened(" ".join(captions(proposal.frame)) or "no title", 100)
    sentence = says_no_measure(f"the headers {first_few(texts, 6)}" if texts else repr(title))
    blanks: Cure = {"measure": BLANK}
    if len(unknown) > 1:
        sentence += (
            " Give each its measure. If all are of one, set `measure`, and `names_are` for what they name."
        )
        blanks = _blanks(unknown) if len(unknown) < 8 else blanks | {"names_are": BLANK}
    # Rows that are not understood may be of money or of counts, which must not be added to tonnes.
    has_unknown_rows = rows or any(axis.role == "part" and axis.header for axis in proposal.layout.down)
    cures = [] if has_unknown_rows else _as_catches(measures, unknown)
    proposal.ask("no measure", proposal.sheet.title, sentence, blanks, cures)


def says_no_measure(words: str) -> str:
    """Return the sentence that a table with these words names no measure."""
    return f"no header or title says that its figures are catch, effort, an index or money: it has {words}."


def _as_catches(measures: Measures, columns: list[Item]) -> list[Cure]:
    """Return the cures that read these columns as catch, in the ways that their figures allow."""
    if len(columns) < 2:
        return [{"measure": "catch"}]
    if any(YEAR_IN_TEXT.search(column.text) for column in columns):
        return []
    if measures.has_stocks and measures.are_versions(columns):
        return [{"columns": {"catch": [next(iter(item.entries))]}} for item in columns[:3]]
    if not measures.are_of_one_size(columns) and not all(column.kind == "part" for column in columns):
        return []
    if columns[0].kind == "part":
        return [{"measure": "catch", "names_are": "part"}]
    texts, frame = [item.text for item in columns], measures.proposal.frame
    kinds = [kind_of_names(texts, frame, "region" if measures.has_stocks else "gear")]
    kinds += [] if measures.has_stocks else ["stock"]
    return [{"measure": "catch", "names_are": kind} for kind in dict.fromkeys(kinds)]


def ask_before_adding(measures: Measures) -> None:
    """Ask before items with unknown words are added up as regions, beside a column of stocks."""
    proposal = measures.proposal
    titled = {"gear", "region"} & set(map(dimension_after_by, captions(proposal.frame)))
    if not measures.has_stocks or titled or proposal.given.names_are:
        return
    catches = [item for item in measures.items if item.measure == "catch"]
    # In a column that says what is measured, a weight does not show a catch.
    unknown = [
        item
        for item in catches
        if item.takes_default or not (measures.are_columns or meaning_of(item.text).measure)
    ]
    unknown = [item for item in unknown if item.name and not item.is_given]
    if len(catches) < 2 or not unknown or any(map(_shows_parts, catches)) or proposal.is_refused:
        return
    stocks = [axis.place for axis in proposal.layout.down if axis.role == "stock" and axis.place >= 0]
    are_guessed = guessed_stocks(proposal, stocks)
    # Many columns are parts of one catch if one weight is stated for all.
    are_parts = measures.are_columns and len(catches) > MOST_MEASURES and _has_one_weight(proposal)
    if are_guessed or not are_parts:
        sentence = (
            f"{first_few([item.text for item in unknown], 4)} would be added up, but no word shows that all"
            " are catches of the stock in their row. Give each its measure. If they are regions, gears or"
            " stocks, set `names_are`."
        )
        may_be_regions = measures.are_columns and unknown == catches and not are_guessed
        cures = _as_catches(measures, unknown) if may_be_regions else []
        proposal.ask("not understood", measures.place(unknown[0]), sentence, _blanks(unknown), cures)


def ask_about_the_unweighed(measures: Measures) -> None:
    """Ask about the items that name no weight, beside one that does.

    Beside "Cod (kg)", a bare "Hake" may be in kg or in tonnes, and another word may be anything.
    """
    proposal, catches = measures.proposal, [item for item in measures.items if item.measure == "catch"]
    weighed = [item for item in catches if item.unit.tonnes and not item.is_total]
    if not weighed or _has_one_weight(proposal) or proposal.given.names_are or proposal.is_refused:
        return
    bare = [item for item in catches if item.takes_default and not (item.unit.tonnes or "unit" in item.given)]
    unknown = [item for item in bare if not _shows_parts(item)]
    needs_a_unit = weighed[0].unit.to_tonnes != 1
    if asked := bare if needs_a_unit else unknown:
        sentence = (
            f"{weighed[0].text!r} is read as catch, but {first_few([item.text for item in asked], 4)} names"
            " no weight. If it is a catch too, describe it as the others are, with its name and its unit."
            " If not, give its measure, or `nothing`."
        )
        unit = {"unit": BLANK} if needs_a_unit else {}
        labels = {
            key: ({"measure": BLANK} if item in unknown else {}) | unit
            for item in asked
            for key in item.entries
        }
        proposal.ask("not understood", measures.place(asked[0]), sentence, {"labels": labels})


def _has_one_weight(proposal: Proposal) -> bool:
    """Whether the user, the title or a column of units states a weight for the whole table."""
    has_units = any(axis.role == "unit" for axis in proposal.layout.down)
    return bool(
        proposal.given.unit or has_units or caption_unit(words_on_units(proposal), "catch").unit.tonnes
    )


def _shows_parts(item: Item) -> bool:
    """Whether an item shows that the catch is in parts: it is a total, a month, a code or a known name."""
    is_known = kind_of_name(item.name) or is_a_country(item.name) or item.name[:1].isdigit()
    return bool(item.is_total or item.period or is_known)


def ask_for_what_is_left_out(measures: Measures) -> None:
    """Ask about the items left out, where the one with a word for catch may be only one of many catches."""
    unknown = [item for item in measures.items if item.reason == NOT_UNDERSTOOD]
    catches = [item for item in measures.items if item.measure == "catch"]
    named = [item for item in catches if not item.stands_alone and meaning_of(item.text).name]
    # Beside the months, a column such as "Tonnage" may be a vessel's.
    months = [item for item in measures.items if item.period and item.measure == NOTHING]
    if len(months) >= 12 and len(catches) == 1 and catches[0].reason == "its header names an amount":
        unknown, named = months, catches
    if not catches or len(named) < len(catches) or any(item.is_given for item in catches):
        return
    weighed = [item for item in unknown if item.unit.tonnes and item.unit == catches[0].unit]
    is_most = 2 * len(unknown) > len(measures.items) and not catches[0].unit.tonnes
    if asked := unknown if is_most else weighed:
        sentence = (
            f"{catches[0].text!r} is read as catch, but {first_few([item.text for item in asked], 4)} is not"
            " understood. Give each its measure, such as `catch` or `nothing`."
        )
        measures.proposal.ask("most figures left out", measures.place(asked[0]), sentence, _blanks(asked))


def ask_for_units(proposal: Proposal) -> None:
    """Ask for the weight of a unit that is not known. That stops only the stocks whose catch is in it."""
    if not (unknown := proposal.unknown_units):
        return
    lines = (line for line in proposal.extraction.series if not line.total_over)
    catches = [line for line in lines if line.key.measure in ("catch", "discards")]
    bare = [line for line in catches if not line.has_unit]
    words = [*dict.fromkeys(map(repr, unknown.values()))]
    is_of_all = "" in unknown or (len(bare) == len(catches) and len(words) == 1)
    blanks: Cure = {"unit": BLANK} if is_of_all else {"labels": {key: {"unit": BLANK} for key in unknown}}
    sentence = (
        f"the catch seems to be in {first_few(words, 3)}, which is no weight that is known. Set `unit` to"
        " what a figure of 1 weighs, as in `unit: t` or `unit: 37.32 kg`."
    )
    stocks = [] if is_of_all else [*dict.fromkeys(line.key.stock for line in bare)]
    for stock in stocks or [""]:
        place = ", ".join(filter(None, (proposal.sheet.title, stock)))
        proposal.ask("unit not known", place, sentence, blanks, stock=stock)
