/* The displays Perilune knows. A product is a row of data; a model is a product as one unit has
 * it: with a firmware, a colour and quirks. */
#ifndef PL_PROTOCOL_MODEL_H
#define PL_PROTOCOL_MODEL_H

#include "base/error.h"
#include "protocol/quirks.h"

#include <stddef.h>
#include <stdint.h>

typedef enum pl_feature {
  PL_GRAPHIC = 1 << 0,
  PL_CHARACTER = 1 << 1,
  PL_TOUCH = 1 << 2,
  PL_KEYPAD = 1 << 3,
  PL_SEVEN_KEY = 1 << 4,  /* the 1U panel, with its LEDs */
  PL_TWELVE_KEY = 1 << 5, /* a 4x3 corner of the matrix */

  /* The command sets of character displays. */
  PL_ECONOMY = 1 << 6,
  PL_CLASSIC = 1 << 7,  /* that of the LK and VK series */
  PL_REVISED = 1 << 8,  /* the later additions to it: replies by I2C, and the baud codes */
  PL_BACKPACK = 1 << 9, /* Adafruit's */
  PL_GENERIC = 1 << 10, /* only what every Arduino sketch understands */

  PL_LCD = 1 << 11,
  PL_OLED = 1 << 12,
  PL_VFD = 1 << 13,
  PL_DIMMABLE = 1 << 14, /* brightness runs from 0 to 255 */
  PL_COLOR = 1 << 15,    /* a red, green and blue backlight */

  PL_REMEMBERS = 1 << 16,
  PL_WRITE_ONLY = 1 << 17, /* it answers nothing, and a question may leave marks on its screen */
  PL_NAMED_ONLY = 1 << 18, /* a variant that reports the module type of the plain product */
  PL_OLD_I2C_ADDRESS = 1 << 19,

  /* In a product, these give the default of a quirk. In a model, they follow the quirk. */
  PL_ZERO_IS_DIM = 1 << 20,
  PL_UNNUMBERED_OUTPUT = 1 << 21,
  PL_REVERSED_OUTPUTS = 1 << 22,

  /* Only a model has these. They follow from its product's numbers. */
  PL_OUTPUTS = 1 << 23,
  PL_FOUR_ROWS = 1 << 24,
} pl_feature;

/* What a product's row rests on, from the best to the weakest. The names end with NULL. */
typedef enum pl_evidence {
  PL_EVIDENCE_MANUAL,
  PL_EVIDENCE_SOURCE, /* of its firmware */
  PL_EVIDENCE_EXCERPTS,
  PL_EVIDENCE_DRIVER,
  PL_EVIDENCE_PART_NUMBER,
} pl_evidence;
extern const char *const pl_evidence_names[];

enum { PL_CELL_WIDTH = 5, PL_CELL_HEIGHT = 8, PL_CUSTOM_CHARACTERS = 8 };
enum { PL_MOST_KEYS = 25, PL_SCRATCHPAD_SIZE = 256 };

/* The largest character display, in cells, and the largest graphic one, in pixels. */
enum { PL_MOST_COLUMNS = 40, PL_MOST_ROWS = 4, PL_MOST_CELLS = PL_MOST_COLUMNS * PL_MOST_ROWS };
enum { PL_MOST_WIDTH = 240, PL_MOST_HEIGHT = 128 };
enum { PL_FEWEST_COLUMNS = 8, PL_FEWEST_ROWS = 1 };
enum { PL_MOST_BACKPACK_COLUMNS = 20, PL_NAME_SIZE = 24 };

enum { PL_MOST_PRODUCT_OUTPUTS = 8, PL_PANEL_LEDS = 3 };

enum { PL_HIGHEST_FILE_ID = 1023, PL_HIGHEST_LEGACY_FILE_ID = 127 };

/* An LED's colour, as set_led takes it; both make yellow. The names end with NULL. */
enum { PL_LED_GREEN = 1, PL_LED_RED = 2 };
extern const char *const pl_led_color_names[];

typedef struct pl_product {
  const char *name;
  uint8_t module_type;
  uint8_t width, height; /* pixels, or cells on a character display */
  uint8_t outputs;
  unsigned features;
  pl_evidence evidence;
} pl_product;

