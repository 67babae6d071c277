#include "base/common.h"
#include "protocol/model.h"

enum {
  GLASS = PL_GRAPHIC | PL_OUTPUTS | PL_LCD | PL_DIMMABLE,
  GLT = GLASS | PL_TOUCH,
  GLK = GLASS | PL_KEYPAD,
  PANEL = GLK | PL_SEVEN_KEY,
  VK = PL_CHARACTER | PL_CLASSIC | PL_KEYPAD | PL_OUTPUTS | PL_FOUR_ROWS | PL_VFD,
  X_BOARD = PL_CHARACTER | PL_ECONOMY | PL_OUTPUTS,
};

/* clang-format off */
#define ECONOMY_SIZES(prefix, type, glass)                                 \
  {prefix "162", type, 16, 2, 3, 0, 0x50, X_BOARD | (glass)},                \
  {prefix "164", type, 16, 4, 3, 0, 0x50, X_BOARD | (glass) | PL_FOUR_ROWS}, \
  {prefix "202", type, 20, 2, 3, 0, 0x50, X_BOARD | (glass)},                \
  {prefix "204", type, 20, 4, 3, 0, 0x50, X_BOARD | (glass) | PL_FOUR_ROWS}, \
  {prefix "242", type, 24, 2, 3, 0, 0x50, X_BOARD | (glass)}

#define ECONOMY(interface, type)                               \
  ECONOMY_SIZES(interface "-AL", type, PL_LCD | PL_DIMMABLE),  \
  ECONOMY_SIZES(interface "-AO", type, PL_OLED | PL_DIMMABLE), \
  ECONOMY_SIZES(interface "-AV", type, PL_VFD)

/* The first is the model that is emulated when none is named. */
const pl_product pl_products[] = {
  /* name               type  width height outputs keys I2C  features */
  {"GLT240128",           122, 240, 128, 6, 0, 0x50, GLT},
  {"GLT240128-USB",       123, 240, 128, 6, 0, 0x50, GLT},
  {"GLT240128-422",       112, 240, 128, 6, 0, 0x50, GLT},
  {"GLK240128-25",        114, 240, 128, 6, 5, 0x50, GLK},
  {"GLK240128-25-USB",    108, 240, 128, 6, 5, 0x50, GLK},
  {"GLK240128-25-422",    111, 240, 128, 6, 5, 0x50, GLK},
  {"GLK19264A-7T-1U",      42, 192,  64, 6, 3, 0x50, PANEL},
  {"GLK19264A-7T-1U-USB",  39, 192,  64, 6, 3, 0x50, PANEL},
  {"GLK19264A-7T-1U-422",  30, 192,  64, 6, 3, 0x50, PANEL},
  {"VK204-25",             15,  20,   4, 6, 5, 0x5C, VK},
  {"VK204-25-USB",         88,  20,   4, 6, 5, 0x5C, VK},
  ECONOMY("MOS", 79),
  ECONOMY("MOI", 80),
  ECONOMY("MOU", 83),
};
/* clang-format on */

const size_t pl_product_count = PL_COUNT(pl_products);
