/* The display's picture files: bitmaps, 9-slices and animations. A mask is stored exactly as the
 * bitmap or 9-slice that it belongs to.
 *
 * A decoder checks the whole file and gives a view of its bytes, valid while they are; bytes past
 * the end are ignored. An encoder adds to `out`, and adds nothing when it fails. Every `error` may
 * be NULL. */
#ifndef PL_GRAPHICS_DEVICE_IMAGE_H
#define PL_GRAPHICS_DEVICE_IMAGE_H

#include "base/error.h"
#include "graphics/canvas.h"

#define PL_DEVICE_MAX_SIDE 255
#define PL_ANIMATION_MAX_FRAMES 32
#define PL_ANIMATION_TICK (100 * PL_MILLISECOND)

bool pl_bitmap_decode(pl_bitmap *bitmap, const uint8_t *bytes, size_t size, pl_error *error);
bool pl_bitmap_encode(pl_bitmap bitmap, pl_buffer *out, pl_error *error);

/* A picture whose corners keep their size while its edges and middle repeat. */
typedef struct pl_nine_slice {
  pl_bitmap bitmap;
  int top, bottom, left, right;
} pl_nine_slice;

/* Fails unless the borders fit within the picture. */
bool pl_nine_slice_check(const pl_nine_slice *slice, pl_error *error);

bool pl_nine_slice_decode(pl_nine_slice *slice, const uint8_t *bytes, size_t size, pl_error *error);
bool pl_nine_slice_encode(const pl_nine_slice *slice, pl_buffer *out, pl_error *error);

/* Covers `area` with `slice`, only where `mask` has ones unless that is NULL. In an area too small
 * for them, opposite borders share what there is. */
void pl_canvas_nine_slice(pl_canvas *canvas, const pl_nine_slice *slice, const pl_nine_slice *mask,
                          pl_rect area);

typedef struct pl_animation {
  int count;
  bool big_endian; /* of the file's numbers */
  struct {
    pl_bitmap bitmap;
    uint16_t ticks; /* how long it shows, in PL_ANIMATION_TICK */
  } frames[PL_ANIMATION_MAX_FRAMES];
} pl_animation;

/* The manual gives no byte order for this file's numbers. The decoder takes whichever
 * order puts the first frame inside the file. */
bool pl_animation_decode(pl_animation *animation, const uint8_t *bytes, size_t size,
                         pl_error *error);
bool pl_animation_encode(const pl_animation *animation, pl_buffer *out, pl_error *error);

#endif
