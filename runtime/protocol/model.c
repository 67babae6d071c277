#include "protocol/model.h"

#include "base/common.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { NEWEST_GRAPHIC = 0x86, NEWEST_CHARACTER = 0x50 };

const char *const pl_led_color_names[] = {"off", "green", "red", "yellow", NULL};

const char *const pl_evidence_names[] = {"full manual", "firmware source", "parts of a manual",
                                         "driver",      "part number",     NULL};

static const struct {
  const char *suffix;
  pl_colors colors;
} palettes[] = {
    {"YX", {0x1E2B10, 0xA9C93A}}, {"YG", {0x1E2B10, 0xA9C93A}},  {"FGW", {0x16181C, 0xDDE4E8}},
    {"GW", {0x16181C, 0xDDE4E8}}, {"TCI", {0xF4F4F4, 0x0C0C12}}, {"BW", {0xEAF2FF, 0x1F3FD0}},
    {"WB", {0xEAF2FF, 0x1F3FD0}}, {"XR", {0xFF4030, 0x140606}},  {"XY", {0xC4E63C, 0x0C1006}},
    {"FA", {0xFFB020, 0x120C04}}, {"FB", {0x50A0FF, 0x060A14}},  {"FG", {0x50F060, 0x061206}},
    {"FW", {0xF4F4F4, 0x0C0C0E}}, {"OB", {0x58C0FF, 0x040404}},  {"OG", {0x50FF70, 0x040404}},
    {"OR", {0xFF4838, 0x040404}}, {"OW", {0xFFFFFF, 0x040404}},  {"OY", {0xFFE040, 0x040404}},
};

/* Whether one of the dash-separated words of `suffixes` is `word`. */
static bool has_suffix(const char *suffixes, const char *word) {
  size_t size = strlen(word);
  for (const char *at = strchr(suffixes, '-'); at; at = strchr(at + 1, '-'))
    if (strncasecmp(at + 1, word, size) == 0 && !isalnum((unsigned char)at[1 + size])) return true;
  return false;
}

static pl_colors choose_colors(const pl_product *product, const char *suffixes) {
  /* The Economy series reads WB the other way round: blue-grey text on white. */
  if (product->features & PL_ECONOMY && has_suffix(suffixes, "WB"))
    return (pl_colors){0x2A3A66, 0xE4EAF0};
  for (size_t i = 0; i < PL_COUNT(palettes); i++)
    if (has_suffix(suffixes, palettes[i].suffix)) return palettes[i].colors;
  if (product->features & PL_COLOR && product->features & PL_CHARACTER)
    return (pl_colors){0x16181C, 0xDDE4E8};
  if (product->features & PL_VFD) return (pl_colors){0x62F5D8, 0x061012};
  if (product->features & PL_OLED) return (pl_colors){0xFFE040, 0x040404};
  return palettes[0].colors;
}

/* Quirks that change which commands a model has, or their meaning. */
static const struct {
  pl_quirk_id quirk;
  pl_feature feature;
} quirk_features[] = {
    {PL_QUIRK_VFD_ZERO_IS_DIM, PL_ZERO_IS_DIM},
    {PL_QUIRK_OUTPUT_UNNUMBERED, PL_UNNUMBERED_OUTPUT},
    {PL_QUIRK_OUTPUTS_REVERSED, PL_REVERSED_OUTPUTS},
};

static int count_outputs(const pl_model *model) {
  int outputs = model->product->outputs;
  if (pl_model_has(model, PL_TOUCH) && model->firmware < 0x80) return 0;
  return pl_model_has(model, PL_UNNUMBERED_OUTPUT) ? pl_min(outputs, 1) : outputs;
}

/* Works out all that follows from the product, the firmware and the quirks. */
static void derive(pl_model *model) {
  model->features = model->product->features;
  for (size_t i = 0; i < PL_COUNT(quirk_features); i++) {
    model->features &= ~(unsigned)quirk_features[i].feature;
    if (model->quirks[quirk_features[i].quirk]) model->features |= quirk_features[i].feature;
  }
  model->outputs = count_outputs(model);
  if (model->outputs > 0) model->features |= PL_OUTPUTS;
  bool has_leds = pl_model_has(model, PL_SEVEN_KEY) && model->outputs == 2 * PL_PANEL_LEDS;
  model->leds = has_leds ? PL_PANEL_LEDS : 0;

  if (pl_model_has(model, PL_GRAPHIC)) {
    model->buffer = model->firmware >= 0x83 ? 256 : 128;
    model->storage = pl_model_is_legacy(model) ? 16 * 1024 : 256 * 1024;
  } else {
    model->buffer = 80;
    if (model->height == 4) model->features |= PL_FOUR_ROWS;
  }
}

