/* A command with its arguments, and the way to bytes and back. */
#ifndef PL_PROTOCOL_CALL_H
#define PL_PROTOCOL_CALL_H

#include "base/buffer.h"
#include "protocol/command.h"

/* A number, or a run of `size` bytes that the call borrows. A decoded PL_FILE or PL_IMAGE has a
 * size and no bytes. */
typedef struct pl_argument {
  int64_t number;
  const uint8_t *bytes;
  size_t size;
} pl_argument;

typedef struct pl_call {
  const pl_command *command;
  pl_argument arguments[PL_MOST_PARAMETERS];
} pl_call;

/* Whether every argument is allowed; the error names the command, the argument and what is. */
bool pl_call_check(const pl_call *call, const pl_model *model, pl_error *error);

/* Checks the call and appends its bytes; for an upload, the header. Appends nothing on failure. */
bool pl_call_encode(const pl_call *call, const pl_model *model, pl_buffer *out, pl_error *error);

/* For the runtime's own commands: the same from plain numbers, and from the run of bytes if the
 * command takes one. False if the model lacks the command or an argument is not allowed. */
bool pl_encode(const pl_model *model, pl_buffer *out, pl_command_id id, const int *numbers,
               const void *bytes, size_t size);

/* PL_ENCODE(model, out, DRAW_PIXEL, x, y); pass 0 to a command that takes nothing. */
#define PL_ENCODE(model, out, id, ...)                                                             \
  pl_encode(model, out, PL_CMD_##id, (const int[PL_MOST_PARAMETERS]){__VA_ARGS__}, NULL, 0)

/* Appends what may be given for a parameter, such as "0 to 239", to the error. */
void pl_parameter_describe(const pl_parameter *parameter, const pl_model *model, pl_error *error);

typedef enum pl_decoded {
  PL_DECODED_NOTHING, /* more bytes are needed */
  PL_DECODED_TEXT,    /* the bytes up to the next prefix */
  PL_DECODED_UNKNOWN, /* a prefix and an opcode, which the display drops */
  PL_DECODED_CALL,
} pl_decoded;

/* Reads what stands at the front of a stream as the display would, and sets `used` to its size.
 * Arguments are not checked, and their runs point into `bytes`. */
pl_decoded pl_decode(const pl_model *model, const uint8_t *bytes, size_t size, pl_call *call,
                     size_t *used);

/* The rate that set_baud_code's argument stands for on a graphic or a character display; 0 if
 * there is none. */
int pl_baud_from_code(bool graphic, int code);

/* The rate that a legacy divisor gives, or the divisor for a rate. */
static inline int64_t pl_divisor_to_rate(int64_t divisor) {
  return 2000000 / (divisor + 1);
}

static inline int64_t pl_rate_to_divisor(int64_t rate) {
  return rate > 0 ? 2000000 / rate - 1 : 0;
}

/* The size of a bitmap file, from its first two bytes. */
static inline size_t pl_bitmap_argument_size(const uint8_t *header) {
  return 2 + ((size_t)header[0] * header[1] + 7) / 8;
}

#endif
