"""Work on large arrays in blocks that fit the processor's cache, on all cores."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

import numpy as np

from isogal.data.arrays import FloatArray

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")

_BLOCK_NODES = 1 << 15
# Below this many nodes, starting threads costs more than it saves.
THREADED_NODES = 1 << 19
_MOST_THREADS = 8


def in_blocks(
    work: Callable[[slice], None], shape: tuple[int, ...], block_nodes: int = _BLOCK_NODES
) -> None:
    """Call `work` on consecutive slices of the rows of `shape`. It may run on other threads."""
    rows, row_length = shape
    step = max(8, block_nodes // row_length // 8 * 8)
    blocks = [slice(start, min(start + step, rows)) for start in range(0, rows, step)]
    if rows * row_length > THREADED_NODES:
        on_all_cores(work, blocks)
    else:
        for block in blocks:
            work(block)


def on_all_cores(work: Callable[[_Item], _Result], items: Sequence[_Item]) -> list[_Result]:
    """`work` on each item, with this thread taking its share."""
    threads = min(os.cpu_count() or 1, _MOST_THREADS)
    waiting = iter(range(len(items)))
    results: dict[int, _Result] = {}

    def drain() -> None:
        for index in waiting:
            results[index] = work(items[index])

    with ThreadPoolExecutor(threads) as pool:
        helpers = [pool.submit(drain) for _ in range(threads - 1)]
        drain()
        for helper in helpers:
            helper.result()
    return [results[index] for index in range(len(items))]


def pointwise(formula: Callable[..., FloatArray], *arrays: FloatArray) -> FloatArray:
    """`formula(*arrays)` for a node-by-node formula, without grid-sized temporaries."""
    result = np.empty(arrays[0].shape)

    def work(rows: slice) -> None:
        result[rows] = formula(*(array[rows] for array in arrays))

    in_blocks(work, result.shape)
    return result


def norm(*parts: FloatArray) -> FloatArray:
    """The length of a vector from its components; several times quicker than `hypot`."""
    total = parts[0] * parts[0]
    for part in parts[1:]:
        total += part * part
    return np.sqrt(total, out=total)


def quotient(numerator: FloatArray, denominator: FloatArray) -> FloatArray:
    """Their ratio, and zero where the denominator is."""
    result = np.zeros(numerator.shape)
    return np.divide(numerator, denominator, out=result, where=denominator != 0)


def angle(rise: FloatArray, run: FloatArray) -> FloatArray:
    """atan(rise / run) in degrees for a `run` that is never negative; zero where both are."""
    with np.errstate(over="ignore"):
        slope = rise / (run + np.finfo(float).tiny)
    np.arctan(slope, out=slope)
    slope *= 180 / np.pi
    return slope
