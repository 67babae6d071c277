// Shows the buzzer, and sounds it once the user has switched sound on.
import { byId } from "./dom.js";

const VOLUME = 0.05;
const AFTERGLOW_MS = 400; // so that the shortest beep can be seen
const BLIP = { hertz: 2000, seconds: 0.03 }; // for a beep that began and ended between two updates

let audio, tone, pitch, beeps, afterglow;

function play(hertz) {
  if (!byId("sound").checked) return undefined;
  audio ??= new AudioContext();
  const oscillator = new OscillatorNode(audio, { type: "square", frequency: hertz });
  oscillator.connect(new GainNode(audio, { gain: VOLUME })).connect(audio.destination);
  oscillator.start();
  return oscillator;
}

function hold(hertz) {
  pitch = hertz;
  tone?.stop();
  tone = hertz ? play(hertz) : undefined;
}

function show(words) {
  clearTimeout(afterglow);
  byId("buzzer").classList.toggle("sounding", Boolean(words));
  byId("pitch").textContent = words ?? "Buzzer";
}

export function showBuzzer(status) {
  const missed = !status.buzzer && status.beeps > beeps;
  beeps = status.beeps;
  hold(status.buzzer);
  if (status.buzzer) return show(`${status.buzzer} Hz`);
  if (missed) {
    show("Beep");
    play(BLIP.hertz)?.stop(audio.currentTime + BLIP.seconds);
  }
  clearTimeout(afterglow);
  afterglow = setTimeout(show, AFTERGLOW_MS);
}

export function silence() {
  beeps = undefined;
  hold(false);
  show();
}

byId("sound").addEventListener("change", () => hold(pitch));
