/* What a display can keep through a power cycle. The emulator holds two of these, the one in force
 * and the saved one, and a remembered command changes both. */
#ifndef PL_EMULATOR_SETTINGS_H
#define PL_EMULATOR_SETTINGS_H

#include "protocol/model.h"

enum {
  PL_EMU_WINDOWS = 16,
  PL_EMU_LABELS = 16,
  PL_EMU_BARS = 256,
  PL_EMU_CHARTS = 8,
  PL_EMU_REGIONS = 32,
  PL_EMU_BANKS = 5,
};

enum {
  PL_EMU_LOCK_ADDRESS = 8,
  PL_EMU_LOCK_SETTINGS = 16,
  PL_EMU_LOCK_FILES = 32,
  PL_EMU_LOCK_COMMANDS = 64,
  PL_EMU_LOCK_DISPLAY = 128,
};

enum { PL_EMU_FLOW_NONE, PL_EMU_FLOW_SOFTWARE, PL_EMU_FLOW_HARDWARE };
enum { PL_EMU_REPEAT_TYPEMATIC, PL_EMU_REPEAT_HOLD, PL_EMU_REPEAT_OFF };

/* A rectangle packed small, since there are hundreds. It is empty until defined. */
typedef struct pl_emu_box {
  uint8_t x, y;
  uint16_t w, h;
} pl_emu_box;

typedef struct pl_emu_window {
  pl_emu_box box;
  uint16_t font;
  uint8_t left_margin, top_margin, character_spacing, line_spacing, scroll_row;
} pl_emu_window;

typedef struct pl_emu_label {
  pl_emu_box box;
  uint16_t font, step_ms;
  uint8_t vertical, horizontal; /* a scrolling label's `horizontal` is its direction */
  uint8_t character_spacing;
  bool background, scrolls;
} pl_emu_label;

typedef struct pl_emu_bar {
  pl_emu_box box;
  uint16_t foreground, background;
  uint8_t style;
  bool sliced;
} pl_emu_bar;

typedef struct pl_emu_chart {
  pl_emu_box box;
  uint16_t min, max, nine_slice;
  uint8_t step, style;
} pl_emu_chart;

enum { PL_EMU_PLAIN_REGION, PL_EMU_BUTTON, PL_EMU_SLIDER };

typedef struct pl_emu_region {
  pl_emu_box box;
  uint16_t down, up; /* codes, or a button's scripts */
  uint16_t min, max;
  uint8_t kind, style, control_width;
} pl_emu_region;

typedef struct pl_emu_key {
  uint16_t down_script, up_script;
  uint8_t down_code, up_code, binding_id;
  bool scripted;
} pl_emu_key;

typedef struct pl_emu_tone {
  uint16_t hz, ms;
} pl_emu_tone;

typedef struct pl_emu_bank {
  uint8_t rows[PL_CUSTOM_CHARACTERS][PL_CELL_HEIGHT];
} pl_emu_bank;

typedef struct pl_emu_settings {
  int baud;
  uint8_t i2c_address, locks;
  bool replies_by_i2c, remember;
  uint8_t flow, flow_trigger, almost_full, almost_empty, xon, xoff;
  uint8_t customer_data[16];

  bool auto_scroll, box_space, color;
  uint8_t window;
  pl_emu_window windows[PL_EMU_WINDOWS];
  pl_emu_label labels[PL_EMU_LABELS];
  pl_emu_bar bars[PL_EMU_BARS];
  pl_emu_chart charts[PL_EMU_CHARTS];

  bool line_wrap, block_cursor, underline_cursor;
  uint8_t startup_screen[PL_MOST_CELLS];
  pl_emu_bank banks[PL_EMU_BANKS];

  uint8_t outputs; /* a bit each, from the lowest */
  bool backlight;
  uint8_t backlight_minutes, brightness, vfd_level, contrast, backlight_color[3];
  uint8_t keypad_brightness, auto_backlight;
  pl_emu_tone bell, key_beep;
  uint16_t press_hz, release_hz;

  bool polled_keys;
  uint8_t debounce, repeat_mode, repeat_delay, repeat_interval;
  pl_emu_key keys[PL_MOST_KEYS];

  bool coordinate_mode;
  uint8_t region_reporting, drag_threshold;
  uint16_t pressure_threshold;
  pl_emu_region regions[PL_EMU_REGIONS];
} pl_emu_settings;

#endif
