"""The stocks to assess, and the functions that look up a stock's plan."""

from functools import cache
from pathlib import Path

from snakemake.exceptions import WorkflowError

from catchbook._problems import InputError
from catchbook._settings import stock as stock_settings
from catchbook._settings.planned import PlannedStock
from catchbook._workflow.code_hash import code_hash
from catchbook._places import STOCK_FILES
from catchbook._workflow.process import cancel_timers
from catchbook._workflow.start import start
from catchbook._workflow.summary import write_summary

try:
    BATCH = start(config)
except InputError as error:
    raise WorkflowError(str(error)) from None

# Snakemake does not see edits to imported modules, or new versions of libraries.
CODE = code_hash()


# Stocks outside the batch match no rule, so their files count as given.
wildcard_constraints:
    stock=BATCH.pattern(),


@cache
def plan_of(stock):
    return PlannedStock.load(STOCK_FILES / stock / "stock.json")


def settings(group):
    """The stock's values of a group of src/catchbook/_settings/stock.py. None stands for the default."""
    names = list(getattr(stock_settings, group).model_fields)
    return lambda wildcards: {name: plan_of(wildcards.stock).settings.get(name) for name in names}


def seed(wildcards):
    return plan_of(wildcards.stock).seed


def models(rule):
    """Those of the stock's models that this rule fits."""
    return lambda wildcards: plan_of(wildcards.stock).models_of(rule)


def stock_has(kind):
    """Whether it has catch, index, effort, regions, lengths, published, or money: both a price and a cost."""
    return lambda wildcards: kind in plan_of(wildcards.stock).has


def stock_needs(rule):
    """Whether its data and its models call for this rule."""
    return lambda wildcards: plan_of(wildcards.stock).needs(rule)


@cache
def stage_outputs():
    """For each script between the books and the report: its rule's stage.json, or else all its outputs."""
    names = sorted(path.stem for path in Path(workflow.basedir, "scripts").glob("*.py"))
    outputs = {name: getattr(rules, name).output for name in names if name != "report" and rules.has(name)}
    return {
        name: [file for file in files if file.endswith("stage.json")] or files
        for name, files in outputs.items()
        if "{stock}" in files[0]
    }


def stages_of(stock):
    needed = [files for rule, files in stage_outputs().items() if plan_of(stock).needs(rule)]
    return [file.replace("{stock}", stock) for files in needed for file in files]


def every_stage(wildcards):
    return stages_of(wildcards.stock)
