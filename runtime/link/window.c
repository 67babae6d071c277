/* Keeps the bytes that the display has not acknowledged within its buffer. A display that says
 * nothing is paced by time alone. */
#include "link/internal.h"

#include <string.h>

enum { FIRST_MARKER = 3, QUERY_SIZE = 2 };
enum { BITS_PER_BYTE = 10, MUTE_LEAD = 64 };

/* The milliseconds before each nudge. */
static const int nudge_waits[] = {250, 500, 1000, 1250};

/* How long to go without any answer: less when the display has little to do. */
#define LONGEST_WAIT (4500 * PL_MILLISECOND)
#define SHORTEST_WAIT (1500 * PL_MILLISECOND)
#define WAIT_PER_BYTE (40 * PL_MILLISECOND)

#define LATE_ANSWER_WAIT (200 * PL_MILLISECOND)

void pl_window_set_baud(pl_window *window, int baud) {
  window->nominal_byte_time = (BITS_PER_BYTE * PL_SECOND + (pl_time)baud - 1) / (pl_time)baud;
  window->byte_time = window->nominal_byte_time;
}

void pl_window_count(pl_link *link, size_t size) {
  pl_window *window = &link->window;
  pl_time byte_time = link->mute ? window->nominal_byte_time : window->byte_time;
  window->sent += size;
  window->wire_free = pl_later(window->wire_free, link->now) + size * byte_time;
  window->burst = size + (window->burst_time == link->now ? window->burst : 0);
  window->burst_time = link->now;
}

/* A pseudo-terminal or an emulator may have no wire at all, whatever its nominal rate. */
void pl_window_measure(pl_link *link, pl_time sent, size_t size) {
  pl_window *window = &link->window;
  window->byte_time = pl_sooner(window->byte_time, (link->now - sent) / size);
  if (window->byte_time < window->nominal_byte_time / 4) window->byte_time = 0;
}

void pl_window_clear(pl_window *window) {
  window->acknowledged = window->fenced = window->sent;
  window->count = window->nudges = 0;
  window->extra_wait = 0;
  pl_timer_stop(&window->overdue);
}

/* It leaves room for a fence and all of its nudges. */
size_t pl_window_capacity(const pl_link *link) {
  return (size_t)pl_model_command_room(&link->model);
}

static bool is_free_marker(const pl_link *link, uint8_t marker) {
  const pl_window *window = &link->window;
  for (int i = 0; i < window->count; i++)
    if (window->fences[i].answer == marker) return false;
  return !pl_is_token(marker) && !memchr(window->markers, marker, sizeof window->markers) &&
         !pl_input_claims(&link->input, marker);
}

/* Markers take turns among the lowest bytes that are not input. They must be low: if an echo
 * command loses a byte, the display reads the marker as the high byte of the length, and then
 * swallows 256 bytes for each unit of it. */
static uint8_t next_marker(pl_link *link) {
  uint8_t *recent = link->window.markers, marker = FIRST_MARKER;
  while (marker < PL_COMMAND_PREFIX - 1 && !is_free_marker(link, marker)) marker++;
  memmove(recent + 1, recent, PL_RECENT_MARKERS - 1);
  return recent[0] = marker;
}

uint8_t pl_window_ask(pl_link *link, pl_command_id unlike) {
  pl_buffer question = {0};
  uint8_t answer;
  if (pl_model_has_echo(&link->model)) {
    answer = next_marker(link);
    pl_encode(&link->model, &question, PL_CMD_ECHO, NULL, &answer, 1);
  } else if (unlike == PL_CMD_READ_MODULE_TYPE ||
             (unlike != PL_CMD_READ_VERSION && pl_input_claims(&link->input, link->module_type))) {
    answer = link->version;
    PL_ENCODE(&link->model, &question, READ_VERSION, 0);
  } else {
    answer = link->module_type;
    PL_ENCODE(&link->model, &question, READ_MODULE_TYPE, 0);
  }
  pl_link_emit(link, PL_TRAFFIC_OWN, question.bytes, question.size);
  pl_buffer_free(&question);
  return answer;
}

/* Without echo all answers are the same byte, so only their number shows that one was lost. The
 * only fence left unanswered is then a nudge, with no other bytes before it. */
static bool is_one_answer_missing(const pl_window *window) {
  const pl_fence *oldest = &window->fences[0];
  return oldest->kind == PL_FENCE_NUDGE && oldest->end - window->acknowledged == QUERY_SIZE;
}

static void time_next_step(pl_window *window, pl_time from) {
  pl_time wait = pl_later(from, window->give_up) - from + PL_TIMER_GRACE;
  if (is_one_answer_missing(window))
    wait = LATE_ANSWER_WAIT;
  else if (window->nudges < (int)PL_COUNT(nudge_waits))
    wait = pl_sooner(wait, nudge_waits[window->nudges] * PL_MILLISECOND);
  pl_timer_start(&window->overdue, from, wait);
}

static pl_time answer_time_limit(const pl_link *link) {
  const pl_window *window = &link->window;
  if (link->settling != PL_SETTLED) return LONGEST_WAIT;
  pl_time bytes = window->fences[0].end - window->acknowledged;
  return pl_sooner(LONGEST_WAIT, SHORTEST_WAIT + bytes * WAIT_PER_BYTE);
}

