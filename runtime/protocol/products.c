/* Turns products.def into the array pl_products, and refuses to build a row that does not fit. */
#include "base/common.h"
#include "protocol/model.h"

enum {
  LCD = PL_LCD | PL_DIMMABLE,
  OLED = PL_OLED | PL_DIMMABLE,
  VFD = PL_VFD,

  GRAPHIC = PL_GRAPHIC | PL_REMEMBERS | LCD,
  GLT = GRAPHIC | PL_TOUCH,
  GLK = GRAPHIC | PL_KEYPAD,
  GLK_PANEL = GLK | PL_SEVEN_KEY | PL_COLOR,

  CLASSIC = PL_CHARACTER | PL_CLASSIC,
  FIRST_VK = CLASSIC | PL_KEYPAD | VFD | PL_OLD_I2C_ADDRESS,
  VK = CLASSIC | PL_REMEMBERS | PL_KEYPAD | VFD,
  LK = CLASSIC | PL_REMEMBERS | PL_KEYPAD | LCD,
  OK = CLASSIC | PL_REMEMBERS | PL_KEYPAD | OLED,
  LK_PANEL = LK | PL_SEVEN_KEY,
  KEYLESS = CLASSIC | PL_REMEMBERS | PL_UNNUMBERED_OUTPUT,
  ECONOMY = PL_CHARACTER | PL_ECONOMY | PL_REMEMBERS,
  BACKPACK = PL_CHARACTER | PL_WRITE_ONLY | PL_BACKPACK | PL_COLOR | LCD,
  GENERIC = PL_CHARACTER | PL_WRITE_ONLY | PL_GENERIC,

  REVISED = PL_REVISED | PL_NAMED_ONLY,
  COLOR = PL_COLOR | PL_NAMED_ONLY,
  ZERO_IS_DIM = PL_ZERO_IS_DIM,
  TWELVE_KEY = PL_TWELVE_KEY,
};

/* clang-format off */
#define ECONOMY_SIZES(prefix, type, screen)                   \
  ROW(prefix "162", type, 16, 2, 3, ECONOMY | (screen), MANUAL) \
  ROW(prefix "164", type, 16, 4, 3, ECONOMY | (screen), MANUAL) \
  ROW(prefix "202", type, 20, 2, 3, ECONOMY | (screen), MANUAL) \
  ROW(prefix "204", type, 20, 4, 3, ECONOMY | (screen), MANUAL) \
  ROW(prefix "242", type, 24, 2, 3, ECONOMY | (screen), MANUAL)

#define ECONOMY_ROWS(interface, type)        \
  ECONOMY_SIZES(interface "-AL", type, LCD)  \
  ECONOMY_SIZES(interface "-AO", type, OLED) \
  ECONOMY_SIZES(interface "-AV", type, VFD)

#define IS_GRAPHIC(features) (((features) & PL_GRAPHIC) != 0)

#define ROW(name, type, width, height, outputs, features, evidence)                            \
  _Static_assert((width) <= (IS_GRAPHIC(features) ? PL_MOST_WIDTH : PL_MOST_COLUMNS),          \
                 name " is wider than the limit in model.h");                                  \
  _Static_assert((height) <= (IS_GRAPHIC(features) ? PL_MOST_HEIGHT : PL_MOST_ROWS),           \
                 name " is taller than the limit in model.h");                                 \
  _Static_assert((width) >= PL_FEWEST_COLUMNS && (height) >= PL_FEWEST_ROWS,                   \
                 name " is smaller than the limit in model.h");                                \
  _Static_assert(!IS_GRAPHIC(features) || (width) * (height) % 8 == 0,                         \
                 name " must have a whole number of bytes of pixels");                         \
  _Static_assert(sizeof(name) <= PL_NAME_SIZE, name " is too long a name");                    \
  _Static_assert((outputs) <= PL_MOST_PRODUCT_OUTPUTS, name " has too many outputs");          \
  _Static_assert(!((features) & PL_SEVEN_KEY) || (outputs) == 2 * PL_PANEL_LEDS,               \
                 name " needs two outputs for each LED");                                      \
  _Static_assert(((type) == 0) == (((features) & PL_WRITE_ONLY) != 0) && (type) < 254,         \
                 name " needs a module type below 254, unless it is write-only");
#include "protocol/products.def"
#undef ROW

#define ROW(name, type, width, height, outputs, features, evidence) \
  {name, type, width, height, outputs, features, PL_EVIDENCE_##evidence},
/* clang-format on */

const pl_product pl_products[] = {
#include "protocol/products.def"
};

const size_t pl_product_count = PL_COUNT(pl_products);
