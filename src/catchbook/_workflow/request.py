"""What the options for Snakemake ask for, as Snakemake's own parser reads them."""

import argparse
import io
from contextlib import redirect_stderr
from dataclasses import dataclass, field

from catchbook._problems import InputError
from catchbook._workflow.places import SUMMARY_FILES

# With these Snakemake runs no job.
_WITHOUT_JOBS = (
    *("dryrun", "dag", "rulegraph", "filegraph", "d3dag", "summary", "detailed_summary", "lint", "archive"),
    *("list_rules", "list_target_rules", "list_changes", "list_input_changes", "list_params_changes"),
    *("list_untracked", "list_conda_envs", "print_compilation", "containerize", "generate_unit_tests"),
    *("unlock", "cleanup_shadow", "delete_all_output", "delete_temp_output"),
)
_FORCING, _CHOOSING = ("forceall", "force"), ("forcerun", "until", "omit_from", "allowed_rules")
_OF_ALL_STOCKS = {"all", "summary", *(f"results/{name}" for name in SUMMARY_FILES)}
NO_CONFIG = (
    "Snakemake's --config and --configfile are not used, as the results must follow from the folder alone."
    " Put the settings into config/config.yaml."
)
_NO_TOUCH = "Snakemake's {} would pass old results off as new. Leave it out."


@dataclass
class Request:
    """`selection` has the options that force or limit jobs, and `others`, on a cluster, the rest.

    A run that `is_partial` may leave a stock out of date. One that `names_files` cannot be split by stock.
    """

    runs_jobs: bool = True
    is_dry_run: bool = False
    is_report: bool = False
    executor: str = "local"
    default_resources: list[str] = field(default_factory=list)
    selection: list[str] = field(default_factory=list)
    others: list[str] = field(default_factory=list)
    is_partial: bool = False
    names_files: bool = False
    named_rules: list[str] = field(default_factory=list)


def _parsed(words: list[str], profile: str | None) -> argparse.Namespace:
    # It takes a second or two to import, so a plain run does not come here.
    from snakemake.cli import get_argument_parser, parse_args
    from snakemake_interface_common.exceptions import ApiError, WorkflowError

    try:
        with redirect_stderr(said := io.StringIO()):
            if profile:
                return parse_args([f"--profile={profile}", *words])[1]
            # A bare Snakemake may have left the folder in which its profile was named.
            return get_argument_parser().parse_args(words)
    except SystemExit as stop:
        if not stop.code:
            raise
        reason = said.getvalue().strip().rpartition("error: ")[2]
    except (ApiError, WorkflowError, ValueError) as error:
        reason = str(error)
    raise InputError(f"Snakemake refuses its options or its profile: {reason}. See `catchbook run --help`.")


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def _without_selection(words: list[str], targets: list[str]) -> list[str]:
    parser = argparse.ArgumentParser(add_help=False, exit_on_error=False)
    for name, short in zip(_FORCING, "Ff", strict=True):
        parser.add_argument(_flag(name), f"-{short}", action="count")
    for name, *shorts in (("forcerun", "-R"), ("until", "-U"), ("omit_from", "-O"), ("allowed_rules",)):
        parser.add_argument(_flag(name), *shorts, nargs="*")
    try:
        return [word for word in parser.parse_known_args(words)[1] if word not in (*targets, "--")]
    except argparse.ArgumentError as error:
        raise InputError(
            f"On a cluster, write Snakemake's short options apart, as in -F -p: {error}."
        ) from None


def read_request(words: list[str], profile: str | None = None) -> Request:
    """Raises for options that would make the results untrue."""
    given = _parsed(words, profile)
    if given.config is not None or given.configfile:
        raise InputError(NO_CONFIG)
    if given.touch or given.executor == "touch":
        raise InputError(_NO_TOUCH.format("--touch"))
    if given.cleanup_metadata:
        raise InputError(_NO_TOUCH.format("--cleanup-metadata"))
    if profile and (given.directory or given.snakefile):
        raise InputError("--directory and --snakefile are catchbook's to set. Give `catchbook run DIR`.")
    is_dry_run = given.dryrun or given.executor == "dryrun"
    is_report = (given.report or given.reporter) and not given.report_after_run
    runs_jobs = not (is_dry_run or is_report or any(getattr(given, name) for name in _WITHOUT_JOBS))
    submits = profile and runs_jobs and given.executor not in (None, "local")
    targets = sorted(given.targets or ())
    others = _without_selection(words, targets) if submits else []
    chosen = {name: sorted(getattr(given, name) or ()) for name in _CHOOSING}
    if submits:
        # No submission can make the summary. It follows them all, when nothing limits them.
        targets = [] if _OF_ALL_STOCKS.intersection(targets) else targets
        chosen["until"] = [] if _OF_ALL_STOCKS.intersection(chosen["until"]) else chosen["until"]
        chosen["forcerun"] = [word for word in chosen["forcerun"] if word not in _OF_ALL_STOCKS]
    chosen = {name: own for name, own in chosen.items() if own}
    selection = [_flag(name) for name in _FORCING if getattr(given, name)]
    selection += [word for name, own in chosen.items() for word in (_flag(name), *own)]
    named = [word for own in (targets, *chosen.values()) for word in own]
    overlooks = len(given.rerun_triggers) < 5 or given.ignore_incomplete or given.no_hooks or given.batch
    return Request(
        runs_jobs=runs_jobs,
        is_dry_run=is_dry_run,
        is_report=bool(is_report),
        executor=given.executor or "local",
        default_resources=list(given.default_resources.args) if given.default_resources else [],
        selection=selection + (["--", *targets] if targets else []),
        others=others,
        is_partial=bool(set(targets) - {"all"} or chosen.keys() - {"forcerun"} or overlooks),
        names_files=any("/" in word for word in named),
        named_rules=[word for word in named if "/" not in word],
    )
