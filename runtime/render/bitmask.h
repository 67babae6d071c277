/* One bit for each pixel of the largest display, in words wide enough to search it quickly. */
#ifndef PL_RENDER_BITMASK_H
#define PL_RENDER_BITMASK_H

#include "graphics/canvas.h"
#include "protocol/model.h"

enum { PL_BITMASK_WIDTH = 256, PL_BITMASK_HEIGHT = 128, PL_BITMASK_WORDS = PL_BITMASK_WIDTH / 64 };
_Static_assert((int)PL_BITMASK_WIDTH >= (int)PL_MOST_WIDTH &&
                   (int)PL_BITMASK_HEIGHT >= (int)PL_MOST_HEIGHT,
               "a bitmask must hold the largest display");
#define PL_BITMASK_AREA ((pl_rect){0, 0, PL_BITMASK_WIDTH, PL_BITMASK_HEIGHT})

/* The leftmost pixel of a word is its highest bit. Every area given to a bitmask must lie within.
 */
typedef struct pl_bitmask {
  uint64_t rows[PL_BITMASK_HEIGHT][PL_BITMASK_WORDS];
} pl_bitmask;

/* How pl_bitmask_merge changes a pixel, given the same pixel of the source. */
typedef enum pl_merge {
  PL_MERGE_COPY,
  PL_MERGE_COPY_INVERSE,
  PL_MERGE_ADD,
  PL_MERGE_REMOVE,
  PL_MERGE_KEEP,
  PL_MERGE_FLIP,
} pl_merge;

/* The bits of a row's `word` that lie in the columns of `area`. */
static inline uint64_t pl_bitmask_mask(pl_rect area, int word) {
  int from = pl_max(area.x - word * 64, 0), to = pl_min(area.x + area.w - word * 64, 64);
  return from < to ? UINT64_MAX << (64 - (to - from)) >> from : 0;
}

/* Copies a canvas no larger than a bitmask, and clears the rest. */
void pl_bitmask_load(pl_bitmask *bitmask, const pl_canvas *canvas);

void pl_bitmask_fill(pl_bitmask *bitmask, pl_rect area, bool on);
void pl_bitmask_merge(pl_bitmask *bitmask, const pl_bitmask *source, pl_rect area, pl_merge how);

/* Questions about the set bits within an area. */
bool pl_bitmask_any(const pl_bitmask *bitmask, pl_rect area);
bool pl_bitmask_all(const pl_bitmask *bitmask, pl_rect area);
int pl_bitmask_count(const pl_bitmask *bitmask, pl_rect area);
pl_rect pl_bitmask_bounds(const pl_bitmask *bitmask, pl_rect area);

/* Cuts an area in two along a row or column with no set bit. False if it has none. */
bool pl_bitmask_split(const pl_bitmask *bitmask, pl_rect area, pl_rect *first, pl_rect *second);

/* How many set bits follow one another in row `y`, starting at `x`. */
int pl_bitmask_run(const pl_bitmask *bitmask, int x, int y);

/* One word of row `y` as it would be after moving right by `dx`, with zeros coming in. */
static inline uint64_t pl_bitmask_shifted(const pl_bitmask *bitmask, int y, int word, int dx) {
  int from = word * 64 - dx + PL_BITMASK_WIDTH; /* kept positive, so that division rounds down */
  int left = from / 64 - PL_BITMASK_WORDS, right = left + 1, offset = from % 64;
  uint64_t bits = left >= 0 && left < PL_BITMASK_WORDS ? bitmask->rows[y][left] << offset : 0;
  if (offset && right >= 0 && right < PL_BITMASK_WORDS)
    bits |= bitmask->rows[y][right] >> (64 - offset);
  return bits;
}

#endif
