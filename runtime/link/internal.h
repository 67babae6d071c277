/* The parts of a link, for one another.
 *
 * Requests wait in a queue (requests.c). The sender (sender.c) feeds their commands to the wire as
 * the window (window.c) allows. A command that needs a dialogue has the line to itself, as an
 * exchange. Every byte that neither an exchange nor the window wants is input (gestures.c). */
#ifndef PL_LINK_INTERNAL_H
#define PL_LINK_INTERNAL_H

#include "link/link.h"
#include "link/timer.h"

typedef struct pl_request {
  struct pl_request *next;
  pl_order order;
  size_t at;     /* the first byte not yet sent */
  int rows_sent; /* of the bitmap at `at` */
  int faults;    /* that it has been asked again after */
  bool abandoned;
  uint64_t end;    /* the window's count once all was sent */
  pl_time arrival; /* when that reaches the display */
  pl_link_notice_kind outcome;
  pl_buffer reply; /* or the reason for failing */
  uint8_t bytes[];
} pl_request;

/* A fence is a question with a known one-byte answer, which shows that the display has dealt with
 * all that came before it. */
typedef enum pl_fence_kind {
  PL_FENCE_PLAIN,
  PL_FENCE_SETTLE,     /* follows a command that may leave the display deaf, so may go unheard */
  PL_FENCE_NUDGE,      /* follows an overdue fence, to tell a slow display from a lost byte */
  PL_FENCE_KEEP_ALIVE, /* reads back the token in the scratchpad */
} pl_fence_kind;

typedef struct pl_fence {
  pl_fence_kind kind;
  uint8_t answer;
  uint64_t end;
  pl_time sent, arrival;
  size_t burst; /* the bytes sent in that same instant, up to its end */
} pl_fence;

enum { PL_MOST_FENCES = 16, PL_RECENT_MARKERS = 3 };
enum { PL_TOKEN_ADDRESS = 255, PL_FIRST_TOKEN = 22, PL_TOKENS = 10 };

static inline bool pl_is_token(uint8_t byte) {
  return byte >= PL_FIRST_TOKEN && byte < PL_FIRST_TOKEN + PL_TOKENS;
}

typedef struct pl_window {
  uint64_t sent, fenced, acknowledged; /* counts of bytes */
  pl_fence fences[PL_MOST_FENCES];     /* unanswered, oldest first */
  int count, nudges;
  uint8_t markers[PL_RECENT_MARKERS]; /* the last ones used */
  pl_timer overdue;
  pl_time byte_time, nominal_byte_time; /* as measured, and as the baud rate says */
  pl_time wire_free;                    /* when the last byte sent will have arrived */
  pl_time busy_until;                   /* when the pauses that it was told to make will be over */
  pl_time give_up, extra_wait, last_answer;
  pl_time burst_time;
  size_t burst;
} pl_window;

/* A dialogue that has the line to itself. */
typedef struct pl_exchange {
  void (*begin)(pl_link *link);
  bool (*take)(pl_link *link, uint8_t byte);          /* false passes it on as input; optional */
  void (*hear)(pl_link *link, const pl_event *event); /* optional */
  void (*expire)(pl_link *link);                      /* the time given to pl_link_expect is up */
  bool repeatable;                                    /* it may be begun again after a fault */
} pl_exchange;

extern const pl_exchange pl_identification, pl_query, pl_announcement, pl_baud_change;
extern const pl_exchange pl_echo_upload, pl_confirmed_download;
extern const pl_exchange pl_xmodem_upload, pl_xmodem_download;

/* A display may erase flash before it accepts an upload; after that its watchdog allows 2.1 s. */
#define PL_TRANSFER_START_LIMIT (8 * PL_SECOND)
#define PL_TRANSFER_STEP_LIMIT (2500 * PL_MILLISECOND)
#define PL_UPLOAD_REFUSAL                                                                          \
  "the display refused the file: it has no room, the id is taken, or its files are locked"
#define PL_DAMAGED_FILES                                                                           \
  "every upload restarts the display, so its filesystem needs erasing: save it with perilune fs "  \
  "backup, then call display:delete_filesystem() in perilune repl"
#define PL_ABANDONED "the transfer was abandoned"
#define PL_STALLED "the display stopped answering during the transfer"
#define PL_I2C_REFUSAL "over I2C a reply cannot pass 16 bytes; use the serial interface"

enum { PL_MOST_RESTARTED_UPLOADS = 3 };
enum { PL_MOST_QUERY_ATTEMPTS = 8, PL_PROBE_ANSWERS = 5 };

