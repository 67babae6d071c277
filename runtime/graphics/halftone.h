/* Turns a full-colour image into ink and no ink, at the size wanted. */
#ifndef PL_GRAPHICS_HALFTONE_H
#define PL_GRAPHICS_HALFTONE_H

#include "graphics/image.h"

typedef enum pl_fit { PL_FIT_CONTAIN, PL_FIT_COVER, PL_FIT_STRETCH, PL_FIT_NONE } pl_fit;
typedef enum pl_dither { PL_DITHER_NONE, PL_DITHER_DIFFUSED, PL_DITHER_ORDERED } pl_dither;

typedef struct pl_halftone {
  int width, height; /* of the result; 0 follows from the other side, or from the image */
  pl_fit fit;        /* how the image, centred, fills that size */
  int threshold;     /* greys below this are ink */
  pl_dither dither;
  bool invert; /* light is ink instead */
} pl_halftone;

/* Makes two new canvases. `mask` has ink where the image is opaque, and is left empty (its bits
 * NULL) when all of it is. Neither needs freeing after a failure. */
bool pl_halftone_image(pl_image image, const pl_halftone *how, pl_canvas *ink, pl_canvas *mask,
                       pl_error *error);

#endif
