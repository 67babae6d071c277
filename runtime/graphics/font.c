#include "graphics/font_source.h"
#include "graphics/shapes.h"

#include <utf8proc.h>

pl_font *pl_font_retain(pl_font *font) {
  if (font->destroy) font->references++;
  return font;
}

void pl_font_release(pl_font *font) {
  if (font && font->destroy && --font->references == 0) font->destroy(font);
}

int pl_font_height(const pl_font *font) {
  return font->height;
}

int pl_font_ascent(const pl_font *font) {
  return font->ascent;
}

uint64_t pl_font_key(const pl_font *font) {
  return font->key;
}

/* Fonts keep odd pictures at these two controls, and a tab should show as a space. */
static bool find(pl_font *font, uint32_t codepoint, pl_bitmap *glyph) {
  return codepoint != 0 && codepoint != '\t' && codepoint <= 0x10FFFF &&
         font->find(font, codepoint, glyph);
}

bool pl_font_has(pl_font *font, uint32_t codepoint) {
  pl_bitmap glyph;
  return find(font, codepoint, &glyph);
}

/* A box that is `cells` digits wide and as tall as a digit. */
static pl_bitmap box(pl_font *font, int cells) {
  pl_canvas *canvas = &font->boxes[cells - 1];
  if (canvas->bits) return pl_canvas_view(canvas);

  pl_bitmap digit = {.width = pl_max(4, font->height / 2)};
  pl_rect ink = find(font, '0', &digit) ? pl_bitmap_bounds(digit, true) : (pl_rect){0};
  if (ink.h < 3) ink = (pl_rect){.h = pl_max(1, font->ascent)};
  int width = pl_min(cells * digit.width, PL_FONT_MAX_SIDE);
  *canvas = pl_canvas_over(font->box_bits[cells - 1], width, font->height);
  pl_rect outline = {ink.x, ink.y, pl_max(1, width - ink.x - pl_max(1, ink.x)), ink.h};
  pl_canvas_rectangle(canvas, outline, true);
  return pl_canvas_view(canvas);
}

bool pl_font_has_lookalike(pl_font *font, uint32_t codepoint) {
  if (codepoint > 0x10FFFF || utf8proc_charwidth((int32_t)codepoint) == 2) return false;
  return pl_font_has(font, (uint8_t)pl_text_lookalike(codepoint));
}

pl_bitmap pl_font_glyph(pl_font *font, uint32_t codepoint) {
  pl_bitmap glyph;
  if (find(font, codepoint, &glyph)) return glyph;
  if (codepoint > 0x10FFFF) return box(font, 1);
  if (utf8proc_charwidth((int32_t)codepoint) == 2) return box(font, 2);
  return find(font, (uint8_t)pl_text_lookalike(codepoint), &glyph) ? glyph : box(font, 1);
}
