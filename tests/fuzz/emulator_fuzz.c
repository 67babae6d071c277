/* Sends the emulator anything, between touches, keys, waits, power cuts and faults. The input is a
 * model, a bit for each quirk, and then steps: each a byte, and what that step takes. */
#include "emulator/emulator.h"
#include "protocol/call.h"

#include <assert.h>

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

typedef struct steps {
  const uint8_t *at, *end;
} steps;

static uint8_t next(steps *in) {
  return in->at < in->end ? *in->at++ : 0;
}

static pl_stored_file next_run(steps *in) {
  size_t size = next(in), left = (size_t)(in->end - in->at);
  pl_stored_file run = {.bytes = in->at, .size = size < left ? size : left};
  in->at += run.size;
  return run;
}

/* Chance alone would seldom find an opcode and then small enough numbers. */
static void write_command(pl_emulator *e, steps *in) {
  const pl_command *command = pl_command_for(&e->model, next(in) % PL_COMMAND_COUNT);
  if (!command) return;
  pl_emulator_write(e, (const uint8_t[]){PL_COMMAND_PREFIX}, 1);
  pl_emulator_write(e, command->opcode, pl_command_opcode_size(command));
  for (const pl_parameter *parameter = command->parameters; parameter->name; parameter++) {
    pl_shape shape = pl_parameter_shape(parameter, &e->model);
    uint8_t number[4] = {(uint8_t)(next(in) % (shape.highest + 2))};
    pl_emulator_write(e, number, shape.width);
  }
}

static void take_step(pl_emulator *e, steps *in) {
  uint8_t step = next(in), detail = step >> 4;
  pl_stored_file run;
  switch (step % 16) {
  case 0:
  case 1:
    run = next_run(in);
    pl_emulator_write(e, run.bytes, run.size);
    break;
  case 2:
    run = next_run(in);
    run.kind = detail % PL_FILE_KINDS;
    run.id = detail / 8;
    pl_emulator_store(e, run, NULL);
    break;
  case 3: {
    int x = next(in), y = next(in);
    pl_emulator_touch(e, 1 << detail % 3, x, y, UINT16_MAX);
    break;
  }
  case 4: pl_emulator_key(e, detail / 2, detail % 2); break;
  case 5: pl_emulator_advance(e, e->now + (pl_time)detail * 150 * PL_MILLISECOND); break;
  case 6: pl_emulator_power(e, detail > 3); break;
  case 7:
    ((uint32_t *)&e->faults)[next(in) % (sizeof e->faults / sizeof(uint32_t))] = detail;
    break;
  case 8: pl_emulator_set_thermometer(e, (uint8_t[PL_ONE_WIRE_ROM_SIZE]){detail}, next(in)); break;
  case 9: pl_emulator_i2c_read(e); break;
  default: write_command(e, in);
  }
}

/* Making a display takes longer than most inputs do, so each starts from a copy. */
static const pl_emulator *factory_fresh(uint8_t choice) {
  static const struct {
    const char *name;
    int firmware;
  } units[] = {{"GLT240128", 0x86},    {"GLT240128", 0x84},
               {"GLT240128", 0x70},    {"GLK19264A-7T-1U", 0x86},
               {"GLK240128-25", 0x83}, {"VK204-25", 0},
               {"MOS-AL204", 0},       {"MOU-AV242", 0},
               {"GLT12232-SM", 0x86},  {"GLK24064-25", 0x70},
               {"LK404-25", 0},        {"LK204-7T-1U-TCI", 0},
               {"LCD0821", 0},         {"MOS-AL402", 0},
               {"ADAFRUIT-16x2", 0},   {"VK204-25-REV3", 0}};
  static pl_emulator made[PL_COUNT(units)];
  size_t i = choice % PL_COUNT(units);
  pl_model model;
  if (!made[i].flash && pl_model_from_name(&model, units[i].name, units[i].firmware, NULL))
    pl_emulator_init(&made[i], &model, (pl_emulator_options){0});
  return &made[i];
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
  static pl_emulator e;
  steps in = {bytes, bytes + size};
  uint8_t unit = next(&in);
  pl_emulator_copy(&e, factory_fresh(unit));
  pl_emulator_set_paced(&e, unit >= 224);
  for (int i = 0, flips = 0; i < PL_QUIRK_COUNT; i++) {
    flips = i % 8 == 0 ? next(&in) : flips >> 1;
    pl_model_set_quirk(&e.model, pl_quirks[i].name, e.model.quirks[i] ^ (flips & 1), NULL);
  }
  while (in.at < in.end) take_step(&e, &in);

  uint8_t bits[PL_EMU_SCREEN_BYTES] = {0};
  pl_rect area = pl_emulator_area(&e);
  pl_canvas canvas = pl_canvas_over(bits, area.w, area.h);
  pl_buffer text = {0};
  if (unit & 16) pl_emulator_draw(&e, &canvas);
  if (unit & 8) pl_emulator_text(&e, &text);
  assert(pl_emulator_next(&e) >= e.now);
  assert(e.counts.lost + e.counts.ignored <= e.counts.received);
  pl_buffer_free(&text);
  pl_emulator_free(&e);
  return 0;
}
