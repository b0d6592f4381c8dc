"""All the books of an assessment, read together and divided among the stocks."""

import unicodedata
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TextIO

from catchbook._books import remarks
from catchbook._books.combine.book import Track, book_of, read_series
from catchbook._books.combine.breakdowns import count_once, without_all_species
from catchbook._books.combine.editions import join_editions
from catchbook._books.combine.ids import stock_ids
from catchbook._books.combine.index_seasons import even_out_seasons
from catchbook._books.combine.money_periods import weigh_periods
from catchbook._books.combine.odd_trips import remark_on_trips
from catchbook._books.combine.samples import set_samples_apart
from catchbook._books.combine.spreads import with_spreads_as_cvs
from catchbook._books.combine.stocks import MONEY, Stock
from catchbook._books.detect.tables import no_catch
from catchbook._books.extract.series import SAMPLED, Findings, Key
from catchbook._files import cell_text, csv_text
from catchbook._problems import InputError
from catchbook._remarks import DOUBT, Remark, sentences
from catchbook._settings.book import BookSettings, how_to_set

UNNAMED = "stock"


@dataclass
class Shelf:
    """Stocks by name. `remarks` are about the books as a whole; each stock has its own too."""

    stocks: dict[str, Stock]
    remarks: list[Remark]

    def all_remarks(self) -> list[str]:
        """Their sentences, folded stock by stock. Revisions are all listed."""
        lines = sentences(self.remarks)
        for name, stock in self.stocks.items():
            own = sentences(remark for remark in stock.remarks if remark not in self.remarks)
            lines += [text if name in text or name == UNNAMED else f"{name}: {text}" for text in own]
            for row in stock.revisions:
                what = str(Key(*(row[field] for field in Key._fields)))
                lines.append(remarks.REVISED(what=what, **row).text)
        return list(dict.fromkeys(lines))

    def write_csv(self, out: TextIO) -> None:
        """One row a stock and year, and a gear and region where the books have them."""
        ids = stock_ids(self.stocks)
        tables = {name: stock.columns() for name, stock in self.stocks.items()}
        found = dict.fromkeys(h for table in tables.values() for columns in table.values() for h in columns)
        # Indices keep the books' order, as a setting may mean the first of them.
        indices = [header for header in found if header.startswith("index")]
        headers = ["catch", "effort", *indices, *sorted(found.keys() - {"catch", "effort", *indices})]
        places = {place for table in tables.values() for place in table}
        labels = [label for i, label in enumerate(("gear", "region")) if any(place[i] for place in places)]
        labels += ["name"] if any(name != known for name, known in ids.items()) else []
        out.write(csv_text([], ["stock", "year", *headers, *labels]))
        for name, table in tables.items():
            for (gear, region), columns in sorted(table.items()):
                texts = {"gear": gear, "region": region, "name": name}
                # The labels are quoted once, not on each of a large export's two million rows.
                ending = csv_text([], ["-", *(texts[label] for label in labels)])[2:]
                years = sorted(set().union(*columns.values()))
                cells = [_cells(columns.get(header), years) for header in headers]
                rows = zip([ids[name]] * len(years), map(str, years), *cells, strict=True)
                out.write(ending.join(map(",".join, rows)) + ending)


def _cells(figures: dict[int, Any] | None, years: list[int]) -> list[str]:
    values = list(map(figures.get, years)) if figures else [None] * len(years)
    texts = {v: csv_text([], [v])[:-1] if isinstance(v, str) and v else cell_text(v) for v in set(values)}
    return list(map(texts.__getitem__, values))


def read_shelf(
    paths: dict[str, Path],
    descriptions: dict[str, list[BookSettings]] | None = None,
    aliases: dict[str, str] | None = None,
    keep_going: bool = False,
) -> Shelf:
    """Read the books in `paths`, keyed by the names that messages use. Raises with every problem found.

    With `keep_going`, problems that each concern a single stock are left with those stocks instead.
    """
    descriptions, findings, read = descriptions or {}, Findings(), {}
    for name, path in paths.items():
        try:
            read[name] = read_series(path, name, descriptions.get(name, []), aliases or {}, findings)
        except InputError as error:
            findings.problems |= dict.fromkeys(error.problems, "")
    set_samples_apart(list(read.values()), findings)
    for own in read.values():
        remark_on_trips(own, findings)
    indices = [series for own in read.values() for series in own if series.key.measure == "index"]
    books = [
        book_of(name, with_spreads_as_cvs(own, indices, findings), descriptions.get(name, []), findings)
        for name, own in read.items()
    ]
    stated = {name for name, own in descriptions.items() if any(d.edition is not None for d in own)}
    tracks, revisions = join_editions(books, findings, stated)
    stocks = _divide(without_all_species(tracks, findings), findings) if len(books) == len(paths) else {}
    for row in revisions:
        key = Key(*(row[name] for name in Key._fields))
        owners = [stocks[key.stock]] if key.stock in stocks else stocks.values()
        for stock in owners:
            if stock.tracks.get(key._replace(stock=stock.name)) is tracks[key]:
                stock.revisions.append(row)
    editions = {book.name: book.edition for book in books}
    for stock in stocks.values():
        count_once(stock, editions, stated, findings)
        weigh_periods(stock)
        even_out_seasons(stock)
    if any(not keep_going or name not in stocks for name in findings.problems.values()):
        raise InputError(*findings.problems)
    for text, name in findings.problems.items():
        stocks[name].problems.append(text)
    general = []
    for remark, name, file in findings.remarks:
        if name in stocks:
            stocks[name].remarks.append(remark)
            continue
        # A doubt is settled stock by stock, so it is only the stocks'.
        general += [] if remark.weight == DOUBT else [remark]
        for stock in stocks.values() if file and not name else ():
            if any(series.sheet.file == file for track in stock.tracks.values() for series in track.sources):
                stock.remarks.append(remark)
    for stock in stocks.values():
        stock.remarks = list(dict.fromkeys([*stock.remarks, *stock.jumps(), *stock.spreads_without_index()]))
    return Shelf(stocks, [*dict.fromkeys(general), *_lookalikes(list(stocks))])


