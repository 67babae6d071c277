#include "protocol/command.h"

#include "protocol/files.h"

#include <string.h>

static bool fits_product(const pl_command *command, unsigned features) {
  return (features & command->needs) == command->needs ||
         (command->or_needs && (features & command->or_needs) == command->or_needs);
}

bool pl_command_fits(const pl_command *command, const pl_model *model) {
  if (!fits_product(command, model->features)) return false;
  if (!pl_model_has(model, PL_GRAPHIC)) return true;
  return model->firmware >= command->since &&
         (!command->before || model->firmware < command->before);
}

const pl_command *pl_command_for(const pl_model *model, pl_command_id id) {
  /* Ids rise through the table, and no form comes earlier than its id. */
  for (size_t i = id; i < pl_command_forms && pl_commands[i].id <= id; i++)
    if (pl_commands[i].id == id && pl_command_fits(&pl_commands[i], model)) return &pl_commands[i];
  return NULL;
}

const pl_command *pl_command_named(const pl_model *model, const char *name, pl_error *error) {
  const pl_command *oldest = NULL;
  for (size_t i = 0; i < pl_command_forms; i++) {
    if (strcmp(pl_commands[i].name, name) != 0) continue;
    oldest = &pl_commands[i];
    if (pl_command_fits(oldest, model)) return oldest;
  }
  if (!oldest) {
    pl_fail(error, "there is no command '%.60s'", name);
    return NULL;
  }

  pl_fail(error, "%s: the %s does not have this command", name, model->product->name);
  if (!fits_product(oldest, model->product->features)) return NULL;
  pl_error_add(error, " in firmware %x.%x", model->firmware >> 4, model->firmware & 15);
  if (model->firmware < oldest->since)
    pl_error_add(error, "; it needs %x.%x or later", oldest->since >> 4, oldest->since & 15);
  else if (oldest->before)
    pl_error_add(error, "; it was removed in %x.%x", oldest->before >> 4, oldest->before & 15);
  return NULL;
}

size_t pl_command_opcode_size(const pl_command *command) {
  return strnlen((const char *)command->opcode, PL_LONGEST_OPCODE);
}

int pl_command_parameter_count(const pl_command *command) {
  int count = 0;
  while (command->parameters[count].name) count++;
  return count;
}

pl_shape pl_parameter_shape(const pl_parameter *parameter, const pl_model *model) {
  int32_t lowest = parameter->lowest, highest = parameter->highest;
  int32_t storage = (int32_t)model->storage, places = pl_model_key_places(model);
  bool legacy = pl_model_is_legacy(model);

  switch (parameter->type) {
  case PL_BYTE: return (pl_shape){1, lowest, highest};
  case PL_SHORT:
  case PL_SIGNED_SHORT:
  case PL_DIVISOR:
  case PL_COUNTED: return (pl_shape){2, lowest, highest};
  case PL_INTEGER: return (pl_shape){4, lowest, highest};
  case PL_X: return (pl_shape){1, 0, model->width - 1};
  case PL_Y: return (pl_shape){1, 0, model->height - 1};
  case PL_COLUMN: return (pl_shape){1, 1, model->width};
  case PL_ROW: return (pl_shape){1, 1, model->height};
  case PL_DIGIT_COLUMN: return (pl_shape){1, 1, model->width - 2};
  case PL_BAR_WIDTH: return (pl_shape){1, 0, model->width * PL_CELL_WIDTH};
  case PL_BAR_HEIGHT: return (pl_shape){1, 0, model->height * PL_CELL_HEIGHT};
  case PL_BAR_ID: return (pl_shape){1, 0, model->firmware >= 0x83 ? 255 : 15};
  case PL_MINUTES:
    return (pl_shape){1, 0, legacy ? 90 : pl_model_has(model, PL_CLASSIC) ? 100 : 255};
  case PL_OUTPUT: return (pl_shape){1, 1, model->outputs};
  case PL_KEY_PLACE: return (pl_shape){1, 0, model->product->key_grid};
  case PL_FONT_ID:
    if (model->firmware >= 0x85) return (pl_shape){2, 0, PL_HIGHEST_FILE_ID};
    return (pl_shape){1, 0, legacy ? PL_HIGHEST_LEGACY_FILE_ID : UINT8_MAX};
  case PL_FILE_ID:
    if (legacy) return (pl_shape){1, 0, PL_HIGHEST_LEGACY_FILE_ID};
    return (pl_shape){2, 0, PL_HIGHEST_FILE_ID};
  case PL_FILE_KIND:
    return (pl_shape){1, 0, model->firmware >= 0x83 ? PL_FILE_KINDS - 1 : PL_FILE_BITMAP};
  case PL_TEXT:
  case PL_SCREEN: return (pl_shape){0, 0, highest};
  case PL_FIXED: return (pl_shape){0, highest, highest};
  case PL_KEY_CODES: return (pl_shape){0, places, places};
  case PL_BITMAP: return (pl_shape){0, 2, 2 + (255 * 255 + 7) / 8};
  case PL_BITS: return (pl_shape){0, 0, 32};
  case PL_FILE: return (pl_shape){legacy ? 2 : 4, 1, storage};
  case PL_IMAGE: return (pl_shape){4, 1, storage};
  }
  return (pl_shape){0};
}
