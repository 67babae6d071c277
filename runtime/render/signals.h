/* What a frame shows beside its picture: outputs, LEDs and the backlight. */
#ifndef PL_RENDER_SIGNALS_H
#define PL_RENDER_SIGNALS_H

#include "base/buffer.h"
#include "protocol/model.h"

/* The first signals are the outputs, from 0. An LED is a pair of them. */
enum { PL_MOST_OUTPUTS = 8, PL_SIGNAL_BACKLIGHT = PL_MOST_OUTPUTS, PL_SIGNAL_COLOR, PL_SIGNALS };

typedef struct pl_signal {
  int32_t value;
  int32_t rest; /* the value it returns to when frames stop setting it */
  int32_t set;
} pl_signal;

/* All zeros sets nothing. Having no padding, it can be hashed. */
typedef struct pl_signals {
  pl_signal each[PL_SIGNALS];
} pl_signals;

/* Outputs and LEDs count from 1. What the model lacks is ignored, so one app runs on them all. */
void pl_signals_set_output(pl_signals *signals, const pl_model *model, int output, bool on);
void pl_signals_set_led(pl_signals *signals, const pl_model *model, int led, int color);
void pl_signals_set_backlight(pl_signals *signals, int level);
void pl_signals_set_color(pl_signals *signals, const pl_model *model, int32_t rgb);

/* The display's signals, as far as they are known. */
typedef struct pl_signal_shadow {
  pl_signals last; /* what has been set, and has not gone back to rest since */
  bool known[PL_SIGNALS];
} pl_signal_shadow;

/* Keeps only what the shadow has in common with a display that shows `other`. */
void pl_signals_blur(pl_signal_shadow *shadow, const pl_signals *other);

/* Adds the commands that change the display's signals to `wanted`. Returns whether any of them
 * was for the backlight. */
bool pl_signals_plan(pl_signal_shadow *shadow, const pl_signals *wanted, const pl_model *model,
                     pl_buffer *out);

#endif
