#include "graphics/halftone.h"

#include <stdlib.h>
#include <string.h>

/* value * to / from, rounded, and at least 1. */
static int rescale(int value, int to, int from) {
  return pl_max(1, (int)(((int64_t)value * to + from / 2) / from));
}

static pl_rect result_area(pl_image image, const pl_halftone *how) {
  pl_rect area = {0, 0, how->width ? how->width : image.width,
                  how->height ? how->height : image.height};
  if (how->fit == PL_FIT_NONE || !how->width == !how->height) return area;
  if (!how->width) area.w = rescale(image.width, area.h, image.height);
  if (!how->height) area.h = rescale(image.height, area.w, image.width);
  return area;
}

/* Where the whole image lies on the result, which it may overhang. */
static pl_rect placement(pl_image image, const pl_halftone *how, pl_rect area) {
  int w = area.w, h = area.h;
  if (how->fit == PL_FIT_NONE) {
    w = image.width;
    h = image.height;
  } else if (how->fit != PL_FIT_STRETCH && how->width && how->height) {
    bool is_wider = (int64_t)image.width * h > (int64_t)image.height * w;
    if (is_wider == (how->fit == PL_FIT_CONTAIN))
      h = rescale(image.height, w, image.width);
    else
      w = rescale(image.width, h, image.height);
  }
  return (pl_rect){(area.w - w) / 2, (area.h - h) / 2, w, h};
}

/* Both from 0 to 255. Darkness already allows for opacity: what is clear has none. */
typedef struct tone {
  int darkness, opacity;
} tone;

/* How much of source pixel `index` lies within `start` to `end`, where a pixel is `unit` long. */
static int64_t overlap(int64_t index, int64_t unit, int64_t start, int64_t end) {
  int64_t from = index * unit, to = from + unit;
  return (to < end ? to : end) - (from > start ? from : start);
}

/* The average of exactly the area that falls on pixel x, y of the placed image. Shrinking then
 * skips no detail, and enlarging keeps hard edges. */
static tone sample(pl_image image, pl_rect place, int x, int y, bool invert) {
  int64_t left = (int64_t)(x - place.x) * image.width, right = left + image.width;
  int64_t top = (int64_t)(y - place.y) * image.height, bottom = top + image.height;
  int64_t darkness = 0, opacity = 0;
  for (int64_t row = top / place.h; row * place.h < bottom; row++) {
    int64_t height = overlap(row, place.h, top, bottom);
    for (int64_t column = left / place.w; column * place.w < right; column++) {
      pl_rgba pixel = image.pixels[row * image.down + column * image.right];
      int grey = (77 * pixel.red + 150 * pixel.green + 29 * pixel.blue + 128) >> 8;
      int64_t weight = height * overlap(column, place.w, left, right) * pixel.alpha;
      darkness += weight * (invert ? grey : 255 - grey);
      opacity += weight;
    }
  }
  int64_t whole = (int64_t)image.width * image.height;
  return (tone){(int)((darkness / whole + 127) / 255), (int)(opacity / whole)};
}

/* The 8x8 Bayer matrix, as an offset of -126 to 126 to the threshold. */
static int ordered_offset(int x, int y) {
  int rank = 0;
  for (int bit = 0; bit < 3; bit++) rank = rank << 2 | ((x ^ y) >> bit & 1) << 1 | (y >> bit & 1);
  return rank * 4 - 126;
}

/* Floyd-Steinberg's errors, in sixteenths, with a spare entry at each end of both rows. */
typedef struct diffusion {
  int *here, *below;
} diffusion;

static bool diffuse(diffusion errors, int x, int forward, int grey) {
  int wanted = grey + errors.here[x] / 16;
  bool is_ink = wanted < 128;
  int error = wanted - (is_ink ? 0 : 255);
  errors.here[x + forward] += 7 * error;
  errors.below[x - forward] += 3 * error;
  errors.below[x] += 5 * error;
  errors.below[x + forward] += error;
  return is_ink;
}

/* Returns whether any pixel was clear. `rows` has room for the diffusion, and is zeroed. */
static bool draw(pl_image image, const pl_halftone *how, pl_canvas *ink, pl_canvas *mask,
                 int *rows) {
  pl_rect place = placement(image, how, pl_canvas_area(ink));
  pl_rect seen = pl_rect_intersect(place, pl_canvas_area(ink));
  diffusion errors = {rows + 1, rows + ink->width + 3};
  bool any_clear = false;
  for (int y = seen.y; y < seen.y + seen.h; y++) {
    int forward = y % 2 ? -1 : 1; /* turning at each row keeps the errors from forming streaks */
    for (int i = 0, x = y % 2 ? seen.x + seen.w - 1 : seen.x; i < seen.w; i++, x += forward) {
      tone found = sample(image, place, x, y, how->invert);
      int grey = 255 - found.darkness;
      bool is_pure = grey == 0 || grey == 255; /* pure black and white get no dither */
      bool is_ink = grey < how->threshold;
      if (!is_pure && how->dither == PL_DITHER_ORDERED)
        is_ink = grey < how->threshold + ordered_offset(x, y);
      if (!is_pure && how->dither == PL_DITHER_DIFFUSED)
        is_ink = diffuse(errors, x, forward, pl_clamp(grey + 128 - how->threshold, 0, 255));
      bool is_opaque = is_ink || found.opacity >= 128;
      pl_canvas_set(ink, x, y, is_ink);
      pl_canvas_set(mask, x, y, is_opaque);
      any_clear |= !is_opaque;
    }
    errors = (diffusion){errors.below, errors.here};
    memset(errors.below - 1, 0, (size_t)(ink->width + 2) * sizeof(int));
  }
  return any_clear;
}

bool pl_halftone_image(pl_image image, const pl_halftone *how, pl_canvas *ink, pl_canvas *mask,
                       pl_error *error) {
  *ink = *mask = (pl_canvas){0};
  pl_rect area = result_area(image, how);
  if (!pl_image_check_size(area.w, area.h, 1, PL_IMAGE_MAX_PIXELS, error)) return false;
  int *rows = calloc(2 * ((size_t)area.w + 2), sizeof *rows);
  bool ok = rows && pl_canvas_init(ink, area.w, area.h) && pl_canvas_init(mask, area.w, area.h);
  if (!ok || !draw(image, how, ink, mask, rows)) pl_canvas_free(mask);
  if (!ok) pl_canvas_free(ink);
  free(rows);
  return ok || pl_fail(error, "not enough memory");
}
