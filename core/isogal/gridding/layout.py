"""How points lie: their plane coordinates, their spacing, and the faults of their layout."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from isogal.data.arrays import FloatArray
from isogal.data.coordinate_system import CoordinateSystem
from isogal.data.crs import parse_crs, utm_zone_at
from isogal.data.errors import InputError, warn
from isogal.data.ground import GroundFrame, warn_of_uneven_scale
from isogal.data.heights import with_vertical_of
from isogal.data.object_cache import cache_per_object
from isogal.data.seams import gathered, wrapped
from isogal.data.strays import outliers
from isogal.data.table import Table, numbers
from isogal.gridding.station_columns import Mask, describe_stations

_WIDEST_IN_UTM = 8.0
_PATCHES, _PATCH_POINTS = 10, 2000
_MOST_CHECKED = 100_000


@dataclass(frozen=True)
class Plane:
    """A projected system, with its axes measured in the true metres of the point `centre`."""

    place: CoordinateSystem
    centre: tuple[float, float]

    @property
    def frame(self) -> GroundFrame:
        return self.place.frame_at(*self.centre)

    def in_metres(self, x: ArrayLike, y: ArrayLike) -> tuple[FloatArray, FloatArray]:
        along_x, along_y = self.frame.scales
        return wrapped(x, self.centre[0], self.place.period) * along_x, np.multiply(y, along_y)

    def coordinates(self, x: FloatArray, y: FloatArray) -> tuple[FloatArray, FloatArray]:
        along_x, along_y = self.frame.scales
        return x / along_x, y / along_y

    def east_and_north(self, x: FloatArray, y: FloatArray) -> tuple[FloatArray, FloatArray]:
        """From metres along axes that may be reversed, swapped or askew."""
        return (x, y) if self.frame.is_upright else self.frame.to_metres(*self.coordinates(x, y))

    def from_east_and_north(
        self, east: FloatArray, north: FloatArray
    ) -> tuple[FloatArray, FloatArray]:
        if self.frame.is_upright:
            return east, north
        (x, y), (along_x, along_y) = self.frame.from_metres(east, north), self.frame.scales
        return x * along_x, y * along_y


@cache_per_object
def projected_positions(
    table: Table, crs: str | None = None
) -> tuple[FloatArray, FloatArray, Plane]:
    """x and y in metres, and the system they belong to: `crs`, the table's own, or one to suit."""
    if "x" not in table or "y" not in table:
        raise InputError(
            "The table has no x and y. Give its coordinates those names, or choose them when "
            f"importing it. It has: {', '.join(table.names)}."
        )
    x, y, own = numbers(table, "x"), numbers(table, "y"), CoordinateSystem.of(table)
    known = np.isfinite(x) & np.isfinite(y)
    if not known.any():
        raise InputError("No row of the table has coordinates.")
    system = parse_crs(crs)
    known &= ~outliers(table).stray
    if system is None and own.in_degrees:
        system = _projection_for(x[known], y[known])
    place = (
        own
        if system is None
        else CoordinateSystem.of(Table({}, crs=with_vertical_of(system, table.crs)))
    )
    if place.in_degrees:
        raise InputError(
            f"{crs} is in degrees. Give a projected system, or none to have one chosen."
        )
    x, y = place.transform_from(x, y, own)
    known &= np.isfinite(x + y)
    if not known.any():
        raise InputError(f"No row of the table has a place in {crs}. Choose another system.")
    middle = [float(a.min() + a.max()) / 2 for a in (gathered(x[known], place.period), y[known])]
    plane = Plane(place, (middle[0], middle[1]))
    return *plane.in_metres(x, y), plane


def warn_of_distortion(plane: Plane, x: FloatArray, y: FloatArray) -> None:
    """Of points in metres on the plane."""
    x, y = plane.coordinates(x, y)
    extent = float(x.min()), float(x.max()), float(y.min()), float(y.max())
    warn_of_uneven_scale(plane.place.crs, plane.place.unit, extent, "The survey")


def main_points(table: Table) -> tuple[FloatArray, FloatArray]:
    """The points, in metres, that may set a default length: none that is stray or remote."""
    (x, y, _), apart = projected_positions(table), outliers(table)
    kept = np.isfinite(x + y) & ~apart.stray & ~apart.remote
    return x[kept], y[kept]


