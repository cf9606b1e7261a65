"""Families of scenes for judging borders, and GMT's answer on them."""

import subprocess
import tempfile
from pathlib import Path

import numpy as np
import xarray

import isogal
import reference_models as models

OFFSET = 137.0


def gmt_vertical_derivative(grid):
    """`gmt grdfft -D -N+a`, with z down."""
    with tempfile.TemporaryDirectory() as folder:
        array = xarray.DataArray(grid.values, {"y": grid.y, "x": grid.x}, name="z")
        for name in "xy":
            array[name].attrs["actual_range"] = array[name].to_numpy()[[0, -1]]
        array.to_netcdf(Path(folder, "in.nc"))
        command = ["gmt", "grdfft", "in.nc", "-D", "-N+a", "-Gout.nc"]
        subprocess.run(command, cwd=folder, check=True, capture_output=True)
        return xarray.load_dataarray(Path(folder, "out.nc")).to_numpy()


def _gravity(scene):
    return scene.gravity(OFFSET), scene.truth("g_zz") / 1e4


def _magnetic(scene, seed):
    angles = np.random.default_rng(seed).uniform(-80, 80, 2)
    below, above = (
        scene.magnetic(scene.densities / 200, *angles, height=h).values for h in (-1, 1)
    )
    return isogal.Grid((below + above) / 2 + 50_000, scene.x, scene.y, "nT"), (below - above) / 2


def _sloping(seed):
    grid, truth = _gravity(models.crowded(seed))
    east, north = np.random.default_rng(seed).normal(0, 1e-3, 2)
    return grid.with_values(grid.values + east * grid.x + north * grid.y[:, None]), truth


def _noisy(seed):
    """The truth includes the noise's own derivative, so that only the border is judged."""
    grid, truth = _gravity(models.crowded(seed))
    noise = np.random.default_rng(seed).normal(0, 0.01 * grid.values.std(), (303, 303))
    k = 2 * np.pi * np.fft.fftfreq(303, grid.spacing[0])
    slope = np.fft.ifft2(np.fft.fft2(noise) * np.hypot(k, k[:, None])).real
    return grid.with_values(grid.values + noise[:101, :101]), truth + slope[:101, :101]


# Each gives a grid and its true vertical derivative for a seed.
FAMILIES = {
    "crowded": lambda seed: _gravity(models.crowded(seed)),
    "isolated bodies": lambda seed: _gravity(models.crowded(seed, count=1 + seed % 3, reach=-7e3)),
    "few bodies, some cut": lambda seed: _gravity(models.crowded(seed, count=8, reach=0)),
    "deep and broad": lambda seed: _gravity(
        models.crowded(seed, count=25, reach=20e3, widths=(4e3, 25e3), tops=(2e3, 8e3))
    ),
    "small and shallow": lambda seed: _gravity(
        models.crowded(seed, 150, 3e3, (400, 2e3), (400, 900), (200, 1e3))
    ),
    "oblong, 60 × 240": lambda seed: _gravity(
        models.crowded(seed).on(np.linspace(0, 30e3, 240), np.linspace(8e3, 20e3, 60))
    ),
    "fine, 300 × 300": lambda seed: _gravity(
        models.crowded(seed, count=30).on(*[np.linspace(0, 30e3, 300)] * 2)
    ),
    "magnetic": lambda seed: _magnetic(models.crowded(seed, count=40), seed),
    "regional slope": _sloping,
    "1 % noise": _noisy,
}


def noisy_and_lifted(seed, lift=900.0):
    """Noise of 5 % of the peak, and the noise-free vertical derivative at the height `lift`."""
    scene = models.crowded(seed)
    grid = scene.gravity()
    noise = np.random.default_rng(seed).normal(0, 0.05 * np.abs(grid.values).max(), grid.shape)
    return grid.with_values(grid.values + noise), scene.truth("g_zz", lift) / 1e4, lift


def cube():
    return _gravity(models.cube())
