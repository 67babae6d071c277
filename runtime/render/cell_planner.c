#include "render/cell_planner.h"

#include "protocol/call.h"

#include <string.h>

enum { NOWHERE = -1, SHORT_MOVE_COST = 2, MOVE_COST = 4 };

/* Clearing first flickers, so it is used only when it saves more than this many bytes. */
enum { FLICKER_COST = 12 };

typedef struct writer {
  pl_cell_shadow *shadow;
  const pl_model *model;
  pl_buffer *out;
} writer;

static int cell_count(const pl_model *model) {
  return model->width * model->height;
}

static void switch_cursor(writer w, pl_cursor_style style, bool on) {
  if (style == PL_CURSOR_BLOCK && on) PL_ENCODE(w.model, w.out, BLOCK_CURSOR_ON, 0);
  if (style == PL_CURSOR_BLOCK && !on) PL_ENCODE(w.model, w.out, BLOCK_CURSOR_OFF, 0);
  if (style == PL_CURSOR_UNDERLINE && on) PL_ENCODE(w.model, w.out, UNDERLINE_CURSOR_ON, 0);
  if (style == PL_CURSOR_UNDERLINE && !on) PL_ENCODE(w.model, w.out, UNDERLINE_CURSOR_OFF, 0);
}

void pl_cells_set_modes(pl_cell_shadow *shadow, const pl_model *model, pl_buffer *out) {
  writer w = {shadow, model, out};
  pl_cursor_style shown = shadow->shown_cursor.style;
  PL_ENCODE(model, out, AUTO_SCROLL_OFF, 0);
  switch_cursor(w, PL_CURSOR_BLOCK, shown == PL_CURSOR_BLOCK);
  switch_cursor(w, PL_CURSOR_UNDERLINE, shown == PL_CURSOR_UNDERLINE);
  shadow->cursor = NOWHERE;
}

/* Where the cursor goes from the end of a row is not known. */
static void put(writer w, uint8_t code) {
  pl_buffer_add_byte(w.out, code);
  w.shadow->codes[w.shadow->cursor++] = code;
  if (w.shadow->cursor % w.model->width == 0) w.shadow->cursor = NOWHERE;
}

static int move_cost(writer w, int to) {
  int from = w.shadow->cursor;
  int cost = to == 0 ? SHORT_MOVE_COST : MOVE_COST;
  if (from == NOWHERE || from / w.model->width != to / w.model->width) return cost;
  if (to >= from) return pl_min(cost, to - from);
  return to == from - 1 && pl_command_for(w.model, PL_CMD_CURSOR_BACK) ? SHORT_MOVE_COST : cost;
}

static void move(writer w, int to) {
  pl_cell_shadow *shadow = w.shadow;
  int from = shadow->cursor;
  if (from != NOWHERE && to >= from && move_cost(w, to) == to - from &&
      from / w.model->width == to / w.model->width) {
    while (shadow->cursor < to) put(w, shadow->codes[shadow->cursor]);
  } else if (to == 0) {
    PL_ENCODE(w.model, w.out, GO_HOME, 0);
  } else if (move_cost(w, to) == SHORT_MOVE_COST) {
    PL_ENCODE(w.model, w.out, CURSOR_BACK, 0);
  } else {
    PL_ENCODE(w.model, w.out, SET_CURSOR_POSITION, to % w.model->width + 1,
              to / w.model->width + 1);
  }
  shadow->cursor = to;
}

/* Whether the cursor would reach this cell cheaply from a changed one before it. */
static bool continues_run(writer w, const uint8_t *codes, int cell) {
  for (int back = 1; back <= MOVE_COST && back <= cell % w.model->width; back++)
    if (w.shadow->codes[cell - back] != codes[cell - back]) return true;
  return false;
}

/* Writes the changed cells in reading order. It starts at the run nearest the cursor, and wraps. */
static void write_changes(writer w, const uint8_t *codes) {
  int count = cell_count(w.model);
  int first = 0;
  int cheapest = MOVE_COST;
  for (int cell = 1; cell < count; cell++) {
    if (w.shadow->codes[cell] == codes[cell] || continues_run(w, codes, cell)) continue;
    if (move_cost(w, cell) >= cheapest) continue;
    cheapest = move_cost(w, cell);
    first = cell;
  }
  for (int i = 0; i < count; i++) {
    int cell = (first + i) % count;
    if (w.shadow->codes[cell] == codes[cell]) continue;
    move(w, cell);
    put(w, codes[cell]);
  }
}

static void define(writer w, int slot) {
  const pl_dots *dots = &w.shadow->slots[slot].dots;
  pl_encode(w.model, w.out, PL_CMD_DEFINE_CHARACTER, (const int[PL_MOST_PARAMETERS]){slot},
            dots->rows, sizeof dots->rows);
  w.shadow->cursor = NOWHERE;
  /* An Arduino sketch goes on writing into the character until the cursor is placed. */
  if (pl_model_has(w.model, PL_GENERIC)) PL_ENCODE(w.model, w.out, SET_CURSOR_POSITION, 1, 1);
}

/* A frame's codes in terms of the display's slots, and the slots that must be defined for them. */
typedef struct slot_plan {
  uint8_t codes[PL_MOST_CELLS];
  const pl_dots *to_define[PL_CUSTOM_CHARACTERS];
} slot_plan;

static int slot_holding(const pl_cell_shadow *shadow, const pl_dots *dots) {
  for (int slot = 0; slot < PL_CUSTOM_CHARACTERS; slot++)
    if (shadow->slots[slot].defined && memcmp(&shadow->slots[slot].dots, dots, sizeof *dots) == 0)
      return slot;
  return NOWHERE;
}

