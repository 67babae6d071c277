/* Outputs, LEDs, backlights and the buzzer. */
#include "emulator/internal.h"

#include <string.h>

/* An LED is a pair of outputs, and each colour lights when its output is off. */
enum { FIRST_OUTPUT = 1, SECOND_OUTPUT = 2, YELLOW = PL_LED_RED | PL_LED_GREEN };

static void switch_outputs(pl_emu_settings *settings, unsigned which, bool on) {
  settings->outputs = (uint8_t)(on ? settings->outputs | which : settings->outputs & ~which);
}

static void set_output(pl_emu_settings *settings, const pl_call *call) {
  bool on = call->command->id == PL_CMD_GPO_ON || pl_emu_number(call, 1);
  switch_outputs(settings, 1U << (pl_emu_number(call, 0) - 1), on);
}

/* Only graphic displays have this command, and there the first output is the red one. */
static void set_led(pl_emu_settings *settings, const pl_call *call) {
  int shift = 2 * pl_emu_number(call, 0), color = pl_emu_number(call, 1);
  switch_outputs(settings, (unsigned)FIRST_OUTPUT << shift, !(color & PL_LED_RED));
  switch_outputs(settings, (unsigned)SECOND_OUTPUT << shift, !(color & PL_LED_GREEN));
}

void pl_emu_beep(pl_emulator *e, pl_emu_tone tone) {
  if (tone.hz == 0 || tone.ms == 0) return;
  e->ram.buzzer_hz = tone.hz;
  e->counts.beeps++;
  pl_emu_after(e, PL_EMU_TIMER_BUZZER, tone.ms * PL_MILLISECOND);
}

void pl_emu_on_buzzer(pl_emulator *e) {
  e->ram.buzzer_hz = 0;
}

static pl_emu_tone tone_of(const pl_call *call) {
  return (pl_emu_tone){pl_emu_number(call, 0), pl_emu_number(call, 1)};
}

static void buzz(pl_emulator *e, const pl_call *call) {
  pl_emu_beep(e, tone_of(call));
}

static void set_default_beep(pl_emu_settings *settings, const pl_call *call) {
  settings->bell = tone_of(call);
}

static void set_keypad_beep(pl_emu_settings *settings, const pl_call *call) {
  settings->key_beep = tone_of(call);
}

static void set_touch_beep(pl_emu_settings *settings, const pl_call *call) {
  settings->press_hz = pl_emu_number(call, 0);
  settings->release_hz = pl_emu_number(call, 1);
}

void pl_emu_light_up(pl_emulator *e) {
  e->ram.lit = true;
  pl_emu_cancel(e, PL_EMU_TIMER_BACKLIGHT);
  if (e->settings.backlight_minutes > 0)
    pl_emu_after(e, PL_EMU_TIMER_BACKLIGHT, PL_SECOND * 60 * e->settings.backlight_minutes);
}

void pl_emu_on_backlight(pl_emulator *e) {
  e->ram.lit = false;
  pl_emu_cancel(e, PL_EMU_TIMER_BACKLIGHT);
}

static void follow_backlight_setting(pl_emulator *e) {
  if (e->settings.backlight)
    pl_emu_light_up(e);
  else
    pl_emu_on_backlight(e);
}

void pl_emu_start_lights(pl_emulator *e) {
  follow_backlight_setting(e);
  e->ram.keypad_lit = pl_model_has(&e->model, PL_GRAPHIC | PL_SEVEN_KEY);
}

static void set_backlight(pl_emu_settings *settings, const pl_call *call) {
  settings->backlight = call->command->id == PL_CMD_BACKLIGHT_ON;
  if (settings->backlight) settings->backlight_minutes = pl_emu_number(call, 0);
}

static void switch_backlight(pl_emulator *e, const pl_call *call) {
  (void)call;
  follow_backlight_setting(e);
  e->ram.muted_until_clear =
      !pl_emu_is_graphic(e) && e->model.quirks[PL_QUIRK_MUTE_AFTER_BACKLIGHT];
}

static void set_brightness(pl_emu_settings *settings, const pl_call *call) {
  settings->brightness = pl_emu_number(call, 0);
}

static void set_vfd_brightness(pl_emu_settings *settings, const pl_call *call) {
  settings->vfd_level = pl_emu_number(call, 0);
}

static uint8_t brightness(const pl_emulator *e) {
  if (!pl_model_has(&e->model, PL_VFD)) return e->settings.brightness;
  return (uint8_t)(255 * (pl_model_vfd_level(&e->model, e->settings.vfd_level) + 1) / 4);
}

