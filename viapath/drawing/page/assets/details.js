// What is said of the chosen service or failure.

import { badge, byId, chip, counted, make, swatch } from "./dom.js";
import { data, firstLink, groupsOf, kindOf, labelOf, linksOf, network, titleOf } from "./network.js";

const MOST_CHIPS = 24;
export const EFFECTS = { down: "down", switched: "switched", weakened: "loses a backup" };

const say = (...parts) => byId("details").replaceChildren(...parts);

/** Each line is a label and what stands beside it. */
const list = (lines) =>
  make("dl", {}, ...lines.flatMap(([label, ...beside]) => [make("dt", {}, label), make("dd", {}, ...beside)]));

function chips(items, name, choose) {
  const more = items.length > MOST_CHIPS ? [` and ${(items.length - MOST_CHIPS).toLocaleString("en")} more`] : [];
  return [...items.slice(0, MOST_CHIPS).map((item) => chip(name(item), () => choose(item))), ...more];
}

/** A service's status. One that a single failure takes down in spite of its protection gets no tick. */
export const statusBadge = ({ cells: { status }, risk }) =>
  risk ? badge(`${status}, at risk`, "risky") : badge(status);

export const describeNothing = (text, className = "hint") => say(make("p", { className }, text));

/** The paths of a view. Those that do not meet the request are grey, so that they are not taken for an answer. */
export const styled = ({ paths, unmet }) =>
  unmet ? paths.map((path) => ({ ...path, style: `${path.style} unmet` })) : paths;

export function describeService(service, view, chooseView) {
  const { cells, facts, carried, views, risk } = service;
  const ends = cells.from || cells.to ? `${cells.from} → ${cells.to}` : "";
  const heading = make("h2", {}, [cells.id, ends].filter(Boolean).join(": "), statusBadge(service));
  const body = make("div");
  const show = ({ shared, name, ...drawn }) => {
    const lines = styled(drawn).map((path) => [make("span", {}, path.name, swatch(path.style)), path.text]);
    if (shared) lines.push(["shared", shared]);
    if (views.length === 1 && name !== "answer") lines.unshift(["shown", name]);
    body.replaceChildren(list([...facts, ...lines, ...carried.filter(([, cell]) => cell)]));
  };
  show(view);
  if (views.length > 1) {
    const options = views.map((other) => new Option(other.name, "", false, other === view));
    const select = make("select", { ariaLabel: "Which paths are shown" }, ...options);
    select.onchange = () => {
      show(views[select.selectedIndex]);
      chooseView(views[select.selectedIndex]);
    };
    heading.append(select);
  }
  say(heading, ...(risk ? [make("p", { className: "risk" }, `At risk: ${risk}.`)] : []), body);
}

const worded = ({ load, capacity, use, working, worst }) =>
  `${load} of ${capacity ?? "any amount"} (${use}%); working ${working}, and at worst ${worst} after any one failure`;

/** `hit` has the services for each of EFFECTS. */
export function describeFailure(element, hit, chooseService, chooseFailure) {
  const lines = Object.entries(EFFECTS).map(([effect, words]) => {
    const ids = chips(hit[effect], (service) => service.cells.id, chooseService);
    const count = hit[effect].length ? `${counted(hit[effect].length, "service")} ` : "none";
    return [badge(words), make("b", {}, count), ...ids];
  });
  const partnered = hit.down.filter(({ survivors }) => survivors[element]);
  const named = partnered.map(({ cells, survivors }) => `${survivors[element].join(", ")}, beside ${cells.id}`);
  if (named.length) lines.splice(1, 0, ["still up", `${named.slice(0, MOST_CHIPS).join("; ")} (between other ends)`]);
  if (kindOf(element) === "link") {
    const link = element - firstLink;
    const loads = data.loads.filter((load) => load.element === element);
    lines.unshift(...loads.map((load) => [loads.length > 1 ? `from ${load.source}` : "load", worded(load)]));
    lines.push(["link", network.numbers[link]]);
    const groups = groupsOf(link);
    if (groups.length) lines.push(["risk groups", ...chips(groups, labelOf, chooseFailure)]);
  } else {
    const links = linksOf(element).map((link) => firstLink + link);
    lines.push(["links", ...chips(links, labelOf, chooseFailure)]);
  }
  const aside = kindOf(element) === "node" ? "Services that end at this node are not counted." : "";
  say(make("h2", {}, `If ${titleOf(element)} fails`), list(lines), make("p", { className: "hint" }, aside));
}
