"""Write the description of a table of lengths, and ask where only the user can know."""

from catchbook._books import remarks
from catchbook._books.extract.grid import label_of, row_named
from catchbook._books.extract.lengths import headings_in
from catchbook._books.findings import Cure
from catchbook._books.language.dates import parse_year
from catchbook._books.language.lengths import (
    length_role,
    length_unit,
    may_be_count_header,
    unknown_length_unit,
)
from catchbook._books.language.matching import has_word
from catchbook._books.language.meanings import (
    is_total,
    kind_of_name,
    meaning_of,
    name_beside_total,
    names_animals,
)
from catchbook._books.language.numbers import is_figure, is_words, proven_decimal_mark
from catchbook._books.language.periods import period_named
from catchbook._books.propose.frames import columns_named, only_year_in
from catchbook._books.propose.length_roles import OF_A_TRIP, LengthTable, says_total
from catchbook._remarks import first_few
from catchbook._settings.book import Matcher
from catchbook._settings.folder import yaml_line

NOT_NEEDED = "the lengths do not need it"
_FEW_LABELS = 12


def describe_lengths(table: LengthTable) -> None:
    """Turn the roles that were guessed for a table of lengths into its settings."""
    grid, sheet, roles = table.grid, table.sheet, table.roles
    _ask_about_columns(table)
    asked = [*_find_counts(table), *_ask_about_surveys(table)]
    if "sample_size" in roles and (trips := [place for role in OF_A_TRIP for place in table.fitting[role]]):
        roles.setdefault("part", trips[:1])
    if "length" in table.across and any(has_word(text, "lengths.middle") for text in table.words_on_lengths):
        table.across["mid_length"] = table.across.pop("length")
    if not table.counts:
        # Of one fish, ML is the mantle's length, and a width is its body's.
        table.roles = {role.removeprefix("mid_"): places for role, places in roles.items() if role != "width"}
    table.set("range", sheet.cell_range)
    table.set(
        "columns", {role: list(map(table.name_of, places)) for role, places in table.roles.items() if places}
    )
    rows = dict.fromkeys(grid.header_rows, "item") | {row: role for role, row in table.across.items()}
    names = {role: [_name_of(table, row) for row in rows if rows[row] == role] for role in rows.values()}
    table.set("rows", names)
    _mark_labels(table)
    _propose_headings(table)
    unused = [place for place in table.others if place not in (*table.counts, *asked) and grid.headers[place]]
    if unused:
        table.extend("ignore", dict.fromkeys(map(table.name_of, unused), NOT_NEEDED))
        headers = f"{first_few([grid.header(place) for place in unused], 6)} ({NOT_NEEDED})"
        table.remark(remarks.NOT_USED(sheet.title, headers=headers))
    _propose_unit(table)
    if "year" in (*roles, *table.across, *table.settings, table.settings.get("headings")):
        return
    if year := only_year_in(sheet.name) or only_year_in(table.frame.title):
        table.set("year", year, "its title or its sheet names it")
    else:
        sentence = "these lengths have no year. Add a column `year`, or set the book's `year`."
        table.ask("no year", sheet.title, sentence, {})


def _name_of(table: LengthTable, row: int) -> str:
    """Return how `rows` can name a header row: by a word in it, or else by its number."""
    words = filter(is_words, map(label_of, table.sheet.rows[row]))
    name = next((word for word in words if row_named(table.sheet, word) == row), "")
    return name or f"row {table.sheet.number_of(row)}"


def _ask_about_columns(table: LengthTable) -> None:
    """Ask the user if a role's column is missing, or if several columns could have one role."""
    grid, title = table.grid, table.sheet.title
    for role, columns in table.roles.items():
        headers = first_few([grid.header(place) for place in columns or grid.columns], 8)
        if not columns:
            sentence = f"it lacks the column that is named as the `{role}`. The columns found are: {headers}."
            table.ask("no such column", title, sentence, {})
        elif len(columns) > 1 and role not in table.given.columns:
            cures = [{"columns": {role: [table.name_of(column)]}} for column in columns]
            sentence = f"each of {headers} may be the {role.replace('_', ' ')}. Choose one under `columns`."
            table.ask(f"two of {role}", title, sentence, {}, cures)


