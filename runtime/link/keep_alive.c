/* Notices a display that lost power, or was swapped, while the port stayed open. The scratchpad is
 * volatile, so a token left there is gone after either. */
#include "link/internal.h"

enum { LONGEST_CHECK = 7 };

#define ANSWER_TIME (250 * PL_MILLISECOND)
#define TOKEN_INTERVAL (1250 * PL_MILLISECOND)
/* Without a scratchpad, a check can find only a swap or a long outage. So it is sent less often,
 * which leaves more bytes for the slow refresh. */
#define FENCE_INTERVAL (3 * PL_SECOND)

void pl_link_keep_alive(pl_link *link, bool on) {
  link->keeps_alive = on;
  link->next_keep_alive = 0;
  link->token = 0;
}

static void check_token(pl_link *link) {
  pl_buffer bytes = {0};
  bool placed = link->token != 0;
  if (placed) {
    PL_ENCODE(&link->model, &bytes, READ_SCRATCHPAD, PL_TOKEN_ADDRESS, 1);
  } else {
    /* It varies, so that a display brought over from another host is unlikely to hold it. */
    link->token = (uint8_t)(PL_FIRST_TOKEN + link->now / PL_MILLISECOND % PL_TOKENS);
    pl_encode(&link->model, &bytes, PL_CMD_WRITE_SCRATCHPAD, (const int[]){PL_TOKEN_ADDRESS},
              &link->token, 1);
  }
  pl_link_emit(link, PL_TRAFFIC_OWN, bytes.bytes, bytes.size);
  pl_buffer_free(&bytes);
  if (placed) pl_window_await(link, PL_FENCE_KEEP_ALIVE, link->token);
}

/* A display that was taken for one that does not answer may only have been switched off. */
static void ask_mute_display(pl_link *link) {
  pl_buffer question = {0};
  PL_ENCODE(&link->model, &question, READ_MODULE_TYPE, 0);
  pl_link_emit(link, PL_TRAFFIC_OWN, question.bytes, question.size);
  pl_buffer_free(&question);
  if (link->listens_until) link->last_mute_answer = 0; /* nothing came last time */
  link->listens_until = link->window.wire_free + ANSWER_TIME;
}

bool pl_keep_alive_take(pl_link *link, uint8_t byte) {
  if (link->now >= link->listens_until || !link->mute || byte == 0) return false;
  /* Another model's answer may look like a key, but a key does not follow every question. */
  bool may_be_input = !pl_model_matches(&link->model, byte) &&
                      pl_input_claims(&link->input, byte) && byte != link->last_mute_answer;
  link->listens_until = 0;
  link->last_mute_answer = byte;
  if (may_be_input) return false;
  pl_link_restarted(link);
  return true;
}

bool pl_keep_alive_run(pl_link *link) {
  if (!link->keeps_alive || link->mute & (PL_MUTE_LOCKED | PL_MUTE_REROUTED)) return true;
  if (pl_model_has(&link->model, PL_WRITE_ONLY)) return true;
  bool has_scratchpad = pl_command_for(&link->model, PL_CMD_READ_SCRATCHPAD) != NULL;
  if (!has_scratchpad) {
    pl_time heard = link->next_keep_alive ? link->window.last_answer : link->now;
    link->next_keep_alive = pl_later(link->next_keep_alive, heard + FENCE_INTERVAL);
  }

  if (link->now >= link->next_keep_alive) {
    if (!pl_window_admits(link, LONGEST_CHECK)) return false;
    if (link->mute)
      ask_mute_display(link);
    else if (has_scratchpad)
      check_token(link);
    else
      pl_window_fence(link, PL_FENCE_PLAIN);
    link->next_keep_alive = link->now + (has_scratchpad ? TOKEN_INTERVAL : FENCE_INTERVAL);
  }
  pl_link_wake(link, link->next_keep_alive);
  return true;
}
