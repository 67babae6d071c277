#include "render/patches.h"

int pl_patch_cost(const pl_patch *patch) {
  if (patch->kind == PL_PATCH_NOTCHED) return 3 * PL_RECTANGLE_COST;
  if (!patch->on) return PL_RECTANGLE_COST;
  if (pl_rect_area(patch->area) == 1) return PL_PIXEL_COST;
  return patch->area.w == 1 || patch->area.h == 1 ? PL_LINE_COST : PL_RECTANGLE_COST;
}

/* The work of one colour. Rows are taken from the top, so a patch never needs to grow upwards. */
typedef struct cover {
  pl_bitmask needed;     /* pixels that must still take the colour */
  pl_bitmask allowed;    /* pixels that may */
  const pl_bitmask *ink; /* the target, where notched outlines may be used; else NULL */
  pl_rect bounds;
  pl_patch best;
  int best_gain;
} cover;

static pl_rect grow_down(const cover *work, const pl_bitmask *within, pl_rect area) {
  int bottom = work->bounds.y + work->bounds.h;
  while (area.y + area.h < bottom &&
         pl_bitmask_all(within, (pl_rect){area.x, area.y + area.h, area.w, 1}))
    area.h++;
  return area;
}

static pl_rect grow_right(const cover *work, pl_rect area) {
  area.w = work->bounds.x + work->bounds.w - area.x;
  for (int y = area.y; y < area.y + area.h; y++)
    area.w = pl_min(area.w, pl_bitmask_run(&work->allowed, area.x, y));
  return area;
}

static pl_rect grow_left(const cover *work, pl_rect area) {
  while (area.x > work->bounds.x &&
         pl_bitmask_all(&work->allowed, (pl_rect){area.x - 1, area.y, 1, area.h}))
    area.x--, area.w++;
  return area;
}

static void consider(cover *work, pl_rect area, pl_patch_kind kind, int gain) {
  if (gain <= work->best_gain) return;
  work->best.area = area;
  work->best.kind = kind;
  work->best_gain = gain;
}

static void consider_fill(cover *work, pl_rect area) {
  if (area.h > 1) area = grow_left(work, area);
  consider(work, area, PL_PATCH_FILL, pl_bitmask_count(&work->needed, area));
}

static void consider_outline(cover *work, pl_rect area) {
  if (area.w < 3 || area.h < 3) return;
  for (int side = 0; side < 4; side++)
    if (!pl_bitmask_all(&work->allowed, pl_rect_side(area, side))) return;
  pl_rect inside = pl_rect_inset(area, 1, 1);
  int within = pl_bitmask_count(&work->needed, inside);
  int ring = pl_bitmask_count(&work->needed, area) - within;
  /* What lies just inside it needs patches of its own, which could have covered the outline too. */
  int next_ring = within - pl_bitmask_count(&work->needed, pl_rect_inset(inside, 1, 1));
  consider(work, area, PL_PATCH_OUTLINE, ring - next_ring);
}

/* One side of a notched outline. */
static pl_rect notched_side(pl_rect area, int side) {
  return pl_rect_side(side < 2 ? pl_rect_inset(area, 1, 0) : pl_rect_inset(area, 0, 1), side);
}

/* Whether `top` begins a notched outline, which three rectangles draw for less than four lines. */
static bool choose_notched(cover *work, pl_rect top) {
  enum { SMALLEST = 8 };
  if (!work->ink || top.x == 0 || top.w < SMALLEST || top.x + top.w == PL_BITMASK_WIDTH)
    return false;
  int height = grow_down(work, &work->needed, (pl_rect){top.x - 1, top.y + 1, 1, 0}).h + 2;
  pl_rect area = {top.x - 1, top.y, top.w + 2, height};
  if (height < SMALLEST || area.y + height > PL_BITMASK_HEIGHT) return false;
  for (int side = 0; side < 4; side++)
    if (!pl_bitmask_all(&work->needed, notched_side(area, side)) ||
        pl_bitmask_any(work->ink, pl_rect_side(pl_rect_inset(area, 1, 1), side)))
      return false;
  consider(work, area, PL_PATCH_NOTCHED, 1);
  return true;
}

/* Finds the patch through x, y, the first needed pixel, that fixes the most. */
static void choose_patch(cover *work, int x, int y) {
  pl_rect pixel = {x, y, 1, 1};
  pl_rect needed = {x, y, pl_bitmask_run(&work->needed, x, y), 1};
  pl_rect horizontal = grow_right(work, pixel);
  pl_rect vertical = grow_down(work, &work->allowed, pixel);
  work->best_gain = 0;
  if (choose_notched(work, needed)) return;
  consider_fill(work, grow_down(work, &work->allowed, horizontal));
  if (vertical.h == 1) return;
  consider_fill(work, grow_right(work, vertical));
  if (needed.w > 1 && needed.w < horizontal.w)
    consider_fill(work, grow_right(work, grow_down(work, &work->allowed, needed)));
  consider_outline(work, pl_rect_union(needed, grow_down(work, &work->needed, pixel)));
  consider_outline(work, pl_rect_union(horizontal, vertical));
}

static void take_best(cover *work, pl_buffer *patches) {
  pl_patch *best = &work->best;
  if (best->kind == PL_PATCH_FILL) {
    best->area = pl_bitmask_bounds(&work->needed, best->area);
    pl_bitmask_fill(&work->needed, best->area, false);
  } else {
    bool notched = best->kind == PL_PATCH_NOTCHED;
    for (int side = 0; side < 4; side++)
      pl_bitmask_fill(&work->needed, (notched ? notched_side : pl_rect_side)(best->area, side),
                      false);
  }
  pl_buffer_add(patches, best, sizeof *best);
}

void pl_patches_cover(pl_buffer *patches, const pl_bitmask *target, const pl_bitmask *wrong,
                      const pl_bitmask *spare) {
  pl_rect bounds = pl_bitmask_bounds(wrong, PL_BITMASK_AREA);
  for (int on = 0; on < 2 && !pl_rect_is_empty(bounds); on++) {
    cover work = {.needed = *wrong, .ink = on && spare ? target : NULL, .best.on = on};
    pl_bitmask_merge(&work.allowed, target, bounds, on ? PL_MERGE_COPY : PL_MERGE_COPY_INVERSE);
    pl_bitmask_merge(&work.needed, &work.allowed, bounds, PL_MERGE_KEEP);
    if (spare) pl_bitmask_merge(&work.allowed, spare, bounds, PL_MERGE_ADD);
    work.bounds = pl_bitmask_bounds(&work.needed, bounds);
    for (int y = bounds.y; y < bounds.y + bounds.h; y++)
      for (int word = 0; word < PL_BITMASK_WORDS; word++)
        while (work.needed.rows[y][word]) {
          choose_patch(&work, word * 64 + __builtin_clzll(work.needed.rows[y][word]), y);
          take_best(&work, patches);
        }
  }
}