/* Takes the slot that has gone unused for longest, since a recent glyph may well come back. */
static int slot_to_reuse(const pl_cell_shadow *shadow) {
  int oldest = 0;
  for (int slot = 1; slot < PL_CUSTOM_CHARACTERS; slot++)
    if (shadow->slots[slot].last_used < shadow->slots[oldest].last_used) oldest = slot;
  return oldest;
}

static slot_plan assign_slots(pl_cell_shadow *shadow, const pl_cell_codes *encoded, int count) {
  slot_plan plan = {0};
  int slots[PL_CUSTOM_CHARACTERS];
  shadow->plans++;
  for (int i = 0; i < encoded->glyph_count; i++) {
    slots[i] = slot_holding(shadow, &encoded->glyphs[i]);
    if (slots[i] != NOWHERE) shadow->slots[slots[i]].last_used = shadow->plans;
  }
  for (int i = 0; i < encoded->glyph_count; i++) {
    if (slots[i] != NOWHERE) continue;
    slots[i] = slot_to_reuse(shadow);
    shadow->slots[slots[i]].last_used = shadow->plans;
    plan.to_define[slots[i]] = &encoded->glyphs[i];
  }
  for (int cell = 0; cell < count; cell++) {
    uint8_t code = encoded->codes[cell];
    plan.codes[cell] = code < encoded->glyph_count ? (uint8_t)slots[code] : code;
  }
  return plan;
}

/* Redefining a slot changes every cell that shows it, so the cells that need something else are
 * rewritten first. If a cell's own glyph is not defined yet, it shows its fallback meanwhile. */
static void free_slot(writer w, const slot_plan *plan, const pl_cell *cells, int slot) {
  uint8_t codes[PL_MOST_CELLS];
  memcpy(codes, w.shadow->codes, sizeof codes);
  for (int cell = 0; cell < cell_count(w.model); cell++) {
    uint8_t wanted = plan->codes[cell];
    if (codes[cell] != slot || wanted == slot) continue;
    bool ready = wanted >= PL_CUSTOM_CHARACTERS || !plan->to_define[wanted];
    codes[cell] = ready ? wanted : cells[cell].code;
  }
  write_changes(w, codes);
}

/* Writing moves the cursor, so one that is shown must be put back afterwards. */
static void return_cursor(writer w) {
  if (w.shadow->shown_cursor.style != PL_CURSOR_NONE) move(w, w.shadow->shown_cursor.cell);
}

static void draw(writer w, const pl_frame *frame, const pl_cell_codes *encoded, bool clear) {
  bool restyled = frame->cursor.style != w.shadow->shown_cursor.style;
  if (restyled) switch_cursor(w, w.shadow->shown_cursor.style, false);
  if (clear) {
    PL_ENCODE(w.model, w.out, CLEAR_SCREEN, 0);
    memset(w.shadow->codes, ' ', sizeof w.shadow->codes);
    w.shadow->cursor = NOWHERE;
  }
  slot_plan plan = assign_slots(w.shadow, encoded, cell_count(w.model));
  for (int slot = 0; slot < PL_CUSTOM_CHARACTERS; slot++) {
    if (!plan.to_define[slot]) continue;
    free_slot(w, &plan, frame->cells, slot);
    w.shadow->slots[slot].dots = *plan.to_define[slot];
    w.shadow->slots[slot].defined = true;
    plan.to_define[slot] = NULL;
    define(w, slot);
  }
  write_changes(w, plan.codes);
  w.shadow->shown_cursor = frame->cursor;
  return_cursor(w);
  if (restyled) switch_cursor(w, frame->cursor.style, true);
}

static size_t cost_of_drawing(pl_cell_shadow shadow, const pl_frame *frame,
                              const pl_cell_codes *encoded, bool clear) {
  pl_buffer bytes = {0};
  draw((writer){&shadow, &frame->model, &bytes}, frame, encoded, clear);
  size_t size = bytes.size;
  pl_buffer_free(&bytes);
  return size;
}

void pl_cells_plan(pl_cell_shadow *shadow, const pl_frame *frame, bool must_clear, pl_buffer *out) {
  pl_cell_codes encoded = pl_cells_encode(frame->cells, cell_count(&frame->model));
  /* A longer redraw flickers for longer, so it must save a quarter more. */
  bool clear =
      must_clear || cost_of_drawing(*shadow, frame, &encoded, true) * 5 / 4 + FLICKER_COST <
                        cost_of_drawing(*shadow, frame, &encoded, false);
  draw((writer){shadow, &frame->model, out}, frame, &encoded, clear);
}

/* A slot that is defined but not shown is forgotten instead, which costs nothing. */
static void refresh_slot(writer w, int slot) {
  if (memchr(w.shadow->codes, slot, (size_t)cell_count(w.model)))
    define(w, slot);
  else
    w.shadow->slots[slot].defined = false;
}

static void refresh_row(writer w, int row) {
  int first = row * w.model->width;
  if (row == w.model->height - 1) PL_ENCODE(w.model, w.out, AUTO_SCROLL_OFF, 0);
  w.shadow->cursor = NOWHERE;
  move(w, first);
  for (int x = 0; x < w.model->width; x++) put(w, w.shadow->codes[first + x]);
}

bool pl_cells_refresh(pl_cell_shadow *shadow, const pl_model *model, size_t limit, pl_buffer *out) {
  writer w = {shadow, model, out};
  int steps = PL_CUSTOM_CHARACTERS + model->height;
  for (; shadow->step < steps && out->size < limit; shadow->step++) {
    if (shadow->step < PL_CUSTOM_CHARACTERS)
      refresh_slot(w, shadow->step);
    else
      refresh_row(w, shadow->step - PL_CUSTOM_CHARACTERS);
  }
  return_cursor(w);
  return shadow->step < steps;
}
