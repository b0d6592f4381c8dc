"""Pages, figures and workbooks, made from the result files alone.

In goes a stock's result folder, or all of a run's. Out come HTML pages that need no network, and workbooks.
Read the modules in this order:

1. `view`: all that is known of one stock. `status`, `state`, `checks` and `numbers` put that into words.
2. `first_screen` (with `outlook`, `plot` and `choices`): the decision, which is also most of the `brief`.
3. `page`: the stock's report. Each of `sections/` yields `blocks`, and draws with `chart`.
4. `run` (with `mixed_tables`): the tables of all stocks. `index` and `brief_of_all` show them, with
`all_stocks`, `stakes` and `kobe`.
5. `html` fills the `templates/`, and `language` translates. `book` and `workbook` stand alone.
"""
