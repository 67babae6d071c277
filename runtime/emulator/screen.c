/* What an onlooker sees: the picture, and a character display's text. */
#include "base/hash.h"
#include "emulator/internal.h"
#include "graphics/dots.h"
#include "protocol/charset.h"

#include <string.h>

enum { FIRST_ROM_CODE = 16, CELL_DOTS = PL_CELL_WIDTH * PL_CELL_HEIGHT };

pl_rect pl_emulator_area(const pl_emulator *e) {
  if (pl_emu_is_graphic(e)) return (pl_rect){0, 0, e->model.width, e->model.height};
  return (pl_rect){0, 0, e->model.width * PL_CELL_WIDTH, e->model.height * PL_CELL_HEIGHT};
}

static uint32_t rom_character(const pl_emulator *e, uint8_t code) {
  uint32_t codepoint = pl_charset_codepoint(&e->model, code);
  if (codepoint) return codepoint;
  return code == PL_SOLID_CODE ? u'ÿ' : ' ';
}

/* An OLED has no block cursor: the last character printed blinks instead. */
static uint8_t shown_code(const pl_emulator *e, int cell) {
  bool hidden = e->ram.blink && cell == e->ram.last_printed && pl_model_has(&e->model, PL_OLED);
  return hidden ? ' ' : e->ram.cells[cell];
}

/* The custom characters appear again as codes 8 to 15. */
static const uint8_t *custom_rows(const pl_emulator *e, uint8_t code) {
  return code < FIRST_ROM_CODE ? e->ram.custom.rows[code % PL_CUSTOM_CHARACTERS] : NULL;
}

static void draw_cells(const pl_emulator *e, pl_canvas *canvas) {
  for (int i = 0; i < e->model.width * e->model.height; i++) {
    uint8_t rom[PL_CELL_HEIGHT], code = shown_code(e, i);
    const uint8_t *rows = custom_rows(e, code);
    if (!rows) pl_dots_for(rom_character(e, code), rom);
    pl_canvas_draw(canvas, pl_dots_view(rows ? rows : rom), i % e->model.width * PL_CELL_WIDTH,
                   i / e->model.width * PL_CELL_HEIGHT, PL_BLEND_COPY);
  }
  pl_emulator_panel panel = pl_emulator_look(e);
  int height = panel.block_cursor ? PL_CELL_HEIGHT : panel.underline_cursor;
  int bottom = (panel.cursor_y + 1) * PL_CELL_HEIGHT;
  pl_canvas_fill(canvas,
                 (pl_rect){panel.cursor_x * PL_CELL_WIDTH, bottom - height, PL_CELL_WIDTH, height},
                 true);
}

void pl_emulator_draw(const pl_emulator *e, pl_canvas *canvas) {
  if (pl_emu_is_graphic(e))
    pl_canvas_draw(canvas, pl_emu_pixels(e), 0, 0, PL_BLEND_COPY);
  else
    draw_cells(e, canvas);
}

/* The letter or sign that has exactly these dots, or 0. It is never a block element. */
static uint32_t recognise(const uint8_t *rows) {
  static const uint16_t ranges[][2] = {{' ', '~'},       {0xA1, 0xFF},    {0x400, 0x4FF},
                                       {0x100, 0x24F},   {0x370, 0x3FF},  {0x1E00, 0x1EFF},
                                       {0x2010, 0x22FF}, {0x25A0, 0x266F}};
  for (size_t i = 0; i < PL_COUNT(ranges); i++) {
    for (uint32_t codepoint = ranges[i][0]; codepoint <= ranges[i][1]; codepoint++) {
      uint8_t known[PL_CELL_HEIGHT];
      if (pl_dots_for(codepoint, known) && memcmp(known, rows, sizeof known) == 0) return codepoint;
    }
  }
  return 0;
}

static int dots_differing(const uint8_t *rows, pl_rect ink) {
  int count = 0;
  for (int y = 0; y < PL_CELL_HEIGHT; y++)
    for (int x = 0; x < PL_CELL_WIDTH; x++)
      count += pl_bitmap_get(pl_dots_view(rows), x, y) != pl_rect_contains(ink, x, y);
  return count;
}

