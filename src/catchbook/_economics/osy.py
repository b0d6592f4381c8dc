"""The optimum sustainable yield at every discount rate from 0 to 1."""

from catchbook._economics.equilibria import equilibrium, estimates_of, optimal_biomass, some_effort_pays
from catchbook._economics.market import Market
from catchbook._files import Row, Table, with_limit_columns
from catchbook._models.curve import Curve

_RATES = (0, 0.01, 0.02, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.6, 0.8, 1.0)
_NAMES = {"b": "biomass", "yield": "yield", "e": "effort", "rent": "profit"}


def osy_by_discount(curve: Curve, market: Market) -> Table:
    """The present value is that of the equilibrium's profit for ever, without the way there."""
    r, rows = curve.f_msy[0] * curve.shape[0], []
    for rate in sorted({*_RATES, market.discount or 0}):
        point = equilibrium(curve, market, optimal_biomass(curve, market, rate))
        figures = {name: point[key] for key, name in _NAMES.items()}
        figures |= {"present_value": point["rent"] / rate} if rate else {}
        row: Row = {"discount": rate, "flag": "d > 2r" if rate > 2 * r else "d > r" if rate > r else ""}
        for name, estimate in estimates_of(curve, figures).items():
            row |= dict(zip(with_limit_columns(name), estimate, strict=True))
        rows.append(row)
    return rows


def osy_table(priced: dict[str, tuple[Curve, Market]]) -> Table:
    """For each model whose curve has a biomass, and on which some effort pays."""
    return [
        {"model": model, **row}
        for model, (curve, market) in priced.items()
        if curve.has_biomass and some_effort_pays(curve, market)[0]
        for row in osy_by_discount(curve, market)
    ]