void pl_model_set_firmware(pl_model *model, int firmware) {
  int newest = model->product->features & PL_GRAPHIC ? NEWEST_GRAPHIC : NEWEST_CHARACTER;
  model->firmware = firmware ? firmware : newest;
  derive(model);
}

static int key_grid_of(const pl_product *product) {
  if (product->features & PL_SEVEN_KEY) return 3;
  return product->features & PL_KEYPAD ? 5 : 0;
}

static void describe(pl_model *model, const pl_product *product, int firmware,
                     const char *suffixes) {
  *model = (pl_model){
      .product = product,
      .width = product->width,
      .height = product->height,
      .key_grid = key_grid_of(product),
      .i2c_address = product->features & PL_OLD_I2C_ADDRESS ? 0x5C : 0x50,
      .baud = product->features & PL_WRITE_ONLY ? 9600 : 19200,
      .colors = choose_colors(product, suffixes),
  };
  (void)snprintf(model->name, sizeof model->name, "%s", product->name);
  for (int i = 0; i < PL_QUIRK_COUNT; i++) model->quirks[i] = pl_quirks[i].initial;
  for (size_t i = 0; i < PL_COUNT(quirk_features); i++)
    if (product->features & quirk_features[i].feature) model->quirks[quirk_features[i].quirk] = 1;
  pl_model_set_firmware(model, firmware);
}

/* What follows the product's name in a part number, or NULL if it is another product's. Labels and
 * catalogues place their dashes differently, so those do not count. Nor does the letter of a
 * hardware revision after the size, as in GLK12232A-25 or GLK24064R-25-1U. */
static const char *after_name(const char *part_number, const char *name) {
  for (; *name; name++) {
    if (*name == '-') {
      bool is_revision = *part_number && strchr("AaRr", *part_number) && part_number[1] == '-';
      if (is_revision && isdigit((unsigned char)name[-1])) part_number++;
      continue;
    }
    while (*part_number == '-' || *part_number == ' ') part_number++;
    if (toupper((unsigned char)*part_number++) != toupper((unsigned char)*name)) return NULL;
  }
  return isdigit((unsigned char)*part_number) ? NULL : part_number;
}

/* The product with the longest name that begins the part number, or NULL. */
static const pl_product *find_product(const char *part_number, const char **suffixes) {
  const pl_product *best = NULL;
  for (size_t i = 0; i < pl_product_count; i++) {
    const char *rest = after_name(part_number, pl_products[i].name);
    if (rest && (!best || rest > *suffixes)) {
      best = &pl_products[i];
      *suffixes = rest;
    }
  }
  return best;
}

/* The word that names a variant, such as REV3, may come after other suffixes. */
static const pl_product *find_variant(const pl_product *plain, const char *suffixes) {
  size_t size = strlen(plain->name);
  for (size_t i = 0; i < pl_product_count; i++) {
    const pl_product *product = &pl_products[i];
    if (product->features & PL_NAMED_ONLY && strncmp(product->name, plain->name, size) == 0 &&
        product->name[size] == '-' && has_suffix(suffixes, product->name + size + 1))
      return product;
  }
  return plain;
}

/* The write-only product whose name, less its size, begins the part number, or NULL. */
static const pl_product *find_write_only(const char *part_number, const char **size_text) {
  for (size_t i = 0; i < pl_product_count; i++) {
    const pl_product *product = &pl_products[i];
    size_t size = strcspn(product->name, "-");
    if (product->features & PL_WRITE_ONLY && strncasecmp(part_number, product->name, size) == 0) {
      *size_text = part_number + size + strspn(part_number + size, "- ");
      return product;
    }
  }
  return NULL;
}

