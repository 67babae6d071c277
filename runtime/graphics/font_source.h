/* What each kind of font provides. Private to this folder. */
#ifndef PL_GRAPHICS_FONT_SOURCE_H
#define PL_GRAPHICS_FONT_SOURCE_H

#include "graphics/font.h"

#define PL_FONT_MAX_CELL_SIZE ((PL_FONT_MAX_SIDE + 7) / 8 * PL_FONT_MAX_SIDE)

/* The first member of each kind's own structure. */
struct pl_font {
  /* Gives the real glyph for `codepoint`, or false. */
  bool (*find)(pl_font *font, uint32_t codepoint, pl_bitmap *glyph);
  /* Frees the kind's structure. NULL for a font that lasts. */
  void (*destroy)(pl_font *font);
  int references;
  int height, ascent;
  uint64_t key;
  /* The narrow and the wide stand-in, drawn when first wanted. Their pixels are kept here because
   * a built-in face is never freed. They must start as zeros. */
  pl_canvas boxes[2];
  uint8_t box_bits[2][PL_FONT_MAX_CELL_SIZE];
};

/* Each opens a copy of `bytes`, with one reference, and leaves `key` to the caller. */
pl_font *pl_font_open_freetype(const uint8_t *bytes, size_t size, int pixels, pl_error *error);
pl_font *pl_font_open_device(const uint8_t *bytes, size_t size, pl_error *error);

/* Whether pl_font_glyph would use a plain letter, such as e for é, if the font lacked `codepoint`.
 */
bool pl_font_has_lookalike(pl_font *font, uint32_t codepoint);

/* Draws `codepoint` from a fallback font, to suit `font`, as a cell over `bits`. Those must be
 * PL_FONT_MAX_CELL_SIZE bytes. False if no fallback font has it. */
bool pl_font_borrow(const pl_font *font, uint32_t codepoint, uint8_t *bits, pl_canvas *cell);

#endif
