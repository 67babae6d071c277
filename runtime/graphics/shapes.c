#include "graphics/shapes.h"

#include <math.h>
#include <stdlib.h>

/* Where a line from `start` that moves by `change` in `length` steps is after `step` of them. */
static int along(int start, int change, int step, int length) {
  if (length == 0) return start;
  int moved = (int)((2 * (int64_t)abs(change) * step + length) / (2 * (int64_t)length));
  return change < 0 ? start - moved : start + moved;
}

void pl_canvas_line(pl_canvas *canvas, int x1, int y1, int x2, int y2, bool on) {
  pl_rect seen = pl_rect_intersect(pl_rect_between(x1, y1, x2, y2), canvas->clip);
  int dx = x2 - x1, dy = y2 - y1;
  if (abs(dx) >= abs(dy)) {
    for (int x = seen.x; x < seen.x + seen.w; x++) {
      int y = dx >= 0 ? along(y1, dy, x - x1, dx) : along(y2, -dy, x - x2, -dx);
      pl_canvas_set(canvas, x, y, on);
    }
  } else {
    for (int y = seen.y; y < seen.y + seen.h; y++) {
      int x = dy >= 0 ? along(x1, dx, y - y1, dy) : along(x2, -dx, y - y2, -dy);
      pl_canvas_set(canvas, x, y, on);
    }
  }
}

void pl_canvas_rectangle(pl_canvas *canvas, pl_rect area, bool on) {
  if (pl_rect_is_empty(area)) return;
  for (int side = 0; side < 4; side++) pl_canvas_fill(canvas, pl_rect_side(area, side), on);
}

/* How far a corner cuts into the row that is `depth` rows from the top or bottom edge. Adding a
 * little under half a pixel to the radii avoids both a lone pixel at each pole and square
 * corners on the smallest curves. */
static int inset(int depth, int rx, int ry) {
  if (depth >= ry) return 0;
  double rise = (ry - depth) / (ry + 0.4);
  return rx - (int)((rx + 0.4) * sqrt(1 - rise * rise));
}

static void draw_with_corners(pl_canvas *canvas, pl_rect area, int rx, int ry, bool on,
                              bool filled) {
  pl_rect seen = pl_rect_intersect(area, canvas->clip);
  for (int y = seen.y; y < seen.y + seen.h; y++) {
    int depth = pl_min(y - area.y, area.y + area.h - 1 - y), cut = inset(depth, rx, ry);
    /* An outline's row reaches in as far as the row outside it begins. */
    int run = filled || depth == 0 ? area.w - 2 * cut : pl_max(1, inset(depth - 1, rx, ry) - cut);
    pl_canvas_fill(canvas, (pl_rect){area.x + cut, y, run, 1}, on);
    pl_canvas_fill(canvas, (pl_rect){area.x + area.w - cut - run, y, run, 1}, on);
  }
}

void pl_canvas_rounded(pl_canvas *canvas, pl_rect area, int radius, bool on, bool filled) {
  radius = pl_clamp(radius, 0, (pl_min(area.w, area.h) - 1) / 2);
  draw_with_corners(canvas, area, radius, radius, on, filled);
}

void pl_canvas_ellipse(pl_canvas *canvas, int x, int y, int rx, int ry, bool on, bool filled) {
  draw_with_corners(canvas, (pl_rect){x - rx, y - ry, 2 * rx + 1, 2 * ry + 1}, rx, ry, on, filled);
}
