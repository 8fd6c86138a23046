"""Prints the table of simulated scenes in docs/radar.md."""
import numpy as np
from numpy.random import default_rng
from scipy import ndimage

from measuring import Image, print_row, restored

SIDE, LAND = 320, 0.1
SEEDS = range(3)
ROWS, COLUMNS = np.indices((SIDE, SIDE))
FLAT_LAND = (ROWS > 215) & (COLUMNS > 200)

# Looks, the widths along y and x of the sensor's response, and the scale of the features.
SENSORS = [(1, 0, 0, 1), (1, 0.72, 0.72, 1), (4, 0.72, 0.72, 1), (16, 0.72, 0.72, 1), (4, 1.5, 1.5, 2), (1, 0.7, 2, 2),
           (1, 2, 4, 4)]


def features(scale: int) -> list[tuple[Image, float]]:
    """Where each lies, and its level in decibels over the land."""
    slanted = np.abs(ROWS - 45 - 0.2 * COLUMNS) < scale
    curve = np.abs(np.hypot(ROWS - 235, COLUMNS - 90) - 70) < scale
    wall = (np.abs(COLUMNS - 290 + 0.1 * ROWS) < scale / 2) & (ROWS > 120) & (ROWS < 200)
    targets = (COLUMNS > 10) & (COLUMNS < 250)
    ships = targets & (ROWS >= 120) & (ROWS < 120 + 2 * scale) & (COLUMNS % 40 < 4 * scale)
    points = targets & (ROWS >= 145) & (ROWS < 145 + scale) & (COLUMNS % 30 < scale)
    road = (ROWS >= 20) & (ROWS < 20 + 2 * scale)
    return [(road, -6), (slanted, -6), (curve, -6), (wall, 6), (ships, 12), (points, 15)]


def speckle(looks: int, widths: tuple[float, float], seed: int, side: int = SIDE) -> Image:
    """The mean intensity of so many blurred complex Gaussian fields."""
    parts = default_rng(seed).standard_normal((2 * looks, side, side))
    intensity = np.mean(np.square(ndimage.gaussian_filter(parts, (0, *widths), mode="wrap")), axis=0)
    return np.asarray(intensity / intensity.mean())


def false_features(looks: int, widths: tuple[float, float]) -> float:
    """How many patches in a million pixels of even ground come out 2 dB off."""
    side = 1400
    result = restored(LAND * speckle(looks, widths, seed=9, side=side))
    _, count = ndimage.label(np.abs(10 * np.log10(result / LAND)) > 2, np.ones((3, 3)))
    return float(1e6 * count / side**2)


def main() -> None:
    for looks, width_y, width_x, scale in SENSORS:
        truth = np.full((SIDE, SIDE), LAND)
        for place, level in features(scale):
            truth[place] = LAND * 10 ** (level / 10)
        grains = [speckle(looks, (width_y, width_x), seed) for seed in SEEDS]
        results = np.array([restored(truth * grain) for grain in grains])
        correlations = [np.corrcoef(np.ravel(grains), np.roll(grains, 1, axis).ravel())[0, 1] for axis in (1, 2)]
        levels = [10 * np.log10(results[:, place].mean() / LAND) for place, _ in features(scale)]
        land = results[:, FLAT_LAND]
        print_row(
            looks, ", ".join(f"{each:.2f}" for each in correlations), scale, *(f"{level:.1f}" for level in levels),
            f"{np.mean(land.mean(axis=1) ** 2 / land.var(axis=1)):.0f}",
            f"{land.mean() / LAND / np.array(grains)[:, FLAT_LAND].mean():.3f}",
            f"{false_features(looks, (width_y, width_x)):.0f}")


if __name__ == "__main__":
    main()
