"""A generated video with a moving background, whose foreground is known."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from helpers.lab import Doubles

NOISE = 3.0


@dataclass(frozen=True)
class Clip:
    """RGB from 0 to 255, by frame, row and column."""

    history: Doubles
    """The frames that show the background alone."""
    frames: Doubles
    """The later ones, which a boat crosses."""
    truth: NDArray[np.bool_]


def generate(width: int, history: int, frames: int) -> Clip:
    """Trees that sway over rippling water, seen by a noisy camera that shakes."""
    random = np.random.default_rng(7)
    height = width * 3 // 4
    y, x = np.mgrid[:height, :width].astype(float)
    leaves = ndimage.gaussian_filter(random.normal(size=x.shape), 1.3)
    leaves /= leaves.std()
    pictures, masks = [], []
    for t in range(history + frames):
        shake = random.normal(0, 0.7, 2)
        picture = _background(x + shake[0], y + shake[1], t, leaves)
        mask = np.zeros(x.shape, bool)
        if t >= history:
            along = (t - history + 1) / (frames + 1)
            for part, colour in _boat(x / width - along, y / height):
                picture[part] = colour
                mask |= part
        pictures.append(np.clip(picture + random.normal(0, NOISE, picture.shape), 0, 255).round())
        masks.append(mask)
    return Clip(
        np.array(pictures[:history]), np.array(pictures[history:]), np.array(masks[history:])
    )


def _background(x: Doubles, y: Doubles, t: int, leaves: Doubles) -> Doubles:
    height, width = x.shape
    shore = 0.55 * height
    sway = 2 * np.sin(0.55 * t + x / 25) * np.clip(1.3 - y / shore, 0, 1)
    foliage = ndimage.map_coordinates(leaves, [y, x + sway], order=1, mode="reflect")[..., None]
    crown = height * (0.2 + 0.09 * np.sin(17 * (x + sway) / width))
    sky = np.array([150.0, 190, 235]) + 40 * (y / height)[..., None]
    trees = np.array([55.0, 110, 50]) + foliage * [16, 26, 12]
    ripples = np.sin(1.1 * y + 2 * np.sin(x / 9 + 0.4 * t) - 0.9 * t)[..., None]
    water = np.array([50.0, 105, 150]) + ripples * [20, 26, 28]
    in_leaf = (y + 3 * foliage[..., 0] > crown)[..., None]
    return np.where((y > shore)[..., None], water, np.where(in_leaf, trees, sky))


def _boat(u: Doubles, v: Doubles) -> list[tuple[NDArray[np.bool_], list[int]]]:
    """Its parts and their colours, for u measured from the mast and v from the top."""
    hull = (v > 0.7) & (v < 0.79) & (np.abs(u) < 0.13 - 0.5 * (v - 0.7))
    sail = (v < 0.68) & (u > 0) & (u < 0.33 * (v - 0.32))
    jib = (v < 0.68) & (u < -0.012) & (u > -0.33 * (v - 0.36))
    # The jib is close to the water's colours, so that some pixels are hard to call.
    return [(hull, [150, 55, 40]), (sail, [235, 230, 210]), (jib, [103, 128, 160])]
