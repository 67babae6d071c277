/* Lines and outlines on a canvas. Their cost is bounded by the clip, however large they are. */
#ifndef PL_GRAPHICS_SHAPES_H
#define PL_GRAPHICS_SHAPES_H

#include "graphics/canvas.h"

/* Both ends are drawn, and their order makes no difference. */
void pl_canvas_line(pl_canvas *canvas, int x1, int y1, int x2, int y2, bool on);

/* The outermost pixels of `area`. */
void pl_canvas_rectangle(pl_canvas *canvas, pl_rect area, bool on);

/* A rectangle with round corners; a radius too large for it is reduced. */
void pl_canvas_rounded(pl_canvas *canvas, pl_rect area, int radius, bool on, bool filled);

/* An ellipse around the pixel x, y, 2 * rx + 1 wide. Equal radii make a circle. */
void pl_canvas_ellipse(pl_canvas *canvas, int x, int y, int rx, int ry, bool on, bool filled);

#endif
