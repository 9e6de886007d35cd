"""The page of a large network in a browser, and the picture of a very large one."""

import json
import math
import random
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from time import perf_counter

import networkx as nx

import viapath
from benchmarks.markdown import duration, table
from benchmarks.session import Session

_CLICKS = 15
_PAINTED = "new Promise(done => requestAnimationFrame(() => setTimeout(() => done(performance.now()))))"
"""When the next frame has been drawn, in milliseconds since the page was asked for."""
_TIME_CLICKS = f"addEventListener('click', e => window.took = {_PAINTED}.then(now => now - e.timeStamp))"


def page(session: Session) -> Iterator[str]:
    """5,000 nodes and 1,000 services: the time to open, and from a click to the frame that answers it."""
    from benchmarks.browser import NO_BROWSER, find_browser, launched

    if not (executable := find_browser()):
        yield f"Left out: {NO_BROWSER}."
        return
    with tempfile.TemporaryDirectory() as name, launched(executable) as browser:
        network, results, html = (Path(name, file) for file in ("network.json", "results.jsonl", "page.html"))
        write_large_case(network, results, 1000 // session.every)
        rows = [["`plot` writes the page", duration(_command("plot", network, results, "-o", html)), ""]]
        tab, openings = browser.new_page(viewport={"width": 1440, "height": 900}), []
        for _ in range(3):
            tab.goto("about:blank")
            tab.goto(html.as_uri())
            openings.append(tab.evaluate(_PAINTED))
        tab.evaluate(_TIME_CLICKS)
        rng, times = random.Random(0), {"it opens": openings}
        actions = {
            "a click on a service": lambda i: tab.locator("#services tbody tr").nth(i).click(),
            "on a column's title": lambda i: tab.locator("#services th button").nth(i % 6).click(),
            "on a failure, worst first": lambda i: tab.locator("#failures tbody tr").nth(i).click(),
            "on the map": lambda _: tab.mouse.click(rng.uniform(200, 600), rng.uniform(300, 600)),
        }
        for what, act in actions.items():
            if "failure" in what:
                tab.get_by_role("tab", name="Failures").click()
            times[what] = []
            for i in range(_CLICKS // session.every or 1):
                act(i)
                times[what].append(tab.evaluate("window.took"))
        rows += [[what, duration(median(ms) / 1000), duration(max(ms) / 1000)] for what, ms in times.items()]
        yield table([f"a page of {html.stat().st_size / 1e6:.1f} MB", "median", "slowest"], rows)


def picture(session: Session) -> Iterator[str]:
    """A list of the links of a square grid, without coordinates: the whole command, with reading and layout."""
    side, rng = 500 // session.every, random.Random(0)
    with tempfile.TemporaryDirectory() as folder:
        links = Path(folder, "grid.csv")
        rows = (f"n{a}_{b},n{c}_{d},{rng.randint(1, 9)}\n" for (a, b), (c, d) in nx.grid_2d_graph(side, side).edges)
        links.write_text("source,target,cost\n" + "".join(rows))
        seconds = _command("plot", links, "-o", Path(folder, "grid.svg"))
    yield f"`plot` reads, lays out and draws a grid of {side**2:,} nodes in {duration(seconds)}."


def write_large_case(network_file: Path, results_file: Path, services: int) -> None:
    """Random places in Europe, each linked to its four nearest, and protected routes between random ends."""
    from scipy.spatial import KDTree

    rng = random.Random(0)
    places = [(rng.uniform(0, 24), rng.uniform(42, 56)) for _ in range(5000)]
    _, nearest = KDTree(places).query(places, 5)
    pairs = sorted({(min(u, v), max(u, v)) for u, *others in nearest.tolist() for v in others})
    nodes = [{"id": f"site {i}", "lon": lon, "lat": lat} for i, (lon, lat) in enumerate(places)]
    links = [
        {
            "source": f"site {u}",
            "target": f"site {v}",
            "length": round(90 * math.dist(places[u], places[v]), 1),
            "srlg": [f"duct {u}"] if u % 10 == 0 else [],
        }
        for u, v in pairs
    ]
    network_file.write_text(json.dumps({"nodes": nodes, "links": links}))
    network = viapath.read(network_file)
    requests = viapath.random_requests(network, services, mixes=[(0, 0)], within_block=True)
    results = (viapath.solve(network, request) for request in requests)
    results_file.write_text("".join(json.dumps(result.to_dict()) + "\n" for result in results))


def _command(*arguments: object) -> float:
    began = perf_counter()
    subprocess.run([sys.executable, "-m", "viapath", *map(str, arguments)], check=True, capture_output=True)
    return perf_counter() - began
