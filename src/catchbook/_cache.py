"""Where compiled models and matplotlib's list of fonts are kept between runs."""

import os
from pathlib import Path


def cache_folder() -> Path:
    """Return $CATCHBOOK_CACHE, or else the user's cache folder."""
    if chosen := os.environ.get("CATCHBOOK_CACHE"):
        return Path(chosen)
    # Jobs are given the variable, and need not import this.
    from platformdirs import user_cache_path

    return user_cache_path("catchbook")
