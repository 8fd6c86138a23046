"""Prints the photometry of docs/astronomy.md."""
import numpy as np
from numpy.random import default_rng

from measuring import Image, print_row, restored

SKY, FWHM, BETA, APERTURE = 200, 3, 3, 3
ACROSS, CELL = 8, 32
FLUXES = (500, 1e3, 3e3, 1e4, 1e5, 1e6)
SEEDS = range(3)
ROWS, COLUMNS = np.indices((ACROSS * CELL,) * 2)
GROUND = SKY + 150 * np.exp(-np.hypot((ROWS - 128) / 1.5, COLUMNS - 128) / 30)


def profile(distance: Image) -> Image:
    """Moffat's, with a flux of 1."""
    core = FWHM**2 / 4 / (2 ** (1 / BETA) - 1)
    return np.asarray((BETA - 1) / np.pi / core * (1 + distance**2 / core) ** -BETA)


class Field:
    """A star in each cell of a lattice, between the pixels. The fluxes are dealt out at random."""

    def __init__(self, seed: int) -> None:
        random = default_rng(seed)
        self.places = [CELL * (np.array(cell) + 0.5) + random.uniform(-2, 2, 2) for cell in np.ndindex(ACROSS, ACROSS)]
        self.fluxes = random.permutation(np.resize(FLUXES, len(self.places)))
        self.distances = [np.hypot(ROWS - y, COLUMNS - x) for y, x in self.places]
        light = GROUND + sum(flux * profile(distance) for flux, distance in zip(self.fluxes, self.distances))
        self.observed = random.poisson(light)

    def photometry(self, result: Image) -> Image:
        """For each star: its true flux, the share of it that is found, and the miss of its place."""
        stars = []
        for flux, (y, x), distance in zip(self.fluxes, self.places, self.distances):
            light = (result - GROUND) * (distance <= APERTURE)
            miss = np.hypot(np.sum(light * (ROWS - y)), np.sum(light * (COLUMNS - x))) / light.sum()
            stars.append((flux, light.sum() / flux, miss))
        return np.array(stars)

    def sky_error(self, image: Image) -> float:
        return float(np.std((image - GROUND)[np.min(self.distances, axis=0) > CELL / 3]))

    def deepest_ring(self, result: Image) -> float:
        """In deviations of the input's noise."""
        excess = (result - GROUND) / np.sqrt(GROUND)
        return float(min(excess[each.round() == radius].mean() for each in self.distances for radius in range(2, 9)))


def measured(fields: list[Field], results: list[Image]) -> list[Image]:
    """The photometry of the stars of each flux."""
    stars = np.vstack([field.photometry(result) for field, result in zip(fields, results)])
    return [stars[stars[:, 0] == flux] for flux in FLUXES]


def main() -> None:
    fields = [Field(seed) for seed in SEEDS]
    psf = f"--psf moffat:{FWHM},{BETA}"
    results = [restored(field.observed, psf) for field in fields]
    too_wide = [restored(field.observed, f"--psf moffat:{1.1 * FWHM},{BETA}") for field in fields]
    clipped = [restored(np.minimum(field.observed, 4095), psf) for field in fields]
    star = profile(np.hypot(ROWS - 128, COLUMNS - 128))
    print_row("photons", *(f"{flux:g}" for flux in FLUXES))
    print_row("over the noise", *(f"{np.sqrt(np.sum((flux * star)**2 / (SKY + flux * star))):.0f}" for flux in FLUXES))
    for name, images in ("flux", results), ("PSF too wide", too_wide), ("clipped at 4095", clipped):
        print_row(name, *(f"{stars[:, 1].mean():.2f}" for stars in measured(fields, images)))
    print_row("worst miss", *(f"{stars[:, 2].max():.2f}" for stars in measured(fields, results)))
    print("sky error:", [round(field.sky_error(result), 1) for field, result in zip(fields, results)])
    print("deepest ring:", [round(field.deepest_ring(result), 1) for field, result in zip(fields, results)])


if __name__ == "__main__":
    main()