static uint32_t shade_for(int ink) {
  if (ink > CELL_DOTS / 2) return u'▓';
  return ink > CELL_DOTS / 4 ? u'▒' : u'░';
}

/* The character that the dots are; else the block element most like them; else a shade. */
static uint32_t approximate(const uint8_t *rows) {
  static const struct {
    uint16_t codepoint;
    pl_rect ink;
  } blocks[] = {
      {u'█', {0, 0, 5, 8}}, {u'▀', {0, 0, 5, 4}}, {u'▔', {0, 0, 5, 1}}, {u'▁', {0, 7, 5, 1}},
      {u'▂', {0, 6, 5, 2}}, {u'▃', {0, 5, 5, 3}}, {u'▄', {0, 4, 5, 4}}, {u'▅', {0, 3, 5, 5}},
      {u'▆', {0, 2, 5, 6}}, {u'▇', {0, 1, 5, 7}}, {u'▎', {0, 0, 1, 8}}, {u'▍', {0, 0, 2, 8}},
      {u'▋', {0, 0, 3, 8}}, {u'▊', {0, 0, 4, 8}}, {u'▕', {4, 0, 1, 8}}, {u'▐', {3, 0, 2, 8}},
      {u'▐', {2, 0, 3, 8}}, {u'▀', {0, 0, 5, 3}}, {u'▔', {0, 0, 5, 2}}, {u'━', {0, 3, 5, 2}},
      {u'■', {0, 1, 5, 6}}, {u'■', {1, 2, 3, 4}},
  };
  int ink = dots_differing(rows, (pl_rect){0});
  if (ink == 0) return ' ';
  int least = ink / 2 + 1;
  uint32_t best = shade_for(ink);
  for (size_t i = 0; i < PL_COUNT(blocks); i++) {
    int differing = dots_differing(rows, blocks[i].ink);
    if (differing >= least) continue;
    least = differing;
    best = blocks[i].codepoint;
  }
  if (least == 0) return best; /* an exact block, as in a bar, needs no search for a letter */
  uint32_t letter = recognise(rows);
  return letter ? letter : best;
}

static uint32_t read_cell(const pl_emulator *e, uint8_t code, uint32_t *custom_readings) {
  const uint8_t *rows = custom_rows(e, code);
  if (!rows) return rom_character(e, code);
  uint32_t *reading = &custom_readings[code % PL_CUSTOM_CHARACTERS];
  if (!*reading) *reading = approximate(rows);
  return *reading;
}

static void read_cells(const pl_emulator *e, pl_buffer *out) {
  uint32_t custom_readings[PL_CUSTOM_CHARACTERS] = {0};
  for (int y = 0; y < e->model.height; y++) {
    if (y > 0) pl_buffer_add_byte(out, '\n');
    size_t end = out->size;
    for (int x = 0; x < e->model.width; x++) {
      uint32_t codepoint = read_cell(e, shown_code(e, y * e->model.width + x), custom_readings);
      pl_text_add(out, codepoint);
      if (codepoint != ' ') end = out->size;
    }
    out->size = end;
  }
}

void pl_emulator_text(const pl_emulator *e, pl_buffer *out) {
  if (pl_emu_is_graphic(e))
    pl_emu_transcribe(e, out);
  else
    read_cells(e, out);
}

uint64_t pl_emulator_fingerprint(const pl_emulator *e) {
  pl_emulator_panel panel = pl_emulator_look(e);
  uint64_t hash = pl_hash_add(PL_HASH_START, &panel, sizeof panel);
  if (pl_emu_is_graphic(e)) return pl_hash_add(hash, e->ram.screen, sizeof e->ram.screen);
  hash = pl_hash_add(hash, &e->ram.custom, sizeof e->ram.custom);
  for (int i = 0; i < e->model.width * e->model.height; i++)
    hash = pl_hash_add(hash, &(uint8_t){shown_code(e, i)}, 1);
  return hash;
}
