/* Text on a character display. The cursor may rest one past the end of a row. */
#include "emulator/internal.h"

#include <string.h>

static const pl_time BLINK_TIME = 400 * PL_MILLISECOND;

void pl_emu_put_cell(pl_emulator *e, int x, int y, uint8_t code) {
  if (pl_rect_contains((pl_rect){0, 0, e->model.width, e->model.height}, x, y))
    e->ram.cells[y * e->model.width + x] = code;
}

void pl_emu_move_cursor(pl_emulator *e, int x, int y) {
  e->ram.cursors[0] = (pl_emu_point){pl_min(x, e->model.width - 1), pl_min(y, e->model.height - 1)};
}

void pl_emu_clear_cells(pl_emulator *e) {
  memset(e->ram.cells, ' ', sizeof e->ram.cells);
  pl_emu_home(e);
}

static void next_row(pl_emulator *e) {
  pl_emu_point *cursor = &e->ram.cursors[0];
  size_t width = (size_t)e->model.width, above = width * (size_t)(e->model.height - 1);
  cursor->x = 0;
  if (cursor->y + 1 < e->model.height) {
    cursor->y++;
  } else if (e->settings.auto_scroll) {
    memmove(e->ram.cells, e->ram.cells + width, above);
    memset(e->ram.cells + above, ' ', width);
    e->ram.last_printed = pl_max(-1, e->ram.last_printed - e->model.width);
  } else {
    cursor->y = 0;
  }
}

/* With wrapping off, the Economy series follows its controller's memory: rows 1, 3, 2, 4. */
static int following_row(const pl_emulator *e, int row) {
  static const int interleaved[] = {2, 3, 1, 0};
  bool skips = !e->settings.line_wrap && pl_model_has(&e->model, PL_ECONOMY | PL_FOUR_ROWS);
  return skips ? interleaved[row] : (row + 1) % e->model.height;
}

/* With wrapping off an LK or VK display stays at the end of the row, and loses what follows. */
static void leave_full_row(pl_emulator *e) {
  pl_emu_point *cursor = &e->ram.cursors[0];
  if (cursor->x < e->model.width) return;
  if (e->settings.line_wrap)
    next_row(e);
  else if (pl_model_has(&e->model, PL_ECONOMY))
    *cursor = (pl_emu_point){0, following_row(e, cursor->y)};
}

static void step_back(pl_emulator *e) {
  pl_emu_point *cursor = &e->ram.cursors[0];
  if (cursor->x-- > 0) return;
  int row = 0;
  while (following_row(e, row) != cursor->y) row++;
  *cursor = (pl_emu_point){e->model.width - 1, row};
}

/* The backpack drops a line feed, and takes a carriage return as the end of the line. */
static bool takes_as_backpack(pl_emulator *e, uint8_t code) {
  if (!pl_model_has(&e->model, PL_BACKPACK) || (code != '\n' && code != '\r')) return false;
  if (code == '\n') return true;
  pl_emu_point cursor = e->ram.cursors[0];
  for (int x = cursor.x; x < e->model.width; x++) pl_emu_put_cell(e, x, cursor.y, ' ');
  next_row(e);
  return true;
}

void pl_emu_print_cell(pl_emulator *e, uint8_t code) {
  pl_emu_point *cursor = &e->ram.cursors[0];
  if (takes_as_backpack(e, code)) return;
  switch (code) {
  case '\b':
    step_back(e);
    pl_emu_put_cell(e, cursor->x, cursor->y, ' ');
    break;
  case '\n': next_row(e); break;
  case '\f': pl_emu_clear_cells(e); break;
  case '\r': cursor->x = 0; break;
  default:
    leave_full_row(e);
    pl_emu_put_cell(e, cursor->x, cursor->y, code);
    if (cursor->x < e->model.width) e->ram.last_printed = cursor->y * e->model.width + cursor->x;
    cursor->x = pl_min(cursor->x + 1, e->model.width);
    if (e->model.quirks[PL_QUIRK_CURSOR_WRAPS_EARLY]) leave_full_row(e);
  }
}

static void cursor_back(pl_emulator *e, const pl_call *call) {
  (void)call;
  step_back(e);
}

static void cursor_forward(pl_emulator *e, const pl_call *call) {
  (void)call;
  pl_emu_point *cursor = &e->ram.cursors[0];
  if (++cursor->x >= e->model.width) *cursor = (pl_emu_point){0, following_row(e, cursor->y)};
}

void pl_emu_on_blink(pl_emulator *e) {
  e->ram.blink = e->settings.block_cursor && !e->ram.blink;
  pl_emu_cancel(e, PL_EMU_TIMER_BLINK);
  if (e->settings.block_cursor) pl_emu_after(e, PL_EMU_TIMER_BLINK, BLINK_TIME);
}

static void restart_blinking(pl_emulator *e, const pl_call *call) {
  (void)call;
  e->ram.blink = false;
  pl_emu_on_blink(e);
}

void pl_emu_start_cells(pl_emulator *e) {
  memcpy(e->ram.cells, e->settings.startup_screen, sizeof e->ram.cells);
  e->ram.custom = e->settings.banks[0];
  pl_emu_on_blink(e);
}

static void set_line_wrap(pl_emu_settings *settings, const pl_call *call) {
  settings->line_wrap = call->command->id == PL_CMD_LINE_WRAP_ON;
}

static void set_block_cursor(pl_emu_settings *settings, const pl_call *call) {
  settings->block_cursor = call->command->id == PL_CMD_BLOCK_CURSOR_ON;
}

static void set_underline_cursor(pl_emu_settings *settings, const pl_call *call) {
  settings->underline_cursor = call->command->id == PL_CMD_UNDERLINE_CURSOR_ON;
}

static void set_startup_screen(pl_emu_settings *settings, const pl_call *call) {
  memcpy(settings->startup_screen, call->arguments[0].bytes, call->arguments[0].size);
}

/* The emulator's size is that of its model, so all that is left of this command is its write. */
static void set_size(pl_emulator *e, const pl_call *call) {
  (void)e;
  (void)call;
}

const pl_emu_handlers pl_emu_cell_handlers = {
    [PL_CMD_LINE_WRAP_ON] = {.set = set_line_wrap},
    [PL_CMD_LINE_WRAP_OFF] = {.set = set_line_wrap},
    [PL_CMD_CURSOR_BACK] = {.run = cursor_back},
    [PL_CMD_CURSOR_FORWARD] = {.run = cursor_forward},
    [PL_CMD_BLOCK_CURSOR_ON] = {.set = set_block_cursor, .run = restart_blinking},
    [PL_CMD_BLOCK_CURSOR_OFF] = {.set = set_block_cursor, .run = restart_blinking},
    [PL_CMD_UNDERLINE_CURSOR_ON] = {.set = set_underline_cursor},
    [PL_CMD_UNDERLINE_CURSOR_OFF] = {.set = set_underline_cursor},
    [PL_CMD_SET_SIZE] = {.run = set_size},
    [PL_CMD_SET_STARTUP_SCREEN] = {.set = set_startup_screen, .startup_only = true},
};
