"""Turns arrays and keywords into files and options, and back."""
import json
import os
import tempfile
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._command import Progress, call
from ._errors import InputError, RestoreWarning

_SECONDS_BETWEEN_PROGRESS = 0.2
_WRITTEN_AXES = "TCZYX"


@dataclass(frozen=True)
class Result:
    image: NDArray[Any]
    """In an array's own shape; of a file, TCZYX without those of length 1. Usually float32."""

    reports: list[dict[str, Any]]
    """The entries of the JSON report: one for each time point and channel."""

    @property
    def report(self) -> dict[str, Any]:
        """The first entry."""
        return self.reports[0]


def run(
    image: ArrayLike | str | os.PathLike[str],
    *,
    output: str | os.PathLike[str] | None = None,
    progress: Callable[[Progress], object] | None = None,
    **options: object,
) -> Result:
    """Restores one image, as `restore run` does.

    The options are the command's, with underscores: `read_noise=2`. True gives a switch, and None or False leaves an
    option out. An array may stand for any file. A list of numbers is joined by commas, and any other list repeats the
    option. Masked pixels of an array have no data.

    `output` also keeps the result as a file, with the input's metadata. `progress` is called several times a second;
    if it raises, or on Ctrl-C, the command is ended.

    Raises `InputError` or `RestoreError` with the command's message, and gives its warnings as `RestoreWarning`.
    """
    with tempfile.TemporaryDirectory(prefix="restore-") as scratch:
        folder = Path(scratch)
        source = os.fspath(image) if isinstance(image, (str, os.PathLike)) else _saved(image, folder / "image.npy")
        array = str(folder / "restored.npy")
        target = array if output is None else os.path.abspath(output)
        words = ["run", "--json", "--attached", "--output", target]
        if progress is not None:
            words += ["--progress", str(_SECONDS_BETWEEN_PROGRESS)]
        for name, value in options.items():
            words += _words(name, value, folder)
        said = call([*words, "--", source], progress, scratch)
        for warning in said.warnings:
            warnings.warn(warning, RestoreWarning, stacklevel=2)
        if output is not None:
            call(["convert", "--output", array, "--", target], None, scratch)
        if not os.path.isfile(array):
            raise InputError(f"{source} gave no single result. Call run once for each image.")
        restored = np.load(array)
        if not isinstance(image, (str, os.PathLike)):
            restored = _arranged(restored, np.shape(image), options.get("axes"))
        return Result(restored, json.loads(said.output)["results"])


def _arranged(restored: NDArray[Any], shape: tuple[int, ...], axes: object) -> NDArray[Any]:
    """A written array has its axes in one order, and none of length 1."""
    if not isinstance(axes, str):
        return restored.reshape(shape)
    written = np.argsort([_WRITTEN_AXES.index(axis) for axis in axes.upper()])
    return restored.reshape([shape[axis] for axis in written]).transpose(np.argsort(written))


def _words(name: str, value: object, folder: Path) -> Iterator[str]:
    option = "--" + name.replace("_", "-")
    if value is None or isinstance(value, (bool, np.bool_)):
        yield from [option] if value else []
        return
    values = list(value) if isinstance(value, (list, tuple)) else [value]
    if all(isinstance(each, (int, float, np.number)) for each in values):
        values = [",".join(map(str, values))]
    for index, each in enumerate(values):
        if isinstance(each, (list, tuple)):
            raise InputError(f"{name} holds lists. Give an image as a NumPy array.")
        if isinstance(each, np.ndarray) and each.ndim > 0:
            each = _saved(each, folder / f"{name}{index + 1 if len(values) > 1 else ''}.npy")
        yield option
        yield os.fspath(each) if isinstance(each, os.PathLike) else str(each)


def _saved(image: ArrayLike, path: Path) -> str:
    pixels: NDArray[Any] = np.asarray(image)
    if pixels.dtype.hasobject:
        raise InputError(f"{path.stem} is not an array of numbers.")
    if isinstance(image, np.ma.MaskedArray):
        pixels = np.where(image.mask, np.float32("nan"), pixels)
    np.save(path, pixels)
    return str(path)
