/* Turns input into events, and sees that every press has an end. */
#include "link/internal.h"

#define EVENT_GAP (100 * PL_MILLISECOND) /* the longest pause inside one event */
#define REPEAT_DELAY (PL_KEY_REPEAT_DELAY_MS * PL_MILLISECOND)
#define REPEAT_INTERVAL (PL_KEY_REPEAT_INTERVAL_MS * PL_MILLISECOND)
#define LONGEST_HOLD (10 * PL_SECOND) /* after which the release is taken to be lost */
#define TENTH (100 * PL_MILLISECOND)
#define TYPEMATIC_TOLERANCE (50 * PL_MILLISECOND)

static void announce(pl_link *link, const pl_event *event) {
  pl_link_notice notice = {.kind = PL_LINK_EVENT, .event = *event};
  if (event->payload_size) pl_buffer_add(&notice.data, event->payload, event->payload_size);
  notice.event.payload = NULL;
  pl_link_notify(link, notice);
}

static void release_lost(pl_link *link, pl_gesture *gesture) {
  pl_event release = gesture->last;
  release.action = PL_RELEASE;
  release.lost = true;
  if (gesture->down) announce(link, &release);
  *gesture = (pl_gesture){0};
}

static void hold(pl_link *link, pl_gesture *gesture, const pl_event *event, pl_time until_next) {
  *gesture = (pl_gesture){.down = true, .last = *event, .since = link->now};
  pl_timer_start(&gesture->timer, link->now, until_next);
}

/* A display that repeats a key sends the same code as for a press; only the rhythm differs. */
static void mark_typematic(pl_link *link, pl_event *event) {
  const pl_gesture *key = &link->key;
  bool repeating = key->last.action == PL_REPEAT;
  int tenths = repeating ? link->input.typematic_interval : link->input.typematic_delay;
  pl_time expected = key->since + (pl_time)tenths * TENTH;
  if (key->last.code == event->code && link->now <= expected + TYPEMATIC_TOLERANCE &&
      (repeating || link->now + TYPEMATIC_TOLERANCE >= expected))
    event->action = PL_REPEAT;
  link->key = (pl_gesture){.last = *event, .since = link->now};
}

static void track_key(pl_link *link, pl_event *event) {
  bool same = link->key.last.id == event->id;
  if (event->action == PL_RELEASE) {
    if (same) link->key = (pl_gesture){0};
  } else if (link->input.key_mode == PL_KEYS_TYPEMATIC) {
    mark_typematic(link, event);
  } else if (link->input.key_mode == PL_KEYS_HOLD) {
    if (same) release_lost(link, &link->key);
    hold(link, &link->key, event, REPEAT_DELAY);
  }
}

static void track_touch(pl_link *link, const pl_event *event) {
  if (event->action == PL_PRESS) release_lost(link, &link->touch);
  if (event->action == PL_RELEASE)
    link->touch = (pl_gesture){0};
  else
    hold(link, &link->touch, event, LONGEST_HOLD);
}

void pl_gestures_feed(pl_link *link, uint8_t byte) {
  pl_event event;
  if (!pl_input_feed(&link->input, byte, &event)) {
    if (link->input.size) pl_timer_start(&link->unfinished_event, link->now, EVENT_GAP);
    return;
  }
  if (event.kind == PL_EVENT_KEY) track_key(link, &event);
  if (event.kind == PL_EVENT_TOUCH) track_touch(link, &event);
  if (event.kind != PL_EVENT_RESET) announce(link, &event);
  if (link->exchange && link->exchange->hear) link->exchange->hear(link, &event);
  if (event.kind == PL_EVENT_RESET) pl_link_restarted(link);
}

bool pl_gestures_await_rest(pl_link *link) {
  if (!link->input.size) pl_timer_stop(&link->unfinished_event);
  if (pl_timer_expired(&link->unfinished_event, link->now)) link->input.size = 0;
  pl_link_wake(link, pl_timer_deadline(&link->unfinished_event));
  return link->input.size > 0;
}

void pl_gestures_run(pl_link *link) {
  pl_gesture *key = &link->key;
  pl_gestures_await_rest(link);
  if (pl_timer_expired(&link->touch.timer, link->now)) release_lost(link, &link->touch);
  if (pl_timer_expired(&key->timer, link->now)) {
    key->last.action = PL_REPEAT;
    pl_timer_start(&key->timer, link->now, REPEAT_INTERVAL);
    if (link->now - key->since < LONGEST_HOLD && link->input.key_mode == PL_KEYS_HOLD)
      announce(link, &key->last);
    else
      release_lost(link, key);
  }
  pl_link_wake(link, pl_timer_deadline(&link->touch.timer));
  pl_link_wake(link, pl_timer_deadline(&key->timer));
}

void pl_gestures_cancel(pl_link *link) {
  link->input.size = 0;
  release_lost(link, &link->key);
  release_lost(link, &link->touch);
}