static bool describe_sized(pl_model *model, const pl_product *product, int firmware,
                           const char *size_text, pl_error *error) {
  int family = (int)strcspn(product->name, "-");
  int most_columns = product->features & PL_BACKPACK ? PL_MOST_BACKPACK_COLUMNS : PL_MOST_COLUMNS;
  char *rest;
  long columns = strtol(size_text, &rest, 10), rows = 0;
  if (*rest == 'x' || *rest == 'X') rows = strtol(rest + 1, &rest, 10);
  if (columns < PL_FEWEST_COLUMNS || columns > most_columns || rows < PL_FEWEST_ROWS ||
      rows > PL_MOST_ROWS)
    return pl_fail(error,
                   "the model %.*s needs a size, of %d to %d columns and %d to %d rows, as in %s",
                   family, product->name, PL_FEWEST_COLUMNS, most_columns, PL_FEWEST_ROWS,
                   PL_MOST_ROWS, product->name);
  describe(model, product, firmware, rest);
  model->width = (int)columns;
  model->height = (int)rows;
  (void)snprintf(model->name, sizeof model->name, "%.*s-%dx%d", family, product->name,
                 (uint8_t)columns, (uint8_t)rows);
  derive(model);
  return true;
}

bool pl_model_from_name(pl_model *model, const char *part_number, int firmware, pl_error *error) {
  const char *suffixes = NULL;
  const pl_product *best = find_write_only(part_number, &suffixes);
  if (best) return describe_sized(model, best, firmware, suffixes, error);
  best = find_product(part_number, &suffixes);
  /* An E in front means the same display in an external case. */
  if (!best && toupper((unsigned char)part_number[0]) == 'E')
    best = find_product(part_number + 1, &suffixes);
  if (!best)
    return pl_fail(error,
                   "unknown model '%.60s'; give the part number on the label, such as GLT240128, "
                   "GLK19264A-7T-1U, LK204-25, VK204-25 or MOS-AL162, or else ADAFRUIT-16x2 or "
                   "GENERIC-20x4 with your size; the manual's page on models lists them all",
                   part_number);
  describe(model, find_variant(best, suffixes), firmware, suffixes);
  return true;
}

static void give_quirk(pl_model *model, int quirk, int value) {
  _Static_assert(PL_QUIRK_COUNT <= 64, "given_quirks needs a bit for each quirk");
  model->quirks[quirk] = value;
  model->given_quirks |= (uint64_t)1 << quirk;
  derive(model);
}

void pl_model_copy_quirks(pl_model *model, const pl_model *source) {
  for (int i = 0; i < PL_QUIRK_COUNT; i++)
    if (source->given_quirks >> i & 1) give_quirk(model, i, source->quirks[i]);
}

bool pl_model_set_quirk(pl_model *model, const char *name, int value, pl_error *error) {
  for (int i = 0; i < PL_QUIRK_COUNT; i++) {
    if (strcmp(name, pl_quirks[i].name) != 0) continue;
    if (value >= 0 && value <= pl_quirks[i].highest) {
      give_quirk(model, i, value);
      return true;
    }
    if (pl_quirks[i].highest == 1) return pl_fail(error, "quirk %s must be yes or no", name);
    return pl_fail(error, "quirk %s must be 0 to %d", name, pl_quirks[i].highest);
  }
  pl_fail(error, "unknown quirk '%.40s'; there are", name);
  for (int i = 0; i < PL_QUIRK_COUNT; i++)
    pl_error_add(error, "%s %s", i ? "," : "", pl_quirks[i].name);
  return false;
}

bool pl_firmware_parse(const char *text, int *firmware, pl_error *error) {
  static const char digits[] = "0123456789abcdef";
  if (strlen(text) == 3 && text[1] == '.') {
    const char *major = strchr(digits + 1, tolower((unsigned char)text[0]));
    const char *minor = strchr(digits, tolower((unsigned char)text[2]));
    if (major && minor) {
      *firmware = (int)((major - digits) << 4 | (minor - digits));
      return true;
    }
  }
  return pl_fail(error, "firmware must be written like 8.6, not '%.20s'", text);
}

const char *pl_model_key_name(const pl_model *model, int index) {
  static const char *const seven[] = {"top_left", "up",          "right", "left", "enter",
                                      NULL,       "bottom_left", "down",  NULL};
  static const char letters[PL_MOST_KEYS][2] = {"A", "B", "C", "D", "E", "F", "G", "H", "I",
                                                "J", "K", "L", "M", "N", "O", "P", "Q", "R",
                                                "S", "T", "U", "V", "W", "X", "Y"};
  if (index < 0 || index >= pl_model_key_places(model)) return NULL;
  if (pl_model_has(model, PL_TWELVE_KEY) && (index % 5 >= 3 || index / 5 >= 4)) return NULL;
  return pl_model_has(model, PL_SEVEN_KEY) ? seven[index] : letters[index];
}
