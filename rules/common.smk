"""The few words in which the rules are written."""

import shlex
from functools import cache

from catchbook._cache import cache_folder
from catchbook._models.registry import ESTIMATORS, models_of, module_of
from catchbook._settings.planned import PlannedStock
from catchbook._settings.stock import StockSettings
from catchbook._workflow.code_hash import code_hash, versions
from catchbook._workflow.places import COMPILED, SHARES

os.environ["CATCHBOOK_CACHE"] = str(cache_folder())
PYTHON, SCRIPTS = shlex.quote(sys.executable), Path(workflow.basedir, "scripts")
# Paths are filled in when a job starts, so that moving the installation reruns nothing.
SCRIPT = "exec {PYTHON} -P -m catchbook._workflow.launch {SCRIPTS:q}/{rule}.py >{log:q} 2>&1"
# A script can read only the stages and settings that its rule names. Any other raises.
STAGE_SCRIPT = SCRIPT + (
    " --stage {rule} --stock={wildcards.stock:q} --code {params.code[code]} --models {params.models[models]}"
    " --settings {params.settings.names} --input {input:q}"
)
# For each stage, in the order of the rules: a function that says whether a stock has it.
STAGES = {}


def planned(path):
    """One of the planner's files. A dry run has those that would change in a temporary folder."""
    return str(draft if BATCH.drafts and (draft := BATCH.drafts / path).exists() else path)


@cache
def about(stock):
    return PlannedStock.load(Path(planned(SHARES / stock / "stock.json")))


@cache
def stages_of(stock):
    return [name for name, is_needed in STAGES.items() if is_needed(about(stock))]


def last_files_of(stock):
    """Each stage's record, and the stock's report and bundle."""
    endings = [*rules.report.output, *rules.bundle.output]
    return every_stage(stock, but=["bundle"]) + [file.replace("{stock}", stock) for file in endings]


# Inputs


def share(name):
    """A file of the stock's share of the books and settings. The planner rewrites it only if it changes."""
    return lambda wildcards: planned(SHARES / wildcards.stock / name)


def files_of(stock, names):
    """With each stage's stage.json, which holds its findings and a hash of every file that it wrote."""
    names = [name for name in names if name.partition("/")[0] in stages_of(stock)]
    records = [f"{name.partition('/')[0]}/stage.json" for name in names]
    return [f"results/stocks/{stock}/{name}" for name in dict.fromkeys(names + records)]


def result(*names):
    """Files in results/stocks/STOCK/, leaving out those of a stage that the stock does not have."""
    return lambda wildcards: files_of(wildcards.stock, names)


def draws(*stages):
    """draws.csv of each model that is fitted to the stock: in these stages, or else in any."""
    stages = stages or dict.fromkeys(estimator.stage for estimator in ESTIMATORS.values())

    def files(wildcards):
        fitted = [(ESTIMATORS[model].stage, model) for model in about(wildcards.stock).models]
        names = [f"{stage}/{model}/draws.csv" for stage, model in fitted if stage in stages]
        return files_of(wildcards.stock, names + [f"{stage}/stage.json" for stage in stages])

    return files


def every_stage(stock, but):
    return files_of(stock, [f"{name}/stage.json" for name in STAGES if name not in but])


SERIES = result("standardize/annual.csv", "standardize/indices.csv", "standardize/regions.csv")


# Outputs


def of_each_model(path):
    """For every model that the registry gives to the stage in this path."""
    return [path.replace("{model}", model) for model in models_of(Path(path).parts[3])]


# Parameters. Snakemake prints those that changed without their names, so each is a dictionary.


class Declared(dict):
    """Those of the settings in `names` that are not at their default."""

    names = ()


def settings(*names):
    """Settings by their names in config/README.md."""
    if unknown := set(names) - StockSettings.model_fields.keys():
        raise WorkflowError(f"A rule names settings that do not exist: {', '.join(sorted(unknown))}.")

    def values(wildcards):
        chosen = about(wildcards.stock).settings
        declared = Declared({name: value for name, value in chosen.items() if name in names})
        declared.names = names
        return declared

    return values


def software(script, *modules):
    return {"code": {"code": code_hash(SCRIPTS / f"{script}.py", *modules)}, "versions": versions()}


def stage(name, only_if=lambda stock: True):
    """Makes the rule a stage of the stocks that meet the condition, and gives its code, seed and models."""
    STAGES[name], own = only_if, models_of(name)
    params = software(name, *map(module_of, own)) | {
        "seed": lambda wildcards: {"seed": about(wildcards.stock).run_seed},
        "models": lambda wildcards: {"models": [m for m in own if m in about(wildcards.stock).models]},
    }
    if BATCH.damage:
        # A real run has removed such a stage by now. A dry run must not, and is given a reason instead.
        params["damage"] = lambda wildcards: BATCH.damage.get(wildcards.stock, {}).get(name) or versions()
    return params


# Conditions


def has(kind):
    """One of catch, index, effort, regions, published, or money: both a price and a cost."""
    return lambda stock: kind in stock.has


def fits_with(*stages):
    """The stock has the data for a model of these stages, and the setting `models` does not leave it out."""
    return lambda stock: any(ESTIMATORS[model].stage in stages for model in stock.models)
