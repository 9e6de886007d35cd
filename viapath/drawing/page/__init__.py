"""The page: a map beside tables of services and failures, in one file that needs nothing else.

Python works out all that it says (`content.py`), and the scripts in `assets/` only show that.
"""

import base64
import hashlib
import html
import json
import re
from collections.abc import Iterable, Mapping
from importlib.resources import files
from string import Template

from viapath.drawing.page.content import load_content, network_content, service_content
from viapath.drawing.tiles import Tiles
from viapath.instances import Network, Result
from viapath.instances.model.plan import Load

_SCRIPTS = "dom", "network", "names", "backdrop", "map", "table", "details", "page"
"""Modules, each after those that it imports. They are joined into one, so their top-level names must differ."""
_IMPORT = re.compile(r"^import .*\n", re.MULTILINE)


def page(
    network: Network,
    results: Iterable[Result],
    tiles: Tiles | None = None,
    live: Mapping[str, object] | None = None,
    loads: Iterable[Load] = (),
) -> str:
    """The page's HTML. `live` is for `serve`: it adds the form, and fills it."""
    tile_server = tiles.server_for(network) if tiles else ""
    services = [service_content(network, result, number) for number, result in enumerate(results, 1)]
    data: dict[str, object] = {"network": network_content(network), "services": services, "live": live}
    data["tiles"] = tiles and tiles._asdict()
    data["loads"] = [load_content(network, load) for load in loads]
    leaflet = files("xstatic.pkg.leaflet") / "data"
    library = (leaflet / "leaflet.js").read_text("utf-8").partition("//# sourceMappingURL")[0]
    script = "".join(_IMPORT.sub("", _asset(f"{name}.js")) for name in (*_SCRIPTS, *(["live"] if live else [])))
    policy = {
        "default-src": "'none'",
        "script-src": f"{_digest(library)} {_digest(script)}",
        "style-src": "'unsafe-inline'",
        "img-src": f"data: {tile_server}",
        "connect-src": "'self'" if live else "'none'",
    }
    return Template(_asset("page.html")).substitute(
        title=html.escape(network.name).encode("ascii", "xmlcharrefreplace").decode(),
        policy="; ".join(map(" ".join, policy.items())),
        styles=(leaflet / "leaflet.css").read_text("utf-8") + _asset("page.css") + _asset("symbols.css"),
        form=_asset("form.html") if live else "",
        data=json.dumps(data, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c"),
        library=library,
        script=script,
    )


def _asset(name: str) -> str:
    return (files(__name__) / "assets" / name).read_text("utf-8")


def _digest(script: str) -> str:
    """What allows a browser to run this script, and no other."""
    return f"'sha256-{base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()}'"
