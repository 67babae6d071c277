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
  consider(work, area, PL_PATCH_OUTLINE,
           pl_bitmask_count(&work->needed, area) - pl_bitmask_count(&work->needed, inside));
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

/* A line through a group of patches: those that start before it go to one side. */
typedef struct cut {
  bool vertical;
  int at;
  int score;
} cut;

static int start_of(pl_rect area, bool vertical) {
  return vertical ? area.x : area.y;
}

static int end_of(pl_rect area, bool vertical) {
  return vertical ? area.x + area.w : area.y + area.h;
}

/* Prefers the cut that leaves the least area within the bounds of its two sides. Nearness to the
 * middle counts for a little, or a curve would be cut into many thin slices. */
static void find_cut(const pl_patch *group, size_t count, pl_rect bounds, bool vertical,
                     cut *best) {
  int first = start_of(bounds, vertical), length = end_of(bounds, vertical) - first;
  /* The bounds of the patches that start at each place, and of those that start there or later. */
  pl_rect starting[PL_BITMASK_WIDTH] = {0}, beyond[PL_BITMASK_WIDTH + 1] = {0};
  for (size_t i = 0; i < count; i++) {
    pl_rect *here = &starting[start_of(group[i].area, vertical) - first];
    *here = pl_rect_union(*here, group[i].area);
  }
  for (int at = length - 1; at > 0; at--) beyond[at] = pl_rect_union(beyond[at + 1], starting[at]);
  pl_rect before = starting[0];
  for (int at = 1; at < length; at++) {
    if (pl_rect_is_empty(starting[at])) continue;
    int saved = pl_rect_area(bounds) - pl_rect_area(before) - pl_rect_area(beyond[at]);
    int score = pl_rect_area(bounds) + saved + pl_min(at, length - at);
    if (score > best->score) *best = (cut){vertical, first + at, score};
    before = pl_rect_union(before, starting[at]);
  }
}

static void swap(pl_patch *a, pl_patch *b) {
  pl_patch first = *a;
  *a = *b;
  *b = first;
}

/* A long line or a border would hide the gaps between the things beside it. */
static bool spans(pl_rect area, pl_rect bounds) {
  enum { LONG = 24 };
  return area.w >= pl_max(LONG, bounds.w / 2) || area.h >= pl_max(LONG, bounds.h / 2);
}

/* Reorders the patches into two groups and returns the size of the first, or 0 if they are one. */
static size_t divide(pl_patch *group, size_t count, pl_rect bounds) {
  size_t front = 0;
  for (size_t i = 0; i < count; i++)
    if (spans(group[i].area, bounds)) swap(&group[i], &group[front++]);
  if (front > 0 && front < count) return front;

  cut best = {0};
  find_cut(group, count, bounds, false, &best);
  find_cut(group, count, bounds, true, &best);
  front = 0;
  for (size_t i = 0; i < count; i++)
    if (start_of(group[i].area, best.vertical) < best.at) swap(&group[i], &group[front++]);
  return front;
}

/* Adds the cheapest form of a group to `result` and returns its cost. */
static int gather(pl_buffer *result, pl_patch *group, size_t count, int overhead) {
  pl_patch bitmap = {.kind = PL_PATCH_BITMAP};
  int cost = 0;
  for (size_t i = 0; i < count; i++) {
    bitmap.area = pl_rect_union(bitmap.area, group[i].area);
    cost += pl_patch_cost(&group[i]);
  }
  int bitmap_cost = overhead + (int)pl_bitmap_packed_size(bitmap.area.w, bitmap.area.h);
  size_t mark = result->size;
  bool worth_dividing = count > 2 && pl_min(cost, bitmap_cost) > 2 * overhead + 2;
  size_t front = worth_dividing ? divide(group, count, bitmap.area) : 0;
  if (front > 0) {
    cost = gather(result, group, front, overhead);
    cost += gather(result, group + front, count - front, overhead);
  } else {
    pl_buffer_add(result, group, count * sizeof *group);
  }
  if (cost <= bitmap_cost) return cost;
  result->size = mark;
  pl_buffer_add(result, &bitmap, sizeof bitmap);
  return bitmap_cost;
}

void pl_patches_gather(pl_buffer *patches, int overhead) {
  if (patches->size == 0 || patches->failed) return;
  pl_buffer result = {0};
  gather(&result, (pl_patch *)patches->bytes, patches->size / sizeof(pl_patch), overhead);
  pl_buffer_free(patches);
  *patches = result;
}
