/* XMODEM-CRC as the displays speak it: the size comes first, and a NAK ends the transfer. Legacy
 * firmware acknowledges each block's header too. Input may arrive between blocks. */
#include "link/internal.h"

#include "protocol/files.h"
#include "protocol/reply.h"

#include <stdlib.h>
#include <string.h>

enum { ASKING, HEADER_SENT, BLOCK_SENT, END_SENT, RECEIVING, MAYBE_ENDED, MAYBE_DRAGGED };
enum { HEADER = 3, CHECK = 2, FRAME = HEADER + PL_XMODEM_BLOCK + CHECK };

/* Reading flash is quick, and giving up a download leaves the display in step. */
#define BLOCK_WAIT PL_SECOND
#define END_WAIT (100 * PL_MILLISECOND)
#define REFUSAL_WAIT (300 * PL_MILLISECOND)

static void send_bytes(pl_link *link, const uint8_t *bytes, size_t size, int next_phase) {
  pl_link_emit(link, PL_TRAFFIC_TRANSFER, bytes, size);
  link->dialogue.phase = next_phase;
  pl_link_expect(link, PL_TRANSFER_STEP_LIMIT);
}

static void send_block(pl_link *link) {
  const pl_dialogue *dialogue = &link->dialogue;
  uint8_t block[PL_XMODEM_BLOCK + CHECK];
  memset(block, PL_XMODEM_PADDING, sizeof block);
  memcpy(block, dialogue->upload + dialogue->moved,
         pl_sooner(PL_XMODEM_BLOCK, dialogue->upload_size - dialogue->moved));
  uint16_t check = pl_crc16(block, PL_XMODEM_BLOCK);
  block[PL_XMODEM_BLOCK] = (uint8_t)(check >> 8);
  block[PL_XMODEM_BLOCK + 1] = (uint8_t)check;
  send_bytes(link, block, sizeof block, BLOCK_SENT);
}

static uint8_t count_up(size_t moved) {
  return (uint8_t)(moved / PL_XMODEM_BLOCK + 1);
}

static uint8_t count_down(size_t moved, size_t total) {
  return (uint8_t)((total - moved + PL_XMODEM_BLOCK - 1) / PL_XMODEM_BLOCK);
}

static void send_next(pl_link *link) {
  const pl_dialogue *dialogue = &link->dialogue;
  /* An end that comes too soon is how a transfer is called off: the display answers NAK. */
  if (dialogue->moved >= dialogue->upload_size || link->current->abandoned) {
    send_bytes(link, (const uint8_t[]){PL_XMODEM_EOT}, 1, END_SENT);
    return;
  }
  bool legacy = pl_model_is_legacy(&link->model);
  uint8_t number = count_up(dialogue->moved);
  if (legacy && link->model.quirks[PL_QUIRK_XMODEM_COUNTS_DOWN])
    number = count_down(dialogue->moved, dialogue->upload_size);
  const uint8_t header[HEADER] = {PL_XMODEM_SOH, number, (uint8_t)~number};
  send_bytes(link, header, sizeof header, HEADER_SENT);
  if (!legacy) send_block(link);
}

static bool take_upload_answer(pl_link *link, uint8_t byte) {
  pl_dialogue *dialogue = &link->dialogue;
  if (link->input.unfinished[0] != PL_COMMAND_PREFIX && pl_input_continues(&link->input, byte))
    return false;
  bool awaits_ready = dialogue->phase == ASKING && !pl_model_is_legacy(&link->model);
  if (byte == PL_XMODEM_NAK && dialogue->phase == ASKING) {
    pl_exchange_refuse(link, PL_UPLOAD_REFUSAL);
  } else if (byte == PL_XMODEM_NAK && dialogue->phase == END_SENT && link->current->abandoned) {
    pl_exchange_refuse(link, PL_ABANDONED);
  } else if (byte == PL_XMODEM_NAK) {
    pl_link_recover(link, "a block was damaged during the transfer");
  } else if (byte != (awaits_ready ? PL_XMODEM_READY : PL_XMODEM_ACK)) {
    return false;
  } else if (dialogue->phase == HEADER_SENT) {
    send_block(link);
  } else if (dialogue->phase == END_SENT) {
    pl_exchange_finish(link);
  } else {
    if (dialogue->phase == BLOCK_SENT) {
      dialogue->moved += PL_XMODEM_BLOCK;
      pl_exchange_report(link, dialogue->moved, dialogue->upload_size);
    }
    send_next(link);
  }
  return true;
}

