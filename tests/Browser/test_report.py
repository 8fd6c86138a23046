"""Opens reports in Chromium, works their controls, and compares what they show with the files."""
import os
import re
import shlex
import shutil
import subprocess
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import PIL.Image
import pytest
from numpy.typing import NDArray
from selenium import webdriver
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.support.wait import WebDriverWait

Image = NDArray[Any]
QUICK = "--gain 1 --prior tv --weight 0.05 --iterations 30"


@pytest.fixture(scope="module")
def browser() -> Iterator[Any]:
    options = webdriver.ChromeOptions()
    for flag in "headless", "no-sandbox", "disable-gpu", "disable-background-networking", "window-size=1280,1600":
        options.add_argument(f"--{flag}")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    with webdriver.Chrome(service=Service(str(shutil.which("chromedriver"))), options=options) as driver:
        yield driver


def counts(*shape: int) -> Image:
    places = np.indices(shape)
    mean = 200 + 150 * np.sin(places[-1] / 5) * np.cos(places[-2] / 9) + (20 * places[0] if len(shape) > 2 else 0)
    return np.asarray(np.random.default_rng(0).poisson(mean), "f4")


def show(browser: Any, folder: Path, image: Image | None, options: str, name: str = "a.npy") -> Image:
    """Without an image, the file of that name is there already."""
    if image is not None:
        np.save(folder / name, image)
    words = ["run", name, "-o", "out.npy", "--report", "r.html", *options.split()]
    # A child of this process would count its parent's memory in its own peak.
    timed = ["/usr/bin/time", "--format", "%M", "--output", "peak"]
    subprocess.run([*timed, *shlex.split(os.environ["RESTORE"]), *words], cwd=folder, check=True)
    if limit := re.search(r"--max-memory (\d+)M", options):
        assert int((folder / "peak").read_text()) / 1024 <= int(limit[1])
    browser.get((folder / "r.html").as_uri())
    WebDriverWait(browser, 60).until(lambda _: not browser.find_elements("css selector", ".viewer:not(.ready)"))
    assert [entry for entry in browser.get_log("browser") if entry["level"] == "SEVERE"] == []
    restored: Image = np.load(folder / "out.npy")
    return restored


def part(browser: Any, name: str) -> Any:
    return browser.find_element("css selector", f".viewer .{name}")


def move(browser: Any, name: str, value: object) -> None:
    script = "arguments[0].value = arguments[1]; arguments[0].dispatchEvent(new Event('change', {bubbles: true}))"
    browser.execute_script(script, part(browser, name), value)


def drawn(browser: Any, name: str, width: int, height: int, colour: int = 1) -> Image:
    """One colour of a canvas, in the middle of each of so many cells."""
    script = """const [canvas, w, h, c] = arguments, pen = canvas.getContext('2d');
        const all = pen.getImageData(0, 0, canvas.width, canvas.height).data;
        const at = (x, y) => all[4 * (Math.floor(y * canvas.height) * canvas.width + Math.floor(x * canvas.width)) + c];
        return Array.from({length: w * h}, (_, i) => at((i % w + 0.5) / w, (Math.floor(i / w) + 0.5) / h));"""
    return np.reshape(browser.execute_script(script, part(browser, name), width, height, colour), (height, width))


def numbers(browser: Any, name: str) -> list[float]:
    return [float(number) for number in re.findall(r"-?\d+(?:\.\d+)?", part(browser, name).text)]


def assert_shows(greys: Image, expected: Image) -> None:
    """But for the lines that are drawn over it."""
    assert np.mean(np.abs(greys - 255 * expected) < 3) > 0.85


