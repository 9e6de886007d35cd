// The form of `viapath serve`. Each change sends the request, and the answers come back a line at a time.

import { describeNothing } from "./details.js";
import { byId, chip, make } from "./dom.js";
import { draw } from "./map.js";
import { data, firstLink, kindOf, labelOf, linkOfArc, nameOf, network, nodesAlong } from "./network.js";
import { addServices, addTab, services, showService } from "./page.js";

const LIMITS = { limits: "active path at most", backup_limits: "backup at most", at_least: "each link at least" };
const NO_SERVER = "The server does not answer. Is viapath serve still running?";
const MARKS = { source: "source", target: "target", via: "mandatory", avoid: "avoided" };

const form = byId("fields");
const fields = form.elements;
const picks = { source: [], target: [], via: [], avoid: [] };
const pickingEnd = () => ["source", "target"].includes(fields.tool.value);
let answer; // the latest service that the server has sent for the form as it is
let number; // by which the server knows that answer
let isKept = false;
let running; // the request that is being answered
let posted = Promise.resolve();

function pick(element) {
  if (element === undefined) return;
  const tool = fields.tool.value;
  if (pickingEnd() ? kindOf(element) !== "node" : tool === "via" && kindOf(element) === "group") {
    byId("progress").value = pickingEnd() ? "An end must be a node." : "A risk group can only be avoided.";
    return;
  }
  if (!pickingEnd() && [...picks.source, ...picks.target].includes(element)) return;
  const again = picks[tool].includes(element);
  drop(element);
  if (pickingEnd()) {
    picks[tool] = [element];
    fields.tool.value = ["source", "target"].find((end) => !picks[end].length) ?? "via";
  } else if (!again) {
    picks[tool].push(element);
  }
  update();
}

function drop(element) {
  for (const role of Object.keys(picks)) picks[role] = picks[role].filter((other) => other !== element);
}

/** The request in the form: with a service to be diverse from, a set of that one's route and the new one. */
function request() {
  const named = (role, kind) => picks[role].filter((element) => kindOf(element) === kind).map(nameOf);
  const amounts = (name) => {
    const inputs = [...form.querySelectorAll(`[name=${name}]`)].filter((input) => input.value);
    return Object.fromEntries(inputs.map((input) => [input.dataset.attribute, input.valueAsNumber]));
  };
  const route = {
    source: nameOf(picks.source[0]),
    target: nameOf(picks.target[0]),
    via: named("via", "node"),
    via_links: named("via", "link"),
    avoid: named("avoid", "node"),
    avoid_links: named("avoid", "link"),
    avoid_groups: named("avoid", "group"),
    ordered: fields.ordered.checked,
    limits: amounts("limits"),
    at_least: amounts("at_least"),
  };
  const rule = { protect: fields.protect.value, srlg: fields.srlg.checked };
  if (fields.diverse.value) {
    const old = existing(services[fields.diverse.value]);
    return { members: [old, { id: old.id === "new" ? "newer" : "new", ...route }], ...rule };
  }
  const [backups, alternatives] = [fields.backups.valueAsNumber, fields.alternatives.valueAsNumber];
  const minimize = fields.minimize.value;
  return { ...route, ...rule, backups, alternatives, minimize, backup_limits: amounts("backup_limits") };
}

function existing({ cells, views, own }) {
  const { arcs } = views[0].paths[own];
  const parallel = arcs.map(linkOfArc).filter((link) => network.curves[link]);
  return {
    id: cells.id,
    route: nodesAlong(arcs).map(nameOf),
    via_links: parallel.map((link) => nameOf(firstLink + link)),
  };
}

function update() {
  for (const [role, elements] of Object.entries(picks)) {
    const remove = (element) => {
      drop(element);
      form.querySelector(`[value=${role}]`).click();
      form.querySelector(`[value=${role}]`).focus();
      update();
    };
    byId(role).replaceChildren(...elements.map((e) => chip(labelOf(e), () => remove(e), "chip removable")));
  }
  for (const input of form.querySelectorAll(
    "[name=backups], [name=alternatives], [name=minimize], [name=backup_limits]",
  )) {
    input.disabled = Boolean(fields.diverse.value);
  }
  running = answer = undefined;
  isKept = false;
  byId("command").textContent = byId("json").textContent = byId("progress").value = "";
  if (picks.source.length && picks.target.length) solve();
  showAnswer();
}