/* The running exchange's own state, zeroed as it begins. */
typedef struct pl_dialogue {
  pl_call call;
  const uint8_t *command, *upload; /* in the request */
  size_t command_size, upload_size;
  int phase, attempt;
  size_t moved, total;
  uint8_t opening, closing[2];      /* the answers to the fences around a query */
  size_t closed_at;                 /* how much was heard when those last seemed to come */
  uint8_t recent[PL_PROBE_ANSWERS]; /* the last bytes heard while identifying */
  struct {
    uint8_t byte;
    int size;
    pl_time time;     /* of its last byte */
    int next_attempt; /* the one after the first whole burst, or 0 */
  } burst;            /* of equal bytes, while identifying */
  int late_answers;   /* answers to the other probes, since the one that counted */
  uint8_t last_echo;  /* of an upload; it may really have begun a touch */
  bool echo_owed;     /* it did, so the true one is still to come */
  bool end_seen;      /* of an XModem download; it may really have begun a drag */
  uint8_t after_end;  /* the byte that followed it */
  pl_time asked;
  pl_buffer heard, held;
  struct {
    size_t start, size;
  } mixed[PL_MOST_QUERY_ATTEMPTS]; /* the stretches of `held` that have a reply among their input */
  pl_input trial_input;
} pl_dialogue;

typedef struct pl_gesture {
  bool down;
  pl_event last;
  pl_time since;
  pl_timer timer;
} pl_gesture;

/* A display that reconnects may be another one of the same model, with other settings saved. But it
 * is more likely the same one on a loose cable, which must not cost a write each time. */
#define PL_LEAST_TIME_BETWEEN_REPEATS (3600 * PL_SECOND)

enum { PL_SAVED_SCROLL, PL_SAVED_BRIGHTNESS, PL_SAVED_CONTRAST, PL_SAVED_COLOR, PL_SAVED_SETTINGS };
enum { PL_LONGEST_SAVED_COMMAND = 5 };

typedef struct pl_saved_setting {
  uint8_t saved[PL_LONGEST_SAVED_COMMAND];  /* the last command that was sent */
  uint8_t wanted[PL_LONGEST_SAVED_COMMAND]; /* the last that was ordered */
  size_t size;
  pl_time changed_at; /* when `wanted` last changed */
  int writes;         /* the recent ones */
  bool is_held;       /* `wanted` is to be sent once it has lasted */
  bool has_warned;
} pl_saved_setting;

typedef struct pl_saved_settings {
  pl_saved_setting settings[PL_SAVED_SETTINGS];
  pl_time next_doubt;
} pl_saved_settings;

typedef struct pl_remember {
  enum {
    PL_REMEMBER_UNKNOWN,
    PL_REMEMBER_ON, /* the caller turned it on */
    PL_REMEMBER_OFF,
    PL_REMEMBER_WAS_OFF, /* before the link last identified the display */
  } state;
  bool borrowed;       /* the link turned it on for one command, and must turn it off again */
  pl_time next_repeat; /* before this, a reconnection does not justify another write */
  uint64_t end;        /* the window's count once set_remember was sent */
  uint8_t module_type, version; /* of the display that it was sent to */
} pl_remember;

/* Why a display that once answered would not now. */
enum { PL_MUTE_ALWAYS = 1, PL_MUTE_LOCKED = 2, PL_MUTE_REROUTED = 4, PL_MUTE_BACKLIGHT = 8 };

struct pl_link {
  pl_link_options options;
  pl_model model;
  bool started, has_answered;
  uint8_t first_module_type, module_type, version;
  pl_time now, wake;

  pl_buffer output, notices;
  size_t notices_taken;
  pl_link_notice notice;

  pl_request *oldest, *current, *newest; /* those before `current` are wholly sent */
  size_t backlog;
  bool lost_bytes; /* since the last confirmed order */

  int restarted_uploads; /* in a row, that ended with a restart of the display */

  pl_window window;
  unsigned mute;
  enum { PL_SETTLED, PL_UNSETTLED, PL_SETTLING } settling;
  bool may_have_muted;
  pl_remember remember;
  pl_saved_settings saved;

  bool keeps_alive;
  uint8_t token; /* in the scratchpad; 0 until it is put there */
  pl_time next_keep_alive, listens_until;
  uint8_t last_mute_answer;

  const pl_exchange *exchange;
  pl_dialogue dialogue;
  pl_timer expectation;

  pl_input input;
  pl_timer unfinished_event;
  pl_gesture key, touch;
};

/* link.c */

typedef enum pl_traffic { PL_TRAFFIC_ORDERED, PL_TRAFFIC_OWN, PL_TRAFFIC_TRANSFER } pl_traffic;

void pl_link_emit(pl_link *link, pl_traffic traffic, const uint8_t *bytes, size_t size);

/* Queues a notice, which takes over its data. */
void pl_link_notify(pl_link *link, pl_link_notice notice);

/* Asks to be run again by `time`. Holds for this run only. */
void pl_link_wake(pl_link *link, pl_time time);

/* Gives up on all that is in flight and identifies the display afresh. */
void pl_link_recover(pl_link *link, const char *reason);

/* The same, for a display that is known to have restarted. */
void pl_link_restarted(pl_link *link);

/* exchange.c */

/* Gives the line to `exchange`, for the call at the front of the current request, if any. */
void pl_exchange_begin(pl_link *link, const pl_exchange *exchange, const pl_call *call,
                       size_t size);

