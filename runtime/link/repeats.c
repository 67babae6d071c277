/* Adafruit's backpack saves its modes and its backlight whenever they are sent. Callers repeat
 * those freely, to fix a lost byte, so the link drops a repeat of what is saved already. */
#include "link/internal.h"

#include <string.h>

enum { NOT_A_SETTING = -1 };

static int setting_of(const pl_link *link, const pl_command *command) {
  if (!pl_model_has(&link->model, PL_BACKPACK)) return NOT_A_SETTING;
  switch (command->id) {
  case PL_CMD_AUTO_SCROLL_ON:
  case PL_CMD_AUTO_SCROLL_OFF: return PL_SAVED_SCROLL;
  case PL_CMD_SET_BRIGHTNESS:
  case PL_CMD_SAVE_BRIGHTNESS: return PL_SAVED_BRIGHTNESS;
  case PL_CMD_SET_CONTRAST:
  case PL_CMD_SAVE_CONTRAST: return PL_SAVED_CONTRAST;
  case PL_CMD_SET_BACKLIGHT_COLOR: return PL_SAVED_COLOR;
  default: return NOT_A_SETTING;
  }
}

bool pl_repeats_is_saved(const pl_link *link, const pl_command *command, const uint8_t *bytes,
                         size_t size) {
  int setting = setting_of(link, command);
  return setting != NOT_A_SETTING && memcmp(link->saved.commands[setting], bytes, size) == 0;
}

void pl_repeats_follow(pl_link *link, const pl_command *command, const uint8_t *bytes,
                       size_t size) {
  int setting = setting_of(link, command);
  if (setting != NOT_A_SETTING) memcpy(link->saved.commands[setting], bytes, size);
}

void pl_repeats_doubt(pl_link *link) {
  if (link->now < link->saved.next_doubt) return;
  link->saved = (pl_saved_settings){.next_doubt = link->now + PL_LEAST_TIME_BETWEEN_REPEATS};
}
