#include "link/internal.h"

#include <stdlib.h>
#include <string.h>

#define KEY_READ_INTERVAL (50 * PL_MILLISECOND)

pl_link *pl_link_new(void) {
  return calloc(1, sizeof(pl_link));
}

void pl_link_free(pl_link *link) {
  if (!link) return;
  pl_link_stop(link, "");
  while (pl_link_next_notice(link)) continue;
  pl_buffer_free(&link->notices);
  free(link);
}

void pl_link_start(pl_link *link, const pl_link_options *options, pl_time now) {
  pl_link_stop(link, "the link was started again");
  link->options = *options;
  link->now = now;
  link->started = true;
  link->restarted_uploads = 0;
  pl_repeats_doubt(link);
  link->window = (pl_window){0};
  pl_window_set_baud(&link->window, options->baud);
  if (!link->model.product) {
    link->model = options->model;
    pl_input_init(&link->input, &link->model, options->polled);
  }
  pl_link_restarted(link);
  link->lost_bytes = false;
}

static void drop_everything_in_flight(pl_link *link) {
  pl_exchange_leave(link);
  pl_remember_doubt(link);
  pl_window_clear(&link->window);
  pl_gestures_cancel(link);
  link->settling = PL_SETTLED;
  link->may_have_muted = false;
  link->token = 0;
}

void pl_link_stop(pl_link *link, const char *reason) {
  if (!link->started) return;
  link->started = false;
  drop_everything_in_flight(link);
  pl_buffer_free(&link->output);
  while (link->current) pl_requests_advance(link);
  pl_requests_fail_sent(link, reason);
}

void pl_link_recover(pl_link *link, const char *reason) {
  pl_request *request = link->current;
  bool in_exchange = link->exchange && link->exchange != &pl_identification;
  bool again = in_exchange && link->exchange->repeatable && request->faults++ < 2;
  if (request && !again && (in_exchange || request->at > 0 || request->rows_sent > 0))
    pl_requests_advance(link);
  if (!in_exchange) link->lost_bytes |= link->window.sent > link->window.acknowledged;
  drop_everything_in_flight(link);
  pl_requests_fail_sent(link, reason);
  pl_exchange_begin(link, &pl_identification, NULL, 0);
}

void pl_link_restarted(pl_link *link) {
  pl_input_restart(&link->input);
  if (link->remember.state == PL_REMEMBER_ON) link->remember.state = PL_REMEMBER_UNKNOWN;
  link->window.busy_until = 0;
  if (pl_exchange_is_upload(link) && ++link->restarted_uploads >= PL_MOST_RESTARTED_UPLOADS)
    pl_link_recover(link, PL_DAMAGED_FILES);
  else
    pl_link_recover(link, "the display restarted");
}

void pl_link_emit(pl_link *link, pl_traffic traffic, const uint8_t *bytes, size_t size) {
  pl_buffer_add(&link->output, bytes, size);
  pl_window_count(link, size);
  if (!link->options.traced || traffic == PL_TRAFFIC_TRANSFER) return;
  pl_link_notice notice = {.kind = PL_LINK_SENT, .number = traffic == PL_TRAFFIC_OWN};
  pl_buffer_add(&notice.data, bytes, size);
  pl_link_notify(link, notice);
}

void pl_link_receive(pl_link *link, const uint8_t *bytes, size_t size, pl_time now) {
  link->now = now;
  for (size_t i = 0; i < size && link->started; i++) {
    const pl_exchange *exchange = link->exchange;
    if (exchange && exchange->take && exchange->take(link, bytes[i])) continue;
    if (!pl_input_continues(&link->input, bytes[i]) &&
        (pl_window_take(link, bytes[i]) || pl_keep_alive_take(link, bytes[i])))
      link->input.size = 0;
    else
      pl_gestures_feed(link, bytes[i]);
  }
}

void pl_link_wake(pl_link *link, pl_time time) {
  link->wake = pl_sooner(link->wake, time);
}

pl_time pl_link_run(pl_link *link, pl_time now) {
  link->now = now;
  link->wake = PL_NEVER;
  if (link->exchange && pl_timer_expired(&link->expectation, now)) link->exchange->expire(link);
  if (link->started) {
    pl_window_run(link);
    pl_sender_run(link);
    pl_requests_end(link);
    pl_gestures_run(link);
  }
  if (link->output.failed) {
    pl_link_stop(link, "not enough memory");
    pl_link_notify(link, (pl_link_notice){.kind = PL_LINK_LOST});
  }
  if (!link->started) return PL_NEVER;
  pl_link_wake(link, pl_timer_deadline(&link->expectation));
  pl_link_wake(link, pl_timer_deadline(&link->window.overdue));
  return link->wake;
}

void pl_link_notify(pl_link *link, pl_link_notice notice) {
  pl_buffer_add(&link->notices, &notice, sizeof notice);
  if (!link->notices.failed) return;
  pl_buffer_free(&notice.data);
  link->notices.failed = false;
  link->output.failed = true; /* ends the conversation, since part of it has gone missing */
}

const pl_link_notice *pl_link_next_notice(pl_link *link) {
  pl_buffer_free(&link->notice.data);
  if (link->notices_taken == link->notices.size) {
    link->notices_taken = link->notices.size = 0;
    return NULL;
  }
  memcpy(&link->notice, link->notices.bytes + link->notices_taken, sizeof link->notice);
  link->notices_taken += sizeof link->notice;
  return &link->notice;
}

pl_buffer *pl_link_output(pl_link *link) {
  return &link->output;
}

void pl_link_trace(pl_link *link) {
  link->options.traced = true;
}

const pl_model *pl_link_model(const pl_link *link) {
  return &link->model;
}

const pl_input *pl_link_input(const pl_link *link) {
  return &link->input;
}

bool pl_link_is_answered(const pl_link *link) {
  return !link->mute;
}

pl_time pl_link_read_interval(const pl_link *link) {
  if (link->exchange || link->window.count > 0 || link->input.size > 0) return 0;
  return link->model.features & (PL_KEYPAD | PL_TOUCH) ? KEY_READ_INTERVAL : PL_NEVER;
}