function showAnswer(error) {
  byId("stop").disabled = !running;
  byId("keep").disabled = Boolean(running) || !answer?.circuits.length || isKept;
  byId("save-answer").hidden = Boolean(running || error) || !answer;
  byId("result").textContent = answer?.cells.certificate ? "the answer with its certificate" : "the answer";
  byId("result").href = `answers/${number}/result.json`;
  byId("asked").href = `answers/${number}/request.json`;
  if (byId("request").hidden) return;
  if (answer && !error) return showService(answer, false);
  const marks = Object.entries(MARKS).flatMap(([role, style]) =>
    ["node", "link", "group"].map((kind) => ({
      name: style === role ? role : `${style} ${kind}`,
      style,
      elements: picks[role].filter((element) => kindOf(element) === kind),
    })),
  );
  draw(
    [],
    marks.filter(({ elements }) => elements.length),
  );
  if (error) describeNothing(error, "error");
  else
    describeNothing(
      running ? "Searching…" : "Click the two ends, and then any nodes or links that the route must take.",
    );
}

/** Each waits until the server has taken the one before, since the last that it takes is the one that it answers. */
function post(path, body) {
  const options = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) };
  const send = () => fetch(path, options);
  posted = posted.then(send, send);
  return posted;
}

/** Leaving off hangs up, which stops the search. */
async function* eventsOf(response) {
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let rest = "";
  try {
    for (let part = await reader.read(); !part.done; part = await reader.read()) {
      const lines = (rest + part.value).split("\n");
      rest = lines.pop();
      yield* lines.map((line) => JSON.parse(line));
    }
  } finally {
    await reader.cancel();
  }
}

async function solve() {
  const mine = post("solve", { request: request(), certify: fields.certify.checked });
  running = mine;
  let error;
  try {
    for await (const event of eventsOf(await mine)) {
      if (running !== mine) return;
      for (const id of ["command", "json"]) byId(id).textContent = event[id] ?? byId(id).textContent;
      byId("progress").value = event.seconds > 1 ? `${event.seconds.toFixed(1)} s` : "";
      error = event.error;
      if (event.service) {
        answer = { ...event.service, cells: { ...event.service.cells, id: "" } };
        number = event.answer;
        showAnswer();
      }
    }
  } catch {
    error = NO_SERVER;
  }
  if (running !== mine) return;
  running = undefined;
  showAnswer(error);
}

function offerServices() {
  const routed = [...services.entries()].filter(([, { own }]) => own !== null);
  const fresh = routed.slice(fields.diverse.length - 1);
  fields.diverse.append(...fresh.map(([number, { cells }]) => new Option(cells.id, number)));
}

/** The server's reply. If it refuses, or has gone, that is said and there is none. */
async function change(path, body) {
  const reply = await post(path, body)
    .then((response) => response.json())
    .catch(() => ({ error: NO_SERVER }));
  byId("progress").value = reply.error ?? "";
  return reply.error ? undefined : reply;
}

function listKept(names) {
  const remove = async (name) => confirm(`Remove ${name}?`) && (await change("remove", { name })) && location.reload();
  byId("kept").append(...names.map((name) => chip(name, () => remove(name), "chip removable")));
  byId("save-kept").hidden = !byId("kept").children.length;
}

byId("keep").onclick = async () => {
  const keeping = answer;
  byId("keep").disabled = true;
  const reply = await change("keep", { answer: number, name: byId("name").value });
  if (reply) {
    byId("name").value = "";
    addServices([reply.service]);
    offerServices();
    listKept([reply.service.cells.id]);
    if (answer === keeping) [answer, isKept] = [reply.service, true];
  }
  showAnswer();
};
byId("stop").onclick = () => post("stop", {}).catch(() => {}); // if the server has gone, `solve` says so
byId("clear").onclick = () => {
  for (const role of Object.keys(picks)) picks[role] = [];
  form.reset();
  update();
};
form.onchange = ({ target }) => target.name === "tool" || update();
form.onsubmit = (event) => event.preventDefault();

fields.protect.append(...data.live.protections.map((name) => new Option(name, name, name === "node", name === "node")));
fields.srlg.disabled = !network.groups.length;
for (const attribute of data.live.attributes) {
  const cells = Object.entries(LIMITS).map(([name, words]) => {
    const input = make("input", { type: "number", name, min: 0, step: "any", ariaLabel: `${attribute}: ${words}` });
    input.dataset.attribute = attribute;
    return make("td", {}, input);
  });
  byId("limits").append(make("tr", {}, make("th", { scope: "row" }, attribute), ...cells));
}
offerServices();
listKept(data.live.kept);
byId("save-all").hidden = data.services.length === data.live.kept.length;
addTab("request", { pick, nodesOnly: pickingEnd, enter: showAnswer });
