/* Turns pixels for a display that is mounted on its side or upside down. `turns` counts quarter
 * turns clockwise, from 0 to 3. */
#ifndef PL_RENDER_ROTATION_H
#define PL_RENDER_ROTATION_H

#include "graphics/canvas.h"

static inline bool pl_is_sideways(int turns) {
  return turns % 2 == 1;
}

/* Where `area` lands when a picture of this width and height is turned. */
pl_rect pl_turn_rect(pl_rect area, int width, int height, int turns);

/* Draws the turned ink of `bitmap` on a blank canvas of the turned size. */
void pl_turn_onto(pl_canvas *canvas, pl_bitmap bitmap, int turns);

/* Makes `canvas` a turned copy of `bitmap`. False if memory runs out. */
bool pl_turn_bitmap(pl_canvas *canvas, pl_bitmap bitmap, int turns);

/* Adds a copy of a font file with every glyph turned. A font has one height, so a sideways copy
 * keeps only the glyphs that are `glyph_width` wide. */
void pl_turn_font_file(const pl_buffer *file, int turns, int glyph_width, pl_buffer *out);

#endif