static void set_contrast(pl_emu_settings *settings, const pl_call *call) {
  settings->contrast = pl_emu_number(call, 0);
}

static void set_backlight_color(pl_emu_settings *settings, const pl_call *call) {
  for (int i = 0; i < 3; i++) settings->backlight_color[i] = pl_emu_number(call, i);
}

static void set_keypad_brightness(pl_emu_settings *settings, const pl_call *call) {
  settings->keypad_brightness = pl_emu_number(call, 0);
}

static void switch_keypad_light(pl_emulator *e, const pl_call *call) {
  e->ram.keypad_lit = call->command->id != PL_CMD_KEYPAD_BACKLIGHT_OFF;
}

static void set_auto_backlight(pl_emu_settings *settings, const pl_call *call) {
  settings->auto_backlight = pl_emu_number(call, 0);
}

pl_emulator_panel pl_emulator_look(const pl_emulator *e) {
  const pl_emu_settings *settings = &e->settings;
  pl_emulator_panel panel = {.brightness = brightness(e), .contrast = settings->contrast};
  memcpy(panel.color, settings->backlight_color, sizeof panel.color);
  if (!e->powered) return panel;

  panel.powered = true;
  panel.backlight = e->ram.lit;
  panel.keypad_brightness = e->ram.keypad_lit ? settings->keypad_brightness : 0;
  panel.buzzer_hz = (uint32_t)e->ram.buzzer_hz;
  panel.outputs = settings->outputs;
  for (int led = 0; led < e->model.leds; led++) {
    int pair = settings->outputs >> 2 * led;
    int first_color = pl_model_first_led_color(&e->model);
    if (!(pair & FIRST_OUTPUT)) panel.leds[led] |= first_color;
    if (!(pair & SECOND_OUTPUT)) panel.leds[led] |= YELLOW - first_color;
  }
  bool block = e->ram.blink && !pl_model_has(&e->model, PL_OLED);
  if (block || settings->underline_cursor) {
    panel.cursor_x = (uint8_t)pl_min(e->ram.cursors[0].x, e->model.width - 1);
    panel.cursor_y = (uint8_t)e->ram.cursors[0].y;
    panel.block_cursor = block;
    panel.underline_cursor = settings->underline_cursor;
  }
  return panel;
}

#define LOCKED .lock = PL_EMU_LOCK_SETTINGS

const pl_emu_handlers pl_emu_light_handlers = {
    [PL_CMD_GPO_ON] = {.set = set_output, LOCKED},
    [PL_CMD_GPO_OFF] = {.set = set_output, LOCKED},
    [PL_CMD_SET_STARTUP_GPO] = {.set = set_output, .startup_only = true},
    [PL_CMD_SET_LED] = {.set = set_led},
    [PL_CMD_BUZZ] = {.run = buzz},
    [PL_CMD_SET_DEFAULT_BEEP] = {.set = set_default_beep},
    [PL_CMD_SET_KEYPAD_BEEP] = {.set = set_keypad_beep},
    [PL_CMD_SET_TOUCH_BEEP] = {.set = set_touch_beep},
    [PL_CMD_BACKLIGHT_ON] = {.set = set_backlight, .run = switch_backlight, LOCKED},
    [PL_CMD_BACKLIGHT_OFF] = {.set = set_backlight, .run = switch_backlight, LOCKED},
    [PL_CMD_SET_BRIGHTNESS] = {.set = set_brightness, LOCKED},
    [PL_CMD_SAVE_BRIGHTNESS] = {.set = set_brightness, LOCKED},
    [PL_CMD_SET_CONTRAST] = {.set = set_contrast, LOCKED},
    [PL_CMD_SAVE_CONTRAST] = {.set = set_contrast, LOCKED},
    [PL_CMD_SET_VFD_BRIGHTNESS] = {.set = set_vfd_brightness, LOCKED},
    [PL_CMD_SAVE_VFD_BRIGHTNESS] = {.set = set_vfd_brightness, LOCKED},
    [PL_CMD_SET_BACKLIGHT_COLOR] = {.set = set_backlight_color},
    [PL_CMD_KEYPAD_BACKLIGHT_OFF] = {.run = switch_keypad_light},
    [PL_CMD_SET_KEYPAD_BRIGHTNESS] = {.set = set_keypad_brightness, .run = switch_keypad_light},
    [PL_CMD_SET_AUTO_BACKLIGHT] = {.set = set_auto_backlight},
};
