"""A short list of sources, each with a shape, a depth and an honest error."""

from typing import Annotated, Any

import numpy as np

from isogal.data.arrays import FloatArray
from isogal.data.errors import InputError, warn
from isogal.data.table import Table
from isogal.depth.elevations import ELEVATIONS
from isogal.depth.solutions import DEPTH_SCREENS, DEPTH_SIGMA, map_position, require_nodes
from isogal.depth.sources import shapes
from isogal.depth.sources.fits import Fits
from isogal.depth.sources.layout import (
    DEPTH,
    EAST,
    FORM,
    INDICES,
    LINE_OF_DIPOLES,
    NORTH,
    STRIKE,
    WIDTH,
)
from isogal.depth.sources.neighbours import continuations, is_long
from isogal.depth.sources.search import search
from isogal.depth.undersampling import UNDERSAMPLED, undersampled
from isogal.operations import About, AutoLift, Column, Family, Field, Screen, Sequential, operation
from isogal.operations.auto_lift import noise_of
from isogal.operations.result_columns import DATA_UNIT, position_columns
from isogal.transforms.igrf import main_field_angles
from isogal.transforms.magnetic import SurveyDate

_COLUMNS = (
    *position_columns("the source"),
    Column("depth", "m", "The depth of the source below the observation level."),
    DEPTH_SIGMA,
    Column("shape", "", "contact, sheet edge, dyke, cylinder, pipe or sphere."),
    Column("depth_to", "", "Whether the depth is that of the body's top or of its centre."),
    Column("index", "", "The structural index of that shape."),
    Column("strike", "°", "Of a long source, clockwise from north."),
    Column("width", "m", "Of a dyke, a sheet or a pipe, where the data resolve it."),
    Column("thickness", "m", "Of a cylinder or a sphere that is resolved as tall."),
    Column("dip", "°", "Of a dyke, a sheet or a contact, down from the right of its strike."),
    Column("magnetization_inclination", "°", "Of a magnetic pipe or sphere, positive down."),
    Column("magnetization_declination", "°", "Of the same, clockwise from north."),
    Column("confidence", "", "The chance that the depth is right within a fifth."),
    Column("depth_error", "%", "The error of the fit alone, as a share of the depth."),
    Column("explained", "%", "The share of its window's anomaly, noise apart, that it explains."),
    Column("amplitude", DATA_UNIT, "The RMS of the fitted anomaly over its window."),
    Column("signal_to_noise", "", "The size of the fitted anomaly, in standard deviations."),
    Column("source", "", "The number that the rows along one long source share."),
)
_CONFIDENCE_SCREEN = Screen(
    "min_confidence",
    "confidence",
    "at least",
    0.3,
    About("The least chance that a depth is right within a fifth.", low=0, high=1),
)
_AMPLITUDE_SCREEN = Screen(
    "min_amplitude",
    "amplitude",
    "at least",
    None,
    About("The weakest anomaly kept, in the grid's unit.", low=0, advanced=True),
)