static void expire_upload(pl_link *link) {
  pl_link_recover(link, PL_STALLED);
}

const pl_exchange pl_xmodem_upload = {
    .begin = pl_exchange_begin_transfer, .take = take_upload_answer, .expire = expire_upload};

/* A download's reply is its size and its data, as a plain download's is. `held` is the frame that
 * is arriving. */

static void answer(pl_link *link, uint8_t byte) {
  send_bytes(link, &byte, 1, RECEIVING);
  pl_link_expect(link, BLOCK_WAIT + FRAME * link->window.nominal_byte_time);
}

static void abandon(pl_link *link, const char *reason) {
  answer(link, PL_XMODEM_NAK);
  pl_link_recover(link, reason);
}

/* A size that no file could have has input ahead of it. */
static void pass_on_leading_input(pl_link *link) {
  pl_buffer *heard = &link->dialogue.heard;
  if (heard->size < PL_DOWNLOAD_HEADER || !pl_input_claims(&link->input, heard->bytes[0])) return;
  if (pl_read_number(heard->bytes, PL_DOWNLOAD_HEADER) <= link->model.storage) return;
  do {
    uint8_t byte = heard->bytes[0];
    pl_buffer_drop(heard, 1);
    pl_gestures_feed(link, byte);
  } while (heard->size > 0 && pl_input_continues(&link->input, heard->bytes[0]));
}

static void take_size(pl_link *link, uint8_t byte) {
  pl_buffer *heard = &link->dialogue.heard;
  pl_buffer_add_byte(heard, byte);
  pass_on_leading_input(link);
  if (link->exchange != &pl_xmodem_download) return; /* the input was a restart */
  if (heard->size == PL_DOWNLOAD_HEADER)
    answer(link, PL_XMODEM_READY);
  else
    pl_link_expect(link, byte == PL_XMODEM_NAK ? REFUSAL_WAIT : PL_TRANSFER_STEP_LIMIT);
}

static void take_frame(pl_link *link, size_t total) {
  pl_dialogue *dialogue = &link->dialogue;
  const uint8_t *block = dialogue->held.bytes + HEADER, *check = block + PL_XMODEM_BLOCK;
  dialogue->held.size = 0;
  if (pl_crc16(block, PL_XMODEM_BLOCK) != pl_read_big_endian(check, CHECK) ||
      dialogue->moved >= total || total > link->model.storage) {
    abandon(link, "a block was damaged during the transfer");
    return;
  }
  pl_buffer_add(&dialogue->heard, block, pl_sooner(PL_XMODEM_BLOCK, total - dialogue->moved));
  dialogue->moved += PL_XMODEM_BLOCK;
  pl_exchange_report(link, dialogue->moved, total);
  answer(link, link->current->abandoned ? PL_XMODEM_NAK : PL_XMODEM_ACK);
  if (link->current->abandoned) pl_exchange_refuse(link, PL_ABANDONED);
}

/* The standard counts blocks up from 1, and the manuals count the blocks that remain. Nobody has
 * reported which a display does in a download. */
static bool is_block_number(const pl_dialogue *dialogue, size_t total, uint8_t number) {
  return number == count_up(dialogue->moved) || number == count_down(dialogue->moved, total);
}

/* A touch begins as a frame does, but the block's number does not follow. */
static void check_header(pl_link *link, size_t total) {
  pl_dialogue *dialogue = &link->dialogue;
  uint8_t header[HEADER];
  memcpy(header, dialogue->held.bytes, HEADER);
  if (is_block_number(dialogue, total, header[1]) && header[2] == UINT8_MAX - header[1]) return;
  dialogue->held.size = 0;
  if (!pl_input_claims(&link->input, PL_XMODEM_SOH))
    abandon(link, "a block went missing during the transfer");
  else
    for (int i = 0; i < HEADER; i++) pl_gestures_feed(link, header[i]);
}

