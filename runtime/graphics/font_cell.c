/* Puts a character and its marks together in one cell, and draws lines of such cells. */
#include "base/line.h"
#include "graphics/font_source.h"

#include <string.h>
#include <utf8proc.h>

/* Vowel signs of Indian scripts that are typed after their consonant but drawn before it. */
static bool goes_before(uint32_t mark) {
  static const uint16_t signs[] = {0x093F, 0x09BF, 0x09C7, 0x09C8, 0x0A3F, 0x0ABF, 0x0B47,
                                   0x0BC6, 0x0BC7, 0x0BC8, 0x0D46, 0x0D47, 0x0D48, 0x0DD9};
  for (size_t i = 0; i < PL_COUNT(signs); i++)
    if (signs[i] == mark) return true;
  return false;
}

static bool takes_no_room(uint32_t mark) {
  utf8proc_category_t category = utf8proc_category((int32_t)mark);
  return category == UTF8PROC_CATEGORY_MN || category == UTF8PROC_CATEGORY_ME;
}

static bool collides(const pl_canvas *cell, pl_bitmap mark, int left, int top) {
  for (int y = 0; y < mark.height; y++)
    for (int x = 0; x < mark.width; x++)
      if (pl_bitmap_get(mark, x, y) && pl_canvas_get(cell, left + x, top + y)) return true;
  return false;
}

/* Draws a mark over the letter at `left`. If it would be lost in the ink that is there, such as an
 * earlier mark, it moves away from the middle of the line for as long as there is room. */
static void overlay(pl_canvas *cell, pl_bitmap mark, int left, int letter_width) {
  pl_rect ink = pl_bitmap_bounds(mark, true);
  int x = left;
  if (mark.width != letter_width) x += (letter_width - ink.w) / 2 - ink.x;
  int step = ink.y < cell->height / 2 ? -1 : 1;
  int room = step < 0 ? ink.y : cell->height - ink.y - ink.h;
  int y = 0;
  for (; room > 0 && collides(cell, mark, x, y); room--) y += step;
  pl_canvas_draw(cell, mark, x, y, PL_BLEND_INK);
}

/* The font's own glyph, or else a borrowed one, which lasts until the next call. */
static bool find_real(pl_font *font, uint32_t codepoint, pl_bitmap *glyph) {
  static uint8_t bits[PL_FONT_MAX_CELL_SIZE];
  pl_canvas borrowed;
  if (pl_font_has(font, codepoint))
    *glyph = pl_font_glyph(font, codepoint);
  else if (pl_font_borrow(font, codepoint, bits, &borrowed))
    *glyph = pl_canvas_view(&borrowed);
  else
    return false;
  return true;
}

static pl_bitmap find_letter(pl_font *font, uint32_t codepoint) {
  pl_bitmap glyph;
  bool may_borrow = !pl_font_has(font, codepoint) && !pl_font_has_lookalike(font, codepoint);
  if (may_borrow && find_real(font, codepoint, &glyph)) return glyph;
  return pl_font_glyph(font, codepoint);
}

/* Draws a glyph at `*width`, and moves that past it. Returns the glyph's width. */
static int append(pl_canvas *cell, int *width, pl_bitmap glyph) {
  pl_canvas_draw(cell, glyph, *width, 0, PL_BLEND_INK);
  *width = pl_min(*width + glyph.width, cell->width);
  return glyph.width;
}

pl_bitmap pl_font_cell(pl_font *font, const pl_character *character) {
  const uint32_t *marks = character->marks;
  if (!marks[0]) return find_letter(font, character->codepoint);

  static uint8_t bits[PL_FONT_MAX_CELL_SIZE];
  memset(bits, 0, pl_canvas_size(PL_FONT_MAX_SIDE, font->height));
  pl_canvas cell = pl_canvas_over(bits, PL_FONT_MAX_SIDE, font->height);
  pl_bitmap mark;
  int width = 0;
  for (int i = 0; i < PL_MOST_MARKS && marks[i]; i++)
    if (goes_before(marks[i]) && find_real(font, marks[i], &mark)) append(&cell, &width, mark);

  int last_width = append(&cell, &width, find_letter(font, character->codepoint));
  for (int i = 0; i < PL_MOST_MARKS && marks[i]; i++) {
    if (marks[i] == PL_NON_JOINER || goes_before(marks[i])) continue;
    if (!find_real(font, marks[i], &mark)) continue;
    if (takes_no_room(marks[i]))
      overlay(&cell, mark, width - last_width, last_width);
    else
      last_width = append(&cell, &width, mark);
  }
  return pl_bitmap_crop(pl_canvas_view(&cell), (pl_rect){0, 0, width, font->height});
}

int pl_font_measure(pl_font *font, pl_text text) {
  int width = 0;
  pl_line line = pl_line_open(text);
  for (pl_character character; width < PL_FAR && pl_line_next(&line, &character);)
    width += pl_font_cell(font, &character).width;
  pl_line_close(&line);
  return pl_min(width, PL_FAR);
}

void pl_canvas_text(pl_canvas *canvas, int x, int y, pl_font *font, pl_text text, pl_blend blend) {
  int end = canvas->clip.x + canvas->clip.w;
  pl_line line = pl_line_open(text);
  for (pl_character character; x < end && pl_line_next(&line, &character);) {
    pl_bitmap cell = pl_font_cell(font, &character);
    pl_canvas_draw(canvas, cell, x, y, blend);
    x += cell.width;
  }
  pl_line_close(&line);
}
