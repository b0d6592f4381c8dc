"""The settings: what each one is, and how they are read.

`stock`, `book` and `run` define each setting once, as a pydantic field. `reference` makes config/README.md,
the JSON Schema and the help from those fields. `folder` reads a folder's settings, and `errors` words their
faults.
"""
