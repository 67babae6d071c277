#include "render/gather.h"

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

static int bitmap_cost(pl_rect area, int overhead) {
  return overhead + (int)pl_bitmap_packed_size(area.w, area.h);
}

enum { BAND_HEIGHT = 8, BANDS = PL_BITMASK_HEIGHT / BAND_HEIGHT };

int pl_estimated_cost(const pl_bitmask *bitmask, pl_rect area) {
  area = pl_bitmask_bounds(bitmask, area);
  int corners = 0, as_bands = 0;
  for (int word = 0; word < PL_BITMASK_WORDS; word++)
    for (int y = area.y; y < area.y + area.h; y++) {
      uint64_t bits = bitmask->rows[y][word] & pl_bitmask_mask(area, word);
      if (y > area.y) bits &= ~bitmask->rows[y - 1][word];
      if (bits) corners += __builtin_popcountll(bits & ~(bits >> 1));
    }
  for (int y = area.y; y < area.y + area.h; y += BAND_HEIGHT) {
    pl_rect band = pl_rect_intersect(area, (pl_rect){area.x, y, area.w, BAND_HEIGHT});
    band = pl_bitmask_bounds(bitmask, band);
    if (!pl_rect_is_empty(band)) as_bands += bitmap_cost(band, PL_BITMAP_COST);
  }
  return pl_min(corners * PL_LINE_COST, pl_min(bitmap_cost(area, PL_BITMAP_COST), as_bands));
}

/* Finds the bounds of the patches within each band of rows, and returns their cost as bitmaps. */
static int measure_bands(const pl_patch *group, size_t count, int overhead, pl_rect bands[BANDS]) {
  for (size_t i = 0; i < count; i++) {
    pl_rect area = group[i].area;
    for (int band = area.y / BAND_HEIGHT; band * BAND_HEIGHT < area.y + area.h; band++) {
      pl_rect rows = {0, band * BAND_HEIGHT, PL_BITMASK_WIDTH, BAND_HEIGHT};
      bands[band] = pl_rect_union(bands[band], pl_rect_intersect(area, rows));
    }
  }
  int cost = 0;
  for (int band = 0; band < BANDS; band++)
    if (!pl_rect_is_empty(bands[band])) cost += bitmap_cost(bands[band], overhead);
  return cost;
}

static void add_bitmap(pl_buffer *result, pl_rect area) {
  pl_patch bitmap = {.area = area, .kind = PL_PATCH_BITMAP};
  if (!pl_rect_is_empty(area)) pl_buffer_add(result, &bitmap, sizeof bitmap);
}

/* Adds the cheapest form of a group to `result` and returns its cost. */
static int gather(pl_buffer *result, pl_patch *group, size_t count, pl_bitmap_terms terms) {
  int overhead = terms.overhead;
  pl_rect bounds = {0};
  int cost = 0;
  for (size_t i = 0; i < count; i++) {
    bounds = pl_rect_union(bounds, group[i].area);
    cost += pl_patch_cost(&group[i]);
  }
  int as_bitmap = bitmap_cost(bounds, overhead);
  size_t mark = result->size;
  bool worth_dividing = count > 2 && pl_min(cost, as_bitmap) > 2 * overhead + 2;
  size_t front = worth_dividing ? divide(group, count, bounds) : 0;
  if (front > 0) {
    cost = gather(result, group, front, terms);
    cost += gather(result, group + front, count - front, terms);
  } else {
    pl_buffer_add(result, group, count * sizeof *group);
  }

  /* Bands follow the edge of a round or slanted picture, which has no good place to divide it. */
  pl_rect bands[BANDS] = {0};
  bool may_band = terms.in_bands && bounds.h > 2 * BAND_HEIGHT;
  int as_bands = may_band ? measure_bands(group, count, overhead, bands) : as_bitmap;
  if (cost <= pl_min(as_bitmap, as_bands)) return cost;
  result->size = mark;
  if (as_bitmap <= as_bands) {
    add_bitmap(result, bounds);
    return as_bitmap;
  }
  for (int band = 0; band < BANDS; band++) add_bitmap(result, bands[band]);
  return as_bands;
}

void pl_gather_bitmaps(pl_buffer *patches, pl_bitmap_terms terms) {
  if (patches->size == 0 || patches->failed) return;
  pl_buffer result = {0};
  gather(&result, (pl_patch *)patches->bytes, patches->size / sizeof(pl_patch), terms);
  pl_buffer_free(patches);
  *patches = result;
}

/* These bound the search, which tries every pair: the pixels of a bitmap, and the patches. */
enum { LARGEST_JOINED = 640, MOST_TO_JOIN = 128 };

static int cost_of(const pl_patch *patch) {
  if (patch->kind == PL_PATCH_BITMAP) return bitmap_cost(patch->area, PL_BITMAP_COST);
  return pl_patch_cost(patch);
}

/* The bytes that a bitmap of this area would save, in place of the patches within it. */
static int saving_of(const pl_buffer *patches, pl_rect area) {
  if (pl_rect_area(area) > LARGEST_JOINED) return 0;
  int saving = -bitmap_cost(area, PL_BITMAP_COST);
  for (PL_EACH(const pl_patch, patch, patches))
    if (pl_rect_covers(area, patch->area)) saving += cost_of(patch);
  return saving;
}

static void replace_by_bitmap(pl_buffer *patches, pl_rect area) {
  pl_patch *kept = (pl_patch *)patches->bytes;
  for (PL_EACH(const pl_patch, patch, patches))
    if (!pl_rect_covers(area, patch->area)) *kept++ = *patch;
  patches->size = (size_t)((uint8_t *)kept - patches->bytes);
  add_bitmap(patches, area);
}

/* Joins the pair of patches that saves most into a bitmap, with any others that lie between. */
static bool join_best_pair(pl_buffer *patches) {
  pl_rect best = {0};
  int most = 0;
  for (PL_EACH(const pl_patch, first, patches))
    for (const pl_patch *second = (const pl_patch *)patches->bytes; second < first; second++) {
      pl_rect area = pl_rect_union(first->area, second->area);
      int saving = saving_of(patches, area);
      if (saving <= most) continue;
      most = saving;
      best = area;
    }
  if (most > 0) replace_by_bitmap(patches, best);
  return most > 0;
}

void pl_gather_further(pl_buffer *patches) {
  if (patches->size / sizeof(pl_patch) > MOST_TO_JOIN) return;
  while (join_best_pair(patches)) continue;
}
