"""Import PyMC, PyTensor, nutpie and ArviZ, with a separate folder for each process's files.

Jobs that run side by side would otherwise write to the same files. The libraries read these settings only
when first imported, so a program that already uses them is not affected.
"""

import inspect
import os
import tempfile
import warnings
from pathlib import Path
from typing import Any

# ArviZ imports it too, and it must find its list of fonts in the usual cache.
import matplotlib.font_manager  # noqa: F401

__all__ = ["LOW_RANK", "arviz", "nutpie", "pm", "pt", "pytensor"]

# It is deleted when the process ends.
_folder = tempfile.TemporaryDirectory(prefix="catchbook-", ignore_cleanup_errors=True)
_users_flags = os.environ.get("PYTENSOR_FLAGS", "")
_PRIVATE_FOLDERS = {
    "PYTENSOR_FLAGS": f'base_compiledir="{Path(_folder.name).as_posix()}",{_users_flags}',
    # ArviZ 0.23 writes the day of its last warning into the user's cache.
    "XDG_CACHE_HOME": _folder.name,
    "WIN_PD_OVERRIDE_LOCAL_APPDATA": _folder.name,
}
_previous = {name: os.environ[name] for name in _PRIVATE_FOLDERS if name in os.environ}
os.environ.update(_PRIVATE_FOLDERS)
try:
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", r"\s*ArviZ is undergoing")
        import arviz
        import nutpie
        import pymc as pm
        import pytensor
        import pytensor.tensor as pt
finally:
    for _name in _PRIVATE_FOLDERS:
        del os.environ[_name]
    os.environ.update(_previous)

# The one option that has another name in the nutpie of Python 3.11.
LOW_RANK: dict[str, Any] = (
    {"adaptation": "low_rank"}
    if "adaptation" in inspect.signature(nutpie.sample).parameters
    else {"low_rank_modified_mass_matrix": True}
)
