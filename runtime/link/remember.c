/* Keeps Remember off. While it is on, every mode command wears the display's flash. No query reads
 * it, and from firmware 8.1 turning it off is itself a write, so the link tracks what it knows. */
#include "link/internal.h"

static bool costs_a_write(const pl_link *link) {
  return pl_command_always_saves(&link->model, PL_CMD_SET_REMEMBER);
}

static bool is_taken_as_off(const pl_link *link) {
  const pl_remember *remember = &link->remember;
  if (remember->state != PL_REMEMBER_WAS_OFF) return remember->state == PL_REMEMBER_OFF;
  return costs_a_write(link) && remember->module_type == link->module_type &&
         remember->version == link->version && link->now < remember->next_repeat;
}

/* The oldest LK and VK displays lack the command and print its argument, and they report the same
 * module types as the later ones. So on those it goes first of all, ahead of the caller's clear. */
bool pl_remember_must_turn_off(const pl_link *link, const pl_command *command) {
  if (!link->keeps_alive) return false;
  if (link->remember.state == PL_REMEMBER_ON || is_taken_as_off(link)) return false;
  bool has_command = pl_model_has(&link->model, PL_REMEMBERS);
  if (pl_model_has(&link->model, PL_CLASSIC)) return has_command || link->options.redraws;
  return has_command && command->saves == PL_SAVES_IF_REMEMBER;
}

bool pl_remember_must_turn_on(const pl_link *link, const pl_command *command) {
  bool deletes_regions =
      command->id == PL_CMD_DELETE_TOUCH_REGION || command->id == PL_CMD_DELETE_ALL_TOUCH_REGIONS;
  return deletes_regions && pl_model_is_legacy(&link->model) &&
         link->model.quirks[PL_QUIRK_REGIONS_NEED_REMEMBER] &&
         link->remember.state != PL_REMEMBER_ON;
}

bool pl_remember_is_redundant(const pl_link *link, const pl_call *call) {
  return link->keeps_alive && call->command->id == PL_CMD_SET_REMEMBER &&
         call->arguments[0].number == 0 && is_taken_as_off(link);
}

void pl_remember_follow(pl_link *link, bool on) {
  pl_time next_repeat = link->remember.next_repeat;
  if (link->remember.state == PL_REMEMBER_WAS_OFF && !on)
    next_repeat = link->now + PL_LEAST_TIME_BETWEEN_REPEATS;
  link->remember = (pl_remember){.state = on ? PL_REMEMBER_ON : PL_REMEMBER_OFF,
                                 .next_repeat = next_repeat,
                                 .end = link->window.sent,
                                 .module_type = link->module_type,
                                 .version = link->version};
}

void pl_link_spare_flash(pl_link *link, uint8_t found) {
  bool has_scratchpad = pl_command_for(&link->model, PL_CMD_READ_SCRATCHPAD) != NULL;
  if (costs_a_write(link) && (pl_is_token(found) || !has_scratchpad))
    pl_remember_follow(link, false);
}

void pl_remember_doubt(pl_link *link) {
  pl_remember *remember = &link->remember;
  if (remember->state != PL_REMEMBER_OFF) return;
  bool arrived = !link->mute && remember->end <= link->window.acknowledged;
  remember->state = arrived ? PL_REMEMBER_WAS_OFF : PL_REMEMBER_UNKNOWN;
}
