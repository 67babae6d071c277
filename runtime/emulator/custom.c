/* A character display's eight custom characters, and the bars and digits that are made of them. */
#include "emulator/internal.h"
#include "protocol/charset.h"

#include <string.h>

enum { STARTUP_BANK, HORIZONTAL_BANK, VERTICAL_BANK, MEDIUM_BANK, LARGE_BANK };
enum { FULL_ROW = 0x1F, NARROW_ROW = 0x06, PARTIAL_CELLS = PL_CELL_WIDTH - 1 };

/* A medium digit is two cells, each with strokes along some of its sides. */
enum { T = 1, B = 2, L = 4, R = 8 };
static const uint8_t medium_strokes[PL_CUSTOM_CHARACTERS] = {
    T | L | R, L | R | B, R, T | R, T | L | B, T | R | B, R | B, T | L | R | B};
static const uint8_t medium_digits[10][2] = {{0, 1}, {2, 2}, {3, 4}, {3, 5}, {1, 2},
                                             {4, 6}, {4, 1}, {3, 2}, {7, 1}, {7, 6}};

/* A large digit is 3 by 4 cells, each with its upper half, its lower half or both. */
static const char large_halves[] = "^_#";
static const char large_digits[10][13] = {
    "#^## ## #^^^", "_#  #  # ^^^", "^^#__##  ^^^", "^^#__#  #^^^", "# ##_#  #  ^",
    "#^^#__  #^^^", "#^^#__# #^^^", "^^#  #  #  ^", "#^##_## #^^^", "#^##_#  #^^^"};

static uint8_t medium_row(unsigned strokes, int y) {
  if ((y == 0 && strokes & T) || (y == PL_CELL_HEIGHT - 1 && strokes & B)) return FULL_ROW;
  return (strokes & L ? 0x10 : 0) | (strokes & R ? 0x01 : 0);
}

void pl_emu_factory_banks(pl_emu_bank *banks) {
  for (int id = 0; id < PL_CUSTOM_CHARACTERS; id++) {
    for (int y = 0; y < PL_CELL_HEIGHT; y++) {
      int dots = id % PARTIAL_CELLS + 1, half = 1 + y / (PL_CELL_HEIGHT / 2);
      banks[HORIZONTAL_BANK].rows[id][y] =
          id < PARTIAL_CELLS ? FULL_ROW & ~(FULL_ROW >> dots) : (1 << dots) - 1;
      banks[VERTICAL_BANK].rows[id][y] = PL_CELL_HEIGHT - 1 - y <= id ? FULL_ROW : 0;
      banks[MEDIUM_BANK].rows[id][y] = medium_row(medium_strokes[id], y);
      banks[LARGE_BANK].rows[id][y] = id < 3 && (id + 1) & half ? FULL_ROW : 0;
    }
  }
}

static void define(pl_emu_bank *bank, const pl_call *call, int id_at) {
  for (int y = 0; y < PL_CELL_HEIGHT; y++)
    bank->rows[pl_emu_number(call, id_at)][y] = call->arguments[id_at + 1].bytes[y] & FULL_ROW;
}

static void define_character(pl_emulator *e, const pl_call *call) {
  define(&e->ram.custom, call, 0);
}

static void save_character(pl_emu_settings *settings, const pl_call *call) {
  define(&settings->banks[pl_emu_number(call, 0)], call, 1);
}

static void save_startup_character(pl_emu_settings *settings, const pl_call *call) {
  define(&settings->banks[STARTUP_BANK], call, 0);
}

static int bank_of(const pl_call *call) {
  switch (call->command->id) {
  case PL_CMD_LOAD_CHARACTER_BANK: return pl_emu_number(call, 0);
  case PL_CMD_INIT_HORIZONTAL_BAR: return HORIZONTAL_BANK;
  case PL_CMD_INIT_MEDIUM_DIGITS: return MEDIUM_BANK;
  case PL_CMD_INIT_LARGE_DIGITS: return LARGE_BANK;
  default: return VERTICAL_BANK;
  }
}

static void load_bank(pl_emulator *e, const pl_call *call) {
  e->ram.custom = e->saved.banks[bank_of(call)];
}

