#include "protocol/model.h"

#include "base/common.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

enum { NEWEST_GRAPHIC = 0x86, NEWEST_CHARACTER = 0x50, OTHER_MOU_TYPE = 81 };

const char *const pl_led_color_names[] = {"off", "green", "red", "yellow", NULL};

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
  /* The Economy series reads WB the other way round: white glass, blue-grey text. */
  if (product->features & PL_ECONOMY && has_suffix(suffixes, "WB"))
    return (pl_colors){0x2A3A66, 0xE4EAF0};
  for (size_t i = 0; i < PL_COUNT(palettes); i++)
    if (has_suffix(suffixes, palettes[i].suffix)) return palettes[i].colors;
  if (product->features & PL_VFD) return (pl_colors){0x62F5D8, 0x061012};
  if (product->features & PL_OLED) return (pl_colors){0xFFE040, 0x040404};
  return palettes[0].colors;
}

void pl_model_set_firmware(pl_model *model, int firmware) {
  const pl_product *product = model->product;
  bool graphic = product->features & PL_GRAPHIC;
  model->firmware = firmware ? firmware : graphic ? NEWEST_GRAPHIC : NEWEST_CHARACTER;
  model->features = product->features;
  if (model->features & PL_TOUCH && model->firmware < 0x80) model->features &= ~PL_OUTPUTS;
  model->outputs = model->features & PL_OUTPUTS ? product->outputs : 0;
  model->buffer = graphic && model->firmware >= 0x83 ? 256 : 128;
  model->storage = !graphic ? 0 : pl_model_is_legacy(model) ? 16 * 1024 : 256 * 1024;
}

static void describe(pl_model *model, const pl_product *product, int firmware,
                     const char *suffixes) {
  *model = (pl_model){
      .product = product,
      .width = product->width,
      .height = product->height,
      .leds = product->features & PL_SEVEN_KEY ? 3 : 0,
      .colors = choose_colors(product, suffixes),
  };
  for (int i = 0; i < PL_QUIRK_COUNT; i++) model->quirks[i] = pl_quirks[i].initial;
  pl_model_set_firmware(model, firmware);
}

/* What follows the product's name in a part number, or NULL if it is another product's. Labels and
 * catalogues place their dashes differently, so those do not count. */
static const char *after_name(const char *part_number, const char *name) {
  for (; *name; name++) {
    if (*name == '-') continue;
    while (*part_number == '-' || *part_number == ' ') part_number++;
    if (toupper((unsigned char)*part_number++) != *name) return NULL;
  }
  return isdigit((unsigned char)*part_number) ? NULL : part_number;
}

bool pl_model_from_name(pl_model *model, const char *part_number, int firmware, pl_error *error) {
  const pl_product *best = NULL;
  const char *suffixes = NULL;
  for (size_t i = 0; i < pl_product_count; i++) {
    const char *rest = after_name(part_number, pl_products[i].name);
    if (rest && (!best || rest > suffixes)) {
      best = &pl_products[i];
      suffixes = rest;
    }
  }
  if (!best)
    return pl_fail(error,
                   "unknown model '%.60s'; give the part number on the label: GLT240128, "
                   "GLK240128-25, GLK19264A-7T-1U, VK204-25, or an Economy one such as MOS-AL162 "
                   "(MOS, MOI or MOU; AL, AO or AV; 162, 164, 202, 204 or 242)",
                   part_number);
  describe(model, best, firmware, suffixes);
  return true;
}

static const pl_product *product_of_type(int module_type) {
  if (module_type == OTHER_MOU_TYPE) return &pl_products[pl_product_count - 1];
  for (size_t i = 0; i < pl_product_count; i++)
    if (pl_products[i].module_type == module_type) return &pl_products[i];
  return NULL;
}

bool pl_model_from_answers(pl_model *model, int module_type, int firmware, pl_error *error) {
  const pl_product *product = product_of_type(module_type);
  if (!product)
    return pl_fail(error,
                   "the display reports module type %d, which Perilune does not know; check the "
                   "baud rate, or name a compatible model with --model",
                   module_type);
  if (product->features & PL_ECONOMY)
    return pl_fail(error,
                   "this is an Economy series display (%.3s), which does not report its size; give "
                   "the part number on its label, as in --model %.3s-AL204",
                   product->name, product->name);
  describe(model, product, firmware, "");
  return true;
}

bool pl_model_matches(const pl_model *model, int module_type) {
  const pl_product *product = product_of_type(module_type);
  if (!product) return false;
  if (product->features & PL_ECONOMY) return pl_model_has(model, PL_ECONOMY);
  return product->features == model->product->features;
}

bool pl_model_set_quirk(pl_model *model, const char *name, int value, pl_error *error) {
  for (int i = 0; i < PL_QUIRK_COUNT; i++) {
    if (strcmp(name, pl_quirks[i].name) != 0) continue;
    if (value >= 0 && value <= pl_quirks[i].highest) {
      model->quirks[i] = value;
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
  return pl_model_has(model, PL_SEVEN_KEY) ? seven[index] : letters[index];
}
