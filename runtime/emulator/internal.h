/* What the emulator's areas ask of one another. */
#ifndef PL_EMULATOR_INTERNAL_H
#define PL_EMULATOR_INTERNAL_H

#include "emulator/emulator.h"
#include "graphics/device_font.h"
#include "protocol/call.h"

/* A command's effect. A handler runs only with numbers in the command table's ranges, except for
 * positions and lengths, which it must clip. */
typedef struct pl_emu_handler {
  /* Changes the settings in force, and then the saved ones if the command is to be saved. */
  void (*set)(pl_emu_settings *settings, const pl_call *call);
  void (*run)(pl_emulator *e, const pl_call *call);
  uint8_t lock;      /* the data lock that refuses it */
  bool startup_only; /* `set` leaves the settings in force alone */
} pl_emu_handler;

/* The handlers of commands that change only the screen, or only the files. */
/* clang-format off */
#define PL_EMU_DRAWS(function) {.run = (function), .lock = PL_EMU_LOCK_DISPLAY}
#define PL_EMU_WRITES(function) {.run = (function), .lock = PL_EMU_LOCK_FILES}
/* clang-format on */

/* Each area's handlers, by command id. */
typedef pl_emu_handler pl_emu_handlers[PL_COMMAND_COUNT];
extern const pl_emu_handlers pl_emu_cell_handlers, pl_emu_custom_handlers, pl_emu_drawing_handlers,
    pl_emu_file_handlers, pl_emu_graph_handlers, pl_emu_keypad_handlers, pl_emu_label_handlers,
    pl_emu_light_handlers, pl_emu_one_wire_handlers, pl_emu_picture_handlers,
    pl_emu_script_handlers, pl_emu_system_handlers, pl_emu_text_handlers, pl_emu_touch_handlers,
    pl_emu_transfer_handlers, pl_emu_xmodem_handlers;

static inline int pl_emu_number(const pl_call *call, int index) {
  return (int)call->arguments[index].number;
}

/* The rectangle whose corners are the four arguments from `first`. */
static inline pl_rect pl_emu_corners(const pl_call *call, int first) {
  return pl_rect_between(pl_emu_number(call, first), pl_emu_number(call, first + 1),
                         pl_emu_number(call, first + 2), pl_emu_number(call, first + 3));
}

static inline pl_emu_box pl_emu_pack(pl_rect rect) {
  return (pl_emu_box){(uint8_t)rect.x, (uint8_t)rect.y, (uint16_t)rect.w, (uint16_t)rect.h};
}

static inline pl_rect pl_emu_unpack(pl_emu_box box) {
  return (pl_rect){box.x, box.y, box.w, box.h};
}

static inline pl_canvas pl_emu_screen(pl_emulator *e) {
  return pl_canvas_over(e->ram.screen, e->model.width, e->model.height);
}

static inline pl_bitmap pl_emu_pixels(const pl_emulator *e) {
  pl_canvas screen = pl_canvas_over((uint8_t *)e->ram.screen, e->model.width, e->model.height);
  return pl_canvas_view(&screen);
}

static inline bool pl_emu_is_graphic(const pl_emulator *e) {
  return pl_model_has(&e->model, PL_GRAPHIC);
}

/* The first LK and VK displays cannot reply by I2C. A read gives their oldest key. */
static inline bool pl_emu_i2c_reads_keys(const pl_emulator *e) {
  return pl_model_has(&e->model, PL_CLASSIC) && !pl_model_has(&e->model, PL_REVISED);
}

static inline void pl_emu_after(pl_emulator *e, pl_emu_timer timer, pl_time wait) {
  e->timers[timer] = e->now + wait;
}

static inline void pl_emu_cancel(pl_emulator *e, pl_emu_timer timer) {
  e->timers[timer] = PL_NEVER;
}

static inline bool pl_emu_pending(const pl_emulator *e, pl_emu_timer timer) {
  return e->timers[timer] != PL_NEVER;
}

/* Brings the timer forward to `due`, unless that is 0. */
static inline void pl_emu_no_later_than(pl_emulator *e, pl_emu_timer timer, pl_time due) {
  if (due && due < e->timers[timer]) e->timers[timer] = due;
}

/* Uses up one of a fault's occurrences, if any are left. */
static inline bool pl_emu_fault_occurs(uint32_t *occurrences) {
  return *occurrences > 0 && (*occurrences)--;
}

static inline size_t pl_emu_queued(const pl_emu_queue *queue) {
  return queue->buffer.size - queue->taken;
}

/* emulator.c. A restart also sends the reset notice. */
void pl_emu_restart(pl_emulator *e);

/* wire.c. Use pl_emu_send for input, and pl_emu_answer for replies, which a fault can silence. */
void pl_emu_send(pl_emulator *e, const void *bytes, size_t size);
void pl_emu_answer(pl_emulator *e, const void *bytes, size_t size);
void pl_emu_answer_number(pl_emulator *e, uint32_t value, size_t width);
void pl_emu_answer_and_free(pl_emulator *e, pl_buffer *buffer);
void pl_emu_notify(pl_emulator *e, uint8_t notice);
uint8_t pl_emu_take_buffered(pl_emulator *e);
void pl_emu_listen(pl_emulator *e);
void pl_emu_on_incoming(pl_emulator *e);
void pl_emu_on_outgoing(pl_emulator *e);

