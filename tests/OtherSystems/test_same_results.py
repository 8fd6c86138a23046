"""Runs each command in OTHER_SYSTEMS, one to a line, and compares what it writes with what RESTORE does."""
import os
import shlex
import subprocess
from pathlib import Path
from typing import Any

import numpy as np
import pytest
from numpy.typing import NDArray

HERE = os.environ["RESTORE"]
OTHERS = os.environ["OTHER_SYSTEMS"].strip().splitlines()
NAME = "größe 1"


def run(command: str, folder: Path, *words: str) -> str:
    done = subprocess.run([*shlex.split(command), *words], cwd=folder, capture_output=True, stdin=subprocess.DEVNULL)
    assert done.returncode == 0, done.stderr
    return done.stdout.decode("utf-8")


def pixels(folder: Path, name: str) -> NDArray[Any]:
    run(HERE, folder, "convert", name, "-o", "read.npy", "--force")
    read: NDArray[Any] = np.load(folder / "read.npy")
    return read.astype(float)


def counts(height: int, width: int) -> NDArray[np.uint16]:
    y, x = np.indices((height, width))
    return np.asarray(np.random.default_rng(0).poisson(40 + 120 * ((y // 12 + x // 16) % 2)), np.uint16)


def assert_same(folder: Path) -> None:
    here, there = pixels(folder, "here.tif"), pixels(folder, "there.tif")
    assert np.linalg.norm(there - here) < 1e-3 * np.linalg.norm(here)


@pytest.mark.parametrize("other", OTHERS)
def test_an_automatic_restoration(other: str, tmp_path: Path) -> None:
    np.save(tmp_path / f"{NAME}.npy", counts(48, 64))
    run(HERE, tmp_path, "run", f"{NAME}.npy", "--psf", "gaussian:1", "-o", "here.tif")
    said = run(other, tmp_path, "run", f"{NAME}.npy", "--psf", "gaussian:1", "-o", "there.tif", "--report", "r.html")
    assert NAME in said
    assert_same(tmp_path)


@pytest.mark.parametrize("other", OTHERS)
def test_a_tiled_run_resumes(other: str, tmp_path: Path) -> None:
    np.save(tmp_path / "a.npy", counts(96, 400))
    words = "run a.npy --psf gaussian:1 --gain 1 --prior tv --weight 0.02 --iterations 6 -o".split()
    for command, output in (HERE, "here.tif"), (other, "there.tif"):
        run(command, tmp_path, *words, output, "--shard", "1/2")
        assert not (tmp_path / output).exists()
        assert "came from earlier runs" in run(command, tmp_path, *words, output, "--resume")
    assert sorted(os.listdir(tmp_path)) == ["a.npy", "here.tif", "there.tif"]
    assert_same(tmp_path)


@pytest.mark.parametrize("other", OTHERS)
def test_each_common_format_is_read_and_written(other: str, tmp_path: Path) -> None:
    np.save(tmp_path / "a.npy", counts(24, 32))
    formats = ["tif", "ome.tif", "fits", "png", "ome.zarr", "npy"]
    for read, written in zip(formats, formats[1:] + formats[:1]):
        run(HERE, tmp_path, "convert", "a.npy", "-o", f"in.{read}")
        run(other, tmp_path, "convert", f"in.{read}", "-o", f"out.{written}")
        np.testing.assert_array_equal(pixels(tmp_path, f"out.{written}").squeeze(), counts(24, 32))
