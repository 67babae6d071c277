// Turns pointers, the keyboard and the switches into requests, sent one at a time and in order.
import { byId } from "./dom.js";
import { ownPath } from "./identity.js";
import { pixelAt } from "./screen.js";

const SHORTEST_PRESS_MS = 40; // a display's debouncing ignores less

const queue = [];
const held = new Set();
let shortcuts = {};
let sending = false;

async function send(path) {
  // Only the newest place of a moving finger matters.
  if (path.startsWith("touch/drag") && queue.at(-1)?.startsWith("touch/drag")) queue.pop();
  queue.push(path);
  if (sending) return;
  sending = true;
  while (queue.length > 0) {
    const next = queue.shift();
    await fetch(ownPath(next), { method: "POST" }).catch(() => (queue.length = 0));
    if (/^touch\/press|^key\/.*\/down$/.test(next)) {
      await new Promise((resolve) => setTimeout(resolve, SHORTEST_PRESS_MS));
    }
  }
  sending = false;
}

function setKey(name, down) {
  if (!name || held.has(name) === down) return;
  if (down) held.add(name);
  else held.delete(name);
  document.querySelector(`[data-key="${name}"]`)?.classList.toggle("down", down);
  send(`key/${name}/${down ? "down" : "up"}`);
}

// The panel senses one finger, so a second is ignored.
function bindScreen(bezel) {
  let finger, last;
  const report = (action, event) => {
    const pixel = event.type === "pointercancel" ? last : pixelAt(event).join("/");
    if (action !== "drag" || pixel !== last) send(`touch/${action}/${pixel}`);
    last = pixel;
  };
  bezel.onpointerdown = (event) => {
    if (finger !== undefined || event.button !== 0 || !bezel.closest(".touch")) return;
    finger = event.pointerId;
    bezel.setPointerCapture(finger);
    report("press", event);
  };
  bezel.onpointermove = (event) => {
    if (event.pointerId === finger) report("drag", event);
  };
  bezel.onpointerup = bezel.onpointercancel = (event) => {
    if (event.pointerId !== finger) return;
    finger = undefined;
    report("release", event);
  };
}

function bindKeypad(keypad) {
  const keyOf = (event) => event.target.closest(".key")?.dataset.key;
  keypad.onpointerdown = (event) => {
    if (event.button !== 0) return;
    event.target.setPointerCapture(event.pointerId);
    setKey(keyOf(event), true);
  };
  keypad.onlostpointercapture = (event) => setKey(keyOf(event), false);
  // With the focus on a key, Enter would press that one and not the panel's own.
  keypad.onmousedown = (event) => event.preventDefault();
  keypad.oncontextmenu = (event) => event.preventDefault();
  keypad.onclick = (event) => {
    if (event.detail > 0) return; // a pointer, seen above; otherwise a keyboard or a screen reader
    setKey(keyOf(event), true);
    setKey(keyOf(event), false);
  };
}

function bindKeyboard() {
  const typed = new Map(); // by physical key, since Shift may change its meaning before it is up
  addEventListener("keydown", (event) => {
    const word = event.key.toLowerCase().replace(/^arrow/, "");
    const taken = event.target.closest(word === "enter" ? "button, a" : ".lines");
    if (!Object.hasOwn(shortcuts, word) || taken) return;
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    typed.set(event.code, shortcuts[word]);
    setKey(shortcuts[word], true);
  });
  addEventListener("keyup", (event) => {
    setKey(typed.get(event.code), false);
    typed.delete(event.code);
  });
  addEventListener("blur", () => {
    for (const name of held) setKey(name, false);
  });
}

export function setShortcuts(keysByWord) {
  shortcuts = { ...keysByWord };
}

export function bindInput() {
  bindScreen(byId("bezel"));
  bindKeypad(byId("cluster"));
  bindKeypad(byId("matrix"));
  bindKeyboard();
  // After a click, Enter belongs to the panel again.
  addEventListener("click", (event) => event.detail > 0 && event.target.closest(".button")?.blur());
  for (const name of ["power", "paced"]) {
    byId(name).onchange = (event) => send(`${name}/${event.target.checked ? "on" : "off"}`);
  }
}
