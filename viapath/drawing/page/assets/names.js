// Names beside their nodes, as many as there is room for. Lengths are in pixels.

import { incident, network } from "./network.js";

const LONGEST = 28;
const MOST = 120; // of each rank
const HEIGHT = 13;
const SIDES = [-1, 0, 1].flatMap((y) => [0, 1, -1].map((x) => ({ x, y }))).filter(({ x, y }) => x || y);
const RANKS = [
  { font: "bold 13px system-ui, sans-serif", fillStyle: "#000", gap: 13 }, // the nodes that play a part
  { font: "12px system-ui, sans-serif", fillStyle: "#1a2230", gap: 7 }, // those on a path
  { font: "11px system-ui, sans-serif", fillStyle: "#5b6573", gap: 6 },
];
const byDegree = [...network.nodes.keys()].sort((a, b) => incident[b].length - incident[a].length);

// A first word that all the names have, as GNPy's have "roadm", tells nothing on a map.
const firstWord = network.nodes[0]?.match(/^\S+ /)?.[0] ?? "";
const skipped = network.nodes.every((name) => name.startsWith(firstWord)) ? firstWord.length : 0;

function shortened(name) {
  const letters = [...name.slice(skipped)];
  return (letters.length > LONGEST ? [...letters.slice(0, LONGEST - 9), "…", ...letters.slice(-8)] : letters).join("");
}

/** The sides of a node, with those first that point away from its links. */
function openSides(node, pixelOf) {
  const from = pixelOf(node);
  const others = incident[node].flatMap((link) => network.ends[link]).filter((end) => end !== node);
  const ways = others.map(pixelOf).map(({ x, y }) => ({ x: x - from.x, y: y - from.y }));
  const cosine = (a, b) => (a.x * b.x + a.y * b.y) / (Math.hypot(a.x, a.y) * Math.hypot(b.x, b.y) || 1);
  const crowding = (side) => ways.reduce((most, way) => Math.max(most, cosine(side, way)), 0);
  const ranked = SIDES.map((side) => ({ ...side, price: crowding(side) + (side.x && side.y ? 0.15 : 0) }));
  return ranked.sort((a, b) => a.price - b.price);
}

const boxAround = ({ x, y }, across, up = across) => L.bounds([x - across, y - up], [x + across, y + up]);

/** Each name takes the best side of its node that is free, and is left out if none is. */
export function drawNames({ pen, size, stride, inView }, pixelOf, marked, onPaths) {
  const crowded = network.nodes.length > MOST || stride < 25;
  const others = crowded && onPaths.length && stride < 60 ? [] : byDegree;
  const taken = [...marked.map((n) => boxAround(pixelOf(n), 9)), ...onPaths.map((n) => boxAround(pixelOf(n), 3))];
  const view = L.bounds([0, 0], size);
  const isFree = (box) => view.contains(box) && !taken.some((other) => other.overlaps(box));
  const seen = new Set();
  Object.assign(pen, { textAlign: "center", textBaseline: "middle", lineJoin: "round", strokeStyle: "#fffd" });
  [marked, onPaths, others].forEach((nodes, rank) => {
    const { gap, ...style } = RANKS[rank];
    const room = network.nodes.length > MOST && (rank === 2 || (rank === 1 && stride < 25)) ? 22 : 2;
    Object.assign(pen, style, { lineWidth: 3.5 });
    const visible = [...new Set(nodes)].filter((node) => !seen.has(node) && inView(pixelOf(node)));
    for (const node of visible.slice(0, MOST)) {
      seen.add(node);
      const name = shortened(network.nodes[node]);
      const [across, up, at] = [pen.measureText(name).width / 2, HEIGHT / 2, pixelOf(node)];
      const centres = openSides(node, pixelOf).map(({ x, y }) => {
        const reach = x && y ? 0.75 * gap : gap;
        return { x: at.x + x * (reach + across), y: at.y + y * (reach + up) };
      });
      const centre = centres.find((centre) => isFree(boxAround(centre, across, up)));
      if (!centre) continue;
      taken.push(boxAround(centre, across + room, up + room));
      pen.strokeText(name, centre.x, centre.y);
      pen.fillText(name, centre.x, centre.y);
    }
  });
}
