/* The general pixel coder: covers any set of wrong pixels with patches of one colour. */
#ifndef PL_RENDER_PATCHES_H
#define PL_RENDER_PATCHES_H

#include "render/bitmask.h"

typedef enum pl_patch_kind {
  PL_PATCH_FILL,
  PL_PATCH_OUTLINE,
  PL_PATCH_NOTCHED, /* an outline without its corners, and paper just inside it: a button */
  PL_PATCH_BITMAP,
} pl_patch_kind;

typedef struct pl_patch {
  pl_rect area;
  pl_patch_kind kind;
  bool on;
} pl_patch;

/* What the commands cost in bytes. A bitmap's pixels come on top. */
enum { PL_PIXEL_COST = 4, PL_LINE_COST = 6, PL_RECTANGLE_COST = 7, PL_BITMAP_COST = 6 };

/* Adds to `patches` (an array of pl_patch) what turns every `wrong` pixel into that of `target`.
 * They overwrite no pixel but `spare` ones, so they can be drawn in any order, and they lie within
 * the bounds of the wrong pixels. With a NULL `spare`, no pixel is wrong even for a moment. */
void pl_patches_cover(pl_buffer *patches, const pl_bitmask *target, const pl_bitmask *wrong,
                      const pl_bitmask *spare);

/* The bytes that any patch but a bitmap takes. Pixels and lines can only be ink. */
int pl_patch_cost(const pl_patch *patch);

#endif
