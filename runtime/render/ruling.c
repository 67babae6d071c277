#include "render/ruling.h"

/* A row is ruled if it has this many long runs of ink, with only narrow gaps between them. */
enum { FEWEST_RUNS = 4, SHORTEST_RUN = 8, WIDEST_GAP = 4 };

static bool is_set(const pl_bitmask *bitmask, int x, int y) {
  return pl_bitmask_any(bitmask, (pl_rect){x, y, 1, 1});
}

/* The line through the runs of a row, if they are all of that kind. Otherwise it is empty. */
static pl_rect line_through(const pl_bitmask *ink, int y) {
  pl_rect line = pl_bitmask_bounds(ink, (pl_rect){0, y, PL_BITMASK_WIDTH, 1});
  int runs = 0;
  for (int x = line.x, end = line.x + line.w; x < end; runs++) {
    int run = pl_bitmask_run(ink, x, y), gap = 0;
    x += run;
    while (x + gap < end && !is_set(ink, x + gap, y)) gap++;
    if (run < SHORTEST_RUN || gap > WIDEST_GAP) return (pl_rect){0};
    x += gap;
  }
  return runs >= FEWEST_RUNS ? line : (pl_rect){0};
}

/* Only ink that is right already stands in the way, since the rest has yet to be drawn. */
static void erase_gaps(pl_draft *draft, const pl_bitmask *gaps) {
  pl_bitmask drawn = draft->goal->target;
  pl_bitmask_merge(&drawn, &draft->wrong, PL_BITMASK_AREA, PL_MERGE_REMOVE);
  pl_buffer patches = {0};
  pl_patches_cover(&patches, &drawn, gaps, NULL);
  for (PL_EACH(const pl_patch, patch, &patches)) pl_draft_fill(draft, patch->area, false);
  draft->out.failed |= patches.failed;
  pl_buffer_free(&patches);
}

bool pl_rule_lines(pl_draft *draft) {
  const pl_bitmask *target = &draft->goal->target;
  pl_bitmask ink = draft->wrong, gaps = {0};
  pl_bitmask_merge(&ink, target, PL_BITMASK_AREA, PL_MERGE_KEEP);
  bool has_ruled = false;
  for (int y = 0; y < PL_BITMASK_HEIGHT; y++) {
    pl_rect line = line_through(&ink, y);
    if (pl_rect_is_empty(line)) continue;
    pl_draft_fill(draft, line, true);
    pl_bitmask_merge(&gaps, target, line, PL_MERGE_COPY_INVERSE);
    has_ruled = true;
  }
  if (has_ruled) erase_gaps(draft, &gaps);
  return has_ruled;
}
