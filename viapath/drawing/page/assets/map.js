// The map, and what is drawn over the network: paths, and marks on nodes and links.

import { Backdrop } from "./backdrop.js";
import { byId, make, swatch } from "./dom.js";
import { data, kindOf, linesOf, linkOfArc, linksOf, network, nodesAlong, nodesOf, titleOf } from "./network.js";

const COMFORTABLE_LINK = 70; // pixels: the map does not zoom in by itself once a typical link is this long
const MARGINS = { paddingTopLeft: [50, 64], paddingBottomRight: [50, 80], animate: false };

export const map = L.map("map", {
  crs: network.geographic ? L.CRS.EPSG3857 : L.CRS.Simple,
  minZoom: -2,
  maxZoom: 19,
  zoomSnap: 0,
  zoomAnimation: false,
  doubleClickZoom: false,
  attributionControl: false,
});
const backdrop = new Backdrop(map);
const overlay = L.layerGroup().addTo(map);
const everything = L.latLngBounds(network.places.length ? network.places : [[0, 0]]);
for (const lines of Object.values(network.curves)) if (lines.length === 1) everything.extend(lines[0]);
const comfortableZoom = () =>
  Math.max(
    map.getScaleZoom(COMFORTABLE_LINK / backdrop.stride, 0),
    network.places.length > 1 ? zoomFor(everything) : 0,
  );
const zoomFor = (bounds) => map.getBoundsZoom(bounds, false, [100, 144]);

export const showAll = () => map.invalidateSize().fitBounds(everything, { ...MARGINS, maxZoom: comfortableZoom() });
showAll();
byId("whole").onclick = showAll;
if (network.geographic) L.control.scale({ imperial: false, position: "topleft" }).addTo(map);
if (data.tiles) {
  const { url, credit } = data.tiles;
  L.tileLayer(url, { maxZoom: 19, opacity: 0.6 }).addTo(map);
  // Leaflet's own control would read the credit as markup. This one has a strip to itself, so nothing covers it.
  byId("chart").append(make("p", { id: "credit" }, credit ?? `Tiles: ${url.split("/")[2].replace("{s}.", "")}`));
}
new ResizeObserver(() => map.invalidateSize()).observe(map.getContainer());

/** Call back with each element that is clicked, and name the one under the pointer. */
export function onPick(picked, nodesOnly) {
  const tooltip = L.tooltip({ direction: "top", offset: [0, -8] });
  map.on("click", (event) => picked(backdrop.at(event.latlng, nodesOnly())));
  map.on("mouseout movestart click", () => tooltip.remove());
  map.on("mousemove", (event) => {
    const element = event.originalEvent.buttons ? undefined : backdrop.at(event.latlng, nodesOnly());
    map.getContainer().classList.toggle("pointing", element !== undefined);
    if (element === undefined) tooltip.remove();
    else map.openTooltip(tooltip.setLatLng(event.latlng).setContent(make("span", {}, titleOf(element))));
  });
}

/** Nodes that would lie on top of each other at the comfortable zoom get a closer one. */
function closeZoom(bounds) {
  const zoom = comfortableZoom();
  const span = map.project(bounds.getSouthWest(), zoom).distanceTo(map.project(bounds.getNorthEast(), zoom));
  return span > 0 && span < COMFORTABLE_LINK / 3 ? map.getScaleZoom((2 * COMFORTABLE_LINK) / span, zoom) : zoom;
}

/** Move only if it helps: some of the nodes are out of view, or if `closer`, they could be seen much larger. */
export function reveal(nodes, closer = true) {
  if (!nodes.length) return;
  map.invalidateSize(); // the details may just have taken some of its room
  const bounds = L.latLngBounds(nodes.map((node) => network.places[node]));
  const zoom = Math.min(zoomFor(bounds), closer ? closeZoom(bounds) : map.getZoom());
  if (!map.getBounds().contains(bounds) || zoom > map.getZoom() + 0.7) {
    map.fitBounds(bounds, { ...MARGINS, maxZoom: zoom });
  }
}

/**
 * Draw these in place of what was drawn before, and list them in the legend. Each has a name and a style.
 * `paths` have arcs, and `marks` have elements. A `verdict` stands under the map.
 * Return the nodes that should be in view.
 */
export function draw(paths, marks, verdict = "") {
  byId("verdict").textContent = verdict;
  overlay.clearLayers();
  const ofNodes = marks.filter(({ elements }) => kindOf(elements[0]) === "node");
  const ofLinks = marks.filter((mark) => !ofNodes.includes(mark));
  const stroke = (lines, style) => L.polyline(lines, { className: `line ${style}`, interactive: false }).addTo(overlay);
  for (const { elements, style } of ofLinks) stroke(elements.flatMap(linksOf).flatMap(linesOf), style);
  for (const { arcs, style } of paths) stroke(linesAlong(arcs), style);
  for (const { elements, style } of ofNodes) {
    const icon = L.divIcon({ className: `mark ${style}`, html: "<i></i>", iconSize: [16, 16] });
    for (const node of elements) {
      L.marker(network.places[node], { icon, interactive: false, keyboard: false }).addTo(overlay);
    }
  }
  const entry = (symbol, name) => make("li", {}, symbol, name);
  byId("legend").replaceChildren(
    ...[...paths, ...ofLinks].map(({ name, style }) => entry(swatch(style), name)),
    ...ofNodes.map(({ name, style }) => entry(make("span", { className: `mark ${style}` }, make("i")), name)),
  );
  const marked = ofNodes.flatMap(({ elements }) => elements);
  const onPaths = paths.flatMap(({ arcs, loose }) => (loose ? [] : nodesAlong(arcs)));
  const named = ofLinks.filter(({ style, loose }) => !(loose || style.startsWith("banned")));
  const atLinks = named.flatMap(({ elements }) => elements.flatMap(nodesOf));
  backdrop.favour(marked, [...atLinks, ...onPaths]);
  return [...marked, ...atLinks, ...onPaths];
}

/** Lines that go on from each other are joined, so that dashes show however short the links are. */
function linesAlong(arcs) {
  const runs = [];
  for (const arc of arcs) {
    for (const forwards of linesOf(linkOfArc(arc))) {
      const line = arc % 2 ? [...forwards].reverse() : forwards;
      const end = runs.at(-1)?.at(-1);
      if (end?.[0] === line[0][0] && end[1] === line[0][1]) runs.at(-1).push(...line.slice(1));
      else runs.push([...line]);
    }
  }
  return runs;
}
