/* A time-out that does not blame the display for the host's own lateness. */
#ifndef PL_LINK_TIMER_H
#define PL_LINK_TIMER_H

#include "base/common.h"

#include <stdbool.h>

/* A loop runs its timers before it reads, so after a stall the awaited bytes may be lying unread.
 * A timer therefore rings twice, this far apart, and expires only the second time. */
#define PL_TIMER_GRACE (10 * PL_MILLISECOND)

/* All zeros is a timer that is not running. */
typedef struct pl_timer {
  pl_time rings;
  bool running, rung;
} pl_timer;

static inline void pl_timer_start(pl_timer *timer, pl_time from, pl_time length) {
  length = length > PL_TIMER_GRACE ? length - PL_TIMER_GRACE : 0;
  *timer = (pl_timer){.rings = from + length, .running = true};
}

static inline void pl_timer_stop(pl_timer *timer) {
  timer->running = false;
}

/* True once, after which the timer is stopped. */
static inline bool pl_timer_expired(pl_timer *timer, pl_time now) {
  if (!timer->running || now < timer->rings) return false;
  timer->running = !timer->rung;
  timer->rung = true;
  timer->rings = now + PL_TIMER_GRACE;
  return !timer->running;
}

static inline pl_time pl_timer_deadline(const pl_timer *timer) {
  return timer->running ? timer->rings : PL_NEVER;
}

static inline pl_time pl_sooner(pl_time a, pl_time b) {
  return a < b ? a : b;
}

static inline pl_time pl_later(pl_time a, pl_time b) {
  return a > b ? a : b;
}

#endif
