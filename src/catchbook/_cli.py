"""The `catchbook` command. Each command imports what it needs when it runs, so that --help is quick."""

import io
import os
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from catchbook._problems import InputError, os_error_message, within_limit
from catchbook._workflow.process import collect_garbage_rarely, use_one_thread

if TYPE_CHECKING:
    from catchbook._settings.book import BookSettings
    from catchbook._workflow.runner import RunOptions

_PATH = click.Path(path_type=Path)
_FORWARDING = {"ignore_unknown_options": True}
# The settings that `assess` takes as options of their own.
_AS_OPTIONS = {
    **dict.fromkeys(("price", "cost", "discount", "linf", "l50"), float),
    **dict.fromkeys(("group", "resilience", "language"), str),
}


class _SettingOption(click.Option):
    """An option whose help is its setting's description, which is loaded only when the help is shown."""

    def get_help_record(self, ctx: click.Context) -> tuple[str, str] | None:
        from catchbook._settings.reference import all_settings

        self.help = all_settings()[str(self.name)].summary
        return super().get_help_record(ctx)


class _Commands(click.Group):
    """The group of commands. It prints bad input and file errors as messages, with no traceback."""

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except InputError as error:
            problems = error.problems
        except BrokenPipeError:
            raise
        except OSError as error:
            problems = [os_error_message(error)]
        # `check` is there to list them all.
        messages = [f"Error: {problem}" for problem in problems]
        click.echo(
            "\n".join(messages if ctx.invoked_subcommand == "check" else within_limit(messages, "problems")),
            err=True,
        )
        raise SystemExit(1)


@click.group(
    cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100}
)
@click.version_option(package_name="catchbook")
def main() -> None:
    """Assess fish stocks from catch, effort and prices.

    Start with `catchbook assess BOOK.csv -o out`, or `catchbook init DIR` for examples.
    """
    collect_garbage_rarely()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")


def _with(*options: Callable[..., Any]) -> Callable[..., Any]:
    def decorate(command: Callable[..., Any]) -> Callable[..., Any]:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


_book_options = _with(
    click.option(
        "--book", multiple=True, metavar="KEY=VALUE", help="Describe the books, as in decimal=, or unit=kg."
    ),
    click.option("--country", multiple=True, help="Keep only this country's rows. Repeatable."),
    click.option("--species", multiple=True, help="Keep only this species' rows. Repeatable."),
    click.option("--area", multiple=True, help="Keep only this area's rows. Repeatable."),
)
_run_options = _with(
    click.option("--cores", type=click.IntRange(min=1), help="Jobs at once. The default is all cores."),
    click.option("--models", metavar="NAME,...", help="Fit only these models."),
    click.option(
        "--no-robustness", is_flag=True, help="Skip the refits: peels, hindcast and robustness runs."
    ),
    click.option("--profile", default="local", help="local, slurm, or a folder under config/profiles/."),
)


def _description(given: dict[str, Any]) -> dict[str, Any]:
    from catchbook._settings.overrides import pairs

    chosen = {name: list(given[name]) for name in ("country", "species", "area") if given[name]}
    return pairs("--book", given["book"]) | chosen


def _book_settings(given: dict[str, Any]) -> "BookSettings":
    from catchbook._settings.book import BookSettings
    from catchbook._settings.errors import validated

    return validated(BookSettings, _description(given), lambda _: "--book")


def _options_of(given: dict[str, Any], forwarded: list[str]) -> "RunOptions":
    from catchbook._workflow.runner import RunOptions

    models = None if given["models"] is None else [name.strip() for name in given["models"].split(",")]
    stocks = list(given.get("stock", []))
    options = RunOptions(
        given["cores"], stocks, models, not given["no_robustness"], given["profile"], forwarded
    )
    options.settings()
    return options


def _split(words: tuple[str, ...]) -> tuple[list[Path], list[str]]:
    """Part the paths from Snakemake's options, which begin at the first unknown option."""
    count = next((i for i, word in enumerate(words) if word.startswith("-")), len(words))
    return [Path(word) for word in words[:count]], list(words[count:])


