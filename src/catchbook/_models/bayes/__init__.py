"""The state-space model behind `bsm` and `bsm_index`."""
