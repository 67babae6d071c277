/* Finds how the content of an area has moved between two pictures. */
#ifndef PL_RENDER_SLIDE_H
#define PL_RENDER_SLIDE_H

#include "render/bitmask.h"

/* A move right and down, within an area. */
typedef struct pl_slide {
  pl_rect area;
  int dx, dy;
} pl_slide;

/* The horizontal or vertical move that best matches `before` to `after`. False if none is better
 * than no move. Edges are compared, not ink, so that a list's highlight does not mislead. */
bool pl_slide_find(pl_slide *slide, const pl_bitmask *before, const pl_bitmask *after,
                   bool vertical);

/* Sets `wrong`, within the area, to the pixels that may differ from `after` once `before` has
 * slid. That includes all of the strip that it uncovers. */
void pl_slide_apply(pl_slide slide, const pl_bitmask *before, const pl_bitmask *after,
                    pl_bitmask *wrong);

#endif