@main.command(context_settings=_FORWARDING)
@click.argument("files", nargs=-1, required=True, type=click.UNPROCESSED, metavar="FILE...")
@click.option(
    "-o", "--output", required=True, type=_PATH, metavar="DIR", help="The assessment folder to make."
)
@_with(*(click.option(f"--{name}", type=kind, cls=_SettingOption) for name, kind in _AS_OPTIONS.items()))
@click.option(
    "--prices",
    type=click.Path(exists=True, dir_okay=False, path_type=Path),
    help="A table of prices and costs by stock, such as stock,price,cost. It may also be among the files.",
)
@click.option(
    "--set",
    "settings",
    multiple=True,
    metavar="KEY=VALUE",
    help="Any other setting, as in currency=USD. `catchbook settings` explains them.",
)
@_book_options
@_run_options
def assess(files: tuple[str, ...], output: Path, settings: tuple[str, ...], **given: Any) -> None:
    """From tables to reports: make DIR, copy the files into it, and run it.

    The settings that are given as options hold for all stocks.
    """
    from catchbook._folders.create import folder_from_books, given_books
    from catchbook._settings.overrides import pairs
    from catchbook._workflow import runner

    paths, forwarded = _split(files)
    options = _options_of(given, forwarded)
    named = {name: given[name] for name in _AS_OPTIONS if given[name] is not None}
    others = pairs("--set", settings)
    for name in sorted(others.keys() & named.keys()):
        raise InputError(f"--{name} and --set {name} are both given. Keep one.")
    if given["prices"] and "price" in others | named:
        raise InputError("--prices and one price for all stocks are both given. Keep one.")
    folder_from_books(output, given_books(paths), others | named, _description(given), given["prices"])
    sys.exit(runner.run(output, options))


@main.command()
@click.argument("folder", type=_PATH, metavar="DIR")
@click.option("--empty", is_flag=True, help="Leave the examples out, ready for your books and prices.")
def init(folder: Path, empty: bool) -> None:
    """Make an assessment folder: with the examples in it, or empty."""
    from catchbook._folders.create import init_empty_folder, init_folder

    if not empty:
        init_folder(folder)
        click.echo(f"Made {folder}. Assess its examples with: catchbook run {folder}")
        return
    init_empty_folder(folder)
    click.echo(
        f"Made {folder}. Next:\n"
        f"1. Put your books of catch and effort into {folder / 'resources'}. The README there shows one.\n"
        "2. For rent and taxes, put a table of prices and costs by stock beside them, or fill in"
        f" {folder / 'config/stocks.csv'}.\n"
        f"3. Run `catchbook check {folder}`, and then `catchbook run {folder}`."
    )


@main.command()
@click.argument("files", nargs=-1, required=True, type=_PATH, metavar="FILE...")
@click.option(
    "--page",
    type=_PATH,
    metavar="PAGE.html",
    help="Also write a page on which to check and correct the reading.",
)
@click.option("--lengths", is_flag=True, help="Print the lengths, where the books have a catch too.")
@_book_options
def read(files: tuple[Path, ...], page: Path | None, lengths: bool, **given: Any) -> None:
    """Print what is understood of the books, as CSV. Remarks go to standard error."""
    from catchbook._books.book_set import read_books
    from catchbook._folders.create import given_books
    from catchbook._settings.folder import described_in_its_folder

    paths = {str(path): path for path in given_books(list(files))}
    stated = [_book_settings(given)] if _description(given) else []
    settings = {name: stated or described_in_its_folder(path) for name, path in paths.items()}
    if page:
        from catchbook._books.account.all_books import account_of_books, account_of_refusal
        from catchbook._books.reading import BookFile, read_book
        from catchbook._report.book import refuse_to_overwrite, write_book_page

        refuse_to_overwrite(page, paths.values())
    try:
        book_set = read_books(paths, settings, needs_catch=False)
    except InputError as error:
        if page:
            readings = [read_book(BookFile(name, path), settings[name], {}) for name, path in paths.items()]
            write_book_page(page, account_of_refusal(readings, error.problems))
            click.echo(f"Wrote {page}. Open it in a browser to say what the table holds.", err=True)
        raise
    if page:
        write_book_page(page, account_of_books(book_set))
    book_set.write_csv(sys.stdout, lengths)
    if not (lengths or book_set.has_only_lengths) and any(
        stock.length_samples for stock in book_set.stocks.values()
    ):
        click.echo("The books have lengths too. --lengths prints them.", err=True)
    for remark in within_limit(book_set.all_remarks(), "remarks and revisions, which --page shows"):
        click.echo(remark, err=True)


