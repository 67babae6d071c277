/* The command table. The encoder, the decoder, the Lua methods and the reference all read it. */
#ifndef PL_PROTOCOL_COMMAND_H
#define PL_PROTOCOL_COMMAND_H

#include "protocol/model.h"

enum { PL_COMMAND_PREFIX = 254, PL_MOST_PARAMETERS = 11, PL_LONGEST_OPCODE = 5 };
enum { PL_MOST_FAMILIES = 3 };

/* The second byte of a notice; the first is the command prefix. */
enum { PL_NOTICE_RESET = 212, PL_NOTICE_CALIBRATED = 21, PL_NOTICE_NOT_CALIBRATED = 20 };

/* The first byte of a slider's report, and the whole report of a touch outside every region. */
enum { PL_SLIDER_REPORT = 83, PL_MISS_REPORT = 255 };

/* Added to a polled key's code if more keys wait; given to assign_key_codes to change nothing. */
enum { PL_MORE_KEYS = 0x80, PL_KEEP_KEY_CODE = 255 };

typedef enum pl_command_id {
#define COMMAND(id, ...) PL_CMD_##id,
#define VARIANT(...)
#include "protocol/commands.def"
#undef COMMAND
#undef VARIANT
  PL_COMMAND_COUNT
} pl_command_id;

typedef enum pl_parameter_type {
  /* Numbers. From PL_X on, the model decides their range or their width. */
  PL_BYTE,
  PL_SHORT,
  PL_SIGNED_SHORT,
  PL_INTEGER,
  PL_DIVISOR, /* a baud rate that goes as the divisor of a 2 MHz clock */
  PL_X,
  PL_Y,
  PL_COLUMN,
  PL_ROW,
  PL_DIGIT_COLUMN, /* one with room for a large digit */
  PL_BAR_WIDTH,
  PL_BAR_HEIGHT,
  PL_BAR_ID,
  PL_MINUTES,
  PL_OUTPUT,
  PL_KEY_PLACE,
  PL_FONT_ID,
  PL_FILE_ID,
  PL_FILE_KIND,
  /* Runs of bytes. */
  PL_TEXT,      /* in the display's own codes; a zero ends it on the wire */
  PL_SCREEN,    /* likewise, but padded with spaces to the size of the start screen */
  PL_FIXED,     /* exactly `highest` bytes */
  PL_COUNTED,   /* after its length, a short */
  PL_KEY_CODES, /* a byte for each place in the key grid */
  PL_BITMAP,    /* width, height, bits */
  PL_BITS,      /* as many as the parameter two places back counts */
  PL_FILE,      /* only its size is in the command; a transfer follows */
  PL_IMAGE,     /* likewise, for a whole filesystem */
} pl_parameter_type;

typedef struct pl_parameter {
  const char *name; /* NULL after the last */
  pl_parameter_type type;
  int32_t lowest, highest;
  int32_t step;        /* the value is a multiple of this, if not 0 */
  const char *choices; /* the only bytes allowed, if not NULL */
} pl_parameter;

/* What the display sends back. */
typedef enum pl_answer {
  PL_ANSWER_NONE,
  PL_ANSWER_BYTE,
  PL_ANSWER_VERSION,
  PL_ANSWER_KEY,
  PL_ANSWER_EXTENTS,
  PL_ANSWER_INTEGER,
  PL_ANSWER_CUSTOMER_DATA,
  PL_ANSWER_ECHO,
  PL_ANSWER_SCRATCHPAD,
  PL_ANSWER_DIRECTORY,
  PL_ANSWER_SCREEN,
  PL_ANSWER_RESET,
  PL_ANSWER_CALIBRATION,
  PL_ANSWER_ONE_WIRE,
  PL_ANSWER_UPLOAD,
  PL_ANSWER_DOWNLOAD,
  PL_ANSWER_XMODEM_UPLOAD,
  PL_ANSWER_XMODEM_DOWNLOAD,
} pl_answer;

/* When the command writes to non-volatile memory. */
typedef enum pl_saving { PL_SAVES_NEVER, PL_SAVES_IF_REMEMBER, PL_SAVES_ALWAYS } pl_saving;

/* One form of a command. Forms that differ by model or firmware share an id and a name. */
typedef struct pl_command {
  pl_command_id id;
  const char *name;
  const char *summary;
  uint8_t opcode[PL_LONGEST_OPCODE]; /* after the prefix; no opcode holds a zero */
  unsigned needs[PL_MOST_FAMILIES];  /* all the features of any one set; no sets means any model */
  unsigned unless;                   /* none of these features */
  uint8_t since, before;             /* graphic firmware; 0 for no bound */
  pl_answer answer;
  pl_saving saves;
  const pl_parameter *parameters;
} pl_command;

extern const pl_command pl_commands[];
extern const size_t pl_command_forms;

/* The form of a command that this model speaks, or NULL. */
const pl_command *pl_command_for(const pl_model *model, pl_command_id id);

/* Whether the model has this command, and writes to its flash or EEPROM each time it is sent. */
bool pl_command_always_saves(const pl_model *model, pl_command_id id);

/* The form of a command by name. On NULL the error says whether the name, model or firmware is the
 * cause. */
const pl_command *pl_command_named(const pl_model *model, const char *name, pl_error *error);

bool pl_command_fits(const pl_command *command, const pl_model *model);
size_t pl_command_opcode_size(const pl_command *command);
int pl_command_parameter_count(const pl_command *command);

static inline bool pl_command_sets_baud(const pl_command *command) {
  return command->id == PL_CMD_SET_BAUD_CODE || command->id == PL_CMD_SET_CUSTOM_BAUD_RATE;
}

static inline bool pl_parameter_is_number(const pl_parameter *parameter) {
  return parameter->type < PL_TEXT;
}

/* How a parameter looks on one model. `width` is that of the number on the wire: the value itself,
 * or the length before a run of bytes (0 if there is none). The range bounds the value, or the
 * size of the run. */
typedef struct pl_shape {
  size_t width;
  int32_t lowest, highest;
} pl_shape;

pl_shape pl_parameter_shape(const pl_parameter *parameter, const pl_model *model);

#endif