def _projection_for(longitude: FloatArray, latitude: FloatArray) -> Any:
    turn = np.exp(1j * np.radians(longitude)).mean()
    longitude = wrapped(longitude, math.degrees(np.angle(turn)), 360)
    east = float(wrapped((longitude.min() + longitude.max()) / 2, 0, 360))
    north = float(latitude.min() + latitude.max()) / 2
    if np.ptp(longitude) <= _WIDEST_IN_UTM and abs(north) < 80:
        return utm_zone_at(east, north)
    from pyproj.crs import ProjectedCRS
    from pyproj.crs.coordinate_operation import StereographicConversion

    conversion = StereographicConversion(round(north), round(east))
    name = f"WGS 84 / Stereographic at {round(east)}°, {round(north)}°"
    return parse_crs(ProjectedCRS(conversion, name, geodetic_crs="EPSG:4326").to_wkt())


def blocks(x: FloatArray, y: FloatArray, size: float) -> NDArray[np.intp]:
    """For each point, the number of its block among those that hold points."""
    column, row = (np.rint(axis / size).astype(np.int64) for axis in (x, y))
    column, row = column - column.min(), row - row.min()
    return np.unique(row * (column.max() + 1) + column, return_inverse=True)[1]


def block_means(size: float, x: FloatArray, y: FloatArray, *rest: FloatArray) -> list[FloatArray]:
    group = blocks(x, y, size)
    count = np.bincount(group)
    return [np.bincount(group, values) / count for values in (x, y, *rest)]


def data_gap(x: FloatArray, y: FloatArray) -> float:
    """The usual width of the gaps between points: for lines, the distance between them."""
    from scipy.spatial import Delaunay, KDTree, QhullError

    extent = float(max(np.ptp(x), np.ptp(y)))
    if extent == 0:
        return 1.0
    points = np.column_stack([x - x.min(), y - y.min()])
    patches = [points]
    if x.size > _PATCHES * _PATCH_POINTS:
        # Thinning leaves the gaps as they are, and lets a patch span several lines.
        centres = points[np.random.default_rng(0).choice(x.size, _PATCHES)]
        size = math.sqrt(np.ptp(x) * np.ptp(y) / x.size) / 4 or extent / x.size
        thinned = points[np.unique(blocks(x, y, size), return_index=True)[1]]
        tree = KDTree(thinned, balanced_tree=False)
        if len(thinned) > _PATCH_POINTS:
            patches = list(thinned[tree.query(centres, _PATCH_POINTS)[1]])
    widths = [np.zeros(0)]
    for patch in patches:
        try:
            corners = patch[Delaunay(patch).simplices]
        except QhullError:
            continue
        sides = corners - np.roll(corners, 1, axis=1)
        area = np.abs(sides[:, 0, 0] * sides[:, 1, 1] - sides[:, 0, 1] * sides[:, 1, 0])
        widths.append(np.linalg.norm(sides, axis=2).prod(axis=1)[area > 0] / area[area > 0])
    found = np.concatenate(widths)
    return float(min(np.median(found), extent) if found.size else extent / x.size)


def rounded_down(length: float) -> float:
    """The round length just below, or a little above."""
    power = 10.0 ** math.floor(math.log10(1.1 * length))
    return power * max(step for step in (1, 2, 2.5, 5) if step * power <= 1.1000001 * length)


def refuse_collinear(table: Table, rows: Mask, x: FloatArray, y: FloatArray, what: str) -> None:
    if rows.sum() < 3:
        raise InputError(f"{what} needs at least three stations with values, not {rows.sum()}.")
    across, along = np.linalg.eigvalsh(np.cov(x[rows], y[rows]))
    if across <= 1e-6 * along:
        raise InputError(
            f"{what} needs an area, but {describe_stations(table, rows)} are collinear: they lie "
            "on one line. Plot them as a profile, or add stations off the line."
        )


def report_duplicates(table: Table, rows: Mask, outcome: str = "") -> None:
    """Name the rows that share a position. Dense line data are expected to repeat some."""
    if "x" not in table or "y" not in table or len(table) > _MOST_CHECKED:
        return
    at = numbers(table, "x") + 1j * numbers(table, "y")
    known = np.flatnonzero(rows & np.isfinite(at) & ~outliers(table).stray)
    _, group, count = np.unique(at[known], return_inverse=True, return_counts=True)
    order = np.argsort(group, kind="stable")
    if (shared := known[order][count[group[order]] > 1]).size:
        warn(f"Duplicate positions: {describe_stations(table, shared)}. {outcome}".strip())
