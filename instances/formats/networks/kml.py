"""KML, and KMZ, which is a zip archive of it: placemarks as points and lines."""

import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from viapath.instances.errors import InputError
from viapath.instances.formats import limits
from viapath.instances.formats.networks.coordinates import Position, as_position
from viapath.instances.formats.networks.draft import PASSED_OVER, Draft
from viapath.instances.formats.networks.lines import Feature, read_features
from viapath.instances.formats.text import Text, too_large

_FOLDER = "folder"
_OTHER_SHAPES = ("Polygon", "LinearRing", "Track", "Model")


def unzipped(name: str, data: bytes) -> bytes:
    """A KMZ file's main document, which is doc.kml or else the first at the top. Other archives stay as they are."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        return data  # the reader of workbooks says what is wrong
    if not (documents := [it for it in archive.infolist() if it.filename.lower().endswith(".kml")]):
        return data
    main = min(documents, key=lambda it: (it.filename.lower() != "doc.kml", "/" in it.filename))
    if main.file_size > limits.MAX_BYTES:
        raise too_large(f"{name}, unpacked")
    try:
        return archive.open(main).read(main.file_size + 1)
    except (zipfile.BadZipFile, zlib.error, lzma.LZMAError, RuntimeError, EOFError, OSError, ValueError) as error:
        raise InputError(f"{name}: the archive is damaged, or has a password ({error}).") from None


def read_kml(text: Text, root: Element) -> Draft:
    """A placemark's columns are its name, its description, its extended data, and the `folder` that it lies in.

    On a map that hides some, `visibility` is one too.
    """
    limits.check_size(text.name, len(text.content), 0, "elements", text.content.count(","))
    features, placemarks = [], list(_placemarks(root, None, "visible"))
    tells = len({visibility for *_, visibility in placemarks}) > 1
    for number, (placemark, folder, visibility) in enumerate(placemarks, 1):
        fields = {tag: placemark.findtext(tag) for tag in ("name", "description")} | {_FOLDER: folder}
        fields |= {"visibility": visibility} if tells else {}
        fields |= {data.get("name", ""): data.findtext("value") for data in placemark.iter("Data")}
        fields |= {data.get("name", ""): data.text for data in placemark.iter("SimpleData")}
        filled = {title: value.strip() for title, value in fields.items() if value and value.strip()}
        place = f"placemark {number}" + (f' ("{filled["name"]}")' if "name" in filled else "")
        points, lines = ([_positions(text, place, it) for it in placemark.iter(tag)] for tag in ("Point", "LineString"))
        others = [tag for tag in _OTHER_SHAPES if placemark.find(f".//{tag}") is not None][:1]
        features.append(Feature(place, filled, [position for some in points for position in some], lines, others))
    draft = read_features(text, features)
    draft.roles |= {_FOLDER: PASSED_OVER} if _FOLDER in draft.free else {}
    draft.node_roles[_FOLDER] = PASSED_OVER
    draft.parts |= {"what a NetworkLink points to": None} if root.find(".//NetworkLink") is not None else {}
    return draft


def _placemarks(container: Element, folder: str | None, visibility: str) -> Iterator[tuple[Element, str | None, str]]:
    for child in container:
        own = "hidden" if child.findtext("visibility", "").strip() in ("0", "false") else visibility
        if child.tag == "Placemark":
            yield child, folder, own
        else:
            yield from _placemarks(child, child.findtext("name") if child.tag == "Folder" else folder, own)


def _positions(text: Text, place: str, shape: Element) -> list[Position]:
    """Commas part a longitude, a latitude and any height, and white space parts the positions."""
    positions = []
    for written in re.sub(r",\s+", ",", shape.findtext("coordinates", "")).split():
        numbers = written.rstrip(",").split(",")
        if len(numbers) not in (2, 3) or not (position := as_position(*numbers[:2])):
            raise text.error(None, f'{place}: "{written[:60]}" is not a longitude and a latitude, as "8.1,50.05" is.')
        positions.append(position)
    return positions
