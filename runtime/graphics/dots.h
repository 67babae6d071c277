/* Letters for the 5 by 8 cells of a character display. */
#ifndef PL_GRAPHICS_DOTS_H
#define PL_GRAPHICS_DOTS_H

#include "graphics/bitmap.h"

enum { PL_DOTS_ACROSS = 5, PL_DOTS_DOWN = 8 };

/* Fills in the eight rows of a character, the leftmost dot in bit 4. Where the built-in faces lack
 * it they are a stand-in's, and the result is false. */
bool pl_dots_for(uint32_t codepoint, uint8_t *rows);

/* The Latin letter to show for a letter that gets no custom character: the one that sounds like it,
 * or else the one that looks most like it. Anything else is returned as it is. */
uint32_t pl_dots_stand_in(uint32_t codepoint);

static inline pl_bitmap pl_dots_view(const uint8_t *rows) {
  return (pl_bitmap){rows, PL_DOTS_ACROSS, PL_DOTS_DOWN, 8 - PL_DOTS_ACROSS, 8};
}

#endif
