"""From prices and costs as they were given to one price a tonne and one cost a standard unit of effort.

In go the books' money, the settings, and the catch and effort. Out come a `Money`, for the whole fishery and
in one year's money, and the steps of the sum, which the report shows. The price and the cost are the two
`side`s. A doubt about either withholds the economics, and nothing else. docs/money.md has the rules for
users.

Read in this order:

    figures, activity, deflator   what was given, the catch and effort that weight it, and inflation
    calculation, remarks          the record of the steps, and what can be said of them
    parts, rates                  gears and regions added up, then divided by the catch or the effort
    lookup                        which source and which year each side is taken from
    doubts                        checks of the price and the cost together
    in_force                      the entry point, `money_in_force`
"""
