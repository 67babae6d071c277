/* Reads what a display says unasked. Nothing frames it and its meaning depends on the display's
 * modes, so the parser is shown each command that the host sends. */
#ifndef PL_PROTOCOL_INPUT_H
#define PL_PROTOCOL_INPUT_H

#include "protocol/call.h"

typedef enum pl_event_kind {
  PL_EVENT_KEY,         /* action, id (its place in the grid), code */
  PL_EVENT_TOUCH,       /* action, x, y */
  PL_EVENT_REGION,      /* action, id (-1 for a miss), code */
  PL_EVENT_SLIDER,      /* id, x, y */
  PL_EVENT_CALIBRATION, /* ok */
  PL_EVENT_ONE_WIRE,    /* more, payload */
  PL_EVENT_RESET,
  PL_EVENT_BYTE, /* code: noise, or what a script echoed */
} pl_event_kind;

typedef enum pl_event_action { PL_PRESS, PL_RELEASE, PL_REPEAT, PL_DRAG, PL_MISS } pl_event_action;

typedef struct pl_event {
  pl_event_kind kind;
  pl_event_action action;
  int id, code, x, y;
  bool ok, more;
  bool lost;              /* a release that the display never sent */
  const uint8_t *payload; /* in the parser, until its next byte */
  size_t payload_size;
} pl_event;

typedef enum pl_key_mode { PL_KEYS_TYPEMATIC, PL_KEYS_HOLD, PL_KEYS_ONCE } pl_key_mode;

enum { PL_INPUT_REGIONS = 32, PL_LONGEST_EVENT = 4 + 127 };

/* A plain value: copy it freely. */
typedef struct pl_input {
  pl_model model;
  bool polled; /* over I2C, where bit 7 of a key code says that more keys wait */

  pl_key_mode key_mode;
  int typematic_delay, typematic_interval; /* tenths of a second */
  uint8_t key_codes[2][PL_MOST_KEYS];      /* by PL_PRESS and PL_RELEASE */
  bool reports_regions, reports_flow;
  uint8_t flow_codes[2];
  uint32_t regions, sliders; /* a bit for each id in use */
  uint8_t region_codes[2][PL_INPUT_REGIONS];
  int pressed_region;

  uint8_t unfinished[PL_LONGEST_EVENT];
  size_t size; /* of the unfinished event; set it to 0 to give that up */
} pl_input;

/* Starts with the factory's modes. */
void pl_input_init(pl_input *input, const pl_model *model, bool polled);

/* Returns to the factory's modes, but for the key codes, which the display saves. */
void pl_input_restart(pl_input *input);

/* Notes what a command changes. Its arguments need not have been checked. */
void pl_input_follow(pl_input *input, const pl_call *call);

/* Whether `byte` is the next of an unfinished event. */
bool pl_input_continues(const pl_input *input, uint8_t byte);

/* Whether input may begin with `byte` in the present modes. */
bool pl_input_claims(const pl_input *input, uint8_t byte);

/* Takes a byte, and returns true if it ends an event. A byte that cannot continue an unfinished
 * event abandons that and is read afresh. */
bool pl_input_feed(pl_input *input, uint8_t byte, pl_event *event);

/* Reads the answer to poll_key; false if it holds no key. */
bool pl_input_polled_key(const pl_input *input, uint8_t byte, pl_event *event);

#endif
