/* A question and its reply. Replies have no framing, so the question goes between two fences. If
 * more than the reply's size comes between their answers, input is mixed in; the question is then
 * asked again, and the clean reply shows which of the earlier bytes were input. */
#include "link/internal.h"

#include "protocol/reply.h"

#include <string.h>

enum { OPENING, COLLECTING, PAUSING };
enum { I2C_REPLY_BUFFER = 16, LONG_REPLY = 64 };
enum { CLOSING_SPREAD = 16 }; /* input may come between the closing answers too */

#define REPLY_LIMIT (1500 * PL_MILLISECOND)
#define SILENCE (250 * PL_MILLISECOND) /* ends a reply that may have been closed already */
#define PAUSE (30 * PL_MILLISECOND)

/* Fences need a display that answers, and would overfill the small reply buffer of I2C. */
static bool goes_without_fences(const pl_link *link) {
  return link->mute || link->options.polled;
}

static size_t reply_size(const pl_link *link) {
  const pl_dialogue *dialogue = &link->dialogue;
  size_t told = link->current->order.download_size;
  if (told) return PL_DOWNLOAD_HEADER + told;
  return pl_reply_size(&dialogue->call, &link->model, dialogue->heard.bytes, dialogue->heard.size);
}

/* Input in the middle of a reply shifts its data to where the end is expected. With two fences,
 * that data is very unlikely to look like the end. */
static void send_closing(pl_link *link, pl_command_id question) {
  uint8_t *closing = link->dialogue.closing;
  closing[0] = pl_window_ask(link, question);
  if (question != PL_CMD_READ_VERSION && question != PL_CMD_READ_MODULE_TYPE)
    question = closing[0] == link->version ? PL_CMD_READ_VERSION : PL_CMD_READ_MODULE_TYPE;
  closing[1] = pl_window_ask(link, question);
}

static void ask(pl_link *link) {
  pl_dialogue *dialogue = &link->dialogue;
  pl_command_id id = dialogue->call.command->id;
  dialogue->heard.size = dialogue->closed_at = 0;
  dialogue->phase = goes_without_fences(link) ? COLLECTING : OPENING;
  if (!goes_without_fences(link)) dialogue->opening = pl_window_ask(link, id);
  pl_exchange_send_command(link);
  if (!goes_without_fences(link)) send_closing(link, id);
  pl_link_expect(link, REPLY_LIMIT);
}

static void begin(pl_link *link) {
  link->dialogue.trial_input = link->input;
  size_t size = reply_size(link);
  if (link->options.polled && size > I2C_REPLY_BUFFER) {
    pl_exchange_refuse(link, PL_I2C_REFUSAL);
    return;
  }
  ask(link);
  if (size == 0 && goes_without_fences(link)) pl_exchange_finish(link);
}

/* Removes one copy of `reply` from `bytes`, whole or scattered. Returns how many bytes are left, or
 * 0 if it is not there, since nothing can then be trusted to be input. */
static size_t remove_reply(uint8_t *bytes, size_t size, const pl_buffer *reply) {
  if (reply->size == 0) return size;
  uint8_t *whole = memmem(bytes, size, reply->bytes, reply->size);
  size_t from = whole ? (size_t)(whole - bytes) : 0, kept = from, found = 0;
  for (size_t i = from; i < size; i++) {
    if (found < reply->size && bytes[i] == reply->bytes[found])
      found++;
    else
      bytes[kept++] = bytes[i];
  }
  return found == reply->size ? kept : 0;
}

/* Ends the exchange, and lets through the input that was held back meanwhile. */
static void finish(pl_link *link) {
  pl_dialogue *dialogue = &link->dialogue;
  pl_buffer held = dialogue->held;
  dialogue->held = (pl_buffer){0};
  for (int i = dialogue->attempt - 1; i >= 0 && !held.failed; i--) {
    size_t start = dialogue->mixed[i].start, size = dialogue->mixed[i].size;
    if (size == 0) continue;
    size_t kept = remove_reply(held.bytes + start, size, &dialogue->heard);
    memmove(held.bytes + start + kept, held.bytes + start + size, held.size - start - size);
    held.size -= size - kept;
  }
  pl_exchange_finish(link);
  for (size_t i = 0; i < held.size && !link->exchange; i++) pl_gestures_feed(link, held.bytes[i]);
  pl_buffer_free(&held);
}

static void set_aside(pl_dialogue *dialogue) {
  dialogue->mixed[dialogue->attempt].start = dialogue->held.size;
  dialogue->mixed[dialogue->attempt++].size = dialogue->heard.size;
  if (dialogue->heard.size)
    pl_buffer_add(&dialogue->held, dialogue->heard.bytes, dialogue->heard.size);
}

/* Input that comes during a long reply follows it, so such a reply may never come clean. */
static bool repeats_last(const pl_dialogue *dialogue, size_t size) {
  if (size < LONG_REPLY || dialogue->heard.size < size) return false;
  if (dialogue->attempt < 2 || dialogue->held.failed) return false;
  int last = dialogue->attempt - 2;
  return dialogue->mixed[last].size >= size &&
         memcmp(dialogue->held.bytes + dialogue->mixed[last].start, dialogue->heard.bytes, size) ==
             0;
}

