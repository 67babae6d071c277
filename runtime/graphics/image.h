/* Reads the image files that people have: PNG, GIF, JPEG, BMP, PGM and PPM. */
#ifndef PL_GRAPHICS_IMAGE_H
#define PL_GRAPHICS_IMAGE_H

#include "base/error.h"
#include "graphics/canvas.h"

#define PL_IMAGE_MAX_FILE_SIZE (64 << 20)
#define PL_IMAGE_MAX_PIXELS 50000000 /* in one frame, or in all of an animation's together */
#define PL_IMAGE_MAX_FRAMES 1000

typedef struct pl_rgba {
  uint8_t red, green, blue, alpha;
} pl_rgba;

typedef struct pl_image {
  const pl_rgba *pixels; /* the top left one */
  int width, height;
  int right, down; /* how far it is to the next pixel each way, so that turning costs nothing */
} pl_image;

static inline pl_image pl_image_over(const pl_rgba *pixels, int width, int height) {
  return (pl_image){pixels, width, height, 1, width};
}

typedef struct pl_image_reader {
  const uint8_t *bytes;
  size_t size;
  int64_t max_pixels;
  /* Takes a frame, which lasts only for the call. `delay` is in milliseconds, and 0 for a still
   * image. To stop the reading it sets the error and returns false. */
  bool (*on_frame)(void *context, pl_image frame, int delay);
  void *context;
  pl_error *error;
} pl_image_reader;

/* Hands over each frame, whole and upright. The limits are checked before anything is decoded. */
bool pl_image_read(const pl_image_reader *reader);

/* Fails, saying what to do, for frames that are empty or past the limits. */
bool pl_image_check_size(int64_t width, int64_t height, int frames, int64_t max_pixels,
                         pl_error *error);

#endif
