"""GeoJSON. It is parsed here because GDAL would fetch a coordinate system given as a link."""

import json
import re
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from isogal.data.arrays import FloatArray
from isogal.data.crs import parse_crs, transform_points
from isogal.data.errors import InputError, warn
from isogal.data.lines import Lines
from isogal.data.seams import wrapped
from isogal.data.table import Table
from isogal.data.units import DEGREE
from isogal.formats.format import PLACE_OPTIONS, Files, Format, Options
from isogal.formats.georeferencing.file_metadata import FileMetadata, known_coordinate_unit
from isogal.formats.limits import library_errors
from isogal.formats.parsing.cells import typed_column
from isogal.formats.parsing.geometries import Geometries, parts_of
from isogal.formats.source import SourceFile

# How many lists enclose each point or path.
_POINTS = {"Point": 0, "MultiPoint": 1}
_PATHS = {"LineString": 0, "MultiLineString": 1, "Polygon": 1, "MultiPolygon": 2}


def _recognises(source: SourceFile) -> bool:
    kinds = r'"(features|coordinates|geometry|FeatureCollection)"'
    return source.opening.lstrip().startswith("{") and bool(re.search(kinds, source.opening))


def _read(source: SourceFile, options: Options) -> Table | Lines:
    shapes = Geometries()
    with library_errors():
        root = json.loads(source.text())
        features = root.get("features", [root if "geometry" in root else {"geometry": root}])
        for index, feature in enumerate(features):
            _add(shapes, index, feature.get("geometry"))
        rows = [feature.get("properties") or {} for feature in features]
        names = dict.fromkeys(name for row in rows for name in row)
        attributes = {name: _column(name, [row.get(name) for row in rows]) for name in names}
        units = root.get("units") if isinstance(root.get("units"), dict) else {}
        length = known_coordinate_unit(str(root.get("coordinate_unit")))
        metadata = FileMetadata("", _crs(root, shapes, options), length, units)
    return shapes.data(attributes, metadata, options)


def _add(shapes: Geometries, owner: int, geometry: Any) -> None:
    if not geometry:
        return
    kind = geometry.get("type")
    if kind not in (*_POINTS, *_PATHS, "GeometryCollection"):
        raise InputError("It has a geometry of no GeoJSON type. Export it as GeoJSON again.")
    if kind == "GeometryCollection":
        for member in geometry["geometries"]:
            _add(shapes, owner, member)
        return
    parts = [geometry["coordinates"]]
    for _ in range((_POINTS | _PATHS)[kind]):
        parts = [inner for part in parts for inner in part]
    for part in filter(None, parts):
        vertices = np.array([(x, y) for x, y, *_ in ([part] if kind in _POINTS else part)], float)
        if vertices.ndim != 2:
            raise ValueError(f"the coordinates of a {kind} are nested too deeply")
        if kind in _POINTS:
            shapes.points.append((owner, vertices[0]))
        else:
            shapes.paths.append((owner, vertices))


def _column(name: str, cells: list[Any]) -> Any:
    if all(cell is None or isinstance(cell, int | float) for cell in cells):
        column = np.array(cells)
        return column.astype(float) if column.dtype.kind == "O" else column
    texts = ["" if c is None else c if isinstance(c, str) else json.dumps(c) for c in cells]
    typed = typed_column(name, np.array(texts, object), label=True)
    return typed if typed.dtype.kind == "M" else np.array(texts, str)


def _crs(root: dict[str, Any], shapes: Geometries, options: Options) -> Any:
    if "crs" in root:  # The convention of 2008, where null means unknown.
        name = str(((root["crs"] or {}).get("properties") or {}).get("name", ""))
        if root["crs"] and not name:
            warn("The file gives its coordinate system as a link, which is not followed. Set it.")
        return "EPSG:4326" if name.endswith("CRS84") else name or None
    if any((np.abs(part) > (360, 90)).any() for _, part in shapes.points + shapes.paths):
        if options.crs is None:
            warn("The coordinates are not longitude and latitude, and name no system. Set it.")
        return None
    return "EPSG:4326"


def _write(data: Table | Lines, path: Path) -> Files:
    parts, attributes = parts_of(data)
    head: dict[str, Any] = {"type": "FeatureCollection"}
    if data.crs is None and data.coordinate_unit != DEGREE:
        warn("The coordinate system is unknown, so other programs will misplace this GeoJSON.")
        head |= {"crs": None, "coordinate_unit": data.coordinate_unit}
    elif parts:
        x, y = np.concatenate(parts).T
        longitude, latitude = transform_points(x, y, data.crs, parse_crs(4326))
        vertices = np.column_stack([wrapped(longitude, 0, 360), latitude])
        parts = np.split(vertices, np.cumsum([len(part) for part in parts])[:-1])
    if attributes.units:
        head["units"] = dict(attributes.units)
    is_geographic = "crs" not in head
    columns = {name: _cells(attributes[name]) for name in attributes.names}

    def pieces() -> Iterator[bytes]:
        yield (json.dumps(head, ensure_ascii=False)[:-1] + ', "features": [').encode()
        for index, part in enumerate(parts):
            feature = {
                "type": "Feature",
                "properties": {name: cells[index] for name, cells in columns.items()},
                "geometry": _geometry(part, is_geographic),
            }
            yield (",\n" if index else "\n").encode()
            yield json.dumps(feature, ensure_ascii=False).encode()
        yield b"\n]}\n"

    return {path: pieces()}


def _cells(column: Any) -> list[Any]:
    if column.dtype.kind == "M":
        return [None if text == "NaT" else text for text in np.datetime_as_string(column).tolist()]
    if column.dtype.kind == "f":
        column = np.where(np.isfinite(column), column, np.array(None))
    return list(column.tolist())


def _geometry(vertices: FloatArray, is_geographic: bool) -> dict[str, Any] | None:
    placed = vertices[np.isfinite(vertices).all(axis=1)].tolist()
    if len(placed) < min(2, len(vertices)):
        return None
    if len(vertices) == 1:
        return {"type": "Point", "coordinates": placed[0]}
    pieces = [placed[:1]]
    for (x0, y0), (x1, y1) in pairwise(placed):
        if is_geographic and 180 < abs(x1 - x0) < 360:  # RFC 7946 cuts lines at the antimeridian.
            edge = 180.0 if x0 > 0 else -180.0
            y = y0 + (y1 - y0) * (edge - x0) / (x1 + 2 * edge - x0)
            pieces[-1].append([edge, y])
            pieces.append([[-edge, y]])
        pieces[-1].append([x1, y1])
    if len(pieces) > 1:
        return {"type": "MultiLineString", "coordinates": pieces}
    return {"type": "LineString", "coordinates": placed}


FORMAT = Format(
    "geojson",
    "GeoJSON",
    (".geojson", ".json"),
    options=PLACE_OPTIONS,
    writes=("lines", "table"),
    recognises=_recognises,
    reader=_read,
    writer=_write,
)