static void init_narrow_vertical_bar(pl_emulator *e, const pl_call *call) {
  load_bank(e, call);
  for (int id = 0; id < PL_CUSTOM_CHARACTERS; id++)
    for (int y = 0; y < PL_CELL_HEIGHT; y++) e->ram.custom.rows[id][y] &= NARROW_ROW;
}

static void place_medium_digit(pl_emulator *e, const pl_call *call) {
  for (int half = 0; half < 2; half++)
    pl_emu_put_cell(e, pl_emu_number(call, 1) - 1, pl_emu_number(call, 0) - 1 + half,
                    medium_digits[pl_emu_number(call, 2)][half]);
}

static void place_large_digit(pl_emulator *e, const pl_call *call) {
  const char *cells = large_digits[pl_emu_number(call, 1)];
  int left = pl_emu_number(call, 0) - 1;
  for (int i = 0; cells[i]; i++) {
    const char *half = strchr(large_halves, cells[i]);
    pl_emu_put_cell(e, left + i % 3, i / 3, half ? (uint8_t)(half - large_halves) : ' ');
  }
  pl_emu_move_cursor(e, left + 3, 3);
}

/* A bar blanks the cells beyond it, which is how a shorter one replaces a longer. */
static void draw_horizontal_bar(pl_emulator *e, const pl_call *call) {
  bool leftwards = pl_emu_number(call, 2);
  for (int i = 0; i < e->model.width; i++) {
    int dots = pl_emu_number(call, 3) - i * PL_CELL_WIDTH;
    int partial = dots - 1 + (leftwards ? PARTIAL_CELLS : 0);
    uint8_t code = (uint8_t)partial;
    if (dots <= 0) code = ' ';
    if (dots >= PL_CELL_WIDTH) code = PL_SOLID_CODE;
    pl_emu_put_cell(e, pl_emu_number(call, 0) - 1 + (leftwards ? -i : i),
                    pl_emu_number(call, 1) - 1, code);
  }
}

static void draw_vertical_bar(pl_emulator *e, const pl_call *call) {
  for (int i = 0; i < e->model.height; i++) {
    int dots = pl_min(pl_emu_number(call, 1) - i * PL_CELL_HEIGHT, PL_CELL_HEIGHT);
    pl_emu_put_cell(e, pl_emu_number(call, 0) - 1, e->model.height - 1 - i,
                    dots <= 0 ? ' ' : (uint8_t)(dots - 1));
  }
}

const pl_emu_handlers pl_emu_custom_handlers = {
    [PL_CMD_DEFINE_CHARACTER] = PL_EMU_DRAWS(define_character),
    [PL_CMD_SAVE_CHARACTER] = {.set = save_character, .startup_only = true},
    [PL_CMD_SAVE_STARTUP_CHARACTER] = {.set = save_startup_character, .startup_only = true},
    [PL_CMD_LOAD_CHARACTER_BANK] = PL_EMU_DRAWS(load_bank),
    [PL_CMD_INIT_MEDIUM_DIGITS] = PL_EMU_DRAWS(load_bank),
    [PL_CMD_PLACE_MEDIUM_DIGIT] = PL_EMU_DRAWS(place_medium_digit),
    [PL_CMD_INIT_LARGE_DIGITS] = PL_EMU_DRAWS(load_bank),
    [PL_CMD_PLACE_LARGE_DIGIT] = PL_EMU_DRAWS(place_large_digit),
    [PL_CMD_INIT_HORIZONTAL_BAR] = PL_EMU_DRAWS(load_bank),
    [PL_CMD_DRAW_HORIZONTAL_BAR] = PL_EMU_DRAWS(draw_horizontal_bar),
    [PL_CMD_INIT_VERTICAL_BAR] = PL_EMU_DRAWS(load_bank),
    [PL_CMD_INIT_NARROW_VERTICAL_BAR] = PL_EMU_DRAWS(init_narrow_vertical_bar),
    [PL_CMD_DRAW_VERTICAL_BAR] = PL_EMU_DRAWS(draw_vertical_bar),
};
