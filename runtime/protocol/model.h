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
  PL_OUTPUTS = 1 << 4,
  PL_SEVEN_KEY = 1 << 5, /* the 1U panel: LEDs, a lit keypad and the 1-Wire bridge */
  PL_ECONOMY = 1 << 6,
  PL_CLASSIC = 1 << 7, /* the VK204-25's older command set */
  PL_FOUR_ROWS = 1 << 8,
  PL_LCD = 1 << 9,
  PL_OLED = 1 << 10,
  PL_VFD = 1 << 11,
  PL_DIMMABLE = 1 << 12, /* brightness runs from 0 to 255 */
} pl_feature;

enum { PL_CELL_WIDTH = 5, PL_CELL_HEIGHT = 8, PL_CUSTOM_CHARACTERS = 8 };
enum { PL_MOST_KEYS = 25, PL_SCRATCHPAD_SIZE = 256 };

/* The largest character display, in cells, and the largest graphic one, in pixels. */
enum { PL_MOST_COLUMNS = 40, PL_MOST_ROWS = 4, PL_MOST_CELLS = PL_MOST_COLUMNS * PL_MOST_ROWS };
enum { PL_MOST_WIDTH = 240, PL_MOST_HEIGHT = 128 };

enum { PL_HIGHEST_FILE_ID = 1023, PL_HIGHEST_LEGACY_FILE_ID = 127 };

/* An LED's colour, as set_led takes it; both make yellow. The names end with NULL. */
enum { PL_LED_GREEN = 1, PL_LED_RED = 2 };
extern const char *const pl_led_color_names[];

typedef struct pl_product {
  const char *name;
  uint8_t module_type;
  uint8_t width, height; /* pixels, or cells on a character display */
  uint8_t outputs;
  uint8_t key_grid;    /* keys sit in a square this wide, and their codes run from 'A' */
  uint8_t i2c_address; /* the factory's 8-bit write address */
  unsigned features;
} pl_product;

/* As 0xRRGGBB, for pictures. */
typedef struct pl_colors {
  uint32_t ink, paper;
} pl_colors;

/* A plain value: copy it freely. */
typedef struct pl_model {
  const pl_product *product;
  unsigned features; /* the product's, less what this firmware lacks */
  int firmware;      /* as the display reports it: 0x86 is 8.6 */
  int width, height;
  int outputs, leds;
  int buffer;     /* bytes the display can hold unprocessed */
  size_t storage; /* bytes of filesystem */
  pl_colors colors;
  int quirks[PL_QUIRK_COUNT];
} pl_model;

extern const pl_product pl_products[];
extern const size_t pl_product_count;

/* Fills in the model for a part number as printed on the label, in any case and with any suffixes.
 * A `firmware` of 0 means the newest. */
bool pl_model_from_name(pl_model *model, const char *part_number, int firmware, pl_error *error);

/* Fills in the model from the display's own answers. Fails, saying what to do, for an unknown type
 * and for the Economy series, which does not report its size. */
bool pl_model_from_answers(pl_model *model, int module_type, int firmware, pl_error *error);

/* Whether a display that reports `module_type` could be this model, whatever its connector. */
bool pl_model_matches(const pl_model *model, int module_type);

/* Changes the firmware and all that follows from it, keeping colours and quirks. */
void pl_model_set_firmware(pl_model *model, int firmware);

bool pl_model_set_quirk(pl_model *model, const char *name, int value, pl_error *error);

/* Reads "8.6" as 0x86. */
bool pl_firmware_parse(const char *text, int *firmware, pl_error *error);

/* The name of the key at `index` in the grid ("up", "A"), or NULL where there is none. */
const char *pl_model_key_name(const pl_model *model, int index);

static inline bool pl_model_has(const pl_model *model, unsigned features) {
  return (model->features & features) == features;
}

/* Legacy firmware has one-byte ids, 16 KB of storage and no scripts. */
static inline bool pl_model_is_legacy(const pl_model *model) {
  return pl_model_has(model, PL_GRAPHIC) && model->firmware < 0x81;
}

/* The places in the key grid, which is also the length of a list of key codes. */
static inline int pl_model_key_places(const pl_model *model) {
  return model->product->key_grid * model->product->key_grid;
}

#endif
