#include "graphics/canvas.h"

#include <stdlib.h>
#include <string.h>

bool pl_canvas_init(pl_canvas *canvas, int width, int height) {
  *canvas = (pl_canvas){0};
  if (pl_min(width, height) < 0 || pl_max(width, height) > PL_CANVAS_MAX_SIDE) return false;
  uint8_t *bits =
      calloc(pl_canvas_size(width, height) + 1, 1); /* calloc may give NULL for zero bytes */
  if (bits) *canvas = pl_canvas_over(bits, width, height);
  return bits != NULL;
}

void pl_canvas_free(pl_canvas *canvas) {
  free(canvas->bits);
  *canvas = (pl_canvas){0};
}

/* The pixels of an area that share one byte of a canvas. Drawing goes span by span. */
typedef struct span {
  int x, y, count;
  int shift;     /* how far the last pixel is from the low end of the byte */
  unsigned mask; /* the pixels' bits in the byte */
} span;

static inline span span_at(pl_rect area, int x, int y) {
  int count = pl_min(8 - (x & 7), area.x + area.w - x), shift = 8 - (x & 7) - count;
  return (span){x, y, count, shift, ((1U << count) - 1) << shift};
}

/* `area` comes from pl_rect_intersect, so it has no rows when it is empty. */
#define FOR_EACH_SPAN(s, area)                                                                     \
  for (span s = span_at(area, (area).x, (area).y); (s).y < (area).y + (area).h;                    \
       (s) = (s).x + (s).count < (area).x + (area).w ? span_at(area, (s).x + (s).count, (s).y)     \
                                                     : span_at(area, (area).x, (s).y + 1))

static inline uint8_t *byte_of(const pl_canvas *canvas, span s) {
  return &canvas->bits[s.y * canvas->stride + s.x / 8];
}

static inline void put(pl_canvas *canvas, span s, unsigned pixels, unsigned mask) {
  uint8_t *byte = byte_of(canvas, s);
  *byte = (uint8_t)((*byte & ~mask) | (pixels & mask));
}

/* The pixels that land on a span when `bitmap` is drawn at x, y. */
static inline unsigned landing(pl_bitmap bitmap, int x, int y, span s) {
  return pl_bitmap_run(bitmap, s.x - x, s.y - y, s.count) << s.shift;
}

void pl_canvas_fill(pl_canvas *canvas, pl_rect area, bool on) {
  area = pl_rect_intersect(area, canvas->clip);
  FOR_EACH_SPAN(s, area) put(canvas, s, on ? 0xFF : 0, s.mask);
}

void pl_canvas_invert(pl_canvas *canvas, pl_rect area) {
  area = pl_rect_intersect(area, canvas->clip);
  FOR_EACH_SPAN(s, area) * byte_of(canvas, s) ^= s.mask;
}

void pl_canvas_draw(pl_canvas *canvas, pl_bitmap bitmap, int x, int y, pl_blend blend) {
  pl_rect area = pl_rect_intersect((pl_rect){x, y, bitmap.width, bitmap.height}, canvas->clip);
  bool opaque = blend == PL_BLEND_COPY || blend == PL_BLEND_INVERTED;
  bool inverted = blend == PL_BLEND_INVERTED || blend == PL_BLEND_ERASE;
  FOR_EACH_SPAN(s, area) {
    unsigned ones = landing(bitmap, x, y, s);
    put(canvas, s, inverted ? ~ones : ones, opaque ? s.mask : ones);
  }
}

void pl_canvas_draw_masked(pl_canvas *canvas, pl_bitmap bitmap, pl_bitmap mask, int x, int y) {
  pl_rect area = {x, y, pl_min(bitmap.width, mask.width), pl_min(bitmap.height, mask.height)};
  pl_canvas_draw(canvas, mask, x, y, PL_BLEND_ERASE);
  area = pl_rect_intersect(area, canvas->clip);
  FOR_EACH_SPAN(s, area) put(canvas, s, landing(bitmap, x, y, s), landing(mask, x, y, s));
}

void pl_canvas_scroll(pl_canvas *canvas, pl_rect area, int dx, int dy, bool on) {
  area = pl_rect_intersect(area, canvas->clip);
  /* Each row is copied before it is drawn. The rows nearest the edge that they move towards go
   * first, so that none is overwritten before it is read. */
  for (int i = 0; i < area.h; i++) {
    int to = dy > 0 ? area.y + area.h - 1 - i : area.y + i, from = to - dy;
    uint8_t row[PL_CANVAS_MAX_SIDE / 8];
    bool has_source = from >= area.y && from < area.y + area.h;
    if (has_source) memcpy(row, &canvas->bits[from * canvas->stride], (size_t)canvas->stride);
    pl_canvas_fill(canvas, (pl_rect){area.x, to, area.w, 1}, on);
    if (!has_source || abs(dx) >= area.w) continue;
    pl_bitmap kept = {row, area.w - abs(dx), 1, area.x + pl_max(0, -dx), 0};
    pl_canvas_draw(canvas, kept, area.x + pl_max(0, dx), to, PL_BLEND_COPY);
  }
}

bool pl_canvas_equal(const pl_canvas *a, const pl_canvas *b) {
  size_t size = pl_canvas_size(a->width, a->height);
  return a->width == b->width && a->height == b->height &&
         (size == 0 || memcmp(a->bits, b->bits, size) == 0);
}
