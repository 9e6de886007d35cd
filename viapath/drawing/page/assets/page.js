// What is chosen, and how the map, the tables and the details follow that.

import { describeFailure, describeNothing, describeService, EFFECTS, statusBadge, styled } from "./details.js";
import { badge, byId, counted, make } from "./dom.js";
import { draw, onPick, reveal, showAll } from "./map.js";
import { data, kindOf, labelOf, linkOfArc, linksOf, network, nodesOf, search, titleOf } from "./network.js";
import { Table } from "./table.js";

const MOST_SUGGESTIONS = 20;
const EFFECT_WIDTH = 90; // pixels for the column that a chosen failure adds
const WIDEST_TABLE = 0.62; // the share of the window that the table may take beside the map

export const services = [];
const hits = new Map(); // for each element that matters to a service, the services by effect
const noHits = () => ({ down: [], switched: [], weakened: [] });
const hitBy = (element) => hits.get(element) ?? noHits();
let failed;

const serviceTable = new Table(byId("services"), chooseService);
const failureTable = new Table(byId("failures"), (element) => chooseFailure(element, true));
const loadTable = new Table(byId("loads"), ({ element }) => chooseFailure(element, true));

function listLoads() {
  const keys = ["link", "source", "target", "use", "capacity", "load", "working", "worst"];
  const columns = keys.map((key) => ({ title: key === "use" ? "use (%)" : key, value: (load) => load[key] }));
  const fullest = [...data.loads].sort((a, b) => b.use - a.use);
  loadTable.fill(columns, fullest);
}

/** The links by their use, with the fullest on top. */
function useMarks() {
  const bands = [];
  for (const { band, element } of data.loads.filter(({ band }) => band)) {
    const [place, name] = band;
    bands[place] ??= { name, style: `use-${place}`, elements: [], loose: true };
    bands[place].elements.push(element);
  }
  return bands.filter(Boolean);
}

export function addServices(more) {
  for (const service of more) {
    services.push(service);
    for (const effect of Object.keys(EFFECTS)) {
      for (const element of service[effect]) {
        if (!hits.has(element)) hits.set(element, noHits());
        hits.get(element)[effect].push(service);
      }
    }
  }
  const statuses = services.map(({ cells }) => cells.status);
  const count = (status) => statuses.filter((other) => other === status).length.toLocaleString("en");
  const tally = [...new Set(statuses)].map((status) => `${count(status)} ${status}`);
  byId("tally").textContent = services.length ? `${counted(services.length, "service")}: ${tally.join(", ")}` : "";
  listServices();
  listFailures();
  fitTable();
}

/** The services get the width that they need, and the map gets the rest. */
function fitTable() {
  const [main, width] = [
    document.querySelector("main"),
    serviceTable.width + (failed === undefined ? EFFECT_WIDTH : 0),
  ];
  const isStacked = main.classList.toggle("stacked", width > WIDEST_TABLE * innerWidth);
  main.style.setProperty("--table", isStacked ? "50%" : `${width}px`);
}

/** All of them, or those to which the chosen failure matters. */
function listServices() {
  const effects = new Map();
  for (const [effect, some] of Object.entries(hitBy(failed))) {
    for (const service of some) effects.set(service, EFFECTS[effect]);
  }
  const own = (key, title = key) => ({ title, value: ({ cells }) => cells[key] });
  const carried = new Set(services.flatMap((service) => service.carried.map(([title]) => title)));
  const costNames = new Set(services.flatMap(({ costName }) => costName ?? []));
  const columns = [
    own("id"),
    { title: "effect", value: (service) => effects.get(service), show: (service) => badge(effects.get(service)) },
    { title: "status", value: (service) => statusBadge(service).textContent, show: statusBadge },
    ...["from", "to"].map((key) => own(key)),
    own("cost", costNames.size === 1 ? [...costNames][0] : "cost"),
    ...["backup", "shared", "set", "certificate"].map((key) => own(key)),
    ...[...carried].map((title) => ({ title, value: (service) => new Map(service.carried).get(title) })),
  ];
  serviceTable.fill(columns, failed === undefined ? services : [...effects.keys()]);
  byId("everyone").hidden = failed === undefined;
  if (failed !== undefined) byId("everyone").textContent = `on ${titleOf(failed)}`;
}

function listFailures() {
  const count = (effect) => (element) => hitBy(element)[effect].length;
  const [down, switched] = [count("down"), count("switched")];
  const hitting = [...hits.keys()].filter((element) => down(element) + switched(element));
  hitting.sort((a, b) => down(b) - down(a) || switched(b) - switched(a) || a - b);
  const columns = Object.entries(EFFECTS).map(([effect, title]) => ({ title, value: count(effect) }));
  failureTable.fill([{ title: "kind", value: kindOf }, { title: "name", value: labelOf }, ...columns], hitting);
}

