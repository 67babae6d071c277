#include "render/bitmask.h"

#include <endian.h>
#include <string.h>

void pl_bitmask_load(pl_bitmask *bitmask, const pl_canvas *canvas) {
  memset(bitmask, 0, sizeof *bitmask);
  for (int y = 0; y < canvas->height; y++) {
    memcpy(bitmask->rows[y], canvas->bits + y * canvas->stride, (size_t)canvas->stride);
    for (int word = 0; word < PL_BITMASK_WORDS; word++)
      bitmask->rows[y][word] = be64toh(bitmask->rows[y][word]);
  }
}

static bool reaches(pl_rect area, int word) {
  return word * 64 < area.x + area.w;
}

void pl_bitmask_fill(pl_bitmask *bitmask, pl_rect area, bool on) {
  for (int word = area.x / 64; reaches(area, word); word++) {
    uint64_t mask = pl_bitmask_mask(area, word), bits = on ? mask : 0;
    for (int y = area.y; y < area.y + area.h; y++)
      bitmask->rows[y][word] = (bitmask->rows[y][word] & ~mask) | bits;
  }
}

static uint64_t merged(uint64_t bits, uint64_t source, pl_merge how) {
  switch (how) {
  case PL_MERGE_COPY: return source;
  case PL_MERGE_COPY_INVERSE: return ~source;
  case PL_MERGE_ADD: return bits | source;
  case PL_MERGE_REMOVE: return bits & ~source;
  case PL_MERGE_KEEP: return bits & source;
  default: return bits ^ source;
  }
}

void pl_bitmask_merge(pl_bitmask *bitmask, const pl_bitmask *source, pl_rect area, pl_merge how) {
  for (int word = area.x / 64; reaches(area, word); word++) {
    uint64_t mask = pl_bitmask_mask(area, word);
    for (int y = area.y; y < area.y + area.h; y++) {
      uint64_t *bits = &bitmask->rows[y][word];
      *bits = (*bits & ~mask) | (merged(*bits, source->rows[y][word], how) & mask);
    }
  }
}

static bool any_unlike(const pl_bitmask *bitmask, pl_rect area, uint64_t expected) {
  for (int word = area.x / 64; reaches(area, word); word++) {
    uint64_t mask = pl_bitmask_mask(area, word);
    for (int y = area.y; y < area.y + area.h; y++)
      if ((bitmask->rows[y][word] ^ expected) & mask) return true;
  }
  return false;
}

bool pl_bitmask_any(const pl_bitmask *bitmask, pl_rect area) {
  return any_unlike(bitmask, area, 0);
}

bool pl_bitmask_all(const pl_bitmask *bitmask, pl_rect area) {
  return !any_unlike(bitmask, area, UINT64_MAX);
}

int pl_bitmask_count(const pl_bitmask *bitmask, pl_rect area) {
  int count = 0;
  for (int word = area.x / 64; reaches(area, word); word++) {
    uint64_t mask = pl_bitmask_mask(area, word);
    for (int y = area.y; y < area.y + area.h; y++) {
      uint64_t bits = bitmask->rows[y][word] & mask;
      if (bits) count += __builtin_popcountll(bits);
    }
  }
  return count;
}

pl_rect pl_bitmask_bounds(const pl_bitmask *bitmask, pl_rect area) {
  pl_rect bounds = {0};
  for (int word = area.x / 64; reaches(area, word); word++) {
    uint64_t mask = pl_bitmask_mask(area, word), columns = 0;
    int top = PL_BITMASK_HEIGHT, bottom = 0;
    for (int y = area.y; y < area.y + area.h; y++) {
      uint64_t bits = bitmask->rows[y][word] & mask;
      if (!bits) continue;
      columns |= bits;
      top = pl_min(top, y);
      bottom = y;
    }
    if (!columns) continue;
    int left = word * 64 + __builtin_clzll(columns);
    int right = word * 64 + 63 - __builtin_ctzll(columns);
    bounds = pl_rect_union(bounds, pl_rect_between(left, top, right, bottom));
  }
  return bounds;
}

bool pl_bitmask_split(const pl_bitmask *bitmask, pl_rect area, pl_rect *first, pl_rect *second) {
  *first = *second = area;
  for (first->h = 1; first->h < area.h; first->h++) {
    *second = (pl_rect){area.x, area.y + first->h, area.w, area.h - first->h};
    if (!pl_bitmask_any(bitmask, pl_rect_side(*second, 0))) return true;
  }
  for (first->w = 1; first->w < area.w; first->w++) {
    *second = (pl_rect){area.x + first->w, area.y, area.w - first->w, area.h};
    if (!pl_bitmask_any(bitmask, pl_rect_side(*second, 2))) return true;
  }
  return false;
}

int pl_bitmask_run(const pl_bitmask *bitmask, int x, int y) {
  pl_rect rest = {x, y, PL_BITMASK_WIDTH - x, 1};
  for (int word = x / 64; word < PL_BITMASK_WORDS; word++) {
    uint64_t gaps = ~bitmask->rows[y][word] & pl_bitmask_mask(rest, word);
    if (gaps) return word * 64 + __builtin_clzll(gaps) - x;
  }
  return rest.w;
}
