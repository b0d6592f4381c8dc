"""Which stocks one fleet fishes at once, and what the planner does about their money."""

from collections import defaultdict

from catchbook._inputs.stock_input import StockInput


def mixed_fisheries(stocks: dict[str, StockInput], stated: dict[str, list[str]]) -> dict[str, list[str]]:
    """Return each mixed fishery's stocks: as in the settings, or else those with the same effort."""
    ids = {stock.books.name: stock.id for stock in stocks.values()}
    if stated:
        return {name: [ids.get(member, member) for member in members] for name, members in stated.items()}
    sharing = defaultdict(list)
    for stock in stocks.values():
        annual_series = stock.books.of("effort").values()
        if any(any(series.values.values()) for series in annual_series):
            sharing[repr([sorted(series.values.items()) for series in annual_series])].append(stock.id)
    groups = [members for members in sharing.values() if len(members) > 1]
    return {f"shared effort {number}": members for number, members in enumerate(groups, start=1)}


def plan_money(stocks: dict[str, StockInput], stated: dict[str, list[str]]) -> None:
    """Share out each fleet's cost, and stop a stock whose `objective` needs money that is withheld."""
    # These need numpy, which the command loads only when it has work for it.
    for members in mixed_fisheries(stocks, stated).values():
        from catchbook._inputs.cost_shares import share_cost

        share_cost([stocks[member] for member in members], bool(stated))
    for stock in (stock for stock in stocks.values() if stock.settings.aim != "msy" and not stock.problems):
        from catchbook._inputs.money_check import money_of

        if obstacle := money_of(stock)[0].obstacle:
            stock.problems.append(f"config/, stock {stock.id}: {stock.settings.needs_money(obstacle)}")
