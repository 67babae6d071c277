#include "graphics/dots.h"

#include "base/latin.h"
#include "graphics/font.h"

#include <limits.h>
#include <string.h>
#include <utf8proc.h>

enum { FIRST_KANA = 0xFF61, LAST_KANA = 0xFF9F, KANA_TOP = 2, KANA_BOTTOM = 11 };

/* No face smaller than 6x13 has the katakana of a display's ROM, so those are squeezed into the
 * seven rows above the cursor's. */
static void squeeze_kana(pl_bitmap glyph, uint8_t *rows) {
  pl_rect ink = pl_bitmap_bounds(glyph, true);
  pl_rect body = pl_rect_union(ink, (pl_rect){0, KANA_TOP, PL_DOTS_ACROSS, KANA_BOTTOM - KANA_TOP});
  uint32_t lines[16] = {0}, columns[8] = {0};
  for (int y = 0; y < body.h; y++) lines[y] = pl_bitmap_run(glyph, 0, body.y + y, body.w);
  pl_bitmap_squeeze(lines, body.h, PL_DOTS_DOWN - 1);
  for (int x = 0; x < body.w; x++)
    for (int y = 0; y < PL_DOTS_DOWN - 1; y++) columns[x] |= (lines[y] >> x & 1) << y;
  pl_bitmap_squeeze(columns, body.w, PL_DOTS_ACROSS);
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

static int difference(const uint8_t *rows, uint32_t codepoint) {
  uint8_t other[PL_DOTS_DOWN];
  pl_dots_for(codepoint, other);
  int dots = 0;
  for (int y = 0; y < PL_DOTS_DOWN; y++) dots += __builtin_popcount(rows[y] ^ other[y]);
  return dots;
}

uint32_t pl_dots_stand_in(uint32_t codepoint) {
  utf8proc_category_t category = utf8proc_category((int32_t)codepoint);
  if (category < UTF8PROC_CATEGORY_LU || category > UTF8PROC_CATEGORY_LO) return codepoint;
  char letter = pl_latin_letter(codepoint);
  if (letter) return (uint32_t)letter;

  uint8_t rows[PL_DOTS_DOWN];
  if (!pl_dots_for(codepoint, rows)) return codepoint;
  uint32_t best = codepoint;
  int least = INT_MAX;
  for (const char *next = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"; *next; next++) {
    int dots = difference(rows, (uint32_t)*next);
    if (dots >= least) continue;
    least = dots;
    best = (uint32_t)*next;
  }
  return best;
}
