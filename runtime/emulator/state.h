/* The inside of an emulator. It is here so that one can be embedded; use emulator.h to work it. */
#ifndef PL_EMULATOR_STATE_H
#define PL_EMULATOR_STATE_H

#include "base/common.h"
#include "emulator/faults.h"
#include "emulator/settings.h"
#include "protocol/one_wire.h"
#include "protocol/volume.h"

enum {
  PL_EMU_SCREEN_BYTES = PL_MOST_WIDTH * PL_MOST_HEIGHT / 8,
  PL_EMU_LARGEST_BUFFER = 256,
  PL_EMU_ANIMATIONS = 16,
  PL_EMU_KEY_BUFFER = 10,
  PL_EMU_I2C_BUFFER = 16,
  PL_EMU_WAITING_INPUTS = 64,
  PL_EMU_THERMOMETERS = 32,
};

/* Of timers due at the same time, the first here goes first. */
typedef enum pl_emu_timer {
  PL_EMU_TIMER_RESUME,
  PL_EMU_TIMER_OUTGOING,
  PL_EMU_TIMER_INCOMING,
  /* The rest stop when the power does. */
  PL_EMU_TIMER_WATCHDOG,
  PL_EMU_TIMER_PACKET,
  PL_EMU_TIMER_DEBOUNCE,
  PL_EMU_TIMER_REPEAT,
  PL_EMU_TIMER_CALIBRATION,
  PL_EMU_TIMER_BUZZER,
  PL_EMU_TIMER_BACKLIGHT,
  PL_EMU_TIMER_BLINK,
  PL_EMU_TIMER_LABELS,
  PL_EMU_TIMER_ANIMATIONS,
  PL_EMU_TIMERS
} pl_emu_timer;

/* Bytes that are read from the front as more join the back. */
typedef struct pl_emu_queue {
  pl_buffer buffer;
  size_t taken;
} pl_emu_queue;

typedef struct pl_emu_wire {
  bool paced, i2c;
  int host_baud;
  pl_emu_queue incoming, outgoing;
  unsigned incoming_carry, outgoing_carry; /* fractions of a microsecond, in 1/baud */
  pl_buffer delivered;                     /* has reached the host */
  pl_time deaf_until;
} pl_emu_wire;

typedef enum pl_emu_transfer_step {
  PL_EMU_NO_TRANSFER,
  PL_EMU_UPLOAD_BYTE,
  PL_EMU_UPLOAD_CONFIRMATION,
  PL_EMU_DOWNLOAD_CONFIRMATION,
  PL_EMU_XMODEM_RECEIVING,
  PL_EMU_XMODEM_SENDING,
} pl_emu_transfer_step;

typedef struct pl_emu_transfer {
  pl_emu_transfer_step step;
  int kind, id;
  size_t size, sent;
  size_t damaged_at; /* SIZE_MAX unless a fault is to damage a byte */
  pl_buffer data;
  uint8_t packet[3 + PL_XMODEM_BLOCK + 2];
  size_t packet_size;
} pl_emu_transfer;

typedef enum pl_emulator_action {
  PL_EMULATOR_PRESS = 1,
  PL_EMULATOR_RELEASE = 2,
  PL_EMULATOR_DRAG = 4
} pl_emulator_action;

typedef struct pl_emu_input {
  pl_time due;
  uint8_t action, x, y;
  int8_t key; /* -1 for a touch */
} pl_emu_input;

typedef struct pl_emu_point {
  int x, y;
} pl_emu_point;

/* What a key or a finger was bound to when it went down. */
typedef struct pl_emu_press {
  bool scripted;
  uint8_t binding_id;
  uint16_t up_script;
} pl_emu_press;

typedef struct pl_emu_marquee {
  pl_buffer text;
  pl_time due; /* 0 while still */
  int offset;
  bool returning;
} pl_emu_marquee;

typedef struct pl_emu_animation {
  pl_time due; /* 0 while stopped */
  pl_emu_box box;
  uint16_t file;
  uint8_t frame;
  bool shown;
} pl_emu_animation;

typedef struct pl_emu_thermometer {
  uint8_t rom[PL_ONE_WIRE_ROM_SIZE];
  int16_t sixteenths, reading; /* of a degree: as it is, and as last converted */
  uint8_t registers[3], saved_registers[3];
  pl_time converted_at; /* 0 unless converting */
  uint8_t phase, received;
  unsigned bit; /* within the phase */
} pl_emu_thermometer;

/* Everything that a loss of power zeroes. */
typedef struct pl_emu_ram {
  uint8_t buffer[PL_EMU_LARGEST_BUFFER];
  int buffer_start, buffered;
  bool held_off;          /* the host has been told that the buffer is nearly full */
  pl_buffer command;      /* as much as has come */
  pl_emu_queue script;    /* what is left to run */
  bool in_script;         /* the command being run comes from there */
  bool delaying;          /* in a delay command, as against merely slow */
  bool silent;            /* the command being run gets no reply */
  bool muted_until_clear; /* no command does */
  pl_emu_transfer transfer;
  uint8_t scratchpad[PL_SCRATCHPAD_SIZE];
  uint8_t i2c_replies[PL_EMU_I2C_BUFFER];
  int i2c_reply_count;

  uint8_t screen[PL_EMU_SCREEN_BYTES];
  bool cleared;      /* since the start screen was drawn */
  pl_buffer printed; /* where each glyph went */
  pl_emu_point pen, cursors[PL_EMU_WINDOWS];
  pl_emu_marquee labels[PL_EMU_LABELS];
  pl_emu_animation animations[PL_EMU_ANIMATIONS];
  uint8_t bar_lengths[PL_EMU_BARS];
  uint16_t chart_heights[PL_EMU_CHARTS]; /* of the last value, plus one */

  uint8_t cells[PL_MOST_CELLS];
  pl_emu_bank custom;
  int last_printed; /* a cell, or -1 once it has scrolled off */
  bool blink;

  bool lit, keypad_lit;
  int buzzer_hz;

  pl_emu_input inputs[PL_EMU_WAITING_INPUTS];
  int input_count;
  uint32_t keys_down; /* a bit for each place */
  pl_emu_press key_presses[PL_MOST_KEYS];
  int repeating_key;
  uint8_t key_buffer[PL_EMU_KEY_BUFFER];
  int keys_buffered;
  bool touching;
  pl_emu_point touch;
  pl_emu_press touch_press;
  uint16_t slider_positions[PL_EMU_REGIONS];
  int targets_left; /* of a calibration */
} pl_emu_ram;

/* Copies of an emulator share their files until one of them writes. */
typedef struct pl_emu_flash {
  size_t users;
  pl_volume volume;
} pl_emu_flash;

typedef struct pl_emulator_counts {
  uint64_t received;     /* bytes that the host sent and that have crossed the wire */
  uint64_t lost;         /* those that found the buffer full */
  uint64_t ignored;      /* those that a fault or a lack of power dropped */
  uint64_t flash_writes; /* of a setting or a file */
  uint64_t beeps;
} pl_emulator_counts;

typedef struct pl_emulator {
  pl_model model;
  uint8_t module_type;
  pl_time now, timers[PL_EMU_TIMERS];
  bool powered;
  pl_emu_wire wire;
  pl_emu_settings settings, saved;
  pl_emu_flash *flash;
  pl_emu_ram ram;
  pl_emu_thermometer thermometers[PL_EMU_THERMOMETERS];
  int thermometer_count;
  pl_emulator_counts counts;
  pl_emulator_faults faults; /* the one member that a user of the emulator may set */
} pl_emulator;

#endif
