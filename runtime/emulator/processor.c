/* The firmware's main loop: takes scripts, input and the host's bytes in turn, and runs each
 * command that the locks allow. */
#include "emulator/internal.h"

enum { LONGEST_COMMAND = 4 + 65535 }; /* an echo; text that runs on past this is dropped */

static const pl_emu_handler *const areas[] = {
    pl_emu_text_handlers,     pl_emu_drawing_handlers, pl_emu_system_handlers,
    pl_emu_picture_handlers,  pl_emu_cell_handlers,    pl_emu_custom_handlers,
    pl_emu_light_handlers,    pl_emu_touch_handlers,   pl_emu_keypad_handlers,
    pl_emu_script_handlers,   pl_emu_label_handlers,   pl_emu_graph_handlers,
    pl_emu_file_handlers,     pl_emu_xmodem_handlers,  pl_emu_transfer_handlers,
    pl_emu_one_wire_handlers,
};

static bool exists(const pl_emu_handler *handler) {
  return handler->set || handler->run;
}

int pl_emulator_handler_count(pl_command_id id) {
  int count = 0;
  for (size_t i = 0; i < PL_COUNT(areas); i++) count += exists(&areas[i][id]);
  return count;
}

static const pl_emu_handler *handler_for(pl_command_id id) {
  size_t i = 0;
  while (i + 1 < PL_COUNT(areas) && !exists(&areas[i][id])) i++;
  return &areas[i][id];
}

void pl_emu_pause(pl_emulator *e, pl_time time) {
  if (time == 0) return;
  if (pl_emu_pending(e, PL_EMU_TIMER_RESUME))
    e->timers[PL_EMU_TIMER_RESUME] += time;
  else
    pl_emu_after(e, PL_EMU_TIMER_RESUME, time);
}

void pl_emu_on_resume(pl_emulator *e) {
  e->ram.delaying = false;
}

void pl_emu_rest(pl_emulator *e, pl_emulator_moment moment) {
  pl_time hears_again = e->now + e->faults.deaf[moment];
  if (hears_again > e->wire.deaf_until) e->wire.deaf_until = hears_again;
  pl_emu_pause(e, e->faults.busy[moment]);
}

void pl_emu_count_flash_write(pl_emulator *e) {
  e->counts.flash_writes++;
  pl_emu_rest(e, PL_AFTER_SAVE);
}

static bool is_clipped(pl_parameter_type type) {
  return type == PL_X || type == PL_Y || type == PL_COLUMN || type == PL_ROW ||
         type == PL_DIGIT_COLUMN || type == PL_BAR_WIDTH || type == PL_BAR_HEIGHT;
}

/* Returns false if a number is out of range. For an on/off argument, any value but 0 means on. */
static bool accept_arguments(const pl_emulator *e, pl_call *call) {
  for (int i = 0; call->command->parameters[i].name; i++) {
    const pl_parameter *parameter = &call->command->parameters[i];
    if (!pl_parameter_is_number(parameter) || is_clipped(parameter->type)) continue;
    pl_shape shape = pl_parameter_shape(parameter, &e->model);
    int64_t *number = &call->arguments[i].number;
    if (parameter->type == PL_BYTE && shape.highest == 1 && shape.lowest == 0) *number = !!*number;
    if (parameter->type == PL_DIVISOR || parameter->step) continue;
    if (*number < shape.lowest || *number > shape.highest) return false;
  }
  return true;
}

static bool is_lock_command(const pl_command *command) {
  return command->id == PL_CMD_SET_DATA_LOCK || command->id == PL_CMD_SAVE_DATA_LOCK;
}

static bool is_transfer(const pl_command *command) {
  return command->answer >= PL_ANSWER_UPLOAD;
}

/* The settings lock of 8.x stops only the saving; on the others it freezes the lights as well. The
 * Economy series has no lock for its address. */
static bool is_locked(const pl_emulator *e, const pl_command *command, unsigned lock) {
  if (is_lock_command(command)) return false;
  if (pl_emu_is_graphic(e) && !pl_model_is_legacy(&e->model)) lock &= ~PL_EMU_LOCK_SETTINGS;
  if (!pl_emu_is_graphic(e)) lock &= ~PL_EMU_LOCK_ADDRESS;
  return e->settings.locks & (lock | PL_EMU_LOCK_COMMANDS);
}

static bool is_to_be_saved(const pl_emulator *e, const pl_call *call) {
  const pl_command *command = call->command;
  if (e->settings.locks & PL_EMU_LOCK_SETTINGS && !is_lock_command(command)) return false;
  return command->saves == PL_SAVES_ALWAYS ||
         (command->saves == PL_SAVES_IF_REMEMBER && e->settings.remember);
}

