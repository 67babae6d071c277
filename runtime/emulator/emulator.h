/* A display in software: bytes and touches in, pixels and bytes out. It is passive. Everything
 * happens at its own time, which moves only when pl_emulator_advance is called. */
#ifndef PL_EMULATOR_EMULATOR_H
#define PL_EMULATOR_EMULATOR_H

#include "emulator/state.h"
#include "graphics/canvas.h"
#include "protocol/command.h"

typedef struct pl_emulator_options {
  int baud;        /* saved in the display and used by the host; 0 for the factory's */
  bool paced;      /* bytes take their time on the wire, and keys their time to debounce */
  bool i2c;        /* wired by I2C: nothing is sent unless it is read */
  int module_type; /* to report in place of its own, if not 0 */
} pl_emulator_options;

/* Makes a display as it leaves the factory, powered up at time 0. False if memory runs out. */
bool pl_emulator_init(pl_emulator *e, const pl_model *model, pl_emulator_options options);

/* Makes an independent twin; files are shared until either writes. False if memory runs out. */
bool pl_emulator_copy(pl_emulator *copy, const pl_emulator *e);

/* Safe after a failed init or copy, and to call twice. */
void pl_emulator_free(pl_emulator *e);

/* Does all that falls due up to `now`. An earlier time than the last does nothing. */
void pl_emulator_advance(pl_emulator *e, pl_time now);

/* When something next happens by itself, or PL_NEVER. */
pl_time pl_emulator_next(const pl_emulator *e);

/* The host's end of the wire. Unpaced, written bytes have had their effect on return. */
void pl_emulator_open(pl_emulator *e);
void pl_emulator_set_host_baud(pl_emulator *e, int rate);
void pl_emulator_set_paced(pl_emulator *e, bool paced);
void pl_emulator_write(pl_emulator *e, const uint8_t *bytes, size_t size);

/* How many written bytes have yet to cross the wire. */
size_t pl_emulator_backlog(const pl_emulator *e);

/* Whether there is something to read; and the taking of it, in a buffer for the caller to free. */
bool pl_emulator_readable(const pl_emulator *e);
pl_buffer pl_emulator_read(pl_emulator *e);

/* One byte of an I2C read: a reply, or on the VK204-25 a key, or else 0. */
uint8_t pl_emulator_i2c_read(pl_emulator *e);

/* Puts bytes on the wire to the host as though the display had sent them. */
void pl_emulator_send_to_host(pl_emulator *e, const uint8_t *bytes, size_t size);

/* Loses whatever is on the wire in either direction. */
void pl_emulator_cut_wire(pl_emulator *e);

void pl_emulator_power(pl_emulator *e, bool on);

/* A finger at x, y, which is moved onto the screen. It presses with `pressure`, up to 65535. */
void pl_emulator_touch(pl_emulator *e, pl_emulator_action action, int x, int y, int pressure);

/* The key at `place` in the grid goes down or up. */
void pl_emulator_key(pl_emulator *e, int place, bool down);

/* Puts a DS18B20 on the 1-Wire bus, or changes its temperature. False if the bus is full. */
bool pl_emulator_set_thermometer(pl_emulator *e, const uint8_t *rom, double celsius);
void pl_emulator_remove_thermometer(pl_emulator *e, const uint8_t *rom);

/* The files, to read; and a way to put one in place, or with size 0 take it away, without a
 * transfer. On failure they are as they were. */
const pl_volume *pl_emulator_files(const pl_emulator *e);
bool pl_emulator_store(pl_emulator *e, pl_stored_file file, pl_error *error);

/* The size of the picture, and its drawing onto a blank canvas of that size. A character display
 * has 5 by 8 dots in a cell, with no gaps. */
pl_rect pl_emulator_area(const pl_emulator *e);
void pl_emulator_draw(const pl_emulator *e, pl_canvas *canvas);

/* Adds the text on the screen as UTF-8 lines. From a character display that is every row, less
 * trailing spaces, with the nearest character for a custom one. From a graphic display it is the
 * printed glyphs that are still whole and, once it has been cleared, text in the built-in faces
 * that was drawn as pixels, with a space for each gap. */
void pl_emulator_text(const pl_emulator *e, pl_buffer *out);

/* What can be seen and heard beside the screen. It has no padding, so it can be hashed. */
typedef struct pl_emulator_panel {
  uint32_t buzzer_hz;
  uint8_t powered, backlight, brightness, contrast, color[3], keypad_brightness;
  uint8_t outputs; /* a bit each, from the lowest */
  uint8_t leds[3]; /* off, green, red or yellow, as set_led numbers them */
  uint8_t cursor_x, cursor_y, block_cursor, underline_cursor;
} pl_emulator_panel;

pl_emulator_panel pl_emulator_look(const pl_emulator *e);

/* A number that differs whenever the screen or the panel does. */
uint64_t pl_emulator_fingerprint(const pl_emulator *e);

/* Whether bytes, a script or input still wait to be dealt with. */
bool pl_emulator_busy(const pl_emulator *e);

/* The value of the slider with this id; false if there is none. */
bool pl_emulator_slider(const pl_emulator *e, int id, int *value);

/* Where a calibration wants to be touched; false if none is running. */
bool pl_emulator_target(const pl_emulator *e, int *x, int *y);

/* How many handlers a command has. A test holds it at one. */
int pl_emulator_handler_count(pl_command_id id);

#endif