@main.command()
@click.argument("file", type=_PATH, metavar="FILE")
@click.option(
    "--yaml", "as_yaml", is_flag=True, help="Print the description that is guessed, to paste under books:."
)
@_book_options
def tables(file: Path, as_yaml: bool, **given: Any) -> None:
    """List the tables in a book: their page or sheet, title and years, and what each seems to hold."""
    from catchbook._books.contents import description_of, list_of_tables
    from catchbook._books.reading import BookFile

    show = description_of if as_yaml else list_of_tables
    click.echo(show(BookFile(str(file), file), _book_settings(given)))


@main.command("settings")
@click.argument("name", required=False)
@click.option("--schema", is_flag=True, help="Print the JSON Schema of config.yaml, for an editor.")
def explain_settings(name: str | None, schema: bool) -> None:
    """Explain the main settings, or the setting NAME."""
    from catchbook._settings.errors import nearest
    from catchbook._settings.reference import all_settings, json_schema, main_settings

    if schema:
        click.echo(json_schema(), nl=False)
        return
    known = all_settings()
    if name and (name := name.lower().replace("-", "_")) not in known:
        raise InputError(f"`{name}` is not a setting.{nearest(name, known)} config/README.md lists them all.")
    chosen, page = [known[name]] if name else main_settings(), click.HelpFormatter(max_width=100)
    page.write_dl([(setting.name, setting.explained()) for setting in chosen])
    click.echo(page.getvalue(), nl=False)
    if not name:
        click.echo("\nThese are the main settings. config/README.md lists them all.")


@main.group("import")
def import_() -> None:
    """Make an assessment folder from another program's files."""


@import_.command()
@click.argument("catch_file", type=_PATH, metavar="CATCH.csv")
@click.argument("id_file", type=_PATH, metavar="ID.csv")
@click.option(
    "-o", "--output", required=True, type=_PATH, metavar="DIR", help="The assessment folder to make."
)
def cmsy(catch_file: Path, id_file: Path, output: Path) -> None:
    """From the two files of the CMSY R script, priors included."""
    from catchbook._folders.cmsy_files import import_cmsy

    for remark in import_cmsy(catch_file, id_file, output):
        click.echo(remark, err=True)
    click.echo(f"Made {output}. Assess it with: catchbook run {output}")


@main.command()
@click.argument("folder", default=".", type=_PATH, metavar="[DIR]")
def check(folder: Path) -> None:
    """List all problems, doubts and warnings in the settings and books, without fitting."""
    from catchbook._inputs.folder import read_folder
    from catchbook._inputs.money_check import money_warnings
    from catchbook._remarks import NOTE, WARNING, folded

    inputs = read_folder(folder)
    found = [("", remark) for remark in folded(inputs.remarks)]
    for stock in inputs.stocks.values():
        remarks = [remark for remark in stock.remarks_before_fitting() if remark not in inputs.remarks]
        found += [(f"{stock.id}: ", remark) for remark in folded(remarks)]
    for weight, title in ((NOTE, "Remark"), (WARNING, "Warning")):
        for stock_id, remark in found:
            if remark.weight == weight:
                click.echo(f"{title}: {stock_id}{remark}", err=True)
    runnable = [stock for stock in inputs.stocks.values() if not stock.problems]
    on_money = [f"{stock.id}: {text}" for stock in runnable for text in money_warnings(stock)]
    for warning in on_money:
        click.echo(f"Warning: {warning}", err=True)
    if inputs.problems:
        raise InputError(*inputs.problems)
    for stock in runnable:
        click.echo(f"{stock.id}: {', '.join(sorted(stock.has))}")
    weights = {remark.weight for _, remark in found}
    if WARNING in weights or on_money:
        click.echo(f"It can be run, but read the warnings{'' if WARNING in weights else ' on money'} first.")
    else:
        click.echo("No problems found.")