static void time_oldest(pl_link *link) {
  pl_window *window = &link->window;
  pl_time from = pl_later(pl_later(link->now, window->fences[0].arrival), window->busy_until);
  window->give_up = from + answer_time_limit(link) + window->extra_wait;
  time_next_step(window, from);
}

void pl_window_await(pl_link *link, pl_fence_kind kind, uint8_t answer) {
  pl_window *window = &link->window;
  window->fenced = window->sent;
  window->fences[window->count++] = (pl_fence){.kind = kind,
                                               .answer = answer,
                                               .end = window->sent,
                                               .sent = link->now,
                                               .arrival = window->wire_free,
                                               .burst = window->burst};
  if (window->count == 1) time_oldest(link);
}

void pl_window_fence(pl_link *link, pl_fence_kind kind) {
  pl_window_await(link, kind, pl_window_ask(link, PL_CMD_ECHO));
}

static bool has_passed(pl_link *link, pl_time time) {
  if (time > link->now) pl_link_wake(link, time);
  return time <= link->now;
}

bool pl_window_drain(pl_link *link) {
  pl_window *window = &link->window;
  if (link->mute) {
    if (!has_passed(link, pl_later(window->wire_free, window->busy_until))) return false;
    pl_window_clear(window);
  }
  if (window->sent > window->fenced) pl_window_fence(link, PL_FENCE_PLAIN);
  return window->count == 0;
}

bool pl_window_admits(pl_link *link, size_t size) {
  pl_window *window = &link->window;
  if (link->mute) {
    pl_time lead = pl_sooner(MUTE_LEAD * window->nominal_byte_time, window->wire_free);
    if (window->wire_free - lead > link->now) {
      pl_link_wake(link, window->wire_free - lead / 2);
      return false;
    }
    return has_passed(link, window->busy_until);
  }
  if (window->nudges > 0 || window->count >= PL_MOST_FENCES / 2) return false;
  /* A command too long for the buffer goes alone; the display reads such data as it comes. */
  size_t unacknowledged = window->sent - window->acknowledged;
  if (unacknowledged == 0 || unacknowledged + size <= pl_window_capacity(link)) return true;
  /* Wait for the fences already out, if they will make enough room. */
  if (window->count == 0 || window->sent - window->fenced + size > pl_window_capacity(link))
    pl_window_drain(link);
  return false;
}

void pl_window_fence_if_due(pl_link *link, bool busy) {
  size_t due = pl_window_capacity(link) * (busy ? 2 : 3) / 4;
  if (!link->mute && link->window.sent - link->window.fenced >= due)
    pl_window_fence(link, PL_FENCE_PLAIN);
}

static void acknowledge(pl_link *link, int index) {
  pl_window *window = &link->window;
  const pl_fence *fence = &window->fences[index];
  if (window->nudges == 0) pl_window_measure(link, fence->sent, fence->burst);
  window->acknowledged = fence->end;
  window->last_answer = link->now;
  window->count -= index + 1;
  memmove(window->fences, fence + 1, (size_t)window->count * sizeof *fence);
  link->may_have_muted &= window->count > 0;
  if (window->count > 0) {
    time_oldest(link);
    return;
  }
  window->nudges = 0;
  pl_timer_stop(&window->overdue);
  if (window->acknowledged == window->sent) window->extra_wait = 0;
}

bool pl_window_take(pl_link *link, uint8_t byte) {
  pl_window *window = &link->window;
  bool skipped = false;
  for (int i = 0; i < window->count; i++) {
    pl_fence_kind kind = window->fences[i].kind;
    if (window->fences[i].answer == byte) {
      if (skipped)
        pl_link_recover(link, "bytes were lost on the way to or from the display");
      else
        acknowledge(link, i);
      return true;
    }
    if (kind == PL_FENCE_KEEP_ALIVE && i == 0 && byte == 0 && !link->options.polled) {
      pl_link_restarted(link);
      return true;
    }
    skipped |= kind == PL_FENCE_PLAIN || kind == PL_FENCE_KEEP_ALIVE;
  }
  return false;
}

void pl_window_run(pl_link *link) {
  pl_window *window = &link->window;
  if (!pl_timer_expired(&window->overdue, link->now)) return;

  if (link->may_have_muted && window->nudges > 0) {
    link->model.quirks[PL_QUIRK_MUTE_AFTER_BACKLIGHT] = true;
    link->mute |= PL_MUTE_BACKLIGHT;
    link->may_have_muted = false;
    pl_window_clear(window);
  } else if (is_one_answer_missing(window)) {
    if (link->settling == PL_SETTLING)
      pl_window_clear(window);
    else
      pl_link_recover(link, "bytes were lost on the way to or from the display");
  } else if (window->nudges == PL_COUNT(nudge_waits) ||
             (window->nudges > 0 && link->now >= window->give_up)) {
    pl_link_recover(link, "the display stopped answering");
  } else {
    window->nudges++;
    pl_window_fence(link, PL_FENCE_NUDGE);
    time_next_step(window, link->now);
  }
}
