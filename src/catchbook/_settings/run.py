"""The settings of a whole run, which no single stock can have."""

from typing import Annotated, Any

from pydantic import Field

from catchbook._files import FORMAT_VERSION
from catchbook._settings.book import Descriptions
from catchbook._settings.fields import Group, setting


class Slurm(Group):
    """Where a cluster's jobs run."""

    partition: Annotated[str, Field(pattern=r"^[\w.,-]+$")] | None = setting(
        None, "main", "Slurm's partition."
    )
    account: Annotated[str, Field(pattern=r"^[\w.-]+$")] | None = setting(
        None, "fisheries", "The account that pays."
    )


class RunSettings(Group):
    """The top level of config/config.yaml, but for the settings there that hold for every stock."""

    format_version: int = setting(
        FORMAT_VERSION,
        str(FORMAT_VERSION),
        "The format of this folder. Earlier ones are read too, and a later one is refused.",
    )
    seed: int = setting(
        1, "7", "The seed of all random draws. Each stock's seed comes from it and the stock's id."
    )
    stocks: dict[str, dict[str, Any] | None] = setting(
        {}, "{cod: {price: 1200}}", "Settings for single stocks, by id or by name."
    )
    books: dict[str, Descriptions] = setting(
        {}, "{landings.csv: {unit: kg}}", "[Descriptions of books](#books), by file name or pattern."
    )
    aliases: dict[str, str] = setting(
        {},
        "{Codfish: Cod}",
        "Old names with their new ones. It joins a species, gear or region whose name changed.",
    )
    ids: dict[str, str] = setting({}, "{Atlantic cod: cod}", "The id that you choose for a stock's name.")
    mixed_fisheries: dict[str, list[str]] = setting(
        {},
        "{trawl: [cod, hake]}",
        "Stocks that one fleet fishes at once. They get [one best effort](../docs/money.md#a-mixed-fishery).",
        unset="stocks that have the same effort",
    )
    slurm: Slurm = setting(
        Slurm(), "{partition: main, account: fisheries}", "Where jobs run with `--profile slurm`."
    )