/* processor.c. Work goes on until there is none or the display pauses. */
void pl_emu_work(pl_emulator *e);
void pl_emu_pause(pl_emulator *e, pl_time time);
void pl_emu_rest(pl_emulator *e, pl_emulator_moment moment);
void pl_emu_count_flash_write(pl_emulator *e);
void pl_emu_on_resume(pl_emulator *e);

/* scripts.c. Queues a script, if there is one with that id and it may run. */
void pl_emu_start_script(pl_emulator *e, int id);

/* text.c */
void pl_emu_print(pl_emulator *e, uint8_t code);
void pl_emu_clear(pl_emulator *e);
void pl_emu_home(pl_emulator *e);
bool pl_emu_font(const pl_emulator *e, int id, pl_device_font *font);
int pl_emu_measure(const pl_device_font *font, int spacing, const uint8_t *codes, size_t count);

/* transcript.c. Notes a glyph that was just drawn, and follows or forgets those in an area. */
void pl_emu_note_glyph(pl_emulator *e, pl_rect cell, int spacing, uint8_t code);
void pl_emu_scroll(pl_emulator *e, pl_rect area, int dx, int dy);
void pl_emu_wipe(pl_emulator *e, pl_rect area, bool on);
void pl_emu_transcribe(const pl_emulator *e, pl_buffer *out);

/* labels.c and pictures.c */
void pl_emu_on_labels(pl_emulator *e);
void pl_emu_on_animations(pl_emulator *e);
void pl_emu_draw_stored(pl_emulator *e, int id, int x, int y, pl_rect part);
void pl_emu_draw_nine_slice(pl_emulator *e, int id, pl_rect area);

/* cells.c. Putting a cell ignores places off the screen. */
void pl_emu_print_cell(pl_emulator *e, uint8_t code);
void pl_emu_put_cell(pl_emulator *e, int x, int y, uint8_t code);
void pl_emu_clear_cells(pl_emulator *e);
void pl_emu_move_cursor(pl_emulator *e, int x, int y);
void pl_emu_start_cells(pl_emulator *e);
void pl_emu_on_blink(pl_emulator *e);

/* custom.c */
void pl_emu_factory_banks(pl_emu_bank *banks);

/* lights.c */
void pl_emu_light_up(pl_emulator *e);
void pl_emu_start_lights(pl_emulator *e);
void pl_emu_beep(pl_emulator *e, pl_emu_tone tone);
void pl_emu_on_buzzer(pl_emulator *e);
void pl_emu_on_backlight(pl_emulator *e);

/* input_queue.c, keypad.c and touch.c. pl_emu_take_input returns false if no input is ready. */
bool pl_emu_take_input(pl_emulator *e);
void pl_emu_key_changed(pl_emulator *e, int place, bool down);
uint8_t pl_emu_oldest_key(pl_emulator *e);
void pl_emu_on_repeat(pl_emulator *e);
void pl_emu_touched(pl_emulator *e, pl_emulator_action action, int x, int y);
void pl_emu_start_sliders(pl_emulator *e);
void pl_emu_on_calibration_timeout(pl_emulator *e);

/* storage.c. pl_emu_replace_files becomes the owner of the volume, even if it fails. */
pl_stored_file pl_emu_file(const pl_emulator *e, pl_file_kind kind, int id);
bool pl_emu_replace_files(pl_emulator *e, pl_volume *volume);
void pl_emu_release_files(pl_emulator *e);

/* transfer.c and xmodem.c. The begin functions return false if the transfer cannot take place. */
bool pl_emu_begin_upload(pl_emulator *e, pl_emu_transfer_step step, int kind, int id, size_t size);
bool pl_emu_begin_download(pl_emulator *e, pl_emu_transfer_step step, int kind, int id);
enum { PL_EMU_WHOLE_FILESYSTEM = -1 }; /* in place of a kind */
bool pl_emu_finish_upload(pl_emulator *e);
void pl_emu_end_transfer(pl_emulator *e);
void pl_emu_interrupt_upload(pl_emulator *e);
void pl_emu_refuse(pl_emulator *e, const pl_command *command);
void pl_emu_transfer_byte(pl_emulator *e, uint8_t byte);
void pl_emu_xmodem_byte(pl_emulator *e, uint8_t byte);
void pl_emu_on_packet(pl_emulator *e);

/* one_wire.c */
void pl_emu_start_thermometers(pl_emulator *e);

/* factory.c. pl_emu_factory_files returns false if memory runs out. */
void pl_emu_factory_settings(const pl_model *model, pl_emu_settings *settings);
bool pl_emu_factory_files(const pl_model *model, pl_volume *volume);

#endif
