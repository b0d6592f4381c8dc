"""An engine's draws, and their netCDF file as ArviZ reads it. Importing xarray to write it costs 1 CPU s."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from catchbook._models.fit import Check

DRAWS, LEAST_EFFECTIVE = 2000, 400
# From flat vectors to the quantities whose convergence is checked. Both are by chain and draw.
Monitored = Callable[[np.ndarray], dict[str, np.ndarray]]
_NO_DIVERGENCE = "Importance sampling follows no trajectory, so none can diverge. This is no check of it."


class Sample(NamedTuple):
    """An engine's draws, by chain, draw and free parameter, with its check of convergence.

    `diverging` is by chain and draw, and only NUTS has it.
    """

    draws: np.ndarray
    check: Check
    statistics: dict[str, Any]
    diverging: np.ndarray | None = None


class Posterior(NamedTuple):
    """The draws in the stock's units. `dimensions` names their axes, and `coordinates` labels those."""

    variables: dict[str, np.ndarray]
    dimensions: dict[str, tuple[str, ...]]
    coordinates: dict[str, np.ndarray]
    sample: Sample

    def to_netcdf(self, path: Path) -> None:
        """Write the file. Each run of the fast engine is a chain, in which a heavy draw is repeated."""
        import h5netcdf
        import h5py

        def new_group(name: str, axes: tuple[str, ...]) -> Any:
            group = file.create_group(name)
            group.attrs.update(self.sample.statistics)
            group.dimensions = {axis: len(self.coordinates[axis]) for axis in axes}
            for axis in axes:
                labels = self.coordinates[axis]
                kind = h5py.string_dtype() if labels.dtype == object else labels.dtype
                group.create_variable(axis, (axis,), kind, data=labels)
            return group

        with h5netcdf.File(path, "w") as file:
            posterior = new_group("posterior", tuple(self.coordinates))
            for name, values in self.variables.items():
                posterior.create_variable(name, self.dimensions[name], data=values.astype("float32"))
            axes, diverging = ("chain", "draw"), self.sample.diverging
            flags = np.zeros(self.sample.draws.shape[:2]) if diverging is None else diverging
            variable = new_group("sample_stats", axes).create_variable(
                "diverging", axes, data=flags.astype("i1")
            )
            # netCDF has no booleans, and this is how xarray marks them.
            variable.attrs["dtype"] = "bool"
            if diverging is None:
                variable.attrs["comment"] = _NO_DIVERGENCE
