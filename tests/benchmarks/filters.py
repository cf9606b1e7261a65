"""Speed and memory of the filters, against Harmonica in the same run.

python tests/benchmarks/filters.py [--scaling]
"""

import sys
import time
import tracemalloc
import warnings

import harmonica
import numpy as np
import scipy.fft
import xarray
import xrft

import isogal


def survey(size):
    """Values with the falling spectrum of a real survey."""
    k = np.hypot(np.fft.fftfreq(size)[:, None], np.fft.rfftfreq(size))
    white = scipy.fft.rfft2(np.random.default_rng(0).normal(size=(size, size)))
    return scipy.fft.irfft2(white * np.exp(-12 * k) / (k + 2 / size))


def as_grid(values):
    axis = 50.0 * np.arange(len(values))
    return isogal.Grid(values, axis, axis, "nT")


def seconds(function, *arguments, **keywords):
    """On the clock, and of all the cores together."""
    clock, cores = time.perf_counter(), time.process_time()
    function(*arguments, **keywords)
    return time.perf_counter() - clock, time.process_time() - cores


def harmonica_tilt(values):
    axis = 50.0 * np.arange(len(values))
    array = xarray.DataArray(values, {"northing": axis, "easting": axis})
    width = dict.fromkeys(array.dims, len(values) // 3)
    with warnings.catch_warnings(action="ignore"):
        return xrft.unpad(harmonica.tilt_angle(xrft.pad(array, width)), width)


def first_filter():
    print("| First tilt on | Isogal, ms | Harmonica, ms | Times as fast | In processor time |")
    print("| --- " * 5 + "|")
    for size, rounds in ((200, 25), (400, 15), (800, 9), (2048, 5)):
        values = survey(size)
        pairs = [
            (seconds(isogal.tilt, as_grid(values)), seconds(harmonica_tilt, values))
            for _ in range(rounds)
        ]
        ours, theirs = 1e3 * np.min(pairs, 0)
        clock, cores = theirs / ours
        print(f"| {size} × {size} | {ours[0]:.0f} | {theirs[0]:.0f} | {clock:.1f} | {cores:.1f} |")


def against_harmonica(values):
    rounds = []
    for _ in range(3):
        grid = as_grid(values)
        rounds.append(
            {
                "Harmonica tilt_angle": seconds(harmonica_tilt, values),
                "tilt, first filter": seconds(isogal.tilt, grid),
                "tdx, further filter": seconds(isogal.tdx, grid),
                "tilt, new lift": seconds(isogal.tilt, grid, lift=200),
                "improved_logistic": seconds(isogal.improved_logistic, grid, lift=200),
                "improved_logistic, new p": seconds(isogal.improved_logistic, grid, p=3, lift=200),
            }
        )
    best = {name: np.min([times[name] for times in rounds], 0) for name in rounds[0]}
    print(f"{len(values)} × {len(values)}, best of three")
    for name, taken in best.items():
        clock, cores = best["Harmonica tilt_angle"] / taken
        print(
            f"  {name:26}{1e3 * taken[0]:7.0f} ms {clock:6.1f} × ({cores:.1f} × in processor time)"
        )


def peak_memory(values):
    grid = as_grid(values)
    print("Peak memory over the grid's bytes, one filter after another")
    tracemalloc.start()
    for name in ("tilt", "tdx", "improved_logistic", "normalized_deviation", "tensor_invariant"):
        tracemalloc.reset_peak()
        getattr(isogal, name)(grid)
        print(f"  {name:26}{tracemalloc.get_traced_memory()[1] / values.nbytes:7.1f}")
    tracemalloc.stop()


def scaling():
    print("First tilt, and its time per n log₂ n")
    for size in (1024, 2048, 4096, 8192):
        values = survey(size)
        taken = np.min([seconds(isogal.tilt, as_grid(values)) for _ in range(2)], 0)
        clock, cores = 1e9 * taken / (size**2 * np.log2(size**2))
        print(f"  {size:5}{taken[0]:8.2f} s {clock:6.1f} ns ({cores:.1f} ns of processor time)")


if __name__ == "__main__":
    # Neither side is charged for imports.
    isogal.tdx(as_grid(survey(1024)))
    harmonica_tilt(survey(64))
    if "--scaling" in sys.argv:
        scaling()
    else:
        first_filter()
        against_harmonica(survey(2048))
        peak_memory(survey(2048))