def _could_count(table: LengthTable, column: int) -> bool:
    """Whether a column may count fish: nothing explains its figures, and each row could be a class."""
    cells, label = table.column(column), meaning_of(header := table.grid.header(column))
    if not cells.is_numeric or any(text[0] == "-" and is_figure(text) for text in cells.texts):
        return False
    is_a_label = label.dimension not in ("", "stock") and table.is_steady(column)
    if label.unit.tonnes or has_word(header, "ages") or is_a_label:
        return False
    is_by_class = not table.repeats_in_a_sample(table.length_columns[0], column)
    if table.has_classes and is_by_class:
        return True
    is_of_one_fish = (
        table.runs_by_ones(column) or has_word(header, "lengths.of_one_fish") or length_unit(header)
    )
    return (table.has_classes or is_by_class) and not is_of_one_fish


def _find_counts(table: LengthTable) -> list[int]:
    """Find the counts in a table where no header plainly names them. Return the columns asked about."""
    if table.counts or not table.length_columns:
        return []
    if not (unknown := [column for column in table.others if _could_count(table, column)]):
        return []
    headers, first, length = list(map(table.grid.header, unknown)), unknown[0], table.length_columns[0]
    if (
        len(unknown) == 1
        and may_be_count_header(headers[0])
        and not any(meaning_of(text).unit.tonnes for text in table.captions)
        and not table.repeats_in_a_sample(length, first)
        # No two fish of a sample have one number.
        and (table.has_classes or table.repeats_in_a_sample(first, length))
    ):
        table.counts = table.roles["count"] = unknown
        return []
    sentence = (
        f"each row may be a class, but no word shows that {first_few(headers, 4)} counts their fish."
        " Name the `count` under `columns`, or set `names_are` if those are gears, regions or stocks."
        " If each row is one fish, list them under `ignore`. If they are catch, set `measure`."
    )
    names = list(map(table.name_of, unknown))
    cures: list[Cure] = [{"columns": {"count": names}}, {"ignore": names}]
    table.ask("no count", table.sheet.title, sentence, {}, cures if len(names) == 1 else [])
    return unknown


def _ask_about_surveys(table: LengthTable) -> list[int]:
    """Ask before a survey's fish are pooled with those of the catch. Return the columns asked about."""
    grid, given, asked = table.grid, table.given, []
    chosen = set(columns_named(grid, given.only))
    for column in (place for place in (*table.others, *table.roles.get("gear", ())) if place not in chosen):
        if column in table.counts or table.column(column).is_numeric:
            continue
        # A column of ids may have a million texts, each of which would be looked up.
        if len(cells := {grid.cells[row][column] for row in table.rows}) > 10 * _FEW_LABELS:
            continue
        ignored, texts = Matcher([] if column in table.others else given.ignore), map(label_of, cells)
        labels = sorted(text for text in texts if text and text not in ignored and not says_total(text))
        surveys = [
            label for label in labels if len(labels) <= _FEW_LABELS and has_word(label, "lengths.surveys")
        ]
        if surveys and (rest := [label for label in labels if label not in surveys]):
            name = table.name_of(column)
            sentence = (
                f"{name} has {surveys[0]!r} beside {first_few([*map(repr, rest)], 4)}. A survey's lengths are"
                " not those of the catch, so choose the rows with `only`. If all are of the catch, list"
                f" {name} under `ignore` to pool them."
            )
            table.ask("survey lengths", table.sheet.title, sentence, {}, [{"only": {name: rest}}])
            asked.append(column)
    return asked


