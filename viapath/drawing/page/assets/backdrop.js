// The network itself and its names, on two canvases. A Leaflet layer for each link would be too slow to move.

import { drawNames } from "./names.js";
import { firstLink, linesOf, network, oneWay } from "./network.js";

const REACH = { node: 11, link: 7 }; // pixels within which a click hits
const PIECES_A_STROKE = 100;
const CROWD = 300; // so many nodes fade behind a path

export class Backdrop {
  #map;
  #below;
  #above;
  #points; // each node's, in pixels at zoom 0; so too the links' straight pieces
  #pieces;
  #marked = [];
  #onPaths = [];
  #due = new Set();

  constructor(map) {
    this.#map = map;
    [this.#below, this.#above] = [350, 620].map((zIndex) => {
      const pane = map.createPane(`sheet${zIndex}`);
      Object.assign(pane.style, { zIndex, pointerEvents: "none" });
      return pane.appendChild(document.createElement("canvas"));
    });
    const project = (place) => map.project(place, 0);
    this.#points = network.places.map(project);
    this.#pieces = network.links.flatMap((_, link) =>
      linesOf(link).flatMap((line) => {
        const points = line.map(project);
        const middle = oneWay.has(link) ? Math.floor((points.length - 1) / 2) : -1;
        return points.slice(1).map((to, i) => ({ link, from: points[i], to, arrow: i === middle }));
      }),
    );
    const lengths = network.ends.map(([u, v]) => this.#points[u].distanceTo(this.#points[v])).filter(Boolean);
    /** The length of a typical link at zoom 0. */
    this.stride = Float64Array.from(lengths).sort()[Math.floor(lengths.length / 2)] ?? 1;
    map.on("move zoom resize", () => this.#redraw(this.#drawNetwork, this.#drawNames));
  }

  /** These nodes' names come before all others. */
  favour(marked, onPaths) {
    this.#marked = marked;
    this.#onPaths = onPaths;
    this.#below.style.opacity = onPaths.length && network.nodes.length > CROWD ? 0.6 : 1;
    this.#redraw(this.#drawNames);
  }

  /** The element under the pointer, if any. A node takes less room where links are short. */
  at(place, nodesOnly) {
    const point = this.#map.project(place, 0);
    const scale = this.#map.getZoomScale(this.#map.getZoom(), 0);
    const nearest = (items, distance, pixels) => {
      let [best, least] = [undefined, pixels / scale];
      items.forEach((item, index) => {
        if (distance(item) < least) [best, least] = [index, distance(item)];
      });
      return best;
    };
    const reach = nodesOnly ? 2 * REACH.node : Math.min(REACH.node, Math.max(4, (this.stride * scale) / 4));
    const node = nearest(this.#points, (other) => other.distanceTo(point), reach);
    if (node !== undefined || nodesOnly) return node;
    const away = ({ from, to }) => L.LineUtil.pointToSegmentDistance(point, from, to);
    const piece = this.#pieces[nearest(this.#pieces, away, REACH.link)];
    return piece && firstLink + piece.link;
  }

  #redraw(...steps) {
    if (!this.#due.size) {
      requestAnimationFrame(() => {
        for (const step of this.#due) step.call(this);
        this.#due.clear();
      });
    }
    for (const step of steps) this.#due.add(step);
  }

  /** Clear a canvas and lay it over the view. */
  #open(canvas) {
    const map = this.#map;
    const size = map.getSize();
    const corner = map.getPixelBounds().min;
    const scale = map.getZoomScale(map.getZoom(), 0);
    L.DomUtil.setPosition(canvas, map.containerPointToLayerPoint([0, 0]));
    Object.assign(canvas, { width: size.x * devicePixelRatio, height: size.y * devicePixelRatio });
    Object.assign(canvas.style, { width: `${size.x}px`, height: `${size.y}px` });
    const pen = canvas.getContext("2d");
    pen.scale(devicePixelRatio, devicePixelRatio);
    const pixel = (point) => ({ x: point.x * scale - corner.x, y: point.y * scale - corner.y });
    const inView = (a, b = a) =>
      Math.max(a.x, b.x) > 0 && Math.min(a.x, b.x) < size.x && Math.max(a.y, b.y) > 0 && Math.min(a.y, b.y) < size.y;
    return { pen, pixel, inView, size, stride: this.stride * scale };
  }

  #drawNetwork() {
    const { pen, pixel, inView, size, stride } = this.#open(this.#below);
    const nodes = this.#points.map(pixel).filter((point) => inView(point));
    const spacing = Math.min(stride, Math.sqrt((size.x * size.y) / (nodes.length + 1)) * 0.7);
    Object.assign(pen, { strokeStyle: spacing > 25 ? "#a9b2be" : "#c5ccd5", fillStyle: "#7d8896" });
    pen.lineWidth = spacing > 40 ? 1.5 : 1 / devicePixelRatio; // a hairline is drawn several times as fast
    const pieces = this.#pieces.filter(({ from, to }) => inView(pixel(from), pixel(to)));
    for (let first = 0; first < pieces.length; first += PIECES_A_STROKE) {
      pen.beginPath();
      for (const piece of pieces.slice(first, first + PIECES_A_STROKE)) {
        const [from, to] = [pixel(piece.from), pixel(piece.to)];
        pen.moveTo(from.x, from.y);
        pen.lineTo(to.x, to.y);
      }
      pen.stroke();
    }
    for (const { from, to, arrow } of spacing > 25 ? pieces : []) {
      if (arrow) drawArrow(pen, pixel(from), pixel(to));
    }
    const radius = Math.min(4, spacing / 8);
    for (const { x, y } of spacing > 4 ? nodes : []) {
      if (radius < 2) pen.fillRect(x - 1, y - 1, 2, 2);
      else drawDot(pen, x, y, radius);
    }
  }

  #drawNames() {
    const sheet = this.#open(this.#above);
    const { pen, pixel, stride } = sheet;
    const pixelOf = (node) => pixel(this.#points[node]);
    const onPaths = this.#onPaths.filter((node) => !this.#marked.includes(node));
    Object.assign(pen, { fillStyle: "#fff", strokeStyle: "#1a2230", lineWidth: 1.5 });
    for (const { x, y } of stride > 14 ? onPaths.map(pixelOf) : []) {
      drawDot(pen, x, y, 3.5);
      pen.stroke();
    }
    drawNames(sheet, pixelOf, this.#marked, onPaths);
  }
}

function drawDot(pen, x, y, radius) {
  pen.beginPath();
  pen.arc(x, y, radius, 0, 2 * Math.PI);
  pen.fill();
}

function drawArrow(pen, from, to) {
  pen.save();
  pen.translate((from.x + to.x) / 2, (from.y + to.y) / 2);
  pen.rotate(Math.atan2(to.y - from.y, to.x - from.x));
  pen.fill(new Path2D("M5 0L-4 4V-4Z"));
  pen.restore();
}