bool pl_exchange_is_upload(const pl_link *link);

/* Frees the line and nothing more. */
void pl_exchange_leave(pl_link *link);

/* Ends the exchange with the display in step: with `heard` as the reply, or with a refusal. */
void pl_exchange_finish(pl_link *link);
void pl_exchange_refuse(pl_link *link, const char *reason);

/* Ends a download, and sends the byte that acknowledges its end. Nothing answers that byte, so it
 * counts as unacknowledged until the next fence. */
void pl_exchange_finish_download(pl_link *link, uint8_t last_byte);

void pl_exchange_send_command(pl_link *link);
void pl_exchange_begin_transfer(pl_link *link);
void pl_exchange_report(pl_link *link, size_t moved, size_t total);

/* Has the exchange expire this long after all that was sent has arrived. */
void pl_link_expect(pl_link *link, pl_time within);

/* requests.c */

/* Moves on from the current request, which is wholly sent or has failed. */
void pl_requests_advance(pl_link *link);
void pl_request_fail(pl_request *request, pl_link_notice_kind outcome, const char *reason);

/* Fails the requests that are sent but not ended. */
void pl_requests_fail_sent(pl_link *link, const char *reason);

/* Ends the requests that are over. */
void pl_requests_end(pl_link *link);

/* sender.c, keep_alive.c and bitmap_split.c */

void pl_sender_run(pl_link *link);

/* Sends the keep-alive if it is due. False if it is due and must wait for room. */
bool pl_keep_alive_run(pl_link *link);

/* Whether `byte` was the first answer from a display that had given none. */
bool pl_keep_alive_take(pl_link *link, uint8_t byte);

/* Appends a direct bitmap of as many rows, from `first`, as fit in `most` bytes; returns how many.
 */
int pl_bitmap_split(const pl_call *bitmap, int first, size_t most, pl_buffer *out);

/* remember.c */

/* Whether Remember must be turned off before `command` is sent. */
bool pl_remember_must_turn_off(const pl_link *link, const pl_command *command);

/* Whether Remember must be turned on for `command` to have its effect. */
bool pl_remember_must_turn_on(const pl_link *link, const pl_command *command);

/* Whether `call` turns Remember off when it already is. */
bool pl_remember_is_redundant(const pl_link *link, const pl_call *call);

/* Notes that set_remember was just sent. */
void pl_remember_follow(pl_link *link, bool on);

/* Notes that what is in flight is lost, and that the display may have been swapped. */
void pl_remember_doubt(pl_link *link);

/* repeats.c. `bytes` are those of the whole command. */

/* Notes an order, and tells whether it is not to be sent now: it would only save again what the
 * display has saved already, or its setting changes too often. */
bool pl_repeats_withholds(pl_link *link, const pl_command *command, const uint8_t *bytes,
                          size_t size);

/* Notes that a command which was not withheld has been sent. */
void pl_repeats_follow(pl_link *link, const pl_command *command);

/* A withheld setting whose time has come, or NULL. Send its `wanted`, and then note that. */
pl_saved_setting *pl_repeats_next_due(pl_link *link);
void pl_repeats_note_sent(pl_saved_setting *setting);

/* Notes that the display may have been swapped. */
void pl_repeats_doubt(pl_link *link);

/* window.c */

void pl_window_set_baud(pl_window *window, int baud);
void pl_window_count(pl_link *link, size_t size);

/* Learns from `size` bytes, sent together at `sent`, having been answered by now. */
void pl_window_measure(pl_link *link, pl_time sent, size_t size);

/* Takes everything sent as acknowledged. */
void pl_window_clear(pl_window *window);

/* The most bytes that may go between two fences. */
size_t pl_window_capacity(const pl_link *link);

/* Whether `size` bytes may go now. If not, sees to it that they may later. */
bool pl_window_admits(pl_link *link, size_t size);

/* Whether the display has taken everything. If not, sees to it that this will be known. */
bool pl_window_drain(pl_link *link);

/* Sends a fence if enough has gone since the last; sooner if `busy`, so that the wire stays full.
 */
void pl_window_fence_if_due(pl_link *link, bool busy);
void pl_window_fence(pl_link *link, pl_fence_kind kind);

/* Awaits `answer` to the question just emitted. */
void pl_window_await(pl_link *link, pl_fence_kind kind, uint8_t answer);

/* Emits a fence's question without awaiting it, and returns its answer. It differs from the
 * command `unlike`, where there is a choice. */
uint8_t pl_window_ask(pl_link *link, pl_command_id unlike);

/* Whether `byte` answered a fence. */
bool pl_window_take(pl_link *link, uint8_t byte);
void pl_window_run(pl_link *link);

/* gestures.c */

void pl_gestures_feed(pl_link *link, uint8_t byte);
/* Whether the rest of an event is still expected. One that is overdue is dropped. */
bool pl_gestures_await_rest(pl_link *link);
void pl_gestures_run(pl_link *link);

/* Releases whatever is held. */
void pl_gestures_cancel(pl_link *link);

#endif