def _mark_labels(table: LengthTable) -> None:
    """Mark the totals, means and sample sizes among the rows, and guess the decimal mark."""
    given, cells = table.given, table.sheet.rows

    def texts_in(columns: list[int]) -> list[str]:
        return sorted(map(label_of, {cells[row][column] for column in columns for row in table.rows}))

    lengths = texts_in(table.length_columns)
    beside = texts_in(
        [places[0] for role, places in table.roles.items() if places and role in ("year", "month")]
    )
    names = [
        places[0] for role, places in table.roles.items() if places and role in ("gear", "region", "sex")
    ]
    words = [text for text in (*lengths, *beside) if is_words(text)]
    sizes = [word for word in words if length_role(word) in ("count", "sample_size") and not is_total(word)]
    if sizes := given.rows.get("sample_size") or sizes:
        table.set("rows", table.settings["rows"] | {"sample_size": sizes})
    table.extend("ignore", {word: "it is no class" for word in words if has_word(word, "averages")})
    if given.totals is True:
        words += [text for text in texts_in(table.roles.get("stock", [])) if not name_beside_total(text)]
        words += [text for column in table.counts if table.across for text in table.grid.headers[column]]
        totals = (
            text for text in (*words, *texts_in(names)) if says_total(text) and text not in given.not_totals
        )
        table.extend("totals", dict.fromkeys(totals, "they have a word for a total"))
    marks = set(map(proven_decimal_mark, (*lengths, *texts_in(table.counts)))) - {""}
    if len(marks) == 1 or (not marks and table.sheet.separator == ","):
        table.guess("decimal", min(marks, default="."), "its figures or its separator show it")


def kind_of_label(text: str) -> str:
    """Return the role that the words of a heading, a title or a sheet's name show, or "" if none."""
    if has_word(text, "lengths.sexes") or period_named(text):
        return "month" if period_named(text) else "sex"
    return (
        "year"
        if parse_year(text)
        else kind_of_name(text) or ("stock" if text and names_animals([text]) else "")
    )


def _propose_headings(table: LengthTable) -> None:
    headings = headings_in(table.grid, table.rows, table.description)
    kinds = set(map(kind_of_label, headings.values())) - {""}
    if len(kinds) == 1 and kinds.isdisjoint((*table.roles, *table.across, "month")):
        table.guess("headings", kinds.pop(), "their words show it")
    elif headings and not table.given.headings:
        row, text = next(iter(headings.items()))
        sentence = f"{text!r} stands alone between the rows. Set `headings` to `stock`, `gear`, `region`,"
        table.ask("headings", table.sheet.place(row, 0), f"{sentence} `sex`, `year` or `nothing`.", {})


def _propose_unit(table: LengthTable) -> None:
    cells = [text for column in table.length_columns for text in table.column(column).texts[:5]]
    # A title may give the size of a mesh too.
    around = (*table.words_on_lengths, *cells, *table.captions)
    texts = [text for text in around if not has_word(text, "lengths.of_a_gear")]
    units = [f"({text})" for place in table.roles.get("unit", ()) for text in table.column(place).texts]
    named = [] if table.given.unit else [*filter(length_unit, texts)][:1]
    for odd in (
        word for word in map(unknown_length_unit, (*named, *units)) if word and word not in table.given.labels
    ):
        plain, half = (yaml_line({odd: {"unit": size + length_unit(odd)}}) for size in ("", "0.5 "))
        sentence = (
            f"{odd!r} is no known unit of length. Give its size for this book, as in `labels: {half}`. If the"
            f" lengths are plain {length_unit(odd)}, set `labels: {plain}`."
        )
        table.ask("unit of length", table.sheet.title, sentence, {})
        return
    if unit := next(filter(None, map(length_unit, texts)), ""):
        table.guess("unit", unit, "its header or its title names it")
    elif not table.given.unit and "unit" not in table.roles:
        table.remark(remarks.NO_LENGTH_UNIT(table.sheet.title))