/* From firmware 8.1 a directory ends with a zero, the top byte of a size. Input within it would
 * push that zero past its end. So if none is there, the input only follows it. */
static bool is_directory_before_input(const pl_link *link, size_t size) {
  const pl_buffer *heard = &link->dialogue.heard;
  if (link->dialogue.call.command->answer != PL_ANSWER_DIRECTORY) return false;
  if (pl_model_is_legacy(&link->model) || heard->size <= size) return false;
  return heard->bytes[size - 1] == 0 && !memchr(heard->bytes + size, 0, heard->size - size);
}

static void close_reply(pl_link *link, size_t size) {
  pl_dialogue *dialogue = &link->dialogue;
  if (is_directory_before_input(link, size)) {
    pl_buffer_add(&dialogue->held, dialogue->heard.bytes + size, dialogue->heard.size - size);
    dialogue->heard.size = size;
  }
  bool clean = dialogue->heard.size == size;
  if (!clean) set_aside(dialogue);
  if (clean || repeats_last(dialogue, size)) {
    dialogue->heard.size = size;
    finish(link);
  } else if (dialogue->attempt == PL_MOST_QUERY_ATTEMPTS) {
    pl_exchange_refuse(link, "the reply was lost in a flood of input or noise");
  } else {
    dialogue->phase = PAUSING;
    dialogue->trial_input.size = 0;
    pl_link_expect(link, PAUSE);
  }
}

/* The last copy of the first closing answer from `start` up to `end`, or NULL. */
static uint8_t *find_closing(const pl_dialogue *dialogue, size_t start, size_t end) {
  return end > start ? memrchr(dialogue->heard.bytes + start, dialogue->closing[0], end - start)
                     : NULL;
}

static bool remove_byte(pl_buffer *heard, uint8_t *place) {
  if (place) memmove(place, place + 1, (size_t)(heard->bytes + --heard->size - place));
  return place != NULL;
}

/* Input ahead of a reply garbles the size that it announces, so the closing answers may come while
 * more is still expected. They may as well be data, which only a silence will tell. */
static void note_early_closing(pl_dialogue *dialogue, uint8_t byte) {
  size_t end = dialogue->heard.size, start = end > CLOSING_SPREAD ? end - CLOSING_SPREAD : 0;
  if (byte == dialogue->closing[1] && find_closing(dialogue, start, end))
    dialogue->closed_at = end + 1;
}

static void collect(pl_link *link, uint8_t byte) {
  pl_dialogue *dialogue = &link->dialogue;
  size_t size = reply_size(link);
  if (!goes_without_fences(link) && byte == dialogue->closing[1] &&
      remove_byte(&dialogue->heard, find_closing(dialogue, size, dialogue->heard.size))) {
    close_reply(link, size);
    return;
  }
  if (!goes_without_fences(link)) note_early_closing(dialogue, byte);
  pl_buffer_add_byte(&dialogue->heard, byte);
  size = reply_size(link);
  size_t heard = dialogue->heard.size;
  if (heard <= size && heard <= link->model.storage + UINT16_MAX)
    pl_link_expect(link, dialogue->closed_at ? SILENCE : REPLY_LIMIT);
  if (dialogue->call.command->answer == PL_ANSWER_DOWNLOAD && heard > PL_DOWNLOAD_HEADER &&
      heard <= size)
    pl_exchange_report(link, heard - PL_DOWNLOAD_HEADER, size - PL_DOWNLOAD_HEADER);
  if (goes_without_fences(link) && heard >= size) finish(link);
}

static bool take(pl_link *link, uint8_t byte) {
  pl_dialogue *dialogue = &link->dialogue;
  pl_event event;
  if (dialogue->phase == COLLECTING) {
    collect(link, byte);
  } else if (dialogue->phase == OPENING && byte == dialogue->opening &&
             !pl_input_continues(&dialogue->trial_input, byte)) {
    dialogue->phase = COLLECTING;
  } else if (pl_input_feed(&dialogue->trial_input, byte, &event) && event.kind == PL_EVENT_RESET) {
    pl_link_restarted(link);
  } else {
    pl_buffer_add_byte(&dialogue->held, byte); /* it is the reply, if the opening was lost */
  }
  return true;
}

static void expire(pl_link *link) {
  pl_dialogue *dialogue = &link->dialogue;
  pl_buffer *heard = &dialogue->heard;
  bool in_step = dialogue->phase == COLLECTING && dialogue->closed_at && !heard->failed;
  if (dialogue->phase == PAUSING) {
    ask(link);
  } else if (goes_without_fences(link)) {
    pl_exchange_refuse(link, "no answer; this display answers no questions");
  } else if (!in_step) {
    pl_link_recover(link, "no answer from the display");
  } else if (dialogue->attempt >= 2 && dialogue->closed_at == sizeof dialogue->closing) {
    pl_exchange_refuse(link, "the display gave no answer to that; is its firmware as stated?");
  } else {
    remove_byte(heard, heard->bytes + dialogue->closed_at - 1);
    remove_byte(heard, find_closing(dialogue, 0, dialogue->closed_at - 1));
    close_reply(link, SIZE_MAX);
  }
}

const pl_exchange pl_query = {.begin = begin, .take = take, .expire = expire, .repeatable = true};
