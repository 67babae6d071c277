#include "render/small_changes.h"

#include "render/gather.h"

/* A change stands apart if this many unchanged rows, or columns, lie on both sides of it. */
enum { GAP = 3, MOST_BYTES = 128 };

static void mark_small_groups(const pl_bitmask *changed, bool by_rows, pl_bitmask *small) {
  int length = by_rows ? PL_BITMASK_HEIGHT : PL_BITMASK_WIDTH, last_changed = 0;
  pl_rect group = {0};
  for (int at = 0; at < length + GAP; at++) {
    pl_rect line = {at, 0, 1, PL_BITMASK_HEIGHT};
    if (by_rows) line = (pl_rect){0, at, PL_BITMASK_WIDTH, 1};
    if (at < length && pl_bitmask_any(changed, line)) {
      group = pl_rect_union(group, pl_bitmask_bounds(changed, line));
      last_changed = at;
    } else if (at == last_changed + GAP) {
      if (pl_estimated_cost(changed, group) <= MOST_BYTES) pl_bitmask_fill(small, group, true);
      group = (pl_rect){0};
    }
  }
}

void pl_find_small_changes(const pl_bitmask *before, const pl_bitmask *after, pl_bitmask *small) {
  pl_bitmask changed = *before;
  pl_bitmask_merge(&changed, after, PL_BITMASK_AREA, PL_MERGE_FLIP);
  mark_small_groups(&changed, true, small);
  mark_small_groups(&changed, false, small);
}
