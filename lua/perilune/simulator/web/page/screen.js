// Draws the dots as the screen shows them, at the largest size that fits.
import { byId } from "./dom.js";

const CELL = { width: 5, height: 8 };
const LARGEST_PITCH = { graphic: 5, character: 7 }; // in CSS pixels
const SMALLEST_GRID = 3; // pixels to a dot, below which seams would swamp the dots
const NARROWEST_BESIDE_KEYS = 420;
const REST_OF_PAGE = 400; // the height that everything but the dots needs

const canvas = byId("dots");
let module, picture;

const color = (number) => `#${number.toString(16).padStart(6, "0")}`;

// Where a dot lies once the gaps between a character display's cells are counted.
const place = (at, cell) => (module.kind === "character" ? at + Math.floor(at / cell) : at);

// A matrix keypad stays beside the module while that leaves the dots large enough.
function pitchThatFits(columns, rows) {
  const stage = byId("stage");
  const style = getComputedStyle(stage);
  const around = byId("module").offsetWidth - canvas.offsetWidth + 2 * parseFloat(style.paddingLeft);
  const room = stage.clientWidth - around - 1;
  const keys = byId("matrix").offsetWidth;
  const beside = room - (keys && keys + parseFloat(style.columnGap));
  const width = beside >= NARROWEST_BESIDE_KEYS ? beside : room;
  const tallest = Math.max(2, (innerHeight - REST_OF_PAGE) / rows);
  return Math.min(width / columns, tallest, LARGEST_PITCH[module.kind]) * devicePixelRatio;
}

function wholeGrid(pitch) {
  const path = new Path2D();
  const { width, height } = module.kind === "character" ? CELL : picture;
  for (let y = 0; y < canvas.height; y += (height + 1) * pitch) {
    for (let x = 0; x < canvas.width; x += (width + 1) * pitch) {
      path.rect(x, y, width * pitch, height * pitch);
    }
  }
  return path;
}

// The dots come as hexadecimal digits, each row padded to whole bytes.
function litDots(pitch) {
  const path = new Path2D();
  const digitsInRow = Math.ceil(picture.width / 8) * 2;
  for (let y = 0; y < picture.height; y++) {
    for (let x = 0; x < picture.width; x++) {
      const digit = parseInt(picture.dots[y * digitsInRow + (x >> 2)], 16);
      if (!(digit & (8 >> x % 4))) continue;
      path.rect(place(x, CELL.width) * pitch, place(y, CELL.height) * pitch, pitch, pitch);
    }
  }
  return path;
}

// Opaque over every dot, and over the seams as far as `bleed` says.
function dotPattern(context, pitch, seam, bleed) {
  const tile = new OffscreenCanvas(pitch, pitch).getContext("2d");
  tile.fillStyle = color(picture.ink);
  tile.fillRect(0, 0, pitch - seam, pitch - seam);
  tile.globalAlpha = bleed;
  tile.fillRect(0, 0, pitch, pitch);
  return context.createPattern(tile.canvas, "repeat");
}

function paint(pitch, coarse) {
  const context = canvas.getContext("2d");
  const seam = Math.max(1, Math.round(pitch / 7));
  const cells = module.kind === "character";
  context.fillStyle = dotPattern(context, pitch, seam, 0);
  context.globalAlpha = cells ? 0.09 : 0.06;
  context.fill(wholeGrid(pitch));

  // Light dots glow. Dark ones are liquid crystal, which casts a shadow on the reflector behind.
  const glows = (picture.ink & 0xff00) > (picture.paper & 0xff00);
  context.globalAlpha = 1;
  context.shadowColor = color(picture.ink) + (module.glass === "lcd" ? "40" : "a0");
  context.shadowBlur = glows ? pitch * 2 : pitch / 2;
  context.shadowOffsetX = context.shadowOffsetY = glows ? 0 : pitch / 2;
  const bleed = coarse ? 0.95 : cells ? 0.25 : 0.7; // shrunk, strong seams would make a moiré
  context.fillStyle = dotPattern(context, pitch, seam, bleed);
  context.fill(litDots(pitch));
}

function draw() {
  if (!picture) return;
  const columns = place(picture.width - 1, CELL.width) + 1;
  const rows = place(picture.height - 1, CELL.height) + 1;
  const fitting = pitchThatFits(columns, rows);
  // Whole device pixels keep the grid even. On a small screen size matters more, and the browser
  // shrinks a larger picture.
  const round = fitting < SMALLEST_GRID * devicePixelRatio ? Math.ceil : Math.floor;
  const pitch = Math.max(SMALLEST_GRID, round(fitting));
  canvas.width = columns * pitch;
  canvas.height = rows * pitch;
  canvas.style.width = `${(columns * Math.min(pitch, fitting)) / devicePixelRatio}px`;
  paint(pitch, fitting < SMALLEST_GRID);
}

export function mountScreen(description) {
  module = description;
}

export function showScreen(section) {
  picture = section;
  byId("module").style.setProperty("--paper", color(picture.paper));
  canvas.setAttribute("aria-label", picture.text.trim() || "No text on the display");
  draw();
}

// The pixel under a pointer, or the nearest one.
export function pixelAt({ clientX, clientY }) {
  const box = canvas.getBoundingClientRect();
  const along = (share, size) => Math.min(size - 1, Math.max(0, Math.floor(share * size)));
  return [
    along((clientX - box.left) / box.width, picture.width),
    along((clientY - box.top) / box.height, picture.height),
  ];
}

addEventListener("resize", draw);
