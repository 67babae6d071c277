/* Swaps crowds of small patches for bitmaps. Patches come in an array of pl_patch. */
#ifndef PL_RENDER_GATHER_H
#define PL_RENDER_GATHER_H

#include "render/patches.h"

typedef struct pl_bitmap_terms {
  int overhead;  /* what a bitmap costs besides its pixels */
  bool in_bands; /* whether a group may become a stack of low bitmaps */
} pl_bitmap_terms;

/* Roughly the bytes that would fix the set pixels of an area: as one patch for each top left
 * corner, as one bitmap, or as bands. */
int pl_estimated_cost(const pl_bitmask *bitmask, pl_rect area);

/* Divides the patches into groups, and replaces each by a bitmap wherever that is cheaper. */
void pl_gather_bitmaps(pl_buffer *patches, pl_bitmap_terms terms);

/* Finds the direct bitmaps that dividing has missed. It is too slow for a frame that is awaited. */
void pl_gather_further(pl_buffer *patches);

#endif
