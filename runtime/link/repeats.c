/* Adafruit's backpack saves its modes and its backlight whenever they are sent. Callers repeat
 * those freely, to fix a lost byte, so the link drops a repeat of what is saved already.
 *
 * An app may also keep changing one. After some writes, a new value must last for a while before it
 * is sent, and each further write doubles that time. So an animation soon costs nothing, and the
 * value on which it ends is still shown. Each hour without a change takes one write off the count.
 */
#include "base/common.h"
#include "link/internal.h"

#include <string.h>

enum { FREE_WRITES = 32, MOST_DOUBLINGS = 12 };

#define FORGIVING_TIME (3600 * PL_SECOND)

static const char *const names[PL_SAVED_SETTINGS] = {[PL_SAVED_SCROLL] = "scrolling mode",
                                                     [PL_SAVED_BRIGHTNESS] = "brightness",
                                                     [PL_SAVED_CONTRAST] = "contrast",
                                                     [PL_SAVED_COLOR] = "backlight colour"};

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

static pl_time due_at(const pl_saved_setting *setting) {
  if (setting->writes < FREE_WRITES) return setting->changed_at;
  return setting->changed_at + (PL_SECOND << (setting->writes - FREE_WRITES));
}

static void want(pl_saved_setting *setting, const uint8_t *bytes, size_t size, pl_time now) {
  if (memcmp(setting->wanted, bytes, size) == 0) return;
  pl_time forgiven = (now - setting->changed_at) / FORGIVING_TIME;
  setting->writes -= (int)pl_sooner(forgiven, (pl_time)setting->writes);
  setting->changed_at = now;
  setting->size = size;
  memcpy(setting->wanted, bytes, size);
}

static void warn_once(pl_link *link, int index) {
  if (link->saved.settings[index].has_warned) return;
  link->saved.settings[index].has_warned = true;
  pl_error text;
  pl_fail(&text,
          "the %s keeps changing, and this display saves every change in an EEPROM that wears out; "
          "so a new value is now shown only after it has lasted for a while",
          names[index]);
  pl_link_notice notice = {.kind = PL_LINK_WARNING};
  pl_buffer_add(&notice.data, text.message, strlen(text.message));
  pl_link_notify(link, notice);
}

bool pl_repeats_withholds(pl_link *link, const pl_command *command, const uint8_t *bytes,
                          size_t size) {
  int index = setting_of(link, command);
  if (index == NOT_A_SETTING) return false;
  pl_saved_setting *setting = &link->saved.settings[index];
  want(setting, bytes, size, link->now);
  bool is_saved = memcmp(setting->saved, bytes, size) == 0;
  setting->is_held = !is_saved && link->keeps_alive && link->now < due_at(setting);
  if (setting->is_held) warn_once(link, index);
  return is_saved || setting->is_held;
}

void pl_repeats_note_sent(pl_saved_setting *setting) {
  memcpy(setting->saved, setting->wanted, setting->size);
  setting->is_held = false;
  setting->writes = pl_min(setting->writes + 1, FREE_WRITES + MOST_DOUBLINGS);
}

void pl_repeats_follow(pl_link *link, const pl_command *command) {
  int index = setting_of(link, command);
  if (index != NOT_A_SETTING) pl_repeats_note_sent(&link->saved.settings[index]);
}

pl_saved_setting *pl_repeats_next_due(pl_link *link) {
  for (int i = 0; i < PL_SAVED_SETTINGS; i++) {
    pl_saved_setting *setting = &link->saved.settings[i];
    if (!setting->is_held) continue;
    if (link->now >= due_at(setting)) return setting;
    pl_link_wake(link, due_at(setting));
  }
  return NULL;
}

void pl_repeats_doubt(pl_link *link) {
  if (link->now < link->saved.next_doubt) return;
  link->saved.next_doubt = link->now + PL_LEAST_TIME_BETWEEN_REPEATS;
  for (int i = 0; i < PL_SAVED_SETTINGS; i++)
    memset(link->saved.settings[i].saved, 0, PL_LONGEST_SAVED_COMMAND);
}
