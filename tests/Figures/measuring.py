"""What the scripts for the docs' tables share. They run the command that RESTORE names."""
import os
import shlex
import subprocess
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Image = NDArray[Any]


def restored(image: Image, options: str = "") -> Image:
    with tempfile.TemporaryDirectory() as folder:
        np.save(Path(folder, "in.npy"), image.astype("f4"))
        words = ["run", "in.npy", "-o", "out.npy", "--quiet", *options.split()]
        subprocess.run([*shlex.split(os.environ["RESTORE"]), *words], cwd=folder, check=True)
        return np.asarray(np.load(Path(folder, "out.npy")), float)


def psnr(image: Image, truth: Image) -> float:
    return float(20 * np.log10(truth.max()) - 10 * np.log10(np.mean(np.square(image - truth))))


def print_row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)
