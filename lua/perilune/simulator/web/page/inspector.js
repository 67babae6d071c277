// The cards beside the module: the wire, the app's state and its log.
import { byId, element } from "./dom.js";

const MOST_LINES = 400;
const NEAR_THE_END = 60;

const duration = (ms) => (ms < 1000 ? `${ms.toFixed(1)} ms` : `${(ms / 1000).toFixed(2)} s`);

// A list follows its end, unless the user has scrolled away to read.
const beingRead = new Set();

function noteScroll({ target: list }) {
  if (list.scrollTop + list.clientHeight < list.scrollHeight - NEAR_THE_END) beingRead.add(list);
  else beingRead.delete(list);
}

function append(list, items) {
  list.append(...items);
  while (list.children.length > MOST_LINES) list.firstChild.remove();
  if (!beingRead.has(list)) list.scrollTop = list.scrollHeight;
}

function highlighted(call) {
  return call.split(/("(?:\\.|[^"\\])*"|(?<!\w)-?\d+)/).map((part, index) => {
    if (index % 2 === 0) return part;
    return element("span", part.startsWith('"') ? "string" : "number", part);
  });
}

function commandLine({ text, input, first, bytes }) {
  if (input) return element("li", "input", element("span", "text", text));
  const call = element("span", "text", ...highlighted(text));
  return element("li", first ? "first" : "", call, element("span", "aside", `${bytes}`));
}

export function addCommands(entries) {
  append(byId("commands"), entries.map(commandLine));
}

export function addMessages(entries) {
  const line = ({ time, text }) =>
    element("li", "", element("span", "aside", time), element("span", "text", text));
  append(byId("log"), entries.map(line));
}

export function clearHistories() {
  byId("commands").replaceChildren();
  byId("log").replaceChildren();
}

export function showMeter(meter) {
  const last = meter.updates.at(-1) ?? { bytes: 0, ms: 0 };
  byId("baud").textContent = `${meter.baud} baud`;
  for (const [name, amount] of Object.entries({ last, all: meter })) {
    byId(`${name}-bytes`).textContent = amount.bytes.toLocaleString("en");
    byId(`${name}-time`).textContent = `${duration(amount.ms)} on the wire`;
  }
  // By square root, so that one upload does not flatten everything after it.
  const largest = Math.max(...meter.updates.map((update) => update.bytes));
  const bar = (update) => {
    const node = element("i", "");
    node.style.height = `${Math.sqrt(update.bytes / largest) * 100}%`;
    node.title = `${update.bytes} bytes, ${duration(update.ms)}`;
    return node;
  };
  byId("updates").replaceChildren(...meter.updates.map(bar));
}

function showState(rows) {
  const list = byId("state");
  const before = [...list.children];
  const line = ({ depth, name, value, type }, index) => {
    const node = element("li", "", element("span", "aside", name), element("span", `text ${type}`, value));
    node.style.setProperty("--depth", depth);
    node.classList.toggle("changed", index in before && before[index].textContent !== name + value);
    return node;
  };
  list.replaceChildren(...rows.map(line));
}

function showProblem(problem) {
  byId("problem").hidden = !problem;
  const title = problem?.save
    ? "That save did not load. The last good version is still running."
    : "The app raised an error.";
  // An alert is read out again whenever its text is set.
  for (const [id, text] of [["problem-title", title], ["problem-message", problem?.message ?? ""]]) {
    if (byId(id).textContent !== text) byId(id).textContent = text;
  }
}

export function showApp(app) {
  byId("app").hidden = !app;
  if (!app) return;
  byId("screen").textContent = `screen: ${app.screen}`;
  showState(app.state);
  showProblem(app.problem);
}

byId("commands").onscroll = byId("log").onscroll = noteScroll;
byId("clear").onclick = () => byId("commands").replaceChildren();
