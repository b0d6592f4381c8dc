"""The posterior's netCDF file, as ArviZ and xarray read it. Importing xarray to write it costs 1 CPU s."""

from pathlib import Path
from typing import NamedTuple

import numpy as np


class Posterior(NamedTuple):
    """`dimensions` names each variable's axes, and `coordinates` labels each axis."""

    variables: dict[str, np.ndarray]
    dimensions: dict[str, tuple[str, ...]]
    coordinates: dict[str, np.ndarray]

    def to_netcdf(self, path: Path, group: str, engine: str = "h5netcdf") -> None:
        """Called as xarray's method is. There is only the one engine."""
        import h5netcdf
        import h5py

        with h5netcdf.File(path, "w") as file:
            own = file.create_group(group)
            own.dimensions = {name: len(labels) for name, labels in self.coordinates.items()}
            for name, labels in self.coordinates.items():
                kind = h5py.string_dtype() if labels.dtype == object else labels.dtype
                own.create_variable(name, (name,), kind, data=labels)
            for name, values in self.variables.items():
                own.create_variable(name, self.dimensions[name], data=values.astype("float32"))
