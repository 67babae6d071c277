/* What a frame shows beside its picture: outputs, LEDs and the backlight. */
#ifndef PL_RENDER_OUTPUTS_H
#define PL_RENDER_OUTPUTS_H

#include "base/buffer.h"
#include "protocol/model.h"

/* The first outputs are the outputs, from 0. An LED is a pair of them. */
enum {
  PL_MOST_OUTPUTS = 8,
  PL_OUTPUT_BACKLIGHT = PL_MOST_OUTPUTS,
  PL_OUTPUT_COLOR,
  PL_OUTPUT_SLOTS
};

typedef struct pl_output {
  int32_t value;
  int32_t rest; /* the value it returns to when frames stop setting it */
  int32_t set;
} pl_output;

/* All zeros sets nothing. Having no padding, it can be hashed. */
typedef struct pl_outputs {
  pl_output each[PL_OUTPUT_SLOTS];
} pl_outputs;

/* Outputs and LEDs count from 1. What the model lacks is ignored, so one app runs on them all. */
void pl_outputs_set_output(pl_outputs *outputs, const pl_model *model, int output, bool on);
void pl_outputs_set_led(pl_outputs *outputs, const pl_model *model, int led, int color);
void pl_outputs_set_backlight(pl_outputs *outputs, int level);
void pl_outputs_set_color(pl_outputs *outputs, const pl_model *model, int32_t rgb);

/* The display's outputs, as far as they are known. */
typedef struct pl_output_shadow {
  pl_outputs last; /* what has been set, and has not gone back to rest since */
  bool known[PL_OUTPUT_SLOTS];
} pl_output_shadow;

/* Keeps only what the shadow has in common with a display that shows `other`. */
void pl_outputs_keep_common(pl_output_shadow *shadow, const pl_outputs *other);

/* Adds the commands that change the display's outputs to `wanted`. Returns whether any of them
 * was for the backlight. */
bool pl_outputs_plan(pl_output_shadow *shadow, const pl_outputs *wanted, const pl_model *model,
                     pl_buffer *out);

#endif
