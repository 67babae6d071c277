/* Follows the display to a new baud rate or I2C address. At the wrong rate every byte is noise that
 * could save something, so only a few are risked before going back. */
#include "link/internal.h"

enum { LEAVING, ARRIVING, CONFIRMING, RETURNING, TRIES = 3 };

#define SWITCH_TIME (30 * PL_MILLISECOND) /* for an adapter to empty, or the display to adjust */
#define CONFIRM_LIMIT (400 * PL_MILLISECOND)

static int wanted(const pl_link *link) {
  const pl_call *call = &link->dialogue.call;
  int number = (int)pl_sooner((pl_time)call->arguments[0].number, INT32_MAX);
  if (call->command->id != PL_CMD_SET_BAUD_CODE) return number;
  return pl_baud_from_code(pl_model_has(&link->model, PL_GRAPHIC), number);
}

static void switch_to(pl_link *link, int setting, int next_phase) {
  pl_link_notice_kind kind = link->options.polled ? PL_LINK_ADDRESS : PL_LINK_BAUD;
  if (kind == PL_LINK_BAUD) pl_window_set_baud(&link->window, setting);
  pl_link_notify(link, (pl_link_notice){.kind = kind, .number = (size_t)setting});
  link->dialogue.phase = next_phase;
  pl_link_expect(link, SWITCH_TIME);
}

/* The user may have named a model that is only near to the display that answered. */
static bool is_a_guess(const pl_link *link) {
  return !link->options.polled && link->has_answered &&
         !pl_model_shares_baud_codes(&link->model, link->module_type);
}

static void begin(pl_link *link) {
  if (is_a_guess(link)) {
    pl_exchange_refuse(link,
                       "the display reports another type than the model that was named, so its "
                       "baud codes are not known; nothing was changed");
    return;
  }
  if (wanted(link) <= 0) {
    pl_exchange_refuse(link, "that would leave the display out of reach");
    return;
  }
  pl_exchange_send_command(link);
  pl_link_expect(link, SWITCH_TIME);
}

static void succeed(pl_link *link) {
  if (!link->options.polled) link->options.baud = wanted(link);
  pl_exchange_finish(link);
}

static bool take(pl_link *link, uint8_t byte) {
  if (link->dialogue.phase == LEAVING) return false;
  if (link->dialogue.phase == CONFIRMING && byte == link->dialogue.opening) succeed(link);
  return true;
}

static void expire(pl_link *link) {
  pl_dialogue *dialogue = &link->dialogue;
  if (dialogue->phase == LEAVING) {
    switch_to(link, wanted(link), ARRIVING);
  } else if (link->mute || link->options.polled) {
    succeed(link);
  } else if (dialogue->phase == RETURNING) {
    pl_link_recover(link, "the display did not answer at the new rate; is its baud rate locked?");
  } else if (dialogue->attempt++ < TRIES) {
    dialogue->phase = CONFIRMING;
    dialogue->opening = pl_window_ask(link, PL_CMD_ECHO);
    pl_link_expect(link, CONFIRM_LIMIT);
  } else {
    switch_to(link, link->options.baud, RETURNING);
  }
}

const pl_exchange pl_baud_change = {.begin = begin, .take = take, .expire = expire};