static bool is_ignored(const pl_emulator *e, const pl_command *command) {
  if (pl_command_sets_baud(command) && e->wire.i2c) return true;
  if (e->ram.in_script) return is_transfer(command) || command->id == PL_CMD_DRAW_BITMAP_DIRECT;
  bool deletes_regions =
      command->id == PL_CMD_DELETE_TOUCH_REGION || command->id == PL_CMD_DELETE_ALL_TOUCH_REGIONS;
  return deletes_regions && pl_model_is_legacy(&e->model) && !e->settings.remember &&
         e->model.quirks[PL_QUIRK_REGIONS_NEED_REMEMBER];
}

static void execute(pl_emulator *e, pl_call *call) {
  const pl_command *command = call->command;
  const pl_emu_handler *handler = handler_for(command->id);
  if (is_ignored(e, command) || is_locked(e, command, 0)) return;
  if (!accept_arguments(e, call) || is_locked(e, command, handler->lock)) {
    pl_emu_refuse(e, command);
    return;
  }

  /* Commands on files count their own writes, since a transfer may come to nothing. */
  bool saves = handler->lock != PL_EMU_LOCK_FILES && is_to_be_saved(e, call);
  if (handler->set && !handler->startup_only) handler->set(&e->settings, call);
  if (handler->set && saves) handler->set(&e->saved, call);
  e->ram.silent = command->answer && pl_emu_fault_occurs(&e->faults.swallowed_replies);
  if (handler->run) handler->run(e, call);
  e->ram.silent = false;
  if (saves) pl_emu_count_flash_write(e);
  pl_emu_pause(e, e->faults.command_time);
}

static void print(pl_emulator *e, uint8_t code) {
  if (e->settings.locks & PL_EMU_LOCK_DISPLAY) return;
  if (pl_emu_is_graphic(e))
    pl_emu_print(e, code);
  else
    pl_emu_print_cell(e, code);
}

/* lcd4linux sends these with no number, as older units took them. */
static bool is_bare_gpo(const pl_emulator *e, const pl_call *call) {
  bool is_gpo = call->command->id == PL_CMD_GPO_ON || call->command->id == PL_CMD_GPO_OFF;
  return is_gpo && pl_emu_number(call, 0) == PL_COMMAND_PREFIX &&
         pl_model_has(&e->model, PL_CLASSIC) && e->model.quirks[PL_QUIRK_BARE_GPO];
}

/* The buffer always begins with the prefix, so cutting it to one byte starts the next command. */
static void continue_command(pl_emulator *e, uint8_t byte) {
  pl_buffer *command = &e->ram.command;
  pl_call call;
  size_t used;
  pl_buffer_add_byte(command, byte);
  size_t size = command->size;
  pl_decoded found = pl_decode(&e->model, command->bytes, size, &call, &used);
  if (found == PL_DECODED_NOTHING && size < LONGEST_COMMAND && !command->failed) return;

  command->size = 0;
  command->failed = false;
  for (; found == PL_DECODED_UNKNOWN && used < size; used++) {
    if (command->bytes[used] == PL_COMMAND_PREFIX)
      command->size = 1;
    else
      print(e, command->bytes[used]);
  }
  if (found != PL_DECODED_CALL) return;
  if (is_bare_gpo(e, &call)) {
    call.arguments[0].number = 1;
    command->size = 1;
  }
  execute(e, &call);
}

static void take_host_byte(pl_emulator *e) {
  uint8_t byte = pl_emu_take_buffered(e);
  pl_emu_pause(e, e->faults.byte_time);
  if (e->ram.transfer.step != PL_EMU_NO_TRANSFER)
    pl_emu_transfer_byte(e, byte);
  else if (e->ram.command.size > 0 || byte == PL_COMMAND_PREFIX)
    continue_command(e, byte);
  else
    print(e, byte);
}

/* A command that the script's end cuts short is dropped. */
static void take_script_step(pl_emulator *e) {
  pl_emu_queue *script = &e->ram.script;
  const uint8_t *next = script->buffer.bytes + script->taken;
  if (*next != PL_COMMAND_PREFIX) {
    script->taken++;
    print(e, *next);
    return;
  }
  pl_call call;
  size_t used;
  pl_decoded found = pl_decode(&e->model, next, pl_emu_queued(script), &call, &used);
  script->taken += found == PL_DECODED_NOTHING ? pl_emu_queued(script) : used;
  e->ram.in_script = true;
  if (found == PL_DECODED_CALL) execute(e, &call);
  e->ram.in_script = false;
}

void pl_emu_work(pl_emulator *e) {
  while (e->powered) {
    bool paused = pl_emu_pending(e, PL_EMU_TIMER_RESUME);
    if (!paused && pl_emu_queued(&e->ram.script) > 0)
      take_script_step(e);
    else if (pl_emu_take_input(e))
      continue;
    else if (!paused && e->ram.buffered > 0 && e->ram.targets_left == 0)
      take_host_byte(e);
    else
      break;
  }
  pl_emu_listen(e);
}
