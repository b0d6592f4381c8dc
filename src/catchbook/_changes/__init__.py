"""`catchbook diff`: what differs between two assessments, and what each difference did to the advice.

In go two finished folders or unpacked bundles. Out come a text, changes.html, changes.csv and bridge.csv.
docs/yearly-run.md shows how to read them.

Read in this order:

    diff                        the entry point, `changes_between`
    causes, figures, reminders  the inputs that differ, the results side by side, and `last_advice`
    basis, refit, bridge        the bridge: one change at a time, with the headline fitted again after each
    waterfall, output           the bridge's lines and bars, and the files
"""
