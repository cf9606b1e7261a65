"""Lines of longitude and latitude across a map, and their labels on its top and right edges."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from isogal.data.arrays import Extent, FloatArray
from isogal.data.coordinate_system import CoordinateSystem
from isogal.data.errors import InputError
from isogal.data.seams import gathered
from isogal.data.units import DEGREE
from isogal.figures.numerals import multiples, round_ticks

_SECONDS = [
    *(step * unit for unit in (1, 60) for step in (1, 2, 5, 10, 15, 30)),
    *(degrees * 3600 for degrees in (1, 2, 5, 10, 15, 30, 60)),
]
_SAMPLES, _POINTS_ON_LINE = 13, 48


@dataclass(frozen=True, eq=False)
class Graticule:
    """`top` and `right` hold a share of the way along the edge, rightward or upward, and a text."""

    paths: tuple[FloatArray, ...] = ()
    top: tuple[tuple[float, str], ...] = ()
    right: tuple[tuple[float, str], ...] = ()


class _Lines:
    """Meridians or parallels, by line and point. All are handled at once, as each frame asks."""

    def __init__(self, paths: FloatArray, texts: list[str]) -> None:
        self._paths, self._texts = np.where(np.isfinite(paths), paths, np.nan), texts
        steps = np.linalg.norm(np.diff(self._paths, axis=1), axis=2)
        usual = np.sort(steps)[np.arange(len(steps)), np.isfinite(steps).sum(axis=1) // 2]
        # A line is broken where it leaves the projection, or leaps across its seam.
        self._joined = steps <= 10 * usual[:, None]

    def pieces(self) -> list[FloatArray]:
        found: list[FloatArray] = []
        for path, joined in zip(self._paths, self._joined, strict=True):
            found += [path] if joined.all() else np.split(path, np.flatnonzero(~joined) + 1)
        return [piece for piece in found if len(piece) > 1]

    def crossings(self, extent: Extent, axis: int) -> list[tuple[float, str]]:
        """Where they pass the far edge of the map on this axis, as shares of that edge."""
        low, high = np.reshape(extent, (2, 2))[1 - axis]
        beyond = self._paths[..., axis] - extent[2 * axis + 1]
        along = (self._paths[..., 1 - axis] - low) / (high - low)
        line, leg = np.nonzero(self._joined & ((beyond[:, :-1] < 0) != (beyond[:, 1:] < 0)))
        part = beyond[line, leg] / (beyond[line, leg] - beyond[line, leg + 1])
        found = (1 - part) * along[line, leg] + part * along[line, leg + 1]
        marks = zip(found.tolist(), line, strict=True)
        return [(at, self._texts[index]) for at, index in marks if 0.03 < at < 0.97]


@lru_cache(maxsize=8)
def graticule(place: CoordinateSystem, extent: Extent, across: float, up: float) -> Graticule:
    """About `across` meridians and `up` parallels. It is empty if the map is not on the Earth."""
    west, east, south, north = extent
    if place.in_degrees:
        # The axes already name these.
        meridians = [np.array([(x, south), (x, north)]) for x, _ in round_ticks(west, east, across)]
        parallels = [np.array([(west, y), (east, y)]) for y, _ in round_ticks(south, north, up)]
        return Graticule((*meridians, *parallels))
    if not is_on_earth(place):
        return Graticule()
    try:
        families = _families(place, extent, across, up)
    except InputError:  # PROJ knows the names of a few projections that it cannot compute.
        return Graticule()
    top, right = (
        _apart([mark for lines in families for mark in lines.crossings(extent, axis)], 0.5 / count)
        for axis, count in ((1, across), (0, up))
    )
    return Graticule(tuple(path for lines in families for path in lines.pieces()), top, right)


def is_on_earth(place: CoordinateSystem) -> bool:
    """Whether it is a projection, and so has longitudes and latitudes that its axes do not show."""
    return place.crs is not None and place.crs.is_projected


@lru_cache(maxsize=8)
def _globe(place: CoordinateSystem) -> CoordinateSystem:
    """On the map's own datum, unless that counts from another meridian or in another unit."""
    own = place.crs.geodetic_crs if place.crs else None
    if own is None or own.axis_info[0].unit_name != DEGREE:
        return CoordinateSystem("EPSG:4326", DEGREE)
    is_usual = own.prime_meridian is None or not own.prime_meridian.longitude
    return CoordinateSystem(own.srs if is_usual else "EPSG:4326", DEGREE)


def _families(place: CoordinateSystem, extent: Extent, across: float, up: float) -> list[_Lines]:
    """The meridians and the parallels."""
    globe, (west, east, south, north) = _globe(place), extent
    nodes = np.meshgrid(np.linspace(west, east, _SAMPLES), np.linspace(south, north, _SAMPLES))
    longitude, latitude = globe.transform_from(nodes[0].ravel(), nodes[1].ravel(), place)
    known = np.isfinite(longitude + latitude)
    if known.sum() < 4:
        return []
    longitude, latitude = gathered(longitude[known], 360), latitude[known]
    spans = np.array([[longitude.min(), longitude.max()], [latitude.min(), latitude.max()]])
    spans += 0.05 * np.diff(spans) * (-1, 1)
    x, y = place.transform_from([0.0, 0.0], [-90.0, 90.0], globe)
    for pole in np.flatnonzero((west < x) & (x < east) & (south < y) & (y < north)):
        spans[0], spans[1, pole] = (-180, 180), 90 * (2 * pole - 1)
        across = 2 * (across + up)
    spans[0, 1], spans[1] = min(spans[0, 1], spans[0, 0] + 360), spans[1].clip(-90, 90)
    families = []
    for axis, count, letters in ((0, across, "EW"), (1, up, "NS")):
        low, high = 3600 * spans[axis]
        rough = max(high - low, 1e-9) / max(count, 2)
        step = min(_SECONDS, key=lambda each: abs(math.log(each / rough)))
        first, last = spans[1 - axis]
        along = np.linspace(first, last, max(_POINTS_ON_LINE, round(last - first)))
        seconds = multiples(low, high - 1e-3, step)
        along, level = np.meshgrid(along, np.divide(seconds, 3600))
        longitude, latitude = (along, level) if axis else (level, along)
        paths = np.stack(place.transform_from(longitude, latitude, globe), axis=-1)
        families.append(_Lines(paths, [_angle_text(round(s), step, letters) for s in seconds]))
    return families


def _apart(labels: list[tuple[float, str]], gap: float) -> tuple[tuple[float, str], ...]:
    kept: list[tuple[float, str]] = []
    for at, text in sorted(labels):
        if not kept or at - kept[-1][0] >= gap:
            kept.append((at, text))
    return tuple(kept)


def _angle_text(seconds: int, step: int, letters: str) -> str:
    seconds = (seconds + 648_000) % 1_296_000 - 648_000
    degrees, rest = divmod(abs(seconds), 3600)
    text = f"{degrees}°" + f"{rest // 60:02d}′" * (step < 3600) + f"{rest % 60:02d}″" * (step < 60)
    return text + (letters[seconds < 0] if seconds % 648_000 else "")
