/* Commands about the display itself: its port, its memory, its locks and its identity. */
#include "emulator/internal.h"

#include <string.h>

/* The code is the divisor of the port's clock, so a wrong one gives a rate that no host has. */
static void set_baud_code(pl_emu_settings *settings, const pl_call *call) {
  int code = pl_emu_number(call, 0);
  int rate = pl_baud_from_code(call->command->needs[0] == PL_GRAPHIC, code);
  settings->baud = rate ? rate : (int)pl_divisor_to_rate(code);
}

static void set_baud_rate(pl_emu_settings *settings, const pl_call *call) {
  settings->baud = pl_emu_number(call, 0);
}

static void after_baud_change(pl_emulator *e, const pl_call *call) {
  (void)call;
  pl_emu_rest(e, PL_AFTER_BAUD);
}

static void set_i2c_address(pl_emu_settings *settings, const pl_call *call) {
  settings->i2c_address = pl_emu_number(call, 0) & ~1;
}

static void set_protocol(pl_emu_settings *settings, const pl_call *call) {
  settings->replies_by_i2c = !pl_emu_number(call, 0);
}

static void set_flow_control(pl_emu_settings *settings, const pl_call *call) {
  settings->flow = pl_emu_number(call, 0);
}

static void set_flow_trigger_level(pl_emu_settings *settings, const pl_call *call) {
  settings->flow_trigger = pl_emu_number(call, 0);
}

static void software_flow_on(pl_emu_settings *settings, const pl_call *call) {
  settings->flow = PL_EMU_FLOW_SOFTWARE;
  settings->almost_full = pl_emu_number(call, 0);
  settings->almost_empty = pl_emu_number(call, 1);
}

static void software_flow_off(pl_emu_settings *settings, const pl_call *call) {
  (void)call;
  settings->flow = PL_EMU_FLOW_NONE;
}

static void set_flow_response(pl_emu_settings *settings, const pl_call *call) {
  settings->xon = pl_emu_number(call, 0);
  settings->xoff = pl_emu_number(call, 1);
}

static void echo(pl_emulator *e, const pl_call *call) {
  pl_emu_answer(e, call->arguments[0].bytes, call->arguments[0].size);
}

static void delay(pl_emulator *e, const pl_call *call) {
  e->ram.delaying = pl_emu_number(call, 0) > 0;
  pl_emu_pause(e, (pl_time)pl_emu_number(call, 0) * PL_MILLISECOND);
}

/* From a script it takes time, or a script 0 that resets would never let the clock move. */
static void reset(pl_emulator *e, const pl_call *call) {
  (void)call;
  bool from_script = e->ram.in_script;
  pl_emu_restart(e);
  if (from_script) pl_emu_pause(e, 100 * PL_MILLISECOND);
}

static void set_remember(pl_emu_settings *settings, const pl_call *call) {
  settings->remember = pl_emu_number(call, 0);
}

static void set_locks(pl_emu_settings *settings, const pl_call *call) {
  settings->locks = pl_emu_number(call, 0);
}

static void write_customer_data(pl_emu_settings *settings, const pl_call *call) {
  memcpy(settings->customer_data, call->arguments[0].bytes, sizeof settings->customer_data);
}

static void read_customer_data(pl_emulator *e, const pl_call *call) {
  (void)call;
  pl_emu_answer(e, e->saved.customer_data, sizeof e->saved.customer_data);
}

static size_t within_scratchpad(const pl_call *call) {
  return (size_t)pl_min(pl_emu_number(call, 1), PL_SCRATCHPAD_SIZE - pl_emu_number(call, 0));
}

static void write_scratchpad(pl_emulator *e, const pl_call *call) {
  memcpy(e->ram.scratchpad + pl_emu_number(call, 0), call->arguments[1].bytes,
         within_scratchpad(call));
}

static void read_scratchpad(pl_emulator *e, const pl_call *call) {
  pl_emu_answer(e, e->ram.scratchpad + pl_emu_number(call, 0), within_scratchpad(call));
}

static void read_version(pl_emulator *e, const pl_call *call) {
  (void)call;
  pl_emu_answer_number(e, (uint32_t)e->model.firmware, 1);
}

static void read_module_type(pl_emulator *e, const pl_call *call) {
  (void)call;
  pl_emu_answer_number(e, e->module_type, 1);
}

static void read_screen(pl_emulator *e, const pl_call *call) {
  (void)call;
  if (e->model.quirks[PL_QUIRK_SCREEN_HEADER])
    pl_emu_answer_number(e, (uint32_t)(e->model.width | e->model.height << 8), 2);
  pl_buffer pixels = {0};
  pl_bitmap_pack(pl_emu_pixels(e), false, &pixels);
  pl_emu_answer_and_free(e, &pixels);
}

const pl_emu_handlers pl_emu_system_handlers = {
    [PL_CMD_SET_BAUD_CODE] = {set_baud_code, after_baud_change, .lock = PL_EMU_LOCK_ADDRESS},
    [PL_CMD_SET_CUSTOM_BAUD_RATE] = {set_baud_rate, after_baud_change, .lock = PL_EMU_LOCK_ADDRESS},
    [PL_CMD_SET_I2C_ADDRESS] = {.set = set_i2c_address, .lock = PL_EMU_LOCK_ADDRESS},
    [PL_CMD_SET_PROTOCOL] = {.set = set_protocol},
    [PL_CMD_SET_FLOW_CONTROL] = {.set = set_flow_control},
    [PL_CMD_SET_FLOW_TRIGGER_LEVEL] = {.set = set_flow_trigger_level},
    [PL_CMD_SOFTWARE_FLOW_ON] = {.set = software_flow_on},
    [PL_CMD_SOFTWARE_FLOW_OFF] = {.set = software_flow_off},
    [PL_CMD_SET_FLOW_RESPONSE] = {.set = set_flow_response},
    [PL_CMD_ECHO] = {.run = echo},
    [PL_CMD_DELAY] = {.run = delay},
    [PL_CMD_RESET] = {.run = reset},
    [PL_CMD_SET_REMEMBER] = {.set = set_remember},
    [PL_CMD_SET_DATA_LOCK] = {.set = set_locks},
    [PL_CMD_SAVE_DATA_LOCK] = {.set = set_locks},
    [PL_CMD_WRITE_CUSTOMER_DATA] = {.set = write_customer_data},
    [PL_CMD_READ_CUSTOMER_DATA] = {.run = read_customer_data},
    [PL_CMD_WRITE_SCRATCHPAD] = {.run = write_scratchpad},
    [PL_CMD_READ_SCRATCHPAD] = {.run = read_scratchpad},
    [PL_CMD_READ_VERSION] = {.run = read_version},
    [PL_CMD_READ_MODULE_TYPE] = {.run = read_module_type},
    [PL_CMD_READ_SCREEN] = {.run = read_screen},
};