def _lookalikes(names: list[str]) -> list[Remark]:
    by_letters = defaultdict(list)
    for name in names:
        by_letters["".join(filter(str.isalnum, unicodedata.normalize("NFKD", name.casefold())))].append(name)
    return [
        remarks.LOOKALIKES(names=" and ".join(map(repr, alike)))
        for alike in by_letters.values()
        if len(alike) > 1
    ]


def _divide(tracks: dict[Key, Track], findings: Findings) -> dict[str, Stock]:
    """Give each track to its stock. Effort and money that name none are shared."""
    stocks: dict[str, Stock] = {}
    for key in tracks:
        if key.measure == "catch":
            stocks.setdefault(key.stock or UNNAMED, Stock(key.stock or UNNAMED))
    unnamed_tables = {
        (s.sheet.file, s.table) for k, t in tracks.items() if k[:2] == ("catch", "") for s in t.sources
    }
    shared: dict[str, dict[Key, Track]] = defaultdict(dict)
    orphans: dict[str, list[Track]] = defaultdict(list)
    for key, track in tracks.items():
        source = track.sources[0]
        owner = key.stock or (UNNAMED if (source.sheet.file, source.table) in unnamed_tables else "")
        if owner in stocks:
            stocks[owner].tracks[key._replace(stock=owner)] = track
        elif owner and stocks and key.measure in SAMPLED.values():
            findings.remark(remarks.SAMPLE_WITHOUT_CATCH(source.sheet.title, stock=owner))
        elif owner or not stocks:
            orphans[owner].append(track)
        elif (
            key.measure in ("effort", SAMPLED["effort"], *MONEY)
            and key.measure != "value"
            or len(stocks) == 1
        ):
            shared[key.measure][key] = track
        elif not any(key.measure == "index" and series.is_cpue for series in track.sources):
            cure = how_to_set("stock", "NAME")
            findings.problem(
                f"{source.place(0)}: which stock is this {key.measure} for? Add a stock column, or {cure}."
            )
        else:
            findings.remark(remarks.CPUE_WITHOUT_STOCK(source.sheet.title, header=source.label))
    for name, own in orphans.items():
        sources = [series for track in own for series in track.sources]
        if not stocks:
            header = sources[0].sheet.rows[max(sources[0].rows[0] - 1, 0)]
            findings.problem(
                no_catch(sources[0].sheet.title, [*map(str, header), *(s.label for s in sources)])
            )
        else:
            findings.problem(
                f"{sources[0].place(0)}: {name!r} has {sources[0].key.measure} but no catch in any book. Add"
                " its catch; or, if it has another name there, join the two with `aliases`; or set"
                " `names_are` for this book if it is a gear or a region."
            )
    _share(shared, stocks, findings)
    return stocks


def _homes(track: Track) -> list[set[tuple]]:
    """The tables that a track stands in, then the files."""
    return [{(s.sheet.file, s.table) for s in track.sources}, {(s.sheet.file,) for s in track.sources}]


def _share(shared: dict[str, dict[Key, Track]], stocks: dict[str, Stock], findings: Findings) -> None:
    """A fleet's figures serve the stocks in their table; else those in their file; else all."""
    takers = {
        measure: {name for name, stock in stocks.items() if not stock.of(measure)} for measure in shared
    }
    for measure, own in shared.items():
        for key, track in own.items():
            served = list(stocks.values())
            for level, homes in enumerate(_homes(track)):
                if near := [
                    s
                    for s in served
                    if any(homes & _homes(t)[level] for t in s.of("catch", SAMPLED["catch"]).values())
                ]:
                    served = near
                    break
            for stock in (stock for stock in served if stock.name in takers[measure]):
                stock.tracks[key._replace(stock=stock.name)] = track
                if len(served) > 1:
                    sheet = track.sources[0].sheet
                    findings.remark(remarks.SHARED(sheet.title, what=str(key), stock=stock.name), stock.name)
