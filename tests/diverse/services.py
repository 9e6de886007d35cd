"""A small topology of GNPy's, and services on it."""

import json

from support import invoke, json_lines, write

LINES = {"AB": 10, "BC": 10, "AD": 20, "DC": 20, "BD": 5, "CE": 7}
"""E hangs off C."""
TITLES = "route id,Source,Destination,TRX type,Mode,System: spacing,System: input power (dBm),System: nb of channels,"
TITLES += "routing: disjoint from,routing: path,routing: is loose?,path bandwidth\n"


def topology(amplified=True):
    elements, chains = [], []
    for site in "ABCDE":
        elements += [{"uid": f"roadm {site}", "type": "Roadm"}, {"uid": f"port {site}", "type": "Transceiver"}]
        chains.append([f"port {site}", f"roadm {site}", f"port {site}"])
    for line, length in LINES.items():
        for way in (line, line[::-1]):
            parts = [{"uid": f"fiber {way}", "type": "Fiber", "params": {"length": length, "length_units": "km"}}]
            amplifier = {"uid": f"amp {way}", "type": "Edfa", "metadata": {"location": {"city": f"hut {line}"}}}
            elements += (parts := [*parts, amplifier] if amplified else parts)
            chains.append([f"roadm {way[0]}", *(part["uid"] for part in parts), f"roadm {way[1]}"])
    connections = [{"from_node": c[i], "to_node": c[i + 1]} for c in chains for i in range(len(c) - 1)]
    return write("topology.json", json.dumps({"elements": elements, "connections": connections}))


def service(name, ends, *hops, kind="STRICT"):
    """A hop that begins with a minus is excluded. They are listed backwards, as only their indices count."""
    listed = [
        {
            "index": index,
            "explicit-route-usage": "route-exclude-ero" if hop.startswith("-") else "route-include-ero",
            "num-unnum-hop": {"node-id": hop.lstrip("-"), "hop-type": kind},
        }
        for index, hop in enumerate(hops)
    ]
    route = {"explicit-route-objects": {"route-object-include-exclude": listed[::-1]}} if hops else {}
    return {"request-id": name, "source": f"port {ends[0]}", "destination": f"port {ends[1]}", "mine": 1} | route


def vector(names, disjointness="node link", relaxable=False):
    return {"svec": {"relaxable": relaxable, "disjointness": disjointness, "request-id-number": list(names)}}


def services_file(services, vectors=(), wrapper=None):
    content = {"path-request": services, "synchronization": list(vectors)}
    return write("services.json", json.dumps({wrapper: content} if wrapper else content))


def answers(path):
    return json_lines(invoke("batch", topology(), path).stdout)


def sites(row):
    return row["active"] and "".join(node[-1] for node in row["active"]["nodes"])
