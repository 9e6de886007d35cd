"""A base map for the page."""

import re
from typing import NamedTuple
from urllib.parse import urlsplit

from viapath.instances import InputError, Network

_SERVER = re.compile(r"https?://(\{s\}\.)?[\w.-]+(:\d+)?", re.ASCII)


class Tiles(NamedTuple):
    """The URL of the tiles, and the credit that their provider requires, as plain text."""

    url: str
    credit: str | None = None

    def server_for(self, network: Network) -> str:
        """The server from which the page may load them. Raise `InputError` if they cannot be shown."""
        server, url = _SERVER.match(self.url), self.url
        places = set(re.findall(r"\{([^{}]*)\}", url.replace("{-y}", "{y}"))) - {"s", "r"}
        if not server or server[0].partition("//")[2] != urlsplit(url).netloc or places != {"x", "y", "z"}:
            example = "https://tiles.example.org/{z}/{x}/{y}.png"
            raise InputError(f'--tiles takes a URL such as {example}, not "{url}".')
        if not network.geographic:
            raise InputError(f"{network.name} has no longitudes and latitudes, so it cannot be put on tiles.")
        return server[0].replace("{s}", "*")
