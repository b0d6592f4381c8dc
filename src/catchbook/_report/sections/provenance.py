"""Where the report came from."""

import json

from catchbook._report.blocks import Blocks, Grid
from catchbook._report.view import View


def provenance(view: View) -> Blocks:
    versions = ", ".join(f"{name} {version}" for name, version in view.stock.versions.items())
    yield (f"The stock's id is {view.id}, and the run's seed {view.stock.run_seed}. Software: {versions}.")
    changed = view.settings.model_dump(mode="json", exclude_defaults=True, exclude={"fleet", "name", "note"})
    rows = [
        [name, v if isinstance(v, str) else json.dumps(v, ensure_ascii=False)] for name, v in changed.items()
    ]
    yield Grid("Settings that differ from the defaults", ["Setting", "Value"], rows, "manifest.json", 2)
    yield (
        "manifest.json, beside this page, has every setting and a hash of every file; `catchbook verify`"
        " checks them. bundle.zip holds this stock's data, settings and results, and runs again anywhere."
    )
