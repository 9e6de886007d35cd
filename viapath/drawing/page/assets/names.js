// Names beside their nodes, as many as there is room for. Lengths are in pixels.

import { byId } from "./dom.js";
import { incident, network } from "./network.js";

const LONGEST = 28;
const MOST = 120; // of each rank
const HEIGHT = 13;
const LEADERS = [16, 32]; // the lengths of the lines that may join a name to its node, where there is no room beside it
const LONG_LEADERS = [16, 32, 50, 70, 95]; // the last resort of a node on a path, whose line may pass dots off the paths
const CLEARLY = 7; // by how much a name without such a line must be nearer to its own dot than to any other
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

const nearestIn = ({ min, max }, { x, y }) =>
  L.point(Math.min(Math.max(x, min.x), max.x), Math.min(Math.max(y, min.y), max.y));
const distance = (box, point) => nearestIn(box, point).distanceTo([point.x, point.y]);

/** Where a name of this size may stand, best first, at the end of a line of one of these lengths. */
function* placesFor(at, sides, across, gap, lengths) {
  for (const length of lengths) {
    for (const { x, y } of sides) {
      const reach = (x && y ? 0.75 : 1) * (gap + length);
      const centre = { x: at.x + x * (reach + across), y: at.y + y * (reach + HEIGHT / 2) };
      const box = boxAround(centre, across, HEIGHT / 2);
      yield { centre, box, leader: length ? [L.point(at), nearestIn(box, at)] : undefined };
    }
  }
}

/** Whether nobody could take this for the name of another dot. */
function isClear({ box, leader }, at, dots, mayPass) {
  if (!leader) return dots.every((dot) => distance(box, dot) > distance(box, at) + CLEARLY);
  const [from, to] = leader;
  const isPassed = (dot) =>
    L.LineUtil.pointToSegmentDistance(L.point(dot), from, to) < Math.min(5, 0.9 * from.distanceTo(dot));
  return dots.every((dot) => distance(box, dot) > CLEARLY && (mayPass(dot) || !isPassed(dot)));
}

function drawLeader(pen, [from, to]) {
  pen.save();
  Object.assign(pen, { strokeStyle: pen.fillStyle, lineWidth: 1 });
  pen.stroke(new Path2D(`M${from.x} ${from.y}L${to.x} ${to.y}`));
  pen.restore();
}

/** The boxes of the legend and the controls, which lie over the map. */
function covered() {
  const corner = byId("map").getBoundingClientRect();
  return [...document.querySelectorAll("#legend, #finder > *, .leaflet-control")]
    .map((element) => element.getBoundingClientRect())
    .map(({ left, top, right, bottom }) =>
      L.bounds([left - corner.x, top - corner.y], [right - corner.x, bottom - corner.y]),
    );
}

/** Each name takes the best place that is free and clearly its own node's, and is left out if there is none. */
export function drawNames({ pen, size, stride, inView }, pixelOf, marked, onPaths) {
  const crowded = network.nodes.length > MOST || stride < 25;
  const others = crowded && onPaths.length && stride < 60 ? [] : byDegree;
  const taken = [...marked.map((n) => boxAround(pixelOf(n), 9)), ...onPaths.map((n) => boxAround(pixelOf(n), 3))];
  taken.push(...covered());
  const prominent = new Set([...marked, ...onPaths]);
  const view = L.bounds([0, 0], size);
  const isFree = (box) => view.contains(box) && !taken.some((other) => other.overlaps(box));
  const [seen, written, leaders] = [new Set(), new Map(), []];
  const crosses = ([from, to], box) => L.LineUtil.clipSegment(from, to, box);
  const isUncrossed = ({ box, leader }) =>
    !leaders.some((line) => crosses(line, box)) &&
    !(leader && [...written.values()].some((other) => crosses(leader, other)));
  // In a fine mesh, only the dots that stand out could be taken for a name's own.
  const rivals = stride < 25 && network.nodes.length > MOST ? [...marked, ...onPaths] : byDegree;
  const dots = rivals.map((node) => ({ node, ...pixelOf(node) })).filter((dot) => inView(dot));
  Object.assign(pen, { textAlign: "center", textBaseline: "middle", lineJoin: "round", strokeStyle: "#fffd" });
  [marked, onPaths, others].forEach((nodes, rank) => {
    const { gap, ...style } = RANKS[rank];
    const room = network.nodes.length > MOST && (rank === 2 || (rank === 1 && stride < 25)) ? 22 : 2;
    Object.assign(pen, style, { lineWidth: 3.5 });
    const visible = [...new Set(nodes)].filter((node) => !seen.has(node) && inView(pixelOf(node)));
    const rounds = [[0], LEADERS, LONG_LEADERS].slice(0, 1 + (rank < 2) + !crowded);
    const tries = rounds.flatMap((lengths) => visible.slice(0, MOST).map((node) => [node, lengths]));
    for (const [node, lengths] of tries) {
      seen.add(node);
      if (written.has(node)) continue;
      const name = shortened(network.nodes[node]);
      const [across, at] = [pen.measureText(name).width / 2, pixelOf(node)];
      const reach = 2 * across + 48 + lengths.at(-1);
      const near = dots.filter((dot) => dot.node !== node && Math.hypot(dot.x - at.x, dot.y - at.y) < reach);
      const mayPass = (dot) => lengths === LONG_LEADERS && !prominent.has(dot.node);
      const places = [...placesFor(at, openSides(node, pixelOf), across, gap, lengths)];
      const { centre, leader, box } =
        places.find((place) => isFree(place.box) && isClear(place, at, near, mayPass) && isUncrossed(place)) ?? {};
      if (!centre) continue;
      taken.push(boxAround(centre, across + room, HEIGHT / 2 + room));
      written.set(node, box);
      if (leader) {
        leaders.push(leader);
        drawLeader(pen, leader);
      }
      pen.strokeText(name, centre.x, centre.y);
      pen.fillText(name, centre.x, centre.y);
    }
  });
}
