// Builds the chosen module around its screen, and lights it.
import { showBuzzer } from "./buzzer.js";
import { byId, element } from "./dom.js";
import { mountScreen } from "./screen.js";

const SHORTCUT_NAMES = { up: "ArrowUp", down: "ArrowDown", left: "ArrowLeft", right: "ArrowRight" };

// The keys of a matrix are named by letters, and the others by words.
const isMatrix = (keys) => keys[0]?.name.length === 1;

function keyButton({ name, alias, row, column }, shortcuts, inMatrix) {
  const button = element("button", "key");
  button.type = "button";
  button.dataset.key = name;
  button.title = name.replace("_", " ") + (alias ? `: ${alias}` : "");
  button.setAttribute("aria-label", button.title);
  const typed = Object.keys(shortcuts).filter((key) => shortcuts[key] === name);
  const spelt = typed.map((key) => SHORTCUT_NAMES[key] ?? key[0].toUpperCase() + key.slice(1));
  button.setAttribute("aria-keyshortcuts", spelt.join(" "));
  if (inMatrix) button.append(name, element("small", "", alias?.replace("_", " ") ?? ""));
  button.style.gridArea = inMatrix ? `${row} / ${column}` : name;
  return button;
}

function lights(count, make) {
  return Array.from({ length: count }, (_, index) => {
    const light = make(index + 1);
    light.setAttribute("role", "img");
    return light;
  });
}

function hint({ touch, keys, shortcuts }) {
  if (touch) return "Click or drag on the screen.";
  if (keys.length === 0) return "";
  if (!isMatrix(keys)) return "Arrows and Enter; T and B for the corner keys.";
  const letters = `Type ${keys[0].name} to ${keys.at(-1).name}`;
  return shortcuts.up ? `${letters}, or use the arrows.` : `${letters}.`;
}

export function buildModule(module) {
  const inMatrix = isMatrix(module.keys);
  const buttons = module.keys.map((key) => keyButton(key, module.shortcuts, inMatrix));
  byId("matrix").replaceChildren(...(inMatrix ? buttons : []));
  byId("cluster").replaceChildren(...(inMatrix ? [] : buttons));
  byId("part").textContent = module.name;
  byId("firmware").textContent = `Firmware ${module.firmware}`;
  if (byId("leds").children.length !== module.leds) {
    byId("leds").replaceChildren(...lights(module.leds, () => element("i", "")));
  }
  if (byId("outputs").children.length !== module.outputs) {
    byId("outputs").replaceChildren(...lights(module.outputs, (n) => element("span", "", `${n}`)));
  }
  byId("buzzer").hidden = byId("sound-switch").hidden = !module.buzzer;
  byId("power-switch").hidden = byId("paced-switch").hidden = module.mirror;
  byId("module").classList.toggle("touch", module.touch);
  byId("module").hidden = false;
  byId("hint").textContent = (module.mirror ? "Mirroring the real display. " : "") + hint(module);
  byId("save").download = `${module.name}.png`;
  byId("title").textContent = module.title;
  document.title = `${module.title || module.name} · Perilune`;
  mountScreen(module);
}

function setLights(id, name, states) {
  states.forEach((state, index) => {
    const light = byId(id).children[index];
    light.dataset.state = state;
    light.title = `${name} ${index + 1}: ${state}`;
  });
}

export function showStatus(status) {
  setLights("leds", "LED", status.leds);
  setLights("outputs", "GPO", status.outputs.map((on) => (on ? "on" : "off")));
  const keyLight = status.powered ? status.keypad_brightness / 255 : 0;
  byId("cluster").style.setProperty("--key-light", `${keyLight * 100}%`);
  byId("power").checked = status.powered;
  byId("paced").checked = status.paced;
  byId("lost").hidden = status.lost === 0;
  byId("lost").textContent = `${status.lost} bytes found the display's buffer full and were lost.`;
  showBuzzer(status);
}