def test_the_wipe_shows_both_pictures_in_one_contrast(browser: Any, tmp_path: Path) -> None:
    image = counts(32, 40)
    restored = show(browser, tmp_path, image + 100, f"--offset 100 {QUICK}")
    black, white = numbers(browser, "range")
    before, after = (np.clip((each - black) / (white - black), 0, 1) for each in (image, restored))
    assert_shows(drawn(browser, "xy", 40, 32), np.hstack([before[:, :20], after[:, 20:]]))
    picture = part(browser, "xy")
    ActionChains(browser).drag_and_drop_by_offset(picture, picture.size["width"] // 4, 0).perform()
    assert_shows(drawn(browser, "xy", 40, 32), np.hstack([before[:, :30], after[:, 30:]]))
    move(browser, "wipe", 0)
    move(browser, "zoom", 1)
    assert_shows(drawn(browser, "xy", 20, 16), after[8:24, 10:30])
    move(browser, "stretch", "asinh")
    assert_shows(drawn(browser, "xy", 20, 16), np.arcsinh(100 * after[8:24, 10:30]) / np.arcsinh(100))


def test_a_stack_has_slices_a_side_view_and_a_profile(browser: Any, tmp_path: Path) -> None:
    restored = show(browser, tmp_path, counts(12, 32, 40), f"--psf gaussian:0.6,0.6,0.6 {QUICK}")
    black, white = numbers(browser, "range")
    after = np.clip((restored - black) / (white - black), 0, 1)
    move(browser, "wipe", 0)
    move(browser, "stretch", "linear")
    move(browser, "slice", 2)
    assert_shows(drawn(browser, "xy", 40, 32), after[2])
    profile = drawn(browser, "profile", 300, 150)
    ActionChains(browser).move_to_element_with_offset(part(browser, "xy"), 30, -100).click().perform()
    x, y, _, value = numbers(browser, "readout")
    assert value == pytest.approx(restored[2, int(y), int(x)], abs=1)
    assert y < 16 and numbers(browser, "row")[0] == y
    assert_shows(drawn(browser, "xz", 40, 12), after[:, int(y)])
    along_row = drawn(browser, "profile", 300, 150)
    ActionChains(browser).key_down(Keys.SHIFT).drag_and_drop_by_offset(part(browser, "xy"), 9, 90).perform()
    assert (profile != along_row).any() and (along_row != drawn(browser, "profile", 300, 150)).any()
    assert len(browser.find_elements("css selector", "img[alt^='The PSF']")) == 2


@pytest.mark.parametrize("memory", ["", "--max-memory 150M"])
def test_a_large_image_gives_a_small_page_with_its_residual(browser: Any, tmp_path: Path, memory: str) -> None:
    show(browser, tmp_path, counts(1500, 1700), f"--psf gaussian:1 {QUICK} {memory}")
    assert (tmp_path / "r.html").stat().st_size < 5e6
    assert numbers(browser, "rms")[0] == pytest.approx(1, abs=0.15)
    move(browser, "excerpt", "the whole image, binned by 4")
    ActionChains(browser).move_to_element(part(browser, "xy")).perform()
    assert numbers(browser, "readout")[:2] == pytest.approx([850, 750], abs=8)


def test_a_page_shrinks_to_the_memory_that_is_left(browser: Any, tmp_path: Path) -> None:
    show(browser, tmp_path, counts(900, 900), f"--psf gaussian:1 {QUICK} --max-memory 110M")
    assert numbers(browser, "rms")[0] == pytest.approx(1, abs=0.15)


def test_a_residual_that_is_made_again_equals_the_one_that_was_kept(browser: Any, tmp_path: Path) -> None:
    residuals = []
    for memory in "", "--max-memory 100M":
        show(browser, tmp_path, 2 * counts(80, 100) + 50, f"--psf gaussian:1 --offset 50 {QUICK} --force {memory}")
        residuals.append(drawn(browser, "residual", 100, 80)[4:-4, 4:-4])
    assert residuals[0].std() > 20
    assert np.abs(residuals[0] - residuals[1]).max() <= 5


@pytest.mark.parametrize("options", ["--colours together", "--colours together --max-memory 100M", "--colours apart"])
def test_colours_make_one_picture(browser: Any, tmp_path: Path, options: str) -> None:
    image = np.stack([share * counts(32, 40) for share in (0.6, 0.3, 0.1)], axis=-1).astype("u1")
    PIL.Image.fromarray(image).save(tmp_path / "a.png")
    restored = show(browser, tmp_path, None, options, "a.png")
    assert len(browser.find_elements("class name", "viewer")) == 1
    assert ("of the luminance" if options == "--colours together" else "of green") in part(browser, "left-over").text
    black, white = numbers(browser, "range")
    assert black < 8 and white > 180
    before, after = (np.clip((each - black) / (white - black), 0, 1) for each in (image.transpose(2, 0, 1), restored))
    wiped = np.concatenate([before[..., :20], after[..., 20:]], axis=-1)
    for colour in range(3):
        assert_shows(drawn(browser, "xy", 40, 32, colour), wiped[colour])
    move(browser, "colour", "blue")
    assert_shows(drawn(browser, "xy", 40, 32, colour=0), wiped[2])


def test_names_stay_text_and_warnings_show(browser: Any, tmp_path: Path) -> None:
    image = counts(32, 40)
    name = "<img src=x onerror=alert(1)>&amp;.npy"
    show(browser, tmp_path, image, "--gain 1 --weight 0.05 --iterations 1", name)
    assert browser.find_element("tag name", "h2").text == name
    assert "before it had settled" in browser.find_element("class name", "warning").text
