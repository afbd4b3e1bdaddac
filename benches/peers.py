"""What softgauge is timed against: peers.py NAME FILE. Each prints its value and its own seconds."""

from __future__ import annotations

import sys
import time

import numpy as np

# SciPy and the others are imported where they are used, so that `loadtxt` does not pay for them.


def loadtxt(path: str) -> tuple[float, float]:
    start = time.perf_counter()
    return len(np.loadtxt(path)), time.perf_counter() - start


def axis_of(points: np.ndarray) -> np.ndarray:
    """Of the principal axes, the one whose spread is least like the other two."""
    spreads, axes = np.linalg.eigh(np.cov(points.T))
    return axes[:, 0 if spreads[1] - spreads[0] > spreads[2] - spreads[1] else 2]


def thread(path: str, is_plain: bool = False) -> tuple[float, float]:
    """The virtual pitch diameter of an M12 x 1.75 bolt: a least-squares thread through its flank
    points, and then linear programs on the points that stand out most. It finds no other value.
    The plain way hands all the points to a general minimiser in place of those programs."""
    from scipy.optimize import least_squares, linprog, minimize
    from scipy.spatial.transform import Rotation

    start = time.perf_counter()
    pitch, lean = 1.75, np.tan(np.pi / 6)
    # How far the basic nut's crest reaches below the pitch line.
    reach = pitch * np.sqrt(3) / 8
    points = np.loadtxt(path)
    points -= points.mean(axis=0)
    points = Rotation.align_vectors([[0, 0, 1]], [axis_of(points)])[0].apply(points)

    def folded(pose: np.ndarray, points: np.ndarray, pitch: float) -> tuple[np.ndarray, np.ndarray]:
        """Each point's radius, and its axial distance from the middle of its ridge."""
        x, y, z = (Rotation.from_rotvec([pose[2], pose[3], 0]).apply(points) - [pose[0], pose[1], 0]).T
        return np.hypot(x, y), (z - pitch * np.arctan2(y, x) / (2 * np.pi) - pose[4] + pitch / 2) % pitch - pitch / 2

    def flank_radius(pose: np.ndarray, points: np.ndarray, pitch: float) -> np.ndarray:
        """The pitch radius of the thread whose flank passes through each point."""
        radius, aside = folded(pose, points, pitch)
        return radius + (np.abs(aside) - pitch / 4) / lean

    radius, aside = folded(np.zeros(5), points, pitch)
    middle = np.median(radius)
    phase = np.angle(np.sum((radius - middle) * np.exp(2j * np.pi * aside / pitch))) * pitch / (2 * np.pi)
    flanks = points[np.abs(radius - middle) < 0.18 * pitch]
    fit = least_squares(lambda p: flank_radius(p, flanks, p[6]) - p[5], [0, 0, 0, 0, phase, middle, pitch], x_scale="jac").x

    def opening(pose: np.ndarray, points: np.ndarray) -> np.ndarray:
        """The gauge clears a point with its flank, or in the root with its crest."""
        radius, aside = folded(pose, points, pitch)
        by_flank = radius + (np.abs(aside) - pitch / 4) / lean
        return np.where(radius > fit[5] - reach, by_flank, np.minimum(by_flank, radius + reach))

    if is_plain:
        options = {"initial_simplex": fit[:5] + 1e-3 * np.eye(6, 5), "xatol": 1e-6, "fatol": 1e-6}
        best = minimize(lambda pose: opening(pose, points).max(), fit[:5], method="Nelder-Mead", options=options)
        return 2 * best.fun, time.perf_counter() - start

    pose, working = fit[:5], np.zeros(0, int)
    for _ in range(50):
        values = opening(pose, points)
        if len(working) and values.max() <= values[working].max() + 1e-9:
            break
        working = np.union1d(working, np.argpartition(values, -2000)[-2000:])
        for trust in [1e-2, 1e-3, 1e-4, 1e-5]:
            level = opening(pose, points[working])
            slopes = np.column_stack([(opening(pose + 1e-7 * unit, points[working]) - level) / 1e-7 for unit in np.eye(5)])
            rows = np.column_stack([slopes, -np.ones(len(working))])
            best = linprog([0] * 5 + [1], rows, (level.max() - level) / trust, bounds=[(-1, 1)] * 5 + [(None, None)])
            if opening(pose + trust * best.x[:5], points[working]).max() < level.max():
                pose = pose + trust * best.x[:5]
    return 2 * values.max(), time.perf_counter() - start


def engeom(path: str) -> tuple[float, float]:
    """Its cylinder fit wants normals, which are made before the clock starts."""
    from engeom.geom3 import Cylinder3

    points = np.loadtxt(path)
    centred, axis = points - points.mean(axis=0), axis_of(points)
    normals = centred - np.outer(centred @ axis, axis)
    start = time.perf_counter()
    fit = Cylinder3.from_consensus(points, normals, 0.01, seed=1)
    return 2 * fit.r, time.perf_counter() - start


def cylfit(path: str) -> tuple[float, float]:
    from cylfit import fit_cylinder

    points = np.loadtxt(path)
    start = time.perf_counter()
    fit = fit_cylinder(points, random_state=1)
    return 2 * fit.radius, time.perf_counter() - start


if __name__ == "__main__":
    peer = {"loadtxt": loadtxt, "thread": thread, "plain thread": lambda path: thread(path, True), "engeom": engeom, "cylfit": cylfit}[sys.argv[1]]
    print(*peer(sys.argv[2]))
