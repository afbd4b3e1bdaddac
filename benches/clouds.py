"""Simulated clouds for the benchmark, made with no code from softgauge. All are in millimetres."""

from pathlib import Path
from typing import Callable

import numpy as np
from numpy.typing import NDArray
from scipy.spatial.transform import Rotation

Array = NDArray[np.float64]
Random = np.random.Generator

NOISE = 0.0005
PITCH, PITCH_DIAMETER, THREAD_LENGTH = 1.75, 10.76, 20.0
BORE = 40.012


def around(radius: Array, angle: Array, z: Array) -> Array:
    return np.column_stack([radius * np.cos(angle), radius * np.sin(angle), z])


def anywhere(points: Array) -> Array:
    return Rotation.from_rotvec([0.4, -0.9, 0.3]).apply(points) + [120.0, -45.0, 230.0]


def thread(count: int, random: Random) -> Array:
    """An M12 bolt with flat crests and roots, and its pitch 0.02 % long."""
    angle, z = random.uniform(-np.pi, np.pi, count), random.uniform(0, THREAD_LENGTH, count)
    pitch = PITCH * 1.0002
    from_ridge = np.abs((z - pitch * angle / (2 * np.pi) + pitch / 2) % pitch - pitch / 2)
    height = np.clip((pitch / 4 - from_ridge) * np.sqrt(3), -0.55, 0.54)
    return anywhere(around(PITCH_DIAMETER / 2 + height, angle, z) + random.normal(0, NOISE, (count, 3)))


def cylinder(count: int, random: Random) -> Array:
    angle = random.uniform(-np.pi, np.pi, count)
    radius = BORE / 2 + 0.002 * np.cos(3 * angle) + random.normal(0, NOISE, count)
    return anywhere(around(radius, angle, random.uniform(0, 60, count)))


def barrel(count: int, random: Random) -> Array:
    """With no noise, so that every point lies on the hull."""
    z = random.uniform(-30, 30, count)
    return anywhere(around(BORE / 2 - 0.05 * (z / 30) ** 2, random.uniform(-np.pi, np.pi, count), z))


def plane(count: int, random: Random) -> Array:
    """In the drawing's coordinates, for `near`."""
    x, y = random.uniform(-50, 50, (2, count))
    return np.column_stack([x, y, 0.004 * np.sin(x / 9) * np.cos(y / 13) + random.normal(0, NOISE, count)])


def dome(count: int, random: Random) -> Array:
    """With no noise, so that every point lies on the hull."""
    x, y = random.uniform(-50, 50, (2, count))
    return np.column_stack([x, y, -0.1 * (x * x + y * y) / 5000])


def written(folder: Path, make: Callable[[int, Random], Array], count: int) -> Path:
    """The cloud's file, which is made unless it is there already."""
    path = folder / f"{make.__name__}-{count}.xyz"
    if not path.exists():
        # Rounding to six decimals would take most of a dome's points off its hull.
        row = "%.6f %.6f %.12f\n" if make is dome else "%.10f %.10f %.10f\n" if make is barrel else "%.6f %.6f %.6f\n"
        random, draft = np.random.default_rng(count), path.with_suffix(".part")
        with draft.open("w") as file:
            for start in range(0, count, 100_000):
                points = make(min(100_000, count - start), random)
                file.write((row * len(points)) % tuple(points.ravel()))
        draft.rename(path)
    return path
