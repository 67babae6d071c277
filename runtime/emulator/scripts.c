/* Starting stored scripts. The processor runs them. */
#include "emulator/internal.h"

void pl_emu_start_script(pl_emulator *e, int id) {
  pl_emu_queue *script = &e->ram.script;
  pl_stored_file file = pl_emu_file(e, PL_FILE_SCRIPT, id);
  size_t left = pl_emu_queued(script);
  if (!file.bytes || id > e->model.quirks[PL_QUIRK_HIGHEST_SCRIPT_ID]) return;
  if (left > e->model.storage) return; /* a script that calls itself has run out of stack */

  pl_buffer steps = {0};
  pl_buffer_add(&steps, file.bytes, file.size);
  if (left > 0) pl_buffer_add(&steps, script->buffer.bytes + script->taken, left);
  pl_buffer_free(&script->buffer);
  *script = (pl_emu_queue){.buffer = steps};
}

/* A nested script takes time, or one that runs itself would never let the clock move. */
static void run_script(pl_emulator *e, const pl_call *call) {
  if (e->ram.in_script && !e->model.quirks[PL_QUIRK_NESTED_SCRIPTS]) return;
  if (e->ram.in_script) pl_emu_pause(e, PL_MILLISECOND);
  pl_emu_start_script(e, pl_emu_number(call, 0));
}

/* A key has one binding and a binding one key, so each replaces any that it clashes with. */
static void bind_key(pl_emu_settings *settings, const pl_call *call, int place) {
  int id = pl_emu_number(call, 0);
  for (pl_emu_key *key = settings->keys; key < settings->keys + PL_MOST_KEYS; key++)
    if (key->binding_id == id) key->scripted = false;
  pl_emu_key *key = &settings->keys[place];
  key->scripted = true;
  key->binding_id = (uint8_t)id;
  key->down_script = pl_emu_number(call, 3);
  key->up_script = pl_emu_number(call, 4);
}

static void set_scripted_key(pl_emulator *e, const pl_call *call) {
  int origin = e->model.quirks[PL_QUIRK_SCRIPTED_KEY_ORIGIN];
  int grid = e->model.key_grid;
  int row = pl_emu_number(call, 1) - origin, column = pl_emu_number(call, 2) - origin;
  if (!pl_rect_contains((pl_rect){0, 0, grid, grid}, column, row)) return;
  bind_key(&e->settings, call, row * grid + column);
  if (e->settings.remember && !(e->settings.locks & PL_EMU_LOCK_SETTINGS))
    bind_key(&e->saved, call, row * grid + column);
}

const pl_emu_handlers pl_emu_script_handlers = {
    [PL_CMD_RUN_SCRIPT] = {.run = run_script},
    [PL_CMD_SET_SCRIPTED_KEY] = {.run = set_scripted_key},
};
