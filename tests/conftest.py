import os

# Tests run side by side, and small arrays gain nothing from threads.
for name in ("OMP", "OPENBLAS", "RAYON"):
    os.environ.setdefault(f"{name}_NUM_THREADS", "1")
