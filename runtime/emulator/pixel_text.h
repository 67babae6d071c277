/* Reads text in the built-in faces from pixels alone. A host draws its text as bitmaps until the
 * display holds its fonts, and that text should be readable too. */
#ifndef PL_EMULATOR_PIXEL_TEXT_H
#define PL_EMULATOR_PIXEL_TEXT_H

#include "graphics/canvas.h"

typedef struct pl_seen_glyph {
  pl_rect cell;
  uint32_t codepoint;
} pl_seen_glyph;

/* Adds to `seen` (an array of pl_seen_glyph) the glyphs whose cells match a face exactly, in either
 * colour. Cells that touch the ink of `taken` are skipped, and those found are inked there. */
void pl_read_pixel_text(pl_bitmap screen, pl_canvas *taken, pl_buffer *seen);

#endif
