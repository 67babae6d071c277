/* The 1-Wire bridge and the DS18B20 thermometers on its bus, a bit at a time. */
#include "emulator/internal.h"

#include <math.h>
#include <string.h>

enum { RESETS = 1, CHECKS_CRC = 2, ADDS_CRC = 8, NO_DEVICES = 2 };
enum { MOST_BYTES = 32, SCRATCHPAD_SIZE = 9, POWER_ON_READING = 85 * 16, CONFIGURATION = 2 };

/* A phase that a command begins has that command's code. */
enum {
  IDLE,
  ROM_COMMAND,
  FUNCTION_COMMAND,
  READ_ROM = 0x33,
  MATCH_ROM = 0x55,
  SKIP_ROM = 0xCC,
  CONVERT = 0x44,
  READ_SCRATCHPAD = 0xBE,
  WRITE_SCRATCHPAD = 0x4E,
  COPY_SCRATCHPAD = 0x48,
  RECALL = 0xB8,
};

static bool bit_of(const uint8_t *bytes, unsigned bit) {
  return bytes[bit / 8] >> bit % 8 & 1;
}

static void enter(pl_emu_thermometer *device, uint8_t phase) {
  device->phase = phase;
  device->bit = 0;
}

static void power_on(pl_emu_thermometer *device) {
  memcpy(device->registers, device->saved_registers, sizeof device->registers);
  device->reading = POWER_ON_READING;
  device->converted_at = 0;
  enter(device, IDLE);
}

/* Each bit of resolution given up, from twelve, halves the time that a conversion takes. */
static int bits_given_up(const pl_emu_thermometer *device) {
  return 3 - (device->registers[CONFIGURATION] >> 5 & 3);
}

static void finish_conversion(pl_emu_thermometer *device, pl_time now) {
  if (!device->converted_at || device->converted_at > now) return;
  device->reading = (int16_t)(device->sixteenths & -(1 << bits_given_up(device)));
  device->converted_at = 0;
}

static bool scratchpad_bit(const pl_emu_thermometer *device, unsigned bit) {
  uint16_t reading = (uint16_t)device->reading;
  uint8_t pad[SCRATCHPAD_SIZE] = {reading & 255, reading >> 8, 0, 0, 0, 0xFF, 0x0C, 0x10};
  memcpy(pad + 2, device->registers, sizeof device->registers);
  pad[SCRATCHPAD_SIZE - 1] = pl_crc8(pad, SCRATCHPAD_SIZE - 1);
  return bit >= 8 * SCRATCHPAD_SIZE || bit_of(pad, bit);
}

static void run_command(pl_emu_thermometer *device, uint8_t code, pl_time now) {
  if (device->phase == ROM_COMMAND) {
    if (code == READ_ROM || code == MATCH_ROM)
      enter(device, code);
    else
      enter(device, code == SKIP_ROM ? FUNCTION_COMMAND : IDLE);
    return;
  }
  bool goes_on = code == CONVERT || code == READ_SCRATCHPAD || code == WRITE_SCRATCHPAD;
  enter(device, goes_on ? code : IDLE);
  if (code == CONVERT) device->converted_at = now + (750 * PL_MILLISECOND >> bits_given_up(device));
  if (code == COPY_SCRATCHPAD) memcpy(device->saved_registers, device->registers, 3);
  if (code == RECALL) memcpy(device->registers, device->saved_registers, 3);
}

/* One time slot, in which the master sends `level`; it reads by sending a 1. False if the device
 * pulls the bus low. */
static bool exchange(pl_emu_thermometer *device, bool level, pl_time now) {
  unsigned bit = device->bit++;
  bool ends_byte = bit % 8 == 7, ends_rom = bit == 8 * PL_ONE_WIRE_ROM_SIZE - 1;
  device->received = (uint8_t)(device->received >> 1 | level << 7);
  finish_conversion(device, now);
  switch (device->phase) {
  case ROM_COMMAND:
  case FUNCTION_COMMAND:
    if (ends_byte) run_command(device, device->received, now);
    return true;
  case READ_ROM:
    if (ends_rom) enter(device, FUNCTION_COMMAND);
    return bit_of(device->rom, bit);
  case MATCH_ROM:
    if (level != bit_of(device->rom, bit))
      enter(device, IDLE);
    else if (ends_rom)
      enter(device, FUNCTION_COMMAND);
    return true;
  case WRITE_SCRATCHPAD:
    if (ends_byte) device->registers[bit / 8] = device->received;
    device->registers[CONFIGURATION] = (device->registers[CONFIGURATION] & 0x60) | 0x1F;
    if (ends_byte && bit / 8 == CONFIGURATION) enter(device, IDLE);
    return true;
  case READ_SCRATCHPAD: return scratchpad_bit(device, bit);
  case CONVERT: return !device->converted_at;
  default: return true;
  }
}

