/* Commands whose answer is an event: a restart, a calibration, or 1-Wire packets. The packets'
 * payloads make the reply, each after a byte that gives its size. */
#include "link/internal.h"

enum { LONGEST_REPLY = 4096 };

static pl_time time_limit(pl_answer answer) {
  switch (answer) {
  case PL_ANSWER_CALIBRATION: return 120 * PL_SECOND;
  case PL_ANSWER_RESET: return 6 * PL_SECOND;
  default: return 3 * PL_SECOND;
  }
}

static void begin(pl_link *link) {
  pl_exchange_send_command(link);
  pl_link_expect(link, time_limit(link->dialogue.call.command->answer));
}

static void hear(pl_link *link, const pl_event *event) {
  pl_answer answer = link->dialogue.call.command->answer;
  pl_buffer *reply = &link->dialogue.heard;
  if (answer == PL_ANSWER_RESET && event->kind == PL_EVENT_RESET) {
    pl_exchange_finish(link);
    pl_requests_advance(link);
    pl_requests_end(link);
  } else if (answer == PL_ANSWER_CALIBRATION && event->kind == PL_EVENT_CALIBRATION) {
    pl_buffer_add_byte(reply, event->ok);
    pl_exchange_finish(link);
  } else if (answer == PL_ANSWER_ONE_WIRE && event->kind == PL_EVENT_ONE_WIRE) {
    pl_buffer_add_byte(reply, (uint8_t)event->payload_size);
    pl_buffer_add(reply, event->payload, event->payload_size);
    if (!event->more || reply->size > LONGEST_REPLY) pl_exchange_finish(link);
  }
}

static void expire(pl_link *link) {
  pl_link_recover(link, "no answer from the display");
}

const pl_exchange pl_announcement = {.begin = begin, .hear = hear, .expire = expire};
