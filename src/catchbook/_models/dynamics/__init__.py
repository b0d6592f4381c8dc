"""Biomass dynamics with observation error: `schaefer`, `fox` and `pella_tomlinson`."""
