/* Keys: their codes, their repeat modes and the buffer in which they wait to be polled. */
#include "emulator/internal.h"

#include <string.h>

enum { LIGHTS_KEYPAD = 1, LIGHTS_DISPLAY = 2, SWALLOWS_PRESS = 8 };
static const pl_time TENTH = 100 * PL_MILLISECOND;

static bool is_polled(const pl_emulator *e) {
  return e->settings.polled_keys || (e->wire.i2c && pl_emu_i2c_reads_keys(e));
}

static void report(pl_emulator *e, uint8_t code) {
  if (!is_polled(e))
    pl_emu_send(e, &code, 1);
  else if (e->ram.keys_buffered < PL_EMU_KEY_BUFFER)
    e->ram.key_buffer[e->ram.keys_buffered++] = code;
}

uint8_t pl_emu_oldest_key(pl_emulator *e) {
  if (e->ram.keys_buffered == 0) return 0;
  uint8_t code = e->ram.key_buffer[0];
  memmove(e->ram.key_buffer, e->ram.key_buffer + 1, (size_t)--e->ram.keys_buffered);
  return e->ram.keys_buffered > 0 ? code | PL_MORE_KEYS : code;
}

static bool may_repeat(const pl_emulator *e) {
  return e->settings.repeat_mode == PL_EMU_REPEAT_TYPEMATIC && !is_polled(e) &&
         e->ram.keys_down & 1U << e->ram.repeating_key;
}

void pl_emu_on_repeat(pl_emulator *e) {
  if (!may_repeat(e)) return;
  if (!e->ram.delaying) report(e, e->settings.keys[e->ram.repeating_key].down_code);
  pl_emu_after(e, PL_EMU_TIMER_REPEAT, TENTH * (pl_time)pl_max(1, e->settings.repeat_interval));
}

/* True if the press did nothing but turn a light on. */
static bool wakes_lights(pl_emulator *e) {
  unsigned mode = e->settings.auto_backlight;
  bool was_dark =
      (mode & LIGHTS_KEYPAD && !e->ram.keypad_lit) || (mode & LIGHTS_DISPLAY && !e->ram.lit);
  if (mode & LIGHTS_KEYPAD) e->ram.keypad_lit = true;
  if (mode & LIGHTS_DISPLAY) pl_emu_light_up(e);
  return was_dark && mode & SWALLOWS_PRESS;
}

static void run_press_script(pl_emulator *e, int place) {
  const pl_emu_key *key = &e->settings.keys[place];
  e->ram.key_presses[place] = (pl_emu_press){key->scripted, key->binding_id, key->up_script};
  if (key->scripted) pl_emu_start_script(e, key->down_script);
}

static void run_release_script(pl_emulator *e, int place) {
  const pl_emu_key *keys = e->settings.keys;
  pl_emu_press press = e->ram.key_presses[place];
  switch (e->model.quirks[PL_QUIRK_RELEASE_BINDING]) {
  case PL_RELEASE_BY_ID:
    for (int i = 0; press.scripted && i < PL_MOST_KEYS; i++)
      if (keys[i].scripted && keys[i].binding_id == press.binding_id)
        pl_emu_start_script(e, keys[i].up_script);
    break;
  case PL_RELEASE_AS_PRESSED:
    if (press.scripted) pl_emu_start_script(e, press.up_script);
    break;
  default:
    if (keys[place].scripted) pl_emu_start_script(e, keys[place].up_script);
  }
}

void pl_emu_key_changed(pl_emulator *e, int place, bool down) {
  const pl_emu_key *key = &e->settings.keys[place];
  uint32_t bit = 1U << place;
  if (!down && !(e->ram.keys_down & bit)) return;
  if (down && wakes_lights(e)) return;
  e->ram.keys_down = down ? e->ram.keys_down | bit : e->ram.keys_down & ~bit;
  if (down || place == e->ram.repeating_key) pl_emu_cancel(e, PL_EMU_TIMER_REPEAT);
  if (down) pl_emu_beep(e, e->settings.key_beep);

  if (down)
    run_press_script(e, place);
  else
    run_release_script(e, place);
  if (key->scripted && !e->model.quirks[PL_QUIRK_SCRIPTED_INPUT_REPORTS]) return;
  if (down) {
    report(e, key->down_code);
    e->ram.repeating_key = place;
    if (may_repeat(e)) pl_emu_after(e, PL_EMU_TIMER_REPEAT, TENTH * e->settings.repeat_delay);
  } else if (e->settings.repeat_mode == PL_EMU_REPEAT_HOLD) {
    report(e, key->up_code);
  }
}

static void set_polling(pl_emu_settings *settings, const pl_call *call) {
  settings->polled_keys = call->command->id == PL_CMD_AUTO_TRANSMIT_KEYS_OFF;
}

static void poll_key(pl_emulator *e, const pl_call *call) {
  (void)call;
  pl_emu_answer_number(e, pl_emu_oldest_key(e), 1);
}

static void clear_key_buffer(pl_emulator *e, const pl_call *call) {
  (void)call;
  e->ram.keys_buffered = 0;
}

static void set_debounce_time(pl_emu_settings *settings, const pl_call *call) {
  settings->debounce = pl_emu_number(call, 0);
}

static void set_repeat_mode(pl_emu_settings *settings, const pl_call *call) {
  bool off = call->command->id == PL_CMD_AUTO_REPEAT_OFF;
  settings->repeat_mode = off ? PL_EMU_REPEAT_OFF : pl_emu_number(call, 0);
}

static void assign_key_codes(pl_emu_settings *settings, const pl_call *call) {
  const uint8_t *down = call->arguments[0].bytes, *up = call->arguments[1].bytes;
  for (size_t place = 0; place < call->arguments[0].size; place++) {
    if (down[place] != PL_KEEP_KEY_CODE) settings->keys[place].down_code = down[place];
    if (up[place] != PL_KEEP_KEY_CODE) settings->keys[place].up_code = up[place];
  }
}

static void set_typematic_delay(pl_emu_settings *settings, const pl_call *call) {
  settings->repeat_delay = pl_emu_number(call, 0);
}

static void set_typematic_interval(pl_emu_settings *settings, const pl_call *call) {
  settings->repeat_interval = pl_emu_number(call, 0);
}

const pl_emu_handlers pl_emu_keypad_handlers = {
    [PL_CMD_AUTO_TRANSMIT_KEYS_ON] = {.set = set_polling},
    [PL_CMD_AUTO_TRANSMIT_KEYS_OFF] = {.set = set_polling},
    [PL_CMD_POLL_KEY] = {.run = poll_key},
    [PL_CMD_CLEAR_KEY_BUFFER] = {.run = clear_key_buffer},
    [PL_CMD_SET_DEBOUNCE_TIME] = {.set = set_debounce_time},
    [PL_CMD_SET_AUTO_REPEAT_MODE] = {.set = set_repeat_mode},
    [PL_CMD_AUTO_REPEAT_OFF] = {.set = set_repeat_mode},
    [PL_CMD_ASSIGN_KEY_CODES] = {.set = assign_key_codes},
    [PL_CMD_SET_TYPEMATIC_DELAY] = {.set = set_typematic_delay},
    [PL_CMD_SET_TYPEMATIC_INTERVAL] = {.set = set_typematic_interval},
};
