#include "render/plane.h"

#include <endian.h>
#include <string.h>

void pl_plane_load(pl_plane *plane, const pl_canvas *canvas) {
  memset(plane, 0, sizeof *plane);
  for (int y = 0; y < canvas->height; y++) {
    memcpy(plane->rows[y], canvas->bits + y * canvas->stride, (size_t)canvas->stride);
    for (int word = 0; word < PL_PLANE_WORDS; word++)
      plane->rows[y][word] = be64toh(plane->rows[y][word]);
  }
}

static bool reaches(pl_rect area, int word) {
  return word * 64 < area.x + area.w;
}

void pl_plane_fill(pl_plane *plane, pl_rect area, bool on) {
  for (int word = area.x / 64; reaches(area, word); word++) {
    uint64_t mask = pl_plane_mask(area, word), bits = on ? mask : 0;
    for (int y = area.y; y < area.y + area.h; y++)
      plane->rows[y][word] = (plane->rows[y][word] & ~mask) | bits;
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

void pl_plane_merge(pl_plane *plane, const pl_plane *source, pl_rect area, pl_merge how) {
  for (int word = area.x / 64; reaches(area, word); word++) {
    uint64_t mask = pl_plane_mask(area, word);
    for (int y = area.y; y < area.y + area.h; y++) {
      uint64_t *bits = &plane->rows[y][word];
      *bits = (*bits & ~mask) | (merged(*bits, source->rows[y][word], how) & mask);
    }
  }
}

static bool any_unlike(const pl_plane *plane, pl_rect area, uint64_t expected) {
  for (int word = area.x / 64; reaches(area, word); word++) {
    uint64_t mask = pl_plane_mask(area, word);
    for (int y = area.y; y < area.y + area.h; y++)
      if ((plane->rows[y][word] ^ expected) & mask) return true;
  }
  return false;
}

bool pl_plane_any(const pl_plane *plane, pl_rect area) {
  return any_unlike(plane, area, 0);
}

bool pl_plane_all(const pl_plane *plane, pl_rect area) {
  return !any_unlike(plane, area, UINT64_MAX);
}

int pl_plane_count(const pl_plane *plane, pl_rect area) {
  int count = 0;
  for (int word = area.x / 64; reaches(area, word); word++) {
    uint64_t mask = pl_plane_mask(area, word);
    for (int y = area.y; y < area.y + area.h; y++) {
      uint64_t bits = plane->rows[y][word] & mask;
      if (bits) count += __builtin_popcountll(bits);
    }
  }
  return count;
}

pl_rect pl_plane_bounds(const pl_plane *plane, pl_rect area) {
  pl_rect bounds = {0};
  for (int word = area.x / 64; reaches(area, word); word++) {
    uint64_t mask = pl_plane_mask(area, word), columns = 0;
    int top = PL_PLANE_HEIGHT, bottom = 0;
    for (int y = area.y; y < area.y + area.h; y++) {
      uint64_t bits = plane->rows[y][word] & mask;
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

bool pl_plane_split(const pl_plane *plane, pl_rect area, pl_rect *first, pl_rect *second) {
  *first = *second = area;
  for (first->h = 1; first->h < area.h; first->h++) {
    *second = (pl_rect){area.x, area.y + first->h, area.w, area.h - first->h};
    if (!pl_plane_any(plane, pl_rect_side(*second, 0))) return true;
  }
  for (first->w = 1; first->w < area.w; first->w++) {
    *second = (pl_rect){area.x + first->w, area.y, area.w - first->w, area.h};
    if (!pl_plane_any(plane, pl_rect_side(*second, 2))) return true;
  }
  return false;
}

int pl_plane_run(const pl_plane *plane, int x, int y) {
  pl_rect rest = {x, y, PL_PLANE_WIDTH - x, 1};
  for (int word = x / 64; word < PL_PLANE_WORDS; word++) {
    uint64_t gaps = ~plane->rows[y][word] & pl_plane_mask(rest, word);
    if (gaps) return word * 64 + __builtin_clzll(gaps) - x;
  }
  return rest.w;
}