static void accept_end(pl_link *link) {
  pl_exchange_finish_download(link, PL_XMODEM_ACK);
}

/* A drag begins with the byte that ends a transfer, so while a finger is down, only the next bytes
 * or the lack of any tell which it was. */
static void take_end(pl_link *link) {
  if (!link->touch.down) {
    accept_end(link);
    return;
  }
  link->dialogue.phase = MAYBE_ENDED;
  if (!link->dialogue.end_seen) pl_link_expect(link, END_WAIT);
  link->dialogue.end_seen = true;
}

/* An x may look like the start of an event; the reading that moves the finger less is taken. */
static bool is_drag(const pl_link *link, const uint8_t *next) {
  const pl_event *last = &link->touch.last;
  return !pl_input_claims(&link->input, next[0]) ||
         pl_max(abs(next[0] - last->x), abs(next[1] - last->y)) < abs(next[1] - last->x);
}

/* What follows is a drag's x and y, or else the start of another event. */
static void settle_end(pl_link *link, uint8_t byte) {
  pl_dialogue *dialogue = &link->dialogue;
  if (dialogue->phase == MAYBE_ENDED) {
    dialogue->after_end = byte;
    dialogue->phase = MAYBE_DRAGGED;
    return;
  }
  const uint8_t next[] = {dialogue->after_end, byte};
  if (!is_drag(link, next)) {
    accept_end(link);
  } else {
    dialogue->phase = RECEIVING;
    pl_gestures_feed(link, PL_XMODEM_EOT);
  }
  for (size_t i = 0; i < sizeof next; i++) pl_gestures_feed(link, next[i]);
}

static bool take_download(pl_link *link, uint8_t byte) {
  pl_dialogue *dialogue = &link->dialogue;
  pl_buffer *heard = &dialogue->heard, *frame = &dialogue->held;
  if (pl_input_continues(&link->input, byte)) return false;
  if (dialogue->phase == ASKING) {
    take_size(link, byte);
    return true;
  }
  if (dialogue->phase != RECEIVING) {
    settle_end(link, byte);
    return true;
  }
  size_t total = pl_read_number(heard->bytes, PL_DOWNLOAD_HEADER);
  if (frame->size > 0 || byte == PL_XMODEM_SOH) {
    pl_buffer_add_byte(frame, byte);
    if (frame->size == HEADER)
      check_header(link, total);
    else if (frame->size == FRAME)
      take_frame(link, total);
  } else if (byte == PL_XMODEM_EOT && dialogue->moved >= total) {
    take_end(link);
  } else if (byte == 0 && dialogue->moved == 0) {
    /* This is the true top byte of the size, so a key came before it. */
    uint8_t key = heard->bytes[0];
    pl_buffer_drop(heard, 1);
    pl_buffer_add_byte(heard, 0);
    pl_gestures_feed(link, key);
  } else {
    return false;
  }
  return true;
}

static void expire_download(pl_link *link) {
  const pl_buffer *heard = &link->dialogue.heard;
  if (link->dialogue.end_seen) /* the true one has surely come by now */
    accept_end(link);
  else if (heard->size == 1 && heard->bytes[0] == PL_XMODEM_NAK)
    pl_exchange_refuse(link, "the display has no such file");
  else
    abandon(link, PL_STALLED);
}

static void give_way(pl_link *link, const pl_event *event) {
  bool is_from_user = event->kind == PL_EVENT_KEY || event->kind == PL_EVENT_TOUCH;
  if (is_from_user && link->current->order.gives_way) link->current->abandoned = true;
}

const pl_exchange pl_xmodem_download = {.begin = pl_exchange_begin_transfer,
                                        .take = take_download,
                                        .hear = give_way,
                                        .expire = expire_download};
