#include "render/erasing.h"

/* A row with this many right pixels of ink is a line worth keeping. */
enum { SHORTEST_LINE = 32 };

bool pl_erase_between_lines(pl_draft *draft, const pl_bitmask *stray) {
  pl_rect bounds = pl_bitmask_bounds(stray, PL_BITMASK_AREA), above = {0};
  pl_bitmask right = draft->goal->target;
  pl_bitmask_merge(&right, &draft->wrong, bounds, PL_MERGE_REMOVE);
  bool has_erased = false;
  for (int y = bounds.y; y < bounds.y + bounds.h; y++) {
    pl_rect row = {bounds.x, y, bounds.w, 1};
    if (pl_bitmask_any(stray, row)) {
      above = pl_rect_union(above, pl_bitmask_bounds(stray, row));
    } else if (!pl_rect_is_empty(above) && pl_bitmask_count(&right, row) >= SHORTEST_LINE) {
      pl_draft_fill(draft, above, false);
      above = (pl_rect){0};
      has_erased = true;
    }
  }
  if (has_erased) pl_draft_fill(draft, above, false);
  return has_erased;
}
