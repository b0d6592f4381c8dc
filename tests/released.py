"""The assessment folders that released versions made. See data/README.md."""

import subprocess

from helpers import ROOT

FIRST, SECOND = "0.1.0", "7742c9a"


def unpacked(release, folder):
    # Python's own unpacking warns or refuses by version, over its `filter` argument.
    subprocess.run(["tar", "-xf", ROOT / f"tests/data/released-{release}.tar.xz", "-C", folder], check=True)
    return next(folder.glob("released*"))