@main.command(context_settings=_FORWARDING)
@click.argument("words", nargs=-1, type=click.UNPROCESSED, metavar="[DIR]")
@click.option("--stock", multiple=True, metavar="ID", help="Run only this stock. Repeatable.")
@_run_options
def run(words: tuple[str, ...], **given: Any) -> None:
    """Run what is out of date. Other options, given after DIR, go to Snakemake."""
    from catchbook._workflow import runner

    folders, forwarded = _split(words)
    if not folders and forwarded and (Path(forwarded[-1]) / "config/config.yaml").is_file():
        folders = [Path(forwarded.pop())]
    # As for Snakemake, a result can be asked for by its path.
    for path in [
        path for path in folders if "results" in path.parts[:-1] and path.suffix and not path.is_dir()
    ]:
        start = len(path.parts) - 1 - path.parts[::-1].index("results")
        folders = [folder for folder in folders if folder != path] + (
            [Path(*path.parts[:start])] if start else []
        )
        forwarded.insert(0, "/".join(path.parts[start:]))
    folders = list(dict.fromkeys(folders))
    if len(folders) > 1:
        raise click.UsageError("Give one folder.")
    sys.exit(runner.run(folders[0] if folders else Path(), _options_of(given, forwarded)))


@main.command()
@click.argument("folder", default=".", type=_PATH, metavar="[DIR]")
def verify(folder: Path) -> None:
    """Check the results against their manifests, the settings and the books."""
    from catchbook._audit.verify import repairs
    from catchbook._audit.verify import verify as faults_in
    from catchbook._files import read_json_or_empty
    from catchbook._inputs.changed_inputs import changed_inputs

    faults, count = faults_in(folder)
    faults = list(dict.fromkeys([*faults, *changed_inputs(folder)]))
    click.echo(
        "\n".join([*faults, *repairs(folder, faults)]) or f"All {count:,} files match their manifests."
    )
    if names := ", ".join(read_json_or_empty(folder / "results/manifest.json").get("overrides", ())):
        click.echo(f"Remark: the run had settings from --config, which its manifest records: {names}.")
    sys.exit(1 if faults else 0)


@main.command()
@click.argument("old", type=_PATH, metavar="OLD_DIR")
@click.argument("new", type=_PATH, metavar="NEW_DIR")
@click.option("--page", type=_PATH, help="Where to write the page. The default is NEW_DIR/changes.html.")
@click.option("--bridge", type=_PATH, help="Where to write the steps. The default is NEW_DIR/bridge.csv.")
@click.option("--no-bridge", is_flag=True, help="Only list the differences, and refit nothing.")
def diff(old: Path, new: Path, page: Path | None, bridge: Path | None, no_bridge: bool) -> None:
    """Say what changed between two assessments, and what each change did to the advice."""
    use_one_thread()
    from catchbook._changes.diff import changes_between
    from catchbook._changes.output import (
        changes_text,
        refuse_to_overwrite,
        table_beside,
        write_bridge,
        write_page,
    )

    if bridge and no_bridge:
        raise click.UsageError("Give --bridge or --no-bridge, not both.")
    # With --page, a folder that cannot be written to can still be compared.
    beside = page.parent if page and not os.access(new, os.W_OK) else new
    page, bridge = page or new / "changes.html", None if no_bridge else bridge or beside / "bridge.csv"
    refuse_to_overwrite(page, bridge)
    changes = changes_between(old, new, not no_bridge, _with_progress)
    click.echo(changes_text(changes))
    write_page(page, changes, old, new)
    if bridge:
        write_bridge(bridge, changes)
        click.echo(f"\nThe steps are in {bridge.resolve()}", nl=False)
    elif (new / "bridge.csv").exists():
        click.echo(f"Remark: {new / 'bridge.csv'} is from an earlier comparison.", err=True)
    click.echo(f"\nThe figures are in {table_beside(page).resolve()}\nOpen {page.resolve()}")


def _with_progress(stocks: list[str]) -> Iterator[str]:
    if not sys.stderr.isatty():
        yield from stocks
        return
    with click.progressbar(stocks, label="Comparing", show_pos=True, file=sys.stderr) as bar:
        yield from bar
