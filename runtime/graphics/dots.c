#include "graphics/dots.h"

#include "graphics/font.h"

#include <string.h>

/* Brings an accented letter back up to the baseline, where it can spare an empty row. */
static void close_gap_below_accent(uint8_t *rows) {
  if (rows[2] != 0) return;
  memmove(rows + 2, rows + 3, PL_DOTS_DOWN - 3);
  rows[PL_DOTS_DOWN - 1] = 0;
}

/* The 6x10 face has letters five dots wide, as a display's ROM does, with capitals from its second
 * row. An accent or a descender moves the letter by a row; what still does not fit comes from the
 * narrower 5x8 face. */
bool pl_dots_for(uint32_t codepoint, uint8_t *rows) {
  pl_font *font = pl_font_builtin("6x10");
  pl_rect ink = pl_bitmap_bounds(pl_font_glyph(font, codepoint), true);
  int top = ink.h > 0 ? pl_clamp(1, ink.y + ink.h - PL_DOTS_DOWN, ink.y) : 0;
  if (!pl_font_has(font, codepoint) || ink.x + ink.w > PL_DOTS_ACROSS || ink.h > PL_DOTS_DOWN) {
    font = pl_font_builtin("5x8");
    top = 0;
  }
  pl_bitmap glyph = pl_font_glyph(font, codepoint);
  for (int y = 0; y < PL_DOTS_DOWN; y++)
    rows[y] = (uint8_t)pl_bitmap_run(glyph, 0, top + y, PL_DOTS_ACROSS);
  if (top == 0 && ink.y == 0 && ink.h == PL_DOTS_DOWN) close_gap_below_accent(rows);
  return pl_font_has(font, codepoint);
}
