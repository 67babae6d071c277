// Keeps the page in step with the server, which sends each section whenever it changes.
import { byId } from "./dom.js";
import { showScreen } from "./screen.js";
import { bindInput, setShortcuts } from "./controls.js";
import { ownPath } from "./identity.js";
import { addCommands, addMessages, clearHistories, showApp, showMeter } from "./inspector.js";
import { buildModule, showStatus } from "./module.js";
import { silence } from "./buzzer.js";

const RETRY_MS = 1000;
const LINK_WORDS = {
  connecting: "Connecting…",
  waiting: "Waiting for the display…",
  live: "Live",
  lost: "Perilune has stopped. Trying again…",
  replaced: "Perilune has restarted. Open the new URL that it printed.",
};

// In the order in which they must be applied.
const SECTIONS = {
  module(module) {
    buildModule(module);
    setShortcuts(module.shortcuts);
  },
  app: showApp,
  screen: showScreen,
  status: showStatus,
  meter: showMeter,
  commands: addCommands,
  log: addMessages,
};

let source;

function showLink(state) {
  document.body.dataset.link = state;
  byId("link").textContent = LINK_WORDS[state];
  if (state !== "live") silence();
}

// A browser tries again by itself after a broken connection, but not after a refusal.
async function recover() {
  if (source.readyState !== EventSource.CLOSED) return showLink("lost");
  const response = await fetch("./").catch(() => null);
  if (response?.status === 403) return showLink("replaced");
  showLink(response ? "waiting" : "lost");
  setTimeout(listen, RETRY_MS);
}

// A hidden tab hangs up, since a browser has only six connections for all of them.
function listen() {
  source?.close();
  silence();
  if (document.hidden) return;
  source = new EventSource(ownPath("events"));
  source.onerror = recover;
  source.onopen = clearHistories;
  source.onmessage = (event) => {
    const update = JSON.parse(event.data);
    for (const [name, show] of Object.entries(SECTIONS)) if (name in update) show(update[name]);
    if (update.module) showLink("live");
  };
}

document.addEventListener("visibilitychange", listen);
bindInput();
listen();
