"""Python loads this in every process of the tests. It acts in the workflow's jobs alone.

A job fails if it reads a setting that its rule does not name, as it would get the default in silence.
It also fails where the variable FAILING_JOB has its STOCK/RULE.
"""

import os
import sys


def guard_jobs():
    from catchbook._settings.stock import StockSettings
    from catchbook._workflow.job import Job

    class NamedSettings(StockSettings):
        def __getattr__(self, name):
            if name in StockSettings.model_fields:
                raise LookupError(f"This job reads the setting `{name}`. Name it in its rule's `params`.")
            raise AttributeError(name)

        def values_of(self, *groups):
            # pydantic's dump would pass over a missing field in silence.
            for name in (name for group in groups for name in group.model_fields):
                getattr(self, name)
            return super().values_of(*groups)

    check_input = Job.check_input

    def checked(job):
        check_input(job)
        if os.environ.get("FAILING_JOB") == f"{job.stock}/{job.rule}":
            raise RuntimeError("This job was made to fail.")
        named = {name for group in job.params if isinstance(group, dict) for name in group}
        job.settings = NamedSettings(**job.settings.chosen())
        for name in StockSettings.model_fields.keys() - named:
            del vars(job.settings)[name]

    Job.check_input = checked


if ".snakemake" in sys.orig_argv[-1] and sys.orig_argv[-1].endswith(".py"):
    guard_jobs()
