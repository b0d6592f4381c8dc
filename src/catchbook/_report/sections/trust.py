"""How far to trust the result: its checks, its track record, and every warning."""

from catchbook._models.fit import Check
from catchbook._models.registry import DEFAULT_HEADLINE, title_of
from catchbook._phrases import joined, say
from catchbook._remarks import WARNING, sentences
from catchbook._report.blocks import Blocks, Bullets
from catchbook._report.checks import check_title, check_titles, failures
from catchbook._report.numbers import with_interval
from catchbook._report.sections.explanations import explanations_sentence
from catchbook._report.sections.lengths import missing_linf
from catchbook._report.state import disagreement, has_clear_status, is_from_catch_alone, question_on_catches
from catchbook._report.track_record import track_record_sentence
from catchbook._report.view import View

PUBLISHED = say(
    "This stock was not assessed. Its figures are worked out from a publication's parameters, and were not"
    " tested against data. So they have no intervals, may be out of date, and give no catch"
    " advice."
)


def warnings_on_money(view: View) -> list[str]:
    money = view.money
    lines = (
        [joined([say("There are no economics."), money.refusal])] if money.refusal else list(money.warnings)
    )
    if view.stock.shares_effort and view.of("landing_tax_msy"):
        lines.append(
            say(
                "This stock shares its effort with others. The page of all stocks gives the one effort that"
                " is best for the whole fishery."
            )
        )
    return lines


def _other_checks(checks: list[Check]) -> list[str]:
    untested = check_titles(check for check in checks if check.passed is None and check.name != "shape")
    failed = failures(check for check in checks if check.passed is False and not check.decides)
    lines = [say("Not tested: {checks}.", checks=untested)] if untested else []
    if failed:
        lines.append(
            say("For information, as this seldom foretells a wrong status: {failures}.", failures=failed)
        )
    return lines


def _verdict(view: View, model: str) -> Blocks:
    if view.is_from_publication:
        yield PUBLISHED
        return
    yield track_record_sentence(view)
    if view.headline.accepted:
        yield say("Model: {model}. It passed the checks that decide.", model=title_of(model))
        return
    yield say(
        "Model: {model}. It did not pass these checks, so every figure here is indicative only:",
        model=title_of(model),
    )
    yield Bullets([joined([check_title(check), check.detail], ": ") for check in view.failed_checks(model)])


def _lowest_msy(view: View) -> str:
    accepted = {m: msy for m in view.fits if view.is_accepted(m) and (msy := view.of("msy", m))}
    lowest, headline = min(accepted, key=lambda m: accepted[m].value, default=None), view.of("msy")
    if not (lowest and headline and accepted[lowest].value < headline.value):
        return ""
    return say(
        "The lowest MSY of the accepted models is that of “{model}”: {msy} t.",
        model=title_of(lowest),
        msy=with_interval(accepted[lowest]),
    )


def trust(view: View) -> Blocks:
    lines = sentences(view.remarks, WARNING)
    if view.fit is None:
        yield view.headline.reason if view.fits else view.why_no_estimate
        yield Bullets([*(joined([title_of(m), view.why_not_accepted(m)], ": ") for m in view.fits), *lines])
        return
    model = view.fit.model
    yield from _verdict(view, model)
    lines += [
        *sentences(view.remarks_of("advice")),
        *view.warnings_on_fit,
        *disagreement(view),
        missing_linf(view),
    ]
    if not is_from_catch_alone(view) and (rows := view.fit.tables.get("explanations")):
        lines.append(explanations_sentence(rows))
    lines += _other_checks(view.checks_of[model])
    if view.settings.headline or (model != DEFAULT_HEADLINE and view.data):
        lines.append(view.headline.reason)
    if has_clear_status(view) and (robustness := view.findings("robustness")).get("model") == model:
        lines.append(robustness["sentence"])
    lines += warnings_on_money(view)
    if view.money.assumed_discount:
        lines.append(
            say("No discount rate was given, so {rate:.0%} a year was assumed.", rate=view.money.discount)
        )
    lines = [line for line in (*lines, _lowest_msy(view)) if line]
    yield say("Also:") if lines else ""
    yield Bullets(lines)
    yield from question_on_catches(view)
