"""Biomass dynamics with observation error: `schaefer`, `fox` and `pella_tomlinson`, as in Dutta.

    B[t+1] = B[t] + g(B[t]) - C[t]        U[t] = q B[t], with log-normal, normal or gamma error

g is the growth of `curve.py`, C the catch and U an index. Growth and catches are taken to be exact. Each
index has a separate q, and a variance that is drawn toward the common one; CVs weight its years. The fit is
by maximum likelihood from up to 24 starts, and the draws are a bootstrap of the residuals.

Read `estimator`, then `likelihood`, then `optimiser`. The last two are compiled.
"""
