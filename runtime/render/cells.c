#include "render/cells.h"

#include "graphics/dots.h"
#include "protocol/charset.h"
#include "protocol/command.h"

#include <string.h>

enum { ALL_DOTS = (1 << PL_CELL_WIDTH) - 1 };

pl_cursor_style pl_cursor_style_for(const pl_model *model, pl_cursor_style wanted) {
  /* An OLED has no block: it blinks the last character printed, wherever that is. */
  bool has_block = pl_command_for(model, PL_CMD_BLOCK_CURSOR_ON) && !pl_model_has(model, PL_OLED);
  if (wanted == PL_CURSOR_BLOCK && has_block) return PL_CURSOR_BLOCK;
  return pl_command_for(model, PL_CMD_UNDERLINE_CURSOR_ON) ? PL_CURSOR_UNDERLINE : PL_CURSOR_NONE;
}

/* The ROM's letter that has exactly these dots, as Latin A has those of Cyrillic A; or 0. */
static uint8_t lookalike_in_rom(const pl_dots *dots) {
  static pl_dots letters['z' + 1];
  static bool ready;
  for (int code = 'A'; !ready && code <= 'z'; code++)
    pl_dots_for((uint32_t)code, letters[code].rows);
  ready = true;
  for (int code = 'A'; code <= 'z'; code++)
    if ((code <= 'Z' || code >= 'a') && memcmp(&letters[code], dots, sizeof *dots) == 0)
      return (uint8_t)code;
  return 0;
}

pl_cell pl_cell_of_dots(const pl_model *model, pl_dots dots, uint32_t fallback, int priority) {
  int any = 0;
  for (int y = 0; y < PL_CELL_HEIGHT; y++) any |= dots.rows[y] &= ALL_DOTS;
  if (!any) return (pl_cell){.code = ' '};
  return (pl_cell){pl_charset_nearest(model, fallback), true, priority, 0, dots};
}

pl_cell pl_cell_of_character(const pl_model *model, uint32_t codepoint) {
  pl_dots dots;
  if (pl_charset_code(model, codepoint) >= 0 || codepoint < ' ')
    return (pl_cell){.code = pl_charset_nearest(model, codepoint)};
  if (!pl_dots_for(codepoint, dots.rows))
    return (pl_cell){.code = pl_charset_nearest(model, pl_dots_stand_in(codepoint))};
  pl_cell cell = {.code = lookalike_in_rom(&dots)};
  if (!cell.code) cell = pl_cell_of_dots(model, dots, pl_dots_stand_in(codepoint), 0);
  cell.codepoint = codepoint;
  return cell;
}

pl_cell_codes pl_cells_encode(const pl_cell *cells, int count) {
  pl_cell_codes encoded = {0};
  bool waiting[PL_MOST_CELLS];
  for (int i = 0; i < count; i++) {
    encoded.codes[i] = cells[i].code;
    waiting[i] = cells[i].custom;
  }
  for (; encoded.glyph_count < PL_CUSTOM_CHARACTERS; encoded.glyph_count++) {
    const pl_cell *best = NULL;
    for (int i = 0; i < count; i++)
      if (waiting[i] && (!best || cells[i].priority > best->priority)) best = &cells[i];
    if (!best) break;
    encoded.glyphs[encoded.glyph_count] = best->dots;
    for (int i = 0; i < count; i++) {
      if (!waiting[i] || memcmp(&cells[i].dots, &best->dots, sizeof best->dots) != 0) continue;
      encoded.codes[i] = (uint8_t)encoded.glyph_count;
      waiting[i] = false;
    }
  }
  return encoded;
}

void pl_cells_draw(const pl_cell *cells, const pl_model *model, pl_canvas *canvas) {
  int count = model->width * model->height;
  pl_cell_codes encoded = pl_cells_encode(cells, count);
  for (int i = 0; i < count; i++) {
    uint8_t code = encoded.codes[i];
    pl_dots dots;
    if (code < encoded.glyph_count)
      dots = encoded.glyphs[code];
    else
      pl_dots_for(pl_charset_codepoint(model, code), dots.rows);
    pl_canvas_draw(canvas, pl_dots_view(dots.rows), i % model->width * PL_CELL_WIDTH,
                   i / model->width * PL_CELL_HEIGHT, PL_BLEND_COPY);
  }
}

void pl_cursor_draw(pl_cursor cursor, const pl_model *model, bool block_lit, pl_canvas *canvas) {
  pl_rect cell = {cursor.cell % model->width * PL_CELL_WIDTH,
                  cursor.cell / model->width * PL_CELL_HEIGHT, PL_CELL_WIDTH, PL_CELL_HEIGHT};
  pl_rect underline = {cell.x, cell.y + cell.h - 1, cell.w, 1};
  if (cursor.style == PL_CURSOR_UNDERLINE) pl_canvas_fill(canvas, underline, true);
  if (cursor.style == PL_CURSOR_BLOCK && block_lit) pl_canvas_fill(canvas, cell, true);
}
