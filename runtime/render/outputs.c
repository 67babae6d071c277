#include "render/outputs.h"

#include "protocol/call.h"

enum { FULL = 255, WHITE = 0xFFFFFF, UNKNOWN = -1 };

void pl_outputs_set_output(pl_outputs *outputs, const pl_model *model, int output, bool on) {
  if (output <= model->outputs) outputs->each[output - 1] = (pl_output){on, false, true};
}

/* Each colour of an LED is lit while its output is off. */
void pl_outputs_set_led(pl_outputs *outputs, const pl_model *model, int led, int color) {
  if (led > model->leds) return;
  int first_color = pl_model_first_led_color(model);
  outputs->each[2 * led - 2] = (pl_output){!(color & first_color), true, true};
  outputs->each[2 * led - 1] = (pl_output){!(color & ~first_color), true, true};
}

void pl_outputs_set_backlight(pl_outputs *outputs, int level) {
  outputs->each[PL_OUTPUT_BACKLIGHT] = (pl_output){level, FULL, true};
}

void pl_outputs_set_color(pl_outputs *outputs, const pl_model *model, int32_t rgb) {
  if (pl_command_for(model, PL_CMD_SET_BACKLIGHT_COLOR))
    outputs->each[PL_OUTPUT_COLOR] = (pl_output){rgb, WHITE, true};
}

void pl_outputs_keep_common(pl_output_shadow *shadow, const pl_outputs *other) {
  for (int i = 0; i < PL_OUTPUT_SLOTS; i++) {
    pl_output *mine = &shadow->last.each[i];
    const pl_output *theirs = &other->each[i];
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

static int vfd_step(int level) {
  return level / 64;
}

static void plan_backlight(int before, int level, const pl_model *model, pl_buffer *out) {
  if (level == 0) {
    PL_ENCODE(model, out, BACKLIGHT_OFF, 0);
    return;
  }
  bool was_lit = before > 0;
  if (!was_lit) PL_ENCODE(model, out, BACKLIGHT_ON, 0);
  if (pl_command_always_saves(model, PL_CMD_SET_BRIGHTNESS)) return; /* dimming would wear it out */
  if (!pl_model_has(model, PL_VFD))
    PL_ENCODE(model, out, SET_BRIGHTNESS, level);
  else if (!was_lit || vfd_step(before) != vfd_step(level))
    PL_ENCODE(model, out, SET_VFD_BRIGHTNESS, pl_model_vfd_level(model, vfd_step(level)));
}

bool pl_outputs_plan(pl_output_shadow *shadow, const pl_outputs *wanted, const pl_model *model,
                     pl_buffer *out) {
  int32_t before[PL_OUTPUT_SLOTS], changes[PL_OUTPUT_SLOTS];
  for (int i = 0; i < PL_OUTPUT_SLOTS; i++) {
    pl_output *last = &shadow->last.each[i], next = wanted->each[i];
    before[i] = shadow->known[i] ? last->value : UNKNOWN;
    changes[i] = UNKNOWN;
    if (!next.set && !last->set) continue;
    if (!next.set) next = (pl_output){last->rest, last->rest, false};
    if (next.value != before[i]) changes[i] = next.value;
    *last = next;
    shadow->known[i] = next.set;
  }
  plan_outputs(changes, model, out);

  size_t mark = out->size;
  int32_t level = changes[PL_OUTPUT_BACKLIGHT], rgb = changes[PL_OUTPUT_COLOR];
  if (level != UNKNOWN) plan_backlight(before[PL_OUTPUT_BACKLIGHT], level, model, out);
  if (rgb != UNKNOWN)
    PL_ENCODE(model, out, SET_BACKLIGHT_COLOR, rgb >> 16, rgb >> 8 & 255, rgb & 255);
  return out->size > mark;
}
