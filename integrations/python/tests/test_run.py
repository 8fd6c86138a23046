"""Against the command that RESTORE names."""
import os
import shlex
import subprocess
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
import pytest
from numpy.typing import NDArray

import restore_images
from restore_images import InputError, Progress, RestoreError, RestoreWarning

QUICK: dict[str, Any] = {"gain": 1, "weight": 0.02, "iterations": 10, "tolerance": 0}


def counts(*shape: int) -> NDArray[np.uint16]:
    mean = 50 + 100 * (np.indices(shape)[-1] > shape[-1] // 2)
    return np.asarray(np.random.default_rng(0).poisson(mean), np.uint16)


def test_an_array_gets_the_pixels_that_the_command_writes(tmp_path: Path) -> None:
    np.save(tmp_path / "a.npy", counts(40, 48))
    command = [*shlex.split(os.environ["RESTORE"]), "run", "a.npy", "--psf", "gaussian:1.5", "--read-noise", "2"]
    subprocess.run(command, cwd=tmp_path, check=True)
    result = restore_images.run(counts(40, 48), psf="gaussian:1.5", read_noise=2, fill=False, offset=None)
    np.testing.assert_array_equal(result.image, np.load(tmp_path / "a.restored.npy"))
    assert result.report["noise"]["readNoise"] == 2


def test_the_layout_of_an_array_does_not_matter() -> None:
    image = counts(24, 32)
    expected = restore_images.run(image, **QUICK).image
    for other in np.asfortranarray(image), image.astype(">f8"), image[::-1][::-1], image.tolist():
        np.testing.assert_array_equal(restore_images.run(other, **QUICK).image, expected)


def test_channels_keep_their_axis_and_take_a_psf_each() -> None:
    image = np.stack([counts(24, 32)] * 2, axis=-1)
    result = restore_images.run(image, axes="YXC", psf=[np.ones((3, 3)), "box:5"], voxel=(65, 65), **QUICK)
    assert [report["channel"] for report in result.reports] == [0, 1]
    np.testing.assert_array_equal(result.image[..., 0], restore_images.run(image[..., 0], psf="box:3", **QUICK).image)


def test_masked_pixels_have_no_data() -> None:
    image: Any = counts(24, 32).view(np.ma.MaskedArray)
    image[3, 4] = np.ma.masked
    assert np.argwhere(np.isnan(restore_images.run(image, **QUICK).image)).tolist() == [[3, 4]]


def test_odd_names_stay_names_and_files_are_kept(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)
    source = Path("--größe $x; a.npy")
    np.save(source, counts(24, 32))
    result = restore_images.run(source, output="-b.tif", report="r.html", **QUICK)
    np.testing.assert_array_equal(result.image, restore_images.run(counts(24, 32), **QUICK).image)
    assert sorted(os.listdir()) == [source.name, "-b.tif", "r.html"]


def test_errors_and_warnings_carry_the_commands_words() -> None:
    with pytest.raises(InputError, match="Did you mean --weight"):
        restore_images.run(counts(8, 8), wieght=1)
    with pytest.raises(InputError, match="^größe.tif does not exist"):
        restore_images.run("größe.tif")
    spotted = counts(40, 48)
    spotted[9, 9] = 30000
    with pytest.warns(RestoreWarning, match="single"):
        restore_images.run(spotted, psf="gaussian:2", **QUICK)


def test_a_missing_command_is_named(monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setenv("RESTORE", "no-such-restore")
    with pytest.raises(RestoreError, match="no command no-such-restore"):
        restore_images.run(counts(8, 8))


def test_ctrl_c_ends_the_command_and_leaves_nothing(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    seen: list[Progress] = []

    def interrupt(progress: Progress) -> None:
        seen.append(progress)
        if len(seen) == 2:
            # What Ctrl-C does. The signal itself is ignored where a shell runs the tests in the background.
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        restore_images.run(
            counts(64, 64), output=tmp_path / "out.tif", gain=1, weight=0.02, iterations=10**8, tolerance=0,
            progress=interrupt)
    assert 0 < seen[0].done < seen[1].done <= seen[1].expected
    assert not list(tmp_path.iterdir())
    if os.name != "nt":
        with pytest.raises(ChildProcessError):
            os.wait()
