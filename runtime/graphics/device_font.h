/* The display's font file: a header, a table of big-endian offsets and widths, then the glyphs. */
#ifndef PL_GRAPHICS_DEVICE_FONT_H
#define PL_GRAPHICS_DEVICE_FONT_H

#include "graphics/font.h"

/* A view of a file's bytes, valid while they are. */
typedef struct pl_device_font {
  const uint8_t *bytes;
  int width; /* nominal: real files have glyphs both wider and narrower */
  int height;
  int first, last; /* the codes it covers */
} pl_device_font;

/* Checks the whole file, so that every glyph can be read afterwards. `error` may be NULL. */
bool pl_device_font_decode(pl_device_font *font, const uint8_t *bytes, size_t size,
                           pl_error *error);

/* The glyph for `code`; 0 by 0 pixels for a code outside the font. */
pl_bitmap pl_device_font_glyph(const pl_device_font *font, int code);

/* Adds a file in which code `first + i` draws the glyph for `codepoints[i]`. A codepoint of 0
 * leaves its code unused, for three bytes. Fails, adding nothing, when the codes pass 255 or the
 * glyphs pass the 64 KB that offsets can reach. */
bool pl_device_font_encode(pl_font *font, const uint32_t *codepoints, int count, int first,
                           bool inverted, pl_buffer *out, pl_error *error);

#endif
