"""Record what each result was made from, and check the results against that record.

Read `stages` (a stage's stage.json), then `manifest`, `bundle` and `verify`.
"""
