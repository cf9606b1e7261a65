"""What surrounds the data on a map: axes, the scale bar, north, and the names of profiles."""

import math
from functools import lru_cache

from isogal.data.arrays import Extent
from isogal.data.coordinate_system import CoordinateSystem
from isogal.figures.numerals import length_text, round_step, with_unit


def aspect(place: CoordinateSystem, extent: Extent) -> float:
    """How much longer a unit of y is on the ground than a unit of x."""
    east, north = place.frame_over(extent).scales
    return north / max(east, 0.1 * north)


def axis_labels(place: CoordinateSystem) -> tuple[str, str]:
    if place.in_degrees:
        return "Longitude (°)", "Latitude (°)"
    return with_unit("Easting", place.unit), with_unit("Northing", place.unit)


def system_name(place: CoordinateSystem) -> str:
    name = place.crs.name if place.crs else ""
    return "" if name.lower().startswith(("unknown", "unnamed", "undefined")) else name


def lower_axis_label(place: CoordinateSystem) -> str:
    """It carries the name of the coordinate system."""
    return ", ".join(filter(None, (axis_labels(place)[0], system_name(place))))


def scale_bar(place: CoordinateSystem, extent: Extent) -> tuple[float, str]:
    """A round length, as a share of the map's width and in words."""
    width = (extent[1] - extent[0]) * place.frame_over(extent).scales[0]
    length = round_step(width / 7)
    return length / width, length_text(length)


@lru_cache(maxsize=8)
def north_bearing(place: CoordinateSystem, extent: Extent) -> float:
    """Degrees clockwise from the map's up to true north, at the map's centre."""
    crs = place.crs
    if crs is None or not crs.is_projected or crs.geodetic_crs is None:
        return 0.0
    globe = CoordinateSystem(crs.geodetic_crs.srs, "degree")
    x, y = (extent[0] + extent[1]) / 2, (extent[2] + extent[3]) / 2
    longitude, latitude = globe.transform_from(x, y, place)
    east, north = place.transform_from(longitude, latitude + 1e-4, globe)
    bearing = math.degrees(math.atan2(east - x, north - y))
    return bearing if math.isfinite(bearing) else 0.0


def north_arrow_outline(bearing: float) -> list[tuple[float, float]]:
    """A dart of unit length about the origin, tip first, with y up."""
    sine, cosine = math.sin(math.radians(bearing)), math.cos(math.radians(bearing))
    dart = ((0, 0.5), (0.27, -0.5), (0, -0.27), (-0.27, -0.5))
    return [(x * cosine + y * sine, y * cosine - x * sine) for x, y in dart]


def end_names(profile_name: str) -> tuple[str, str]:
    """Labels for a profile's ends: A and A′, or a longer name at the start alone."""
    return profile_name, f"{profile_name}′" if len(profile_name) <= 3 else ""