static bool clock_bus(pl_emulator *e, bool level) {
  bool heard = level;
  for (int i = 0; i < e->thermometer_count; i++)
    heard &= exchange(&e->thermometers[i], level, e->now);
  return heard;
}

static void send_bits(pl_emulator *e, const uint8_t *bytes, int count) {
  for (int bit = 0; bit < count; bit++) clock_bus(e, bit_of(bytes, (unsigned)bit));
}

static void answer_packet(pl_emulator *e, const uint8_t *data, size_t size, uint8_t check,
                          bool more) {
  uint8_t length = (uint8_t)(size + 2) | (more ? PL_ONE_WIRE_MORE : 0);
  uint8_t error = e->thermometer_count > 0 ? 0 : NO_DEVICES;
  const uint8_t start[] = {PL_ONE_WIRE_FIRST, PL_ONE_WIRE_SECOND, length, PL_ONE_WIRE_TYPE, error};
  pl_emu_answer(e, start, sizeof start);
  pl_emu_answer(e, data, size);
  pl_emu_answer(e, &check, 1);
}

static void search(pl_emulator *e, const pl_call *call) {
  (void)call;
  if (e->thermometer_count == 0)
    answer_packet(e, (const uint8_t[PL_ONE_WIRE_ROM_SIZE]){0}, PL_ONE_WIRE_ROM_SIZE, 0, false);
  for (int i = 0; i < e->thermometer_count; i++) {
    pl_emu_thermometer *device = &e->thermometers[i];
    enter(device, IDLE);
    answer_packet(e, device->rom, PL_ONE_WIRE_ROM_SIZE, pl_crc8(device->rom, PL_ONE_WIRE_ROM_SIZE),
                  i + 1 < e->thermometer_count);
  }
}

static void transaction(pl_emulator *e, const pl_call *call) {
  const pl_argument *data = &call->arguments[3];
  int flags = pl_emu_number(call, 0), wanted = pl_emu_number(call, 2);
  uint8_t received[MOST_BYTES] = {0}, crc = pl_crc8(data->bytes, data->size);
  size_t size = (size_t)(wanted + 7) / 8;
  for (int i = 0; flags & RESETS && i < e->thermometer_count; i++)
    enter(&e->thermometers[i], ROM_COMMAND);
  send_bits(e, data->bytes, pl_emu_number(call, 1));
  send_bits(e, &crc, flags & ADDS_CRC ? 8 : 0);
  for (int bit = 0; bit < wanted; bit++) received[bit / 8] |= clock_bus(e, true) << bit % 8;
  answer_packet(e, received, size, flags & CHECKS_CRC ? pl_crc8(received, size) : 0, false);
}

void pl_emu_start_thermometers(pl_emulator *e) {
  for (int i = 0; i < e->thermometer_count; i++) power_on(&e->thermometers[i]);
}

/* Returns the number of thermometers if this one is not on the bus. */
static int place_of(const pl_emulator *e, const uint8_t *rom) {
  int i = 0;
  while (i < e->thermometer_count && memcmp(e->thermometers[i].rom, rom, PL_ONE_WIRE_ROM_SIZE) != 0)
    i++;
  return i;
}

bool pl_emulator_set_thermometer(pl_emulator *e, const uint8_t *rom, double celsius) {
  int place = place_of(e, rom);
  if (place == PL_EMU_THERMOMETERS) return false;
  pl_emu_thermometer *device = &e->thermometers[place];
  if (place == e->thermometer_count) {
    e->thermometer_count++;
    *device = (pl_emu_thermometer){.saved_registers = {75, 70, 0x7F}};
    memcpy(device->rom, rom, PL_ONE_WIRE_ROM_SIZE);
    power_on(device);
  }
  finish_conversion(device, e->now);
  device->sixteenths = (int16_t)lround(fmax(-55, fmin(celsius, 125)) * 16);
  return true;
}

void pl_emulator_remove_thermometer(pl_emulator *e, const uint8_t *rom) {
  int place = place_of(e, rom);
  if (place < e->thermometer_count)
    e->thermometers[place] = e->thermometers[--e->thermometer_count];
}

const pl_emu_handlers pl_emu_one_wire_handlers = {
    [PL_CMD_ONE_WIRE_SEARCH] = {.run = search},
    [PL_CMD_ONE_WIRE_TRANSACTION] = {.run = transaction},
};
