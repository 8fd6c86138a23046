"""Prints the table of docs/cameras.md."""
import numpy as np
from numpy.random import default_rng
from scipy import ndimage

from measuring import Image, print_row, psnr, restored

SIDE, PEAK, BLUR = 160, 30, 1.5
GAIN, OFFSET, READ_NOISE = 2, 100, 3
DENOISE = f"--offset {OFFSET}"
DEBLUR = f"{DENOISE} --psf gaussian:{BLUR}"
RANDOM = default_rng(0)


def fibres(*shape: int) -> Image:
    """Where a smooth random field crosses zero, on a faint ground. The peak is 1."""
    field = ndimage.gaussian_filter(RANDOM.standard_normal(shape), 7)
    return np.asarray(0.1 + 0.9 * np.exp(-np.square(7 * field / field.std())))


def exposed(photons: Image) -> Image:
    return np.asarray(np.round(OFFSET + GAIN * RANDOM.poisson(photons) + RANDOM.normal(0, READ_NOISE, photons.shape)))


def with_hot_pixels(image: Image, one_in: int) -> Image:
    return np.asarray(image + (RANDOM.integers(one_in, size=image.shape) == 0) * RANDOM.integers(100, 400, image.shape))


def print_faults() -> None:
    sharp = PEAK * fibres(SIDE, SIDE)
    soft = ndimage.gaussian_filter(sharp, BLUR)
    clean = exposed(soft)
    everywhere = np.ones(clean.shape, bool)
    beside_wedge = np.indices(clean.shape).sum(axis=0) > SIDE / 2
    for name, faulty, off, options, truth, judged in [
        ("1 in 200 hot", with_hot_pixels(clean, 200), "--hot-pixels none", DEBLUR, sharp, everywhere),
        ("1 in 20 hot", with_hot_pixels(clean, 20), "--hot-pixels none", DEBLUR, sharp, everywhere),
        ("1 in 200, no PSF", with_hot_pixels(clean, 200), "--hot-pixels none", DENOISE, soft, everywhere),
        ("stripes", clean + RANDOM.normal(0, 8, SIDE), "--stripes none", DEBLUR, sharp, everywhere),
        ("wedge", clean * beside_wedge, "--no-data none", DEBLUR, sharp, beside_wedge),
    ]:
        results = restored(faulty, f"{options} {off}"), restored(faulty, options), restored(clean, options)
        print_row(name, *(f"{psnr(result[judged], GAIN * truth[judged]):.1f}" for result in results))


def print_bleaching() -> None:
    truths = np.multiply.outer(np.geomspace(500, 15, 8), fibres(SIDE, SIDE))
    series = exposed(ndimage.gaussian_filter(truths, (0, BLUR, BLUR)))
    together = restored(series, f"{DEBLUR} --axes TYX")
    for name, time in ("middle frame", 4), ("last frame", -1):
        results = together[time], restored(series[time], DEBLUR)
        print_row(name, *(f"{psnr(result, GAIN * truths[time]):.1f}" for result in results))


if __name__ == "__main__":
    print_faults()
    print_bleaching()