@operation(
    title="Find sources",
    quantity="Sources",
    family=Family.DEPTH,
    # A few deep sources would leave all the rest one colour.
    colours=Sequential(column="depth", stretch="equalised"),
    screens=(_CONFIDENCE_SCREEN, _AMPLITUDE_SCREEN, *DEPTH_SCREENS),
    returns="A row for each compact source, and rows about a depth apart along each long one.",
    columns=(*_COLUMNS, UNDERSAMPLED),
    # Noise does not bias a fit to the field itself, so the least lift that will do is none.
    auto_lift=AutoLift(share=1, by_default=True),
    sequel=ELEVATIONS,
)
def find_sources(
    field: Field,
    inclination: Annotated[
        float | None,
        About("Of the main field, for the dips of magnetic bodies.", unit="°", low=-90, high=90),
    ] = None,
    declination: Annotated[
        float | None, About("Of the main field, from grid north.", unit="°", low=-360, high=360)
    ] = None,
    date: SurveyDate = None,
) -> Table:
    """Find the sources in a grid, with their shapes, depths and errors. It needs no index.

        field = one simple body + its neighbours + a quadratic background

    Each peak and crest of the gradient is fitted with contacts, dykes, cylinders, pipes and
    spheres, of any magnetisation. A source is kept only if it explains its window. Trust a depth
    to about twice its `depth_sigma`.
    """
    from scipy.special import erf

    require_nodes(field, 8)
    unit, direction = field.grid.unit, _field_direction(field, inclination, declination, date)
    fits = search(field, noise_of(field), shapes.shapes_for(unit))
    if not len(fits):
        warn("No sources: no simple body stands out from the noise and explains its surroundings.")
    best, (dx, dy) = fits.best, field.spacing
    depth, sigma = best[:, DEPTH] - field.lift, _sigma(fits)
    dip = shapes.dips(best, unit, direction)
    names, magnetisation = (
        shapes.shape_names(best, unit, dip),
        shapes.magnetisations(best, direction),
    )
    x, y = map_position(field.grid, best[:, EAST] / dx, best[:, NORTH] / dy)
    columns: dict[str, Any] = {
        "x": x,
        "y": y,
        "depth": depth,
        "depth_sigma": sigma,
        "shape": names,
        "depth_to": shapes.measured_to(names),
        "index": np.array(INDICES, float)[best[:, FORM].astype(int)],
        "strike": np.where(is_long(best), np.degrees(best[:, STRIKE]) % 180, np.nan),
        "width": np.where(best[:, WIDTH] > 0, best[:, WIDTH], np.nan),
        "thickness": np.where(best[:, WIDTH] < 0, np.minimum(-best[:, WIDTH], 1.8 * depth), np.nan),
        "dip": dip,
        "magnetization_inclination": magnetisation[:, 0],
        "magnetization_declination": magnetisation[:, 1],
        "confidence": erf(0.2 * depth / (np.sqrt(2) * sigma)),
        "depth_error": 100 * fits.fit_error / depth,
        "explained": 100 / (1 + fits.unexplained),
        "amplitude": np.sqrt(fits.explained / fits.count),
        "signal_to_noise": np.sqrt(fits.significance),
    }
    columns |= undersampled(field, best[:, EAST] / dx, best[:, NORTH] / dy, depth)
    source = _numbered(best, max(dx, dy), fits.explained)
    units = {column.name: column.unit for column in _COLUMNS}
    units |= dict.fromkeys("xy", field.grid.coordinate_unit or "m") | {"amplitude": unit}
    table = Table(columns | {"source": source}, units, **field.grid.place)
    return table.select(np.lexsort((x, y, source)))


def _field_direction(
    field: Field, inclination: float | None, declination: float | None, date: str | None
) -> FloatArray | None:
    """East, north and down. Angles that are given come before the date's."""
    if inclination is None and declination is None:
        if not date:
            return None
        inclination, declination = main_field_angles(field.grid, date)
    elif date and inclination is not None and declination is not None:
        warn(f"The angles given were used, and not the IGRF for {date}. Give one or the other.")
    if inclination is None or declination is None:
        raise InputError("Give both inclination and declination, or the survey's date, or none.")
    dip, azimuth = np.radians([inclination, declination])
    return np.array([np.cos(dip) * np.sin(azimuth), np.cos(dip) * np.cos(azimuth), np.sin(dip)])


def _sigma(fits: Fits) -> FloatArray:
    """The parts overlap, so their weights are fitted. docs/validation/depth.md gives the cover."""
    depth, from_noise = fits.best[:, DEPTH], fits.fit_error * np.sqrt(fits.felt / fits.variance)
    # A clear lean toward another shape shows a body that is none of them.
    lean = (fits.blend_shift / (0.03 * depth)) ** 2
    # Unless the fit is exact, a magnetic cylinder is more often a thick body with a bottom.
    is_cylinder = fits.best[:, FORM] == LINE_OF_DIPOLES
    parts = (
        0.6 * from_noise,
        0.1 * fits.fit_error,
        0.45 * fits.rival_error,
        1.1 * fits.window_shift,
        0.2 * np.abs(fits.best[:, WIDTH]) * np.minimum(fits.fit_error / (0.01 * depth), 1),
        0.28 * depth * lean / (1 + lean),
        0.25 * is_cylinder * np.minimum(fits.fit_error / 0.02, depth),
        1e-4 * depth,
    )
    return np.asarray(np.linalg.norm(parts, axis=0))


def _numbered(sources: FloatArray, cell: float, strength: FloatArray) -> np.ndarray:
    """From 1, for the source with the most anomaly."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    one, other = continuations(sources, cell, 3)
    links = coo_array((np.ones(one.size), (one, other)), shape=(len(sources),) * 2)
    group = connected_components(links, directed=False)[1]
    return np.argsort(np.argsort(-np.bincount(group, strength)))[group] + 1
