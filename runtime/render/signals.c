#include "render/signals.h"

#include "protocol/call.h"

enum { FULL = 255, WHITE = 0xFFFFFF, DIMMEST_VFD = 3, UNKNOWN = -1 };

void pl_signals_set_output(pl_signals *signals, const pl_model *model, int output, bool on) {
  if (output <= model->outputs) signals->each[output - 1] = (pl_signal){on, false, true};
}

/* Each colour of an LED is lit while its output is off. */
void pl_signals_set_led(pl_signals *signals, const pl_model *model, int led, int color) {
  if (led > model->leds) return;
  signals->each[2 * led - 2] = (pl_signal){!(color & PL_LED_RED), true, true};
  signals->each[2 * led - 1] = (pl_signal){!(color & PL_LED_GREEN), true, true};
}

void pl_signals_set_backlight(pl_signals *signals, int level) {
  signals->each[PL_SIGNAL_BACKLIGHT] = (pl_signal){level, FULL, true};
}

void pl_signals_set_color(pl_signals *signals, const pl_model *model, int32_t rgb) {
  if (pl_command_for(model, PL_CMD_SET_BACKLIGHT_COLOR))
    signals->each[PL_SIGNAL_COLOR] = (pl_signal){rgb, WHITE, true};
}

void pl_signals_blur(pl_signal_shadow *shadow, const pl_signals *other) {
  for (int i = 0; i < PL_SIGNALS; i++) {
    pl_signal *mine = &shadow->last.each[i];
    const pl_signal *theirs = &other->each[i];
    if (!theirs->set || theirs->value != mine->value) shadow->known[i] = false;
    if (theirs->set && (!mine->set || mine->value == mine->rest)) *mine = *theirs;
  }
}

static void plan_outputs(const int32_t *changes, const pl_model *model, pl_buffer *out) {
  for (int i = 0; i < PL_MOST_OUTPUTS; i++) {
    if (changes[i] == UNKNOWN) continue;
    if (i % 2 == 0 && i / 2 < model->leds && changes[i + 1] != UNKNOWN) {
      int color = (changes[i] ? 0 : PL_LED_RED) | (changes[i + 1] ? 0 : PL_LED_GREEN);
      if (PL_ENCODE(model, out, SET_LED, i / 2, color)) {
        i++;
        continue;
      }
    }
    if (changes[i])
      PL_ENCODE(model, out, GPO_ON, i + 1);
    else
      PL_ENCODE(model, out, GPO_OFF, i + 1);
  }
}

static int vfd_level(int level) {
  return DIMMEST_VFD - level / 64;
}

static void plan_backlight(int before, int level, const pl_model *model, pl_buffer *out) {
  if (level == 0) {
    PL_ENCODE(model, out, BACKLIGHT_OFF, 0);
    return;
  }
  bool was_lit = before > 0;
  if (!was_lit) PL_ENCODE(model, out, BACKLIGHT_ON, 0);
  if (!pl_model_has(model, PL_VFD))
    PL_ENCODE(model, out, SET_BRIGHTNESS, level);
  else if (!was_lit || vfd_level(before) != vfd_level(level))
    PL_ENCODE(model, out, SET_VFD_BRIGHTNESS, vfd_level(level));
}

bool pl_signals_plan(pl_signal_shadow *shadow, const pl_signals *wanted, const pl_model *model,
                     pl_buffer *out) {
  int32_t before[PL_SIGNALS], changes[PL_SIGNALS];
  for (int i = 0; i < PL_SIGNALS; i++) {
    pl_signal *last = &shadow->last.each[i], next = wanted->each[i];
    before[i] = shadow->known[i] ? last->value : UNKNOWN;
    changes[i] = UNKNOWN;
    if (!next.set && !last->set) continue;
    if (!next.set) next = (pl_signal){last->rest, last->rest, false};
    if (next.value != before[i]) changes[i] = next.value;
    *last = next;
    shadow->known[i] = next.set;
  }
  plan_outputs(changes, model, out);

  size_t mark = out->size;
  int32_t level = changes[PL_SIGNAL_BACKLIGHT], rgb = changes[PL_SIGNAL_COLOR];
  if (level != UNKNOWN) plan_backlight(before[PL_SIGNAL_BACKLIGHT], level, model, out);
  if (rgb != UNKNOWN)
    PL_ENCODE(model, out, SET_BACKLIGHT_COLOR, rgb >> 16, rgb >> 8 & 255, rgb & 255);
  return out->size > mark;
}
