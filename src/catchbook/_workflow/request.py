"""What the options for Snakemake ask for, as Snakemake's own parser reads them."""

import argparse
import io
from contextlib import redirect_stderr
from dataclasses import dataclass, field
from pathlib import Path

from catchbook._audit.stages import rule_of, rule_that_writes
from catchbook._places import SUMMARY_FILES
from catchbook._problems import InputError

_VIEWS = (
    *("dryrun", "dag", "rulegraph", "filegraph", "d3dag", "summary", "detailed_summary", "lint", "unlock"),
    *("list_rules", "list_target_rules", "list_changes", "list_input_changes", "list_params_changes"),
    *("list_untracked", "list_conda_envs", "print_compilation", "containerize"),
)
_ON_THE_FILES = (
    "archive",
    "generate_unit_tests",
    "cleanup_shadow",
    "delete_all_output",
    "delete_temp_output",
)
_FORCING, _CHOOSING = ("forceall", "force"), ("forcerun", "until", "omit_from", "allowed_rules")
_OF_ALL_STOCKS = {"all", "summary", *(f"results/{name}" for name in SUMMARY_FILES)}
_NO_TOUCH = "Snakemake's {} would pass old results off as new. Leave it out."


@dataclass
class Request:
    """What the user asked of Snakemake.

    `selection` has the options that force or limit jobs, and `others` the rest, but for --config.

    A run that `is_partial` stops before the summary. `targets` are the results that are asked for by name.
    """

    runs_jobs: bool = True
    is_view: bool = False
    is_dry_run: bool = False
    is_report: bool = False
    is_partial: bool = False
    targets: list[str] = field(default_factory=list)
    selection: list[str] = field(default_factory=list)
    others: list[str] = field(default_factory=list)
    given: argparse.Namespace | None = None

    @property
    def names_files(self) -> bool:
        """A stock's file that is named must find its stock in the graph, so the run cannot be split."""
        return any("/stocks/" in word for word in self.selection)

    @property
    def executor(self) -> str:
        return getattr(self.given, "executor", None) or "local"


def _parsed(words: list[str], profile: str | None) -> argparse.Namespace:
    # It takes a second or two to import, so a plain run does not come here.
    from snakemake.cli import get_argument_parser, parse_args
    from snakemake_interface_common.exceptions import ApiError, WorkflowError

    try:
        with redirect_stderr(errors := io.StringIO()):
            if profile:
                return parse_args([f"--profile={profile}", *words])[1]
            # A bare Snakemake may have left the folder in which its profile was named.
            return get_argument_parser().parse_args(words)
    except SystemExit as stop:
        if not stop.code:
            raise
        reason = errors.getvalue().strip().rpartition("error: ")[2]
    except (ApiError, WorkflowError, ValueError) as error:
        reason = str(error)
    raise InputError(f"Snakemake refuses its options or its profile: {reason}. See `catchbook run --help`.")


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def _without_selection(words: list[str], targets: list[str]) -> list[str]:
    parser = argparse.ArgumentParser(add_help=False, exit_on_error=False, allow_abbrev=False)
    for name, short in zip(_FORCING, "Ff", strict=True):
        parser.add_argument(_flag(name), f"-{short}", action="count")
    lists = (("forcerun", "-R"), ("until", "-U"), ("omit_from", "-O"), ("config", "-C"))
    for name, *others in (*lists, ("configfile", "--configfiles"), ("allowed_rules",)):
        parser.add_argument(_flag(name), *others, nargs="*")
    try:
        return [word for word in parser.parse_known_args(words)[1] if word not in (*targets, "--")]
    except argparse.ArgumentError:
        raise InputError("Write Snakemake's short options apart, as in -F -p.") from None


def _declared(word: str) -> str:
    """The rule that writes a folder, or an output of the rule that writes a file."""
    stock, rule = rule_that_writes(Path(word))
    if not stock:
        return rule_of(word)
    return f"results/stocks/{stock}/{'manifest.json' if rule == 'report' else f'{rule}/stage.json'}"


def read_request(words: list[str], profile: str | None = None) -> Request:
    """Parse Snakemake's options, and refuse those that would hide a change.

    A bare Snakemake gives no `profile`.
    """
    given = _parsed(words, profile)
    if given.touch or given.executor == "touch":
        raise InputError(_NO_TOUCH.format("--touch"))
    if given.cleanup_metadata:
        raise InputError(_NO_TOUCH.format("--cleanup-metadata"))
    if profile and (given.directory or given.snakefile):
        raise InputError("--directory and --snakefile are catchbook's to set. Run `catchbook run DIR`.")
    is_dry_run = given.dryrun or given.executor == "dryrun"
    is_view = is_dry_run or any(getattr(given, name) for name in _VIEWS)
    is_report = bool((given.report or given.reporter) and not given.report_after_run)
    runs_jobs = not (is_view or is_report or any(getattr(given, name) for name in _ON_THE_FILES))
    typed = sorted(given.targets or ())
    chosen = {name: sorted(getattr(given, name) or ()) for name in _CHOOSING}
    # The summary follows all stocks, when nothing limits them.
    targets = [] if _OF_ALL_STOCKS.intersection(typed) else typed
    chosen["until"] = [] if _OF_ALL_STOCKS.intersection(chosen["until"]) else chosen["until"]
    chosen["forcerun"] += ["summary"] if given.force and typed and not targets else []
    selection = [_flag(name) for name in _FORCING if getattr(given, name)]
    selection += [
        word for name, rules in chosen.items() if rules for word in (_flag(name), *map(_declared, rules))
    ]
    return Request(
        runs_jobs=runs_jobs,
        is_view=is_view,
        is_dry_run=is_dry_run,
        is_report=is_report,
        is_partial=bool(targets or any(chosen[name] for name in _CHOOSING[1:])),
        targets=targets,
        selection=selection + (["--", *map(_declared, targets)] if targets else []),
        others=_without_selection(words, typed) if profile else [],
        given=given,
    )
