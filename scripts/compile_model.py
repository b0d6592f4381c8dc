"""Compile the models, unless the user's cache already has them."""

from catchbook._models.warm_up import compile_models

compile_models()
