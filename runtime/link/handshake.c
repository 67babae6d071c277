/* Transfers in which every byte is confirmed. Input may arrive in the middle: a byte that is not
 * the awaited one is input if it can be, and a key that happens to equal the awaited byte only
 * trades places with it. */
#include "link/internal.h"

#include "protocol/files.h"
#include "protocol/reply.h"

enum { ASKING, MOVING };

static void send_byte(pl_link *link, uint8_t byte) {
  pl_link_emit(link, PL_TRAFFIC_TRANSFER, &byte, 1);
}

static void abandon(pl_link *link, const char *reason) {
  send_byte(link, PL_UPLOAD_DECLINE);
  pl_link_recover(link, reason);
}

static void expire(pl_link *link) {
  abandon(link, PL_STALLED);
}

static void send_next(pl_link *link) {
  pl_dialogue *dialogue = &link->dialogue;
  if (dialogue->moved == dialogue->upload_size) {
    pl_exchange_finish(link);
    return;
  }
  send_byte(link, dialogue->upload[dialogue->moved]);
  pl_link_expect(link, PL_TRANSFER_STEP_LIMIT);
}

/* A touch that begins with the awaited byte is found out by its next. The display works in order,
 * so the byte that went too soon does no harm. */
static bool was_touch(pl_link *link, uint8_t next) {
  pl_dialogue *dialogue = &link->dialogue;
  pl_input trial = link->input;
  pl_event unused;
  pl_input_feed(&trial, dialogue->last_echo, &unused);
  if (dialogue->echo_owed || !pl_input_continues(&trial, next)) return false;
  pl_gestures_feed(link, dialogue->last_echo);
  dialogue->echo_owed = true;
  return true;
}

static bool take_echo(pl_link *link, uint8_t byte) {
  pl_dialogue *dialogue = &link->dialogue;
  if (pl_input_continues(&link->input, byte)) return false;
  if (dialogue->echo_owed && byte == dialogue->last_echo) {
    dialogue->echo_owed = false;
    return true;
  }
  if (dialogue->phase == ASKING) {
    if (byte == PL_UPLOAD_DECLINE) pl_exchange_refuse(link, PL_UPLOAD_REFUSAL);
    if (byte != PL_UPLOAD_CONFIRM) return byte == PL_UPLOAD_DECLINE;
    dialogue->phase = MOVING;
  } else if (byte == dialogue->upload[dialogue->moved] && link->current->abandoned) {
    send_byte(link, PL_UPLOAD_DECLINE);
    pl_exchange_refuse(link, PL_ABANDONED);
    return true;
  } else if (byte == dialogue->upload[dialogue->moved]) {
    send_byte(link, PL_UPLOAD_CONFIRM);
    pl_exchange_report(link, ++dialogue->moved, dialogue->upload_size);
  } else if (pl_input_claims(&link->input, byte) || (link->options.polled && byte == 0) ||
             was_touch(link, byte)) {
    return false;
  } else {
    abandon(link, "a byte was damaged during the transfer");
    return true;
  }
  dialogue->last_echo = byte;
  send_next(link);
  return true;
}

const pl_exchange pl_echo_upload = {
    .begin = pl_exchange_begin_transfer, .take = take_echo, .expire = expire};

static bool take_data(pl_link *link, uint8_t byte) {
  pl_dialogue *dialogue = &link->dialogue;
  pl_buffer *heard = &dialogue->heard;
  pl_buffer_add_byte(heard, byte);
  pl_link_expect(link, PL_TRANSFER_STEP_LIMIT);
  if (heard->size < PL_DOWNLOAD_HEADER) return true;

  size_t total = pl_read_number(heard->bytes, PL_DOWNLOAD_HEADER);
  size_t moved = heard->size - PL_DOWNLOAD_HEADER;
  if (total > link->model.storage) {
    abandon(link, "the size of the download was damaged");
    return true;
  }
  if (moved > 0) pl_exchange_report(link, moved, total);
  if (total == 0)
    pl_exchange_finish(link);
  else if (moved == total)
    pl_exchange_finish_download(link, PL_UPLOAD_CONFIRM);
  else if (moved > 0)
    send_byte(link, PL_UPLOAD_CONFIRM);
  return true;
}

const pl_exchange pl_confirmed_download = {
    .begin = pl_exchange_begin_transfer, .take = take_data, .expire = expire};
