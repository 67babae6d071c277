/* One-bit pixels to draw on. Every drawing call keeps within the canvas's clip. */
#ifndef PL_GRAPHICS_CANVAS_H
#define PL_GRAPHICS_CANVAS_H

#include "graphics/bitmap.h"

#define PL_CANVAS_MAX_SIDE 16384

/* Rows are laid out as in a PBM file: whole bytes, leftmost pixel highest, one for ink. Padding
 * bits stay zero, so memcmp compares rows. */
typedef struct pl_canvas {
  uint8_t *bits;
  int width, height;
  int stride; /* bytes in a row */
  pl_rect clip;
} pl_canvas;

/* What drawing a bitmap does to the pixels beneath it. */
typedef enum pl_blend {
  PL_BLEND_COPY,     /* ones set and zeros clear */
  PL_BLEND_INVERTED, /* ones clear and zeros set */
  PL_BLEND_INK,      /* ones set */
  PL_BLEND_ERASE,    /* ones clear */
} pl_blend;

/* Makes a blank canvas, each side from 0 to PL_CANVAS_MAX_SIDE. False when that or memory fails;
 * the canvas is then empty, and safe to draw on and to free. */
bool pl_canvas_init(pl_canvas *canvas, int width, int height);

void pl_canvas_free(pl_canvas *canvas);

static inline size_t pl_canvas_size(int width, int height) {
  return (size_t)((width + 7) / 8) * (size_t)height;
}

/* A canvas over pl_canvas_size(width, height) bytes that the caller owns and has zeroed. */
static inline pl_canvas pl_canvas_over(uint8_t *bits, int width, int height) {
  return (pl_canvas){bits, width, height, (width + 7) / 8, {0, 0, width, height}};
}

static inline pl_rect pl_canvas_area(const pl_canvas *canvas) {
  return (pl_rect){0, 0, canvas->width, canvas->height};
}

static inline pl_bitmap pl_canvas_view(const pl_canvas *canvas) {
  return (pl_bitmap){canvas->bits, canvas->width, canvas->height, 0, canvas->stride * 8};
}

/* Replaces the clip. Give pl_canvas_area(canvas) for no clipping. */
static inline void pl_canvas_clip(pl_canvas *canvas, pl_rect area) {
  canvas->clip = pl_rect_intersect(area, pl_canvas_area(canvas));
}

/* False outside the canvas. Reading ignores the clip. */
static inline bool pl_canvas_get(const pl_canvas *canvas, int x, int y) {
  return pl_bitmap_get(pl_canvas_view(canvas), x, y);
}

static inline void pl_canvas_set(pl_canvas *canvas, int x, int y, bool on) {
  if (!pl_rect_contains(canvas->clip, x, y)) return;
  uint8_t *byte = &canvas->bits[y * canvas->stride + x / 8];
  *byte = (uint8_t)(on ? *byte | 0x80 >> x % 8 : *byte & ~(0x80 >> x % 8));
}

void pl_canvas_fill(pl_canvas *canvas, pl_rect area, bool on);
void pl_canvas_invert(pl_canvas *canvas, pl_rect area);

/* Draws `bitmap`, which must not view this canvas, with its top left corner at x, y. */
void pl_canvas_draw(pl_canvas *canvas, pl_bitmap bitmap, int x, int y, pl_blend blend);

/* Copies `bitmap` only where `mask` has ones: (bitmap & mask) | (canvas & ~mask). */
void pl_canvas_draw_masked(pl_canvas *canvas, pl_bitmap bitmap, pl_bitmap mask, int x, int y);

/* Moves what is in `area` right by dx and down by dy, and fills what that uncovers with `on`. */
void pl_canvas_scroll(pl_canvas *canvas, pl_rect area, int dx, int dy, bool on);

/* Whether both have the same size and pixels. */
bool pl_canvas_equal(const pl_canvas *a, const pl_canvas *b);

#endif
