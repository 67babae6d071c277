/* Rectangles of pixels. */
#ifndef PL_GRAPHICS_RECT_H
#define PL_GRAPHICS_RECT_H

#include "base/common.h"

#include <stdbool.h>

/* Coordinates and sizes within this distance of zero never overflow when drawn. */
#define PL_FAR (1 << 28)

typedef struct pl_rect {
  int x, y, w, h;
} pl_rect;

static inline bool pl_rect_is_empty(pl_rect rect) {
  return rect.w <= 0 || rect.h <= 0;
}

static inline bool pl_rect_contains(pl_rect rect, int x, int y) {
  return x >= rect.x && y >= rect.y && x < rect.x + rect.w && y < rect.y + rect.h;
}

/* Whether all of `part`, which is not empty, lies within `rect`. */
static inline bool pl_rect_covers(pl_rect rect, pl_rect part) {
  return pl_rect_contains(rect, part.x, part.y) &&
         pl_rect_contains(rect, part.x + part.w - 1, part.y + part.h - 1);
}

static inline int pl_rect_area(pl_rect rect) {
  return rect.w * rect.h;
}

/* A negative inset grows it. */
static inline pl_rect pl_rect_inset(pl_rect rect, int dx, int dy) {
  return (pl_rect){rect.x + dx, rect.y + dy, rect.w - 2 * dx, rect.h - 2 * dy};
}

/* The top, bottom, left or right edge of a rectangle, for `side` 0 to 3. */
static inline pl_rect pl_rect_side(pl_rect rect, int side) {
  if (side < 2) return (pl_rect){rect.x, rect.y + side * (rect.h - 1), rect.w, 1};
  return (pl_rect){rect.x + (side - 2) * (rect.w - 1), rect.y, 1, rect.h};
}

/* The rectangle that holds two opposite corners, given in any order. */
static inline pl_rect pl_rect_between(int x1, int y1, int x2, int y2) {
  int x = pl_min(x1, x2), y = pl_min(y1, y2);
  return (pl_rect){x, y, pl_max(x1, x2) - x + 1, pl_max(y1, y2) - y + 1};
}

/* What both cover; all zeros when that is nothing. */
static inline pl_rect pl_rect_intersect(pl_rect a, pl_rect b) {
  int x = pl_max(a.x, b.x), y = pl_max(a.y, b.y);
  pl_rect both = {x, y, pl_min(a.x + a.w, b.x + b.w) - x, pl_min(a.y + a.h, b.y + b.h) - y};
  return pl_rect_is_empty(both) ? (pl_rect){0} : both;
}

/* The smallest rectangle that covers both. An empty one counts for nothing. */
static inline pl_rect pl_rect_union(pl_rect a, pl_rect b) {
  if (pl_rect_is_empty(a)) return b;
  if (pl_rect_is_empty(b)) return a;
  int x = pl_min(a.x, b.x), y = pl_min(a.y, b.y);
  return (pl_rect){x, y, pl_max(a.x + a.w, b.x + b.w) - x, pl_max(a.y + a.h, b.y + b.h) - y};
}

#endif
