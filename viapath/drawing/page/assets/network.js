// An element is a number: the nodes come first, then the links, then the risk groups.
// An arc is a link in one direction: arc 2i takes link i from its source, and arc 2i + 1 from its target.

import { byId } from "./dom.js";

export const data = JSON.parse(byId("data").textContent);
export const network = data.network;
export const firstLink = network.nodes.length;
export const firstGroup = firstLink + network.links.length;
export const oneWay = new Set(network.oneWay);

export const incident = network.nodes.map(() => []);
network.ends.forEach((ends, link) => {
  for (const node of new Set(ends)) incident[node].push(link);
});

export function kindOf(element) {
  if (element < firstLink) return "node";
  return element < firstGroup ? "link" : "group";
}

const names = [...network.nodes, ...network.links, ...network.groups.map(([name]) => name)];
export const nameOf = (element) => names[element];

/** The name, and for a link its ends too. */
export function labelOf(element) {
  if (kindOf(element) !== "link") return nameOf(element);
  const link = element - firstLink;
  return `${nameOf(element)} (${network.ends[link].map(nameOf).join(oneWay.has(link) ? " → " : " – ")})`;
}

export const titleOf = (element) => `${kindOf(element)} ${labelOf(element)}`;

/** The links that go when this element fails. */
export function linksOf(element) {
  if (kindOf(element) === "node") return incident[element];
  return kindOf(element) === "link" ? [element - firstLink] : network.groups[element - firstGroup][1];
}

export const nodesOf = (element) =>
  kindOf(element) === "node" ? [element] : linksOf(element).flatMap((link) => network.ends[link]);

export const groupsOf = (link) =>
  network.groups.flatMap(([, links], group) => (links.includes(link) ? [firstGroup + group] : []));

export const linkOfArc = (arc) => Math.floor(arc / 2);

export function nodesAlong(arcs) {
  const endOf = (arc, side) => network.ends[linkOfArc(arc)][(arc + side) % 2];
  return [endOf(arcs[0], 0), ...arcs.map((arc) => endOf(arc, 1))];
}

/** A link's line from its source on. One that leaves the map at an edge has a second, at the other. */
export const linesOf = (link) => network.curves[link] ?? [network.ends[link].map((node) => network.places[node])];

/** Text as a search compares it: without case and accents. */
export const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

let searchable;

/** The elements whose titles have all these words, with those that are called exactly so in front. */
export function search(text) {
  searchable ??= names.map((_, element) => folded(titleOf(element)));
  const wanted = folded(text.trim());
  const words = wanted.split(/\s+/);
  const found = [...names.keys()].filter((element) => words.every((word) => searchable[element].includes(word)));
  const exact = found.filter((element) => [nameOf(element), titleOf(element)].includes(text.trim()));
  const alike = found.filter((element) => searchable[element] === `${kindOf(element)} ${wanted}`);
  return [...new Set([...exact, ...alike, ...found])];
}
