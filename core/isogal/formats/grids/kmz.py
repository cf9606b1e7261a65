"""A picture as a ground overlay for Google Earth, which wants longitude and latitude."""

import io
import zipfile
from pathlib import Path
from xml.etree.ElementTree import Element, SubElement

import numpy as np

from isogal.data.crs import parse_crs, transform_points
from isogal.data.errors import InputError
from isogal.data.picture import Picture
from isogal.data.progress import checkpoint
from isogal.data.seams import period_of, wrapped
from isogal.data.units import DEGREE
from isogal.formats.format import Files, Format
from isogal.formats.georeferencing.sidecars import xml_bytes
from isogal.formats.rasters.grid_assembly import Lattice
from isogal.formats.rasters.pictures import nearest_pixels

_MOST_PIXELS_A_SIDE = 8192


def _write(picture: Picture, path: Path) -> Files:
    from matplotlib.image import imsave

    if picture.crs is None and picture.coordinate_unit != DEGREE:
        raise InputError("A KMZ needs a coordinate system, and this has none. Set it first.")
    wgs84, (left, right, bottom, top) = parse_crs(4326), picture.extent
    mesh = np.meshgrid(np.linspace(left, right, 65), np.linspace(bottom, top, 65))
    longitude, latitude = transform_points(mesh[0], mesh[1], picture.crs, wgs84)
    if np.isnan(longitude).any():
        raise InputError("The picture reaches outside its coordinate system. Check the system.")
    centre = float(longitude[32, 32])
    longitude = wrapped(longitude, centre, 360) - 360 * round(centre / 360)
    west, east = float(longitude.min()), float(longitude.max())
    south, north = max(float(latitude.min()), -90), min(float(latitude.max()), 90)

    # Twice the pixels keep a turned picture's edges within a quarter of a cell.
    rows, columns = (min(2 * size, _MOST_PIXELS_A_SIDE) for size in picture.pixels.shape[:2])
    lattice = Lattice.between(*picture.x[[0, -1]], *picture.y[[0, -1]], shape=picture.pixels.shape)
    along = west + (np.arange(columns) + 0.5) * (east - west) / columns
    pixels = np.empty((rows, columns, 4), np.uint8)
    for row in range(rows):
        checkpoint(row / rows)
        level = np.full(columns, north - (row + 0.5) * (north - south) / rows)
        x, y = transform_points(along, level, wgs84, picture.crs)
        x = wrapped(x, (left + right) / 2, period_of(picture.crs, picture.coordinate_unit))
        pixels[row] = nearest_pixels(picture.pixels, *lattice.index(x, y))

    kml = Element("kml", xmlns="http://www.opengis.net/kml/2.2")
    overlay = SubElement(kml, "GroundOverlay")
    SubElement(overlay, "name").text = path.stem
    SubElement(SubElement(overlay, "Icon"), "href").text = "overlay.png"
    box = SubElement(overlay, "LatLonBox")
    for side, degrees in {"north": north, "south": south, "east": east, "west": west}.items():
        SubElement(box, side).text = repr(degrees)
    image, content = io.BytesIO(), io.BytesIO()
    imsave(image, pixels, format="png", origin="upper")
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr("doc.kml", xml_bytes(kml))
        archive.writestr("overlay.png", image.getvalue())
    return {path: [content.getvalue()]}


FORMAT = Format("kmz", "Google Earth overlay", (".kmz",), writes=("picture",), writer=_write)
