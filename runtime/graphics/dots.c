#include "graphics/dots.h"

#include "graphics/font.h"

#include <string.h>

enum { FIRST_KANA = 0xFF61, LAST_KANA = 0xFF9F, KANA_TOP = 2, KANA_BOTTOM = 11 };

/* Joins the two neighbouring lines that are most alike, until only `wanted` are left. */
static void squeeze(unsigned *lines, int count, int wanted) {
  for (; count > wanted; count--) {
    int best = 0;
    for (int i = 1; i + 1 < count; i++)
      if (__builtin_popcount(lines[i] ^ lines[i + 1]) <=
          __builtin_popcount(lines[best] ^ lines[best + 1]))
        best = i;
    lines[best + 1] |= lines[best];
    memmove(lines + best, lines + best + 1, (size_t)(count - best - 1) * sizeof *lines);
  }
}

/* No face smaller than 6x13 has the katakana of a display's ROM, so those are squeezed into the
 * seven rows above the cursor's. */
static void squeeze_kana(pl_bitmap glyph, uint8_t *rows) {
  pl_rect ink = pl_bitmap_bounds(glyph, true);
  pl_rect body = pl_rect_union(ink, (pl_rect){0, KANA_TOP, PL_DOTS_ACROSS, KANA_BOTTOM - KANA_TOP});
  unsigned lines[16] = {0}, columns[8] = {0};
  for (int y = 0; y < body.h; y++) lines[y] = pl_bitmap_run(glyph, 0, body.y + y, body.w);
  squeeze(lines, body.h, PL_DOTS_DOWN - 1);
  for (int x = 0; x < body.w; x++)
    for (int y = 0; y < PL_DOTS_DOWN - 1; y++) columns[x] |= (lines[y] >> x & 1) << y;
  squeeze(columns, body.w, PL_DOTS_ACROSS);
  memset(rows, 0, PL_DOTS_DOWN);
  for (int x = 0; x < PL_DOTS_ACROSS; x++)
    for (int y = 0; y < PL_DOTS_DOWN - 1; y++) rows[y] |= (columns[x] >> y & 1) << x;
}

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
  if (codepoint >= FIRST_KANA && codepoint <= LAST_KANA) {
    squeeze_kana(pl_font_glyph(pl_font_builtin("6x13"), codepoint), rows);
    return true;
  }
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
