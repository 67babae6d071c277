/* The conversation with a display: it identifies it, never overfills it, tells replies from input,
 * moves files, and gets back in step after a fault.
 *
 * A link does no I/O, reads no clock and calls nothing back. After any call that changes it, call
 * pl_link_run, send the output, take the notices, and run it again at its deadline. */
#ifndef PL_LINK_LINK_H
#define PL_LINK_LINK_H

#include "base/common.h"
#include "protocol/input.h"

typedef struct pl_link pl_link;

/* How a held key repeats where the display reports only its press and release. */
enum { PL_KEY_REPEAT_DELAY_MS = 500, PL_KEY_REPEAT_INTERVAL_MS = 100 };

typedef struct pl_link_options {
  pl_model model; /* its quirks always apply, and the rest if `named` */
  bool named;     /* the user named the model, so the display need not answer */
  int firmware;   /* overrides the display's answer, unless 0 */
  int baud;
  bool polled; /* I2C: the display speaks only when read, and a 0 may mean nothing */
  bool traced;
  bool brief;   /* give up after a few short probes, since the baud rate is only a guess */
  bool redraws; /* the caller will clear the screen, so a stray character does no harm */
} pl_link_options;

typedef struct pl_order {
  int64_t id;           /* comes back in the notice that ends it; with 0 there is none */
  const uint8_t *bytes; /* whole commands and text; an upload's data follows its header */
  size_t size;
  bool confirm;         /* end only once the display has acknowledged everything so far */
  size_t download_size; /* overrides the size that a download announces, unless 0 */
  bool gives_way;       /* an XModem download is abandoned when a key or a touch is reported */
} pl_order;

typedef enum pl_link_notice_kind {
  PL_LINK_READY,    /* identified, for the first time or again; see pl_link_model */
  PL_LINK_LOST,     /* no answer; the link has stopped */
  PL_LINK_UNUSABLE, /* data says why; the link has stopped */
  PL_LINK_EVENT,    /* event */
  PL_LINK_DONE,     /* id; data is the reply to the order's last command */
  PL_LINK_REFUSED,  /* id; data says why */
  PL_LINK_BROKEN,   /* id; data says why, and another try may work */
  PL_LINK_PROGRESS, /* id; `number` bytes of `total` have moved */
  PL_LINK_BAUD,     /* the transport must now change to the rate `number` */
  PL_LINK_ADDRESS,  /* likewise, to an I2C address */
  PL_LINK_SENT,     /* when traced: data went out, and `number` is 1 if it was the link's own */
  PL_LINK_WARNING,  /* data says what the user should know */
} pl_link_notice_kind;

typedef struct pl_link_notice {
  pl_link_notice_kind kind;
  int64_t id;
  size_t number, total;
  pl_event event; /* its payload is in data */
  pl_buffer data;
} pl_link_notice;

/* A stopped link, or NULL without memory. */
pl_link *pl_link_new(void);
void pl_link_free(pl_link *link);

/* The transport is up: begins to identify the display. */
void pl_link_start(pl_link *link, const pl_link_options *options, pl_time now);

/* The transport is down: every order ends, with `reason`. */
void pl_link_stop(pl_link *link, const char *reason);

/* Queues a copy of the order. Orders end in turn: once acknowledged, or where no acknowledgement is
 * due, once they have had time to cross the wire. False if stopped or without memory. */
bool pl_link_submit(pl_link *link, const pl_order *order);

/* Ends the transfers that are queued or running as soon as that leaves the display in step. */
void pl_link_abandon_transfers(pl_link *link);

/* Whether to look after the display for a program that runs for long. The link then checks, now and
 * then, that it is the same display and has kept its power. It also turns Remember off before the
 * first mode command, and drops the caller's own commands to do so if they are not needed. */
void pl_link_keep_alive(pl_link *link, bool on);

/* For a program that may be started every few seconds. Where turning Remember off is a write, this
 * takes it as off, unless the scratchpad shows that no link has seen to it since power-up. `found`
 * is the scratchpad's last byte, and is ignored if the display has none. */
void pl_link_spare_flash(pl_link *link, uint8_t found);

/* Turns the option `traced` on, until the next start. */
void pl_link_trace(pl_link *link);

void pl_link_receive(pl_link *link, const uint8_t *bytes, size_t size, pl_time now);

/* Does all that is due, and returns when to do so next, or PL_NEVER. */
pl_time pl_link_run(pl_link *link, pl_time now);

/* The bytes to send. The caller empties it. */
pl_buffer *pl_link_output(pl_link *link);

/* The oldest notice, valid until the next call, or NULL. */
const pl_link_notice *pl_link_next_notice(pl_link *link);

const pl_model *pl_link_model(const pl_link *link);
const pl_input *pl_link_input(const pl_link *link);

/* False for a display that is driven by time alone, because it says nothing. */
bool pl_link_is_answered(const pl_link *link);

/* The memory that waiting orders take. */
size_t pl_link_backlog(const pl_link *link);

/* How often a polled transport should read at present, or PL_NEVER. */
pl_time pl_link_read_interval(const pl_link *link);

#endif
