"""Stop where a word that is not known stands for a measure or a unit, and leave a blank for it."""

from catchbook._books.findings import Cure
from catchbook._books.language.meanings import meaning
from catchbook._books.propose.captions import captions, kind_of_names
from catchbook._books.propose.items import NOTHING, Item
from catchbook._books.propose.measures import NOT_UNDERSTOOD, Measures
from catchbook._books.propose.proposal import Proposal
from catchbook._remarks import first_few
from catchbook._settings.book import BLANK
from catchbook._settings.errors import shortened


def _blanks(items: list[Item]) -> Cure:
    return {"labels": {key: {"measure": BLANK} for item in items for key in item.entries}}


def ask_for_a_measure(measures: Measures, rows: list[Item]) -> None:
    """No word in the table says what its figures are. That stops the book only if no other table is read."""
    proposal = measures.proposal
    unknown = [item for item in (*rows, *measures.items) if item.reason == NOT_UNDERSTOOD and item.text]
    if not unknown and any(item.measure == NOTHING for item in measures.items) and not rows:
        return
    proposal.is_bare, texts = True, [item.text for item in unknown]
    has = (
        f"the headers {first_few(texts, 6)}"
        if texts
        else repr(shortened(" ".join(captions(proposal.frame)) or "no title", 100))
    )
    sentence = f"no header or title says that its figures are catch, effort, an index or money: it has {has}."
    cures: list[Cure] = []
    blanks: Cure = {"measure": BLANK}
    if len(unknown) > 1:
        sentence += (
            " Give each its measure. If all are of one, set `measure`, and `names_are` for what they name."
        )
        blanks = _blanks(unknown) if len(unknown) < 8 else blanks | {"names_are": BLANK}
    is_plain = not rows and not any(own.role == "part" and own.header for own in proposal.layout.down)
    if is_plain and len(unknown) > 1 and measures.has_stocks and measures.are_versions(unknown):
        cures = [{"columns": {"catch": [next(iter(item.entries))]}} for item in unknown[:3]]
    elif (
        is_plain
        and len(unknown) > 1
        and (measures.are_of_one_size(unknown) or all(own.kind == "part" for own in unknown))
    ):
        kind = (
            "part"
            if unknown[0].kind == "part"
            else kind_of_names(texts, proposal.frame, "region" if measures.has_stocks else "gear")
        )
        kinds = [kind] if measures.has_stocks or kind == "part" else dict.fromkeys([kind, "stock"])
        cures = [{"measure": "catch", "names_are": own} for own in kinds]
    elif is_plain and len(unknown) < 2:
        cures = [{"measure": "catch"}]
    proposal.ask("no measure", proposal.sheet.title, sentence, blanks, cures)


def ask_for_what_is_left_out(measures: Measures) -> None:
    """The one item with a word for catch in it may be only one of many catches."""
    unknown = [item for item in measures.items if item.reason == NOT_UNDERSTOOD]
    catches = [item for item in measures.items if item.measure == "catch"]
    named = [item for item in catches if not item.stands_alone and meaning(item.text).name]
    if not catches or len(named) < len(catches) or any(item.is_given for item in catches):
        return
    weighed = [item for item in unknown if item.unit.tonnes and item.unit == catches[0].unit]
    is_most = 2 * len(unknown) > len(measures.items) and not catches[0].unit.tonnes
    if asked := unknown if is_most else weighed:
        sentence = (
            f"{catches[0].text!r} is read as catch, but {first_few([own.text for own in asked], 4)} is not understood."
            " Give each its measure, such as `catch` or `nothing`."
        )
        measures.proposal.ask("most figures left out", measures.place(asked[0]), sentence, _blanks(asked))


def ask_for_units(proposal: Proposal) -> None:
    """It stops only the stocks whose catch has no known weight."""
    if not (unknown := proposal.unknown_units):
        return
    catches = [
        own
        for own in proposal.extraction.series
        if own.key.measure in ("catch", "discards") and not own.total_over
    ]
    bare = [own for own in catches if not own.has_unit]
    is_all = len(bare) == len(catches) and len(set(unknown.values())) == 1 or "" in unknown
    blanks: Cure = {"unit": BLANK} if is_all else {"labels": {key: {"unit": BLANK} for key in unknown}}
    sentence = (
        f"the catch seems to be in {first_few(list(map(repr, dict.fromkeys(unknown.values()))), 3)}, which is no weight that"
        " is known. Set `unit` to what a figure of 1 weighs, as in `unit: t` or `unit: 37.32 kg`."
    )
    stocks = dict.fromkeys(own.key.stock for own in bare) if not is_all else {}
    for stock in stocks or [""]:
        proposal.ask(
            "unit not known",
            ", ".join(filter(None, (proposal.sheet.title, stock))),
            sentence,
            blanks,
            stock=stock,
        )
