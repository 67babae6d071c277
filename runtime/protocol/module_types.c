/* From the module type that a display reports to its product. The vendor has reused some types, so
 * one type may have several owners. */
#include "base/common.h"
#include "protocol/model.h"

#include <string.h>

/* Types that some units report in place of the one in their product's row. */
static const struct {
  uint8_t module_type;
  const char *name;
} second_types[] = {
    {3, "LCD2021"},    {50, "MOS-AV162"}, {62, "MOS-AL162"}, {63, "MOS-AL202"},
    {64, "MOS-AV202"}, {68, "MOS-AL204"}, {69, "MOS-AV204"},
};

/* The vendor's list of 2021 gives the MOU another type than its manual does. */
enum { MOU_TYPE = 83, OTHER_MOU_TYPE = 81 };

/* Products that have no row, with the row that is most like each. */
static const struct {
  uint8_t module_type;
  const char *name, *nearest;
} unsupported[] = {
    {16, "GLC12232", "GLK12232-25"},
    {17, "GLC12864", "GLK12232-25"},
    {18, "GLC128128", "GLK12232-25"},
    {19, "GLC24064", "GLK24064-25"},
    {20, "GLK12864-25", "GLK12232-25"},
    {23, "DevDevil LK202-25", "LK202-25"},
    {24, "DevDevil VK202-25", "VK202-25"},
    {25, "DevDevil LK204-25", "LK204-25"},
    {26, "DevDevil VK204-25", "VK204-25"},
    {27, "VK246-25", "VK204-25"},
    {28, "VK246-25-USB", "VK204-25-USB"},
    {29, "VK246-25-422", "VK204-25-422"},
    {33, "GLK128128-25", "GLK12232-25"},
    {82, "XBoard-S", "MOS-AL204"},
    {84, "XBoard-U", "MOU-AL204"},
    {104, "GTK240128-25", "GLK240128-25"},
    {120, "GLT320240", "GLT240128"},
    {121, "GLT320240-USB", "GLT240128-USB"},
    {124, "GLT480282", "GLT240128"},
    {125, "GOK12232A-25-SM", "GLK12232-25-SM"},
    {126, "GOK12864-16", "GLK12232-16"},
    {127, "GOK25664-16", "GLK24064-16-1U"},
    {128, "GOK12832A-25-SM-USB", "GLK12232-25-SM-USB"},
    {129, "GOK12832A-25-SM", "GLK12232-25-SM"},
};

static int usual_type(int module_type) {
  return module_type == OTHER_MOU_TYPE ? MOU_TYPE : module_type;
}

static bool may_report(const pl_product *product, int module_type) {
  if (product->features & (PL_WRITE_ONLY | PL_NAMED_ONLY)) return false;
  for (size_t i = 0; i < PL_COUNT(second_types); i++)
    if (second_types[i].module_type == module_type &&
        strcmp(second_types[i].name, product->name) == 0)
      return true;
  return product->module_type == usual_type(module_type);
}

/* The next product after `previous` that may report this type, or NULL. */
static const pl_product *next_owner(const pl_product *previous, int module_type) {
  for (const pl_product *product = previous ? previous + 1 : pl_products;
       product < pl_products + pl_product_count; product++)
    if (may_report(product, module_type)) return product;
  return NULL;
}

/* The place of this type in `unsupported`, or -1. */
static int find_unsupported(int module_type) {
  for (size_t i = 0; i < PL_COUNT(unsupported); i++)
    if (unsupported[i].module_type == module_type) return (int)i;
  return -1;
}

static void explain_unknown(int module_type, pl_error *error) {
  int place = find_unsupported(module_type);
  pl_fail(error, "the display reports module type %d, ", module_type);
  if (place >= 0)
    pl_error_add(error, "the %s, which has no profile; the nearest is --model %s",
                 unsupported[place].name, unsupported[place].nearest);
  else
    pl_error_add(error, "which Perilune does not know; check the baud rate, or give the nearest "
                        "profile: --model GENERIC-20x4 (with your size) for a character display, "
                        "or --model GLK24064-25 for a graphic one");
}

static void explain_several(const pl_product *first, int module_type, pl_error *error) {
  if (first->features & PL_ECONOMY && first->module_type == usual_type(module_type)) {
    pl_fail(error,
            "this is an Economy series display (%.3s), which does not report its size; give the "
            "part number on its label, as in --model %.3s-AL204",
            first->name, first->name);
    return;
  }
  pl_fail(error, "more than one product reports module type %d; read the label, and give",
          module_type);
  for (const pl_product *owner = first; owner; owner = next_owner(owner, module_type))
    pl_error_add(error, "%s --model %s", owner == first ? "" : " or", owner->name);
  int place = find_unsupported(module_type);
  if (place >= 0)
    pl_error_add(error, " or, for the %s, the nearest profile: --model %s", unsupported[place].name,
                 unsupported[place].nearest);
}

bool pl_model_from_answers(pl_model *model, int module_type, int firmware, pl_error *error) {
  const pl_product *owner = next_owner(NULL, module_type);
  if (!owner) {
    explain_unknown(module_type, error);
    return false;
  }
  if (next_owner(owner, module_type) || find_unsupported(module_type) >= 0) {
    explain_several(owner, module_type, error);
    return false;
  }
  return pl_model_from_name(model, owner->name, firmware, error);
}

/* Connectors and revisions aside. The Economy series reports neither its size nor its screen. */
static bool are_alike(const pl_product *a, const pl_product *b) {
  const unsigned defining =
      PL_GRAPHIC | PL_TOUCH | PL_KEYPAD | PL_SEVEN_KEY | PL_CLASSIC | PL_LCD | PL_OLED | PL_VFD;
  if (a->features & b->features & PL_ECONOMY) return true;
  return (a->features & defining) == (b->features & defining) && a->width == b->width &&
         a->height == b->height;
}

bool pl_model_matches(const pl_model *model, int module_type) {
  for (const pl_product *owner = NULL; (owner = next_owner(owner, module_type));)
    if (are_alike(owner, model->product)) return true;
  return false;
}

/* Graphic and character displays read the same codes as different rates. */
bool pl_model_shares_baud_codes(const pl_model *model, int module_type) {
  for (size_t i = 0; i < pl_product_count; i++) {
    const pl_product *product = &pl_products[i];
    if (product->module_type != module_type) continue;
    bool has_graphic_codes =
        product->features & PL_GRAPHIC && product->evidence == PL_EVIDENCE_MANUAL;
    if (has_graphic_codes) return pl_model_has(model, PL_GRAPHIC);
    if (product->features & PL_REVISED) return pl_model_has(model, PL_REVISED);
  }
  return false;
}
