#include "render/slide.h"

/* Where the content lands. */
static pl_rect landing(pl_slide slide) {
  pl_rect area = slide.area;
  return pl_rect_intersect(area, (pl_rect){area.x + slide.dx, area.y + slide.dy, area.w, area.h});
}

/* Sets the pixels that differ from the one on their left. */
static void find_edges(pl_bitmask *edges, const pl_bitmask *bitmask, pl_rect area) {
  for (int y = area.y; y < area.y + area.h; y++)
    for (int word = 0; word < PL_BITMASK_WORDS; word++)
      edges->rows[y][word] = bitmask->rows[y][word] ^ pl_bitmask_shifted(bitmask, y, word, 1);
  pl_bitmask_fill(edges, (pl_rect){area.x, area.y, 1, area.h}, false);
}

/* Counts the edges that the slide leaves wrong, giving up at `enough`. */
static int mismatch(pl_slide slide, const pl_bitmask *before, const pl_bitmask *after, int enough) {
  pl_rect area = slide.area, kept = landing(slide);
  int count = 0;
  for (int word = area.x / 64; word * 64 < area.x + area.w; word++) {
    uint64_t inside = pl_bitmask_mask(area, word), moved = pl_bitmask_mask(kept, word);
    for (int y = area.y; y < area.y + area.h && count < enough; y++) {
      uint64_t bits = after->rows[y][word];
      if (y >= kept.y && y < kept.y + kept.h)
        bits ^= pl_bitmask_shifted(before, y - slide.dy, word, slide.dx) & moved;
      if (bits & inside) count += __builtin_popcountll(bits & inside);
    }
  }
  return count;
}

bool pl_slide_find(pl_slide *slide, const pl_bitmask *before, const pl_bitmask *after,
                   bool vertical) {
  pl_rect area = slide->area;
  pl_bitmask old_edges = {0}, new_edges = {0};
  find_edges(&old_edges, before, area);
  find_edges(&new_edges, after, area);
  *slide = (pl_slide){.area = area};
  int fewest = mismatch(*slide, &old_edges, &new_edges, pl_rect_area(area));

  /* Beyond this, too little is kept to pay for the search. */
  int furthest = vertical ? area.h * 3 / 4 : area.w / 4;
  for (int distance = 1; distance <= furthest; distance++)
    for (int move = -distance; move <= distance; move += 2 * distance) {
      pl_slide candidate = {area, vertical ? 0 : move, vertical ? move : 0};
      int count = mismatch(candidate, &old_edges, &new_edges, fewest);
      if (count >= fewest) continue;
      fewest = count;
      *slide = candidate;
    }
  return slide->dx != 0 || slide->dy != 0;
}

void pl_slide_apply(pl_slide slide, const pl_bitmask *before, const pl_bitmask *after,
                    pl_bitmask *wrong) {
  pl_rect kept = landing(slide);
  pl_bitmask_fill(wrong, slide.area, true);
  for (int word = 0; word < PL_BITMASK_WORDS; word++) {
    uint64_t mask = pl_bitmask_mask(kept, word);
    for (int y = kept.y; y < kept.y + kept.h; y++) {
      uint64_t bits =
          pl_bitmask_shifted(before, y - slide.dy, word, slide.dx) ^ after->rows[y][word];
      wrong->rows[y][word] &= bits | ~mask;
    }
  }
}
