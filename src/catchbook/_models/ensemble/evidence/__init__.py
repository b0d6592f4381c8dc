"""The kinds of evidence, one module each. The filter itself knows no kind of data.

`source` has their interface, and `stock` gathers one stock's. The kinds are `catch`, `index`, `biomass`,
`lengths`, `ranges` and `status_prior`. A `Source` has `observations`, and a `link` that says how they depend
on the stock:

    value = level + by_b ln B/B_MSY + by_size B/B_MSY + by_f ln F/F_MSY + by_msy ln MSY
            + trend year + drift + noise

This is the whole source for a user's range of B/K:

    @dataclass(frozen=True)
    class DepletionRange(Source):
        def link(self, hyper: Hyperparameters, drawn: Parameters) -> Link:
            return Link(level=drawn.b_error + drawn.log_peak, by_b=1)

    DepletionRange(Observations(step, np.log(low), variance, upper=np.log(high)))

To add a kind of evidence:

1. Write the source. `hyper` has the learned hyperparameters, and `drawn` each candidate's parameters. Set
   `has_drift` or `has_uncertain_level` if it needs such a state.
2. Add it to the list in `stock.evidence_of`.
3. Put any hyperparameter that it needs into `learning/design.py`, give it cases in `learning/cases.py`, and
   learn again.
4. To rank it among the kinds of new data, simulate it in `ensemble/new_data.py`, and give it words in
   `_report/sections/next_data.py`.
"""
