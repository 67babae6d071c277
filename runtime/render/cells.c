#include "render/cells.h"

#include "graphics/font.h"
#include "protocol/charset.h"

#include <string.h>

enum { ALL_DOTS = (1 << PL_CELL_WIDTH) - 1 };

static pl_font *face(void) {
  return pl_font_builtin("5x8");
}

static pl_dots dots_of(uint32_t codepoint) {
  pl_bitmap glyph = pl_font_glyph(face(), codepoint);
  pl_dots dots = {{0}};
  for (int y = 0; y < PL_CELL_HEIGHT; y++)
    for (int x = 0; x < PL_CELL_WIDTH; x++)
      dots.rows[y] = (uint8_t)(dots.rows[y] << 1 | pl_bitmap_get(glyph, x, y));
  return dots;
}

pl_cell pl_cell_of_dots(const pl_model *model, pl_dots dots, uint32_t fallback, int priority) {
  int any = 0;
  for (int y = 0; y < PL_CELL_HEIGHT; y++) any |= dots.rows[y] &= ALL_DOTS;
  if (!any) return (pl_cell){.code = ' '};
  return (pl_cell){pl_charset_nearest(model, fallback), true, priority, 0, dots};
}

pl_cell pl_cell_of_character(const pl_model *model, uint32_t codepoint) {
  bool printable = codepoint >= ' ' && pl_font_has(face(), codepoint);
  if (pl_charset_code(model, codepoint) >= 0 || !printable)
    return (pl_cell){.code = pl_charset_nearest(model, codepoint)};
  pl_cell cell = pl_cell_of_dots(model, dots_of(codepoint), codepoint, 0);
  cell.codepoint = codepoint;
  return cell;
}

pl_lineup pl_cells_line_up(const pl_cell *cells, int count) {
  pl_lineup lineup = {0};
  bool waiting[PL_MOST_CELLS];
  for (int i = 0; i < count; i++) {
    lineup.codes[i] = cells[i].code;
    waiting[i] = cells[i].custom;
  }
  for (; lineup.glyph_count < PL_CUSTOM_CHARACTERS; lineup.glyph_count++) {
    const pl_cell *best = NULL;
    for (int i = 0; i < count; i++)
      if (waiting[i] && (!best || cells[i].priority > best->priority)) best = &cells[i];
    if (!best) break;
    lineup.glyphs[lineup.glyph_count] = best->dots;
    for (int i = 0; i < count; i++) {
      if (!waiting[i] || memcmp(&cells[i].dots, &best->dots, sizeof best->dots) != 0) continue;
      lineup.codes[i] = (uint8_t)lineup.glyph_count;
      waiting[i] = false;
    }
  }
  return lineup;
}

void pl_cells_draw(const pl_cell *cells, const pl_model *model, pl_canvas *canvas) {
  int count = model->width * model->height;
  pl_lineup lineup = pl_cells_line_up(cells, count);
  for (int i = 0; i < count; i++) {
    uint8_t code = lineup.codes[i];
    pl_dots dots = code < lineup.glyph_count ? lineup.glyphs[code]
                                             : dots_of(pl_charset_codepoint(model, code));
    pl_bitmap bitmap = {dots.rows, PL_CELL_WIDTH, PL_CELL_HEIGHT, 8 - PL_CELL_WIDTH, 8};
    pl_canvas_draw(canvas, bitmap, i % model->width * PL_CELL_WIDTH,
                   i / model->width * PL_CELL_HEIGHT, PL_BLEND_COPY);
  }
}