/* As 0xRRGGBB, for pictures. */
typedef struct pl_colors {
  uint32_t ink, paper;
} pl_colors;

/* A plain value: copy it freely. */
typedef struct pl_model {
  const pl_product *product;
  char name[PL_NAME_SIZE]; /* the product's, with the size that was given for a write-only one */
  unsigned features;       /* the product's, as changed by the firmware and the quirks */
  int firmware;            /* as the display reports it: 0x86 is 8.6 */
  int width, height;
  int outputs, leds;
  int key_grid;    /* keys sit in a square this wide, and their codes run from 'A' */
  int i2c_address; /* the factory's 8-bit write address */
  int baud;        /* the factory's rate */
  int buffer;      /* bytes the display can hold unprocessed */
  size_t storage;  /* bytes of filesystem */
  pl_colors colors;
  int quirks[PL_QUIRK_COUNT];
  uint64_t given_quirks; /* a bit for each that the user set */
} pl_model;

extern const pl_product pl_products[];
extern const size_t pl_product_count;

/* Fills in the model for a part number as printed on the label, in any case and with any suffixes.
 * A write-only product's name may have any size in place of its row's. A `firmware` of 0 means the
 * newest. */
bool pl_model_from_name(pl_model *model, const char *part_number, int firmware, pl_error *error);

/* Fills in the model from the display's own answers. Fails, saying what to do, for an unknown type
 * and for one that several products share. */
bool pl_model_from_answers(pl_model *model, int module_type, int firmware, pl_error *error);

/* Whether a display that reports `module_type` could be this model, whatever its connector. */
bool pl_model_matches(const pl_model *model, int module_type);

/* Whether a display that reports `module_type` is known to have this model's baud codes. */
bool pl_model_shares_baud_codes(const pl_model *model, int module_type);

/* Changes the firmware and all that follows from it, keeping colours and quirks. */
void pl_model_set_firmware(pl_model *model, int firmware);

bool pl_model_set_quirk(pl_model *model, const char *name, int value, pl_error *error);

/* Sets the quirks that the user set in `source`. The others keep this model's own defaults. */
void pl_model_copy_quirks(pl_model *model, const pl_model *source);

/* Reads "8.6" as 0x86. */
bool pl_firmware_parse(const char *text, int *firmware, pl_error *error);

/* The name of the key at `index` in the grid ("up", "A"), or NULL where there is none. */
const char *pl_model_key_name(const pl_model *model, int index);

static inline bool pl_model_has(const pl_model *model, unsigned features) {
  return (model->features & features) == features;
}

static inline bool pl_model_has_echo(const pl_model *model) {
  return pl_model_has(model, PL_GRAPHIC) && model->firmware >= 0x83;
}

/* The bytes of its buffer that commands may fill. The link keeps the rest for its acknowledgements,
 * which are longer by echo. */
static inline int pl_model_command_room(const pl_model *model) {
  enum { ECHO_RESERVE = 32, QUERY_RESERVE = 12 };
  return model->buffer - (pl_model_has_echo(model) ? ECHO_RESERVE : QUERY_RESERVE);
}

/* Legacy firmware has one-byte ids, 16 KB of storage and no scripts. */
static inline bool pl_model_is_legacy(const pl_model *model) {
  return pl_model_has(model, PL_GRAPHIC) && model->firmware < 0x81;
}

/* The places in the key grid, which is also the length of a list of key codes. */
static inline int pl_model_key_places(const pl_model *model) {
  return model->key_grid * model->key_grid;
}

/* Each LED is a pair of outputs. This is the colour that the first of the pair lights. */
static inline int pl_model_first_led_color(const pl_model *model) {
  bool green = pl_model_has(model, PL_CHARACTER) && model->quirks[PL_QUIRK_ODD_OUTPUTS_GREEN];
  return green ? PL_LED_GREEN : PL_LED_RED;
}

/* Converts between set_vfd_brightness's argument and a step from 0 (dim) to 3, either way. */
static inline int pl_model_vfd_level(const pl_model *model, int step) {
  enum { BRIGHTEST = 3 };
  return pl_model_has(model, PL_ZERO_IS_DIM) ? step : BRIGHTEST - step;
}

#endif
