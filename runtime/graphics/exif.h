/* A camera stores a JPEG as its sensor saw it, with a note of which way is up. */
#ifndef PL_GRAPHICS_EXIF_H
#define PL_GRAPHICS_EXIF_H

#include "graphics/image.h"

enum { PL_JPEG_SCAN = 0xDA, PL_JPEG_APP1 = 0xE1 };

/* The body of a JPEG's first segment with that marker whose body begins with `prefix`, or NULL. */
const uint8_t *pl_jpeg_segment(const uint8_t *bytes, size_t size, int marker, const char *prefix);

/* The Exif orientation, 1 to 8. It is 1, upright, for any file that does not give one. */
int pl_jpeg_orientation(const uint8_t *bytes, size_t size);

/* An upright view of an image that was stored in that orientation. */
pl_image pl_image_orient(pl_image image, int orientation);

#endif