const failureMarks = () =>
  failed === undefined ? [] : [{ name: `failed ${kindOf(failed)}`, style: "failed", elements: [failed] }];

/** Several paths as one drawing, with each link once. */
const bundle = (name, style, paths) =>
  paths.length ? [{ name, style, loose: true, arcs: [...uniqueArcs(paths)] }] : [];

function uniqueArcs(paths) {
  return new Map(paths.flatMap(({ arcs }) => arcs).map((arc) => [linkOfArc(arc), arc])).values();
}

/** With `closer`, the map may zoom in on it. */
export function showService(service, closer) {
  const drawView = (view) => {
    const others = service.views.filter((other) => other !== view).flatMap(({ paths }) => paths.slice(0, 1));
    const paths = [...bundle("other choices", "other", others), ...styled(view)];
    const remark = view.unmet ? ": the grey paths do not meet the request" : "";
    const verdict = service.circuits.length ? "" : `${service.cells.status}${remark}`;
    reveal(draw(paths, [...view.marks, ...failureMarks()], verdict), closer);
  };
  describeService(service, service.views[0], drawView);
  drawView(service.views[0]);
}

function chooseService(service) {
  serviceTable.mark(service);
  showService(service, true);
}

/** Choose a failure, or with `undefined`, nothing at all. */
function chooseFailure(element, moving = false) {
  if (failed !== element) {
    failed = element;
    listServices();
  }
  serviceTable.mark(undefined);
  failureTable.mark(element);
  if (element === undefined) {
    draw([], useMarks());
    const choices = services.length ? "a service to see its paths, or " : "";
    const seen = `${data.loads.length ? "its services, and " : ""}what its failure would do`;
    describeNothing(`Choose ${choices}a link or a node on the map to see ${seen}.`);
    return;
  }
  const hit = hitBy(element);
  const cut = new Set(linksOf(element));
  const survives = ({ arcs }) => !arcs.some((arc) => cut.has(linkOfArc(arc)));
  const [lost, detours] = [[], []];
  for (const { views, circuits } of [...hit.down, ...hit.switched]) {
    const { paths } = views[0];
    for (const { own, standby } of circuits.filter(({ own }) => !survives(paths[own]))) {
      const detour = standby.map((place) => paths[place]).find(survives);
      if (detour) detours.push(detour);
      else lost.push(paths[own]);
    }
  }
  draw([...bundle("down", "lost", lost), ...bundle("switched to", "detour", detours)], failureMarks());
  describeFailure(element, hit, chooseService, (other) => chooseFailure(other, true));
  if (moving) reveal(nodesOf(element));
}

const browsing = { pick: chooseFailure, nodesOnly: () => false };
let mode = browsing;

/** Put a tab in front, and open it. While it is open, its `behaviour` says what a click on the map does. */
export function addTab(id, behaviour = browsing) {
  const tab = make("button", { type: "button", role: "tab" }, byId(id).ariaLabel);
  tab.setAttribute("aria-controls", id);
  tab.onclick = () => {
    for (const other of byId("tabs").children) {
      other.ariaSelected = String(other === tab);
      byId(other.getAttribute("aria-controls")).hidden = other !== tab;
    }
    if (mode === behaviour) return;
    mode = behaviour;
    chooseFailure(undefined);
    mode.enter?.();
  };
  byId("tabs").prepend(tab);
  tab.onclick();
}

function find() {
  const input = byId("find");
  const [element] = input.value.trim() ? search(input.value) : [];
  if (element === undefined) {
    input.setCustomValidity("No node, link or risk group has this name.");
    input.reportValidity();
    return;
  }
  input.value = "";
  reveal(nodesOf(element));
  mode.pick(element);
}

byId("find").oninput = ({ target, inputType }) => {
  target.setCustomValidity("");
  const isSuggestion = (inputType ?? "insertReplacementText") === "insertReplacementText";
  if (isSuggestion && target.value) return find();
  const found = search(target.value).slice(0, MOST_SUGGESTIONS);
  byId("found").replaceChildren(...found.map((element) => make("option", { value: titleOf(element) })));
};
byId("finder").onsubmit = (event) => {
  event.preventDefault();
  find();
};
byId("everyone").onclick = () => chooseFailure(undefined);
document.onkeydown = (event) => {
  if (event.key === "Escape" && !event.target.value) mode.pick(undefined);
  if (event.key === "/" && !event.target.matches("input, select")) {
    event.preventDefault();
    byId("find").focus();
  }
};
onPick(
  (element) => mode.pick(element),
  () => mode.nodesOnly(),
);

byId("about").textContent = network.about;
addTab("failures");
if (data.loads.length) addTab("loads");
listLoads();
addTab("services");
addServices(data.services);
showAll();
addEventListener("resize", fitTable);
if (services.length === 1) chooseService(services[0]);
else chooseFailure(undefined);
