#include "protocol/command.h"

#include "protocol/files.h"

#include <string.h>

static bool fits_features(const pl_command *command, unsigned features) {
  if (features & command->unless) return false;
  for (int i = 0; i < PL_MOST_FAMILIES && command->needs[i]; i++)
    if ((features & command->needs[i]) == command->needs[i]) return true;
  return !command->needs[0];
}

/* A wrong guess at a command that saves does lasting harm, and at a baud rate it puts the display
 * out of reach. Graphic displays share their firmware, so there only the rates are in doubt. */
static bool is_risky_guess(const pl_command *command, const pl_model *model) {
  pl_evidence evidence = model->product->evidence;
  if (pl_model_has(model, PL_CHARACTER))
    return command->saves == PL_SAVES_ALWAYS && evidence == PL_EVIDENCE_PART_NUMBER;
  return pl_command_sets_baud(command) && evidence != PL_EVIDENCE_MANUAL;
}

bool pl_command_fits(const pl_command *command, const pl_model *model) {
  if (!fits_features(command, model->features) || is_risky_guess(command, model)) return false;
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

bool pl_command_always_saves(const pl_model *model, pl_command_id id) {
  const pl_command *command = pl_command_for(model, id);
  return command && command->saves == PL_SAVES_ALWAYS;
}

const pl_command *pl_command_named(const pl_model *model, const char *name, pl_error *error) {
  unsigned features = model->features | (model->product->outputs ? PL_OUTPUTS : 0);
  const pl_command *oldest = NULL; /* of the forms that the product has in some firmware */
  bool exists = false;
  for (size_t i = 0; i < pl_command_forms; i++) {
    if (strcmp(pl_commands[i].name, name) != 0) continue;
    if (pl_command_fits(&pl_commands[i], model)) return &pl_commands[i];
    exists = true;
    if (fits_features(&pl_commands[i], features)) oldest = &pl_commands[i];
  }
  if (!exists) {
    pl_fail(error, "there is no command '%.60s'", name);
    return NULL;
  }

  if (oldest && is_risky_guess(oldest, model)) {
    pl_fail(error, "%s: no manual confirms this command on the %s, and it would save a setting",
            name, model->name);
    return NULL;
  }
  pl_fail(error, "%s: the %s does not have this command", name, model->name);
  if (!oldest) return NULL;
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
    if (legacy) return (pl_shape){1, 0, 90};
    return (pl_shape){1, 0, pl_model_has(model, PL_CLASSIC) ? 100 : 255};
  case PL_OUTPUT:
    return (pl_shape){pl_model_has(model, PL_UNNUMBERED_OUTPUT) ? 0 : 1, 1, model->outputs};
  case PL_KEY_PLACE: return (pl_shape){1, 0, model->key_grid};
  case PL_FONT_ID:
    if (model->firmware >= 0x85) return (pl_shape){2, 0, PL_HIGHEST_FILE_ID};
    return (pl_shape){1, 0, legacy ? PL_HIGHEST_LEGACY_FILE_ID : UINT8_MAX};
  case PL_FILE_ID:
    if (legacy) return (pl_shape){1, 0, PL_HIGHEST_LEGACY_FILE_ID};
    return (pl_shape){2, 0, PL_HIGHEST_FILE_ID};
  case PL_FILE_KIND:
    return (pl_shape){1, 0, model->firmware >= 0x83 ? PL_FILE_KINDS - 1 : PL_FILE_BITMAP};
  case PL_TEXT: return (pl_shape){0, 0, highest};
  case PL_SCREEN:
    if (pl_model_has(model, PL_BACKPACK)) highest = model->width * model->height;
    return (pl_shape){0, 0, highest};
  case PL_FIXED: return (pl_shape){0, highest, highest};
  case PL_KEY_CODES: return (pl_shape){0, places, places};
  case PL_BITMAP: return (pl_shape){0, 2, 2 + (255 * 255 + 7) / 8};
  case PL_BITS: return (pl_shape){0, 0, 32};
  case PL_FILE: return (pl_shape){legacy ? 2 : 4, 1, storage};
  case PL_IMAGE: return (pl_shape){4, 1, storage};
  }
  return (pl_shape){0};
}
