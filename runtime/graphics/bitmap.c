#include "graphics/bitmap.h"

#include "base/hash.h"

#include <string.h>

pl_bitmap pl_bitmap_crop(pl_bitmap bitmap, pl_rect area) {
  area = pl_rect_intersect(area, (pl_rect){0, 0, bitmap.width, bitmap.height});
  bitmap.first += area.y * bitmap.pitch + area.x;
  bitmap.width = area.w;
  bitmap.height = area.h;
  return bitmap;
}

bool pl_bitmap_equal(pl_bitmap a, pl_bitmap b) {
  if (a.width != b.width || a.height != b.height) return false;
  for (int y = 0; y < a.height; y++)
    for (int x = 0; x < a.width; x += 8) {
      int count = pl_min(8, a.width - x);
      if (pl_bitmap_run(a, x, y, count) != pl_bitmap_run(b, x, y, count)) return false;
    }
  return true;
}

uint64_t pl_bitmap_hash(uint64_t hash, pl_bitmap bitmap) {
  for (int y = 0; y < bitmap.height; y++)
    for (int x = 0; x < bitmap.width; x += 8) {
      uint8_t run = (uint8_t)pl_bitmap_run(bitmap, x, y, pl_min(8, bitmap.width - x));
      hash = pl_hash_add(hash, &run, 1);
    }
  return hash;
}

/* The bounds within the 1 to 8 columns from `x`. */
static pl_rect strip_bounds(pl_bitmap bitmap, bool on, int x, int count) {
  unsigned flip = on ? 0 : (1U << count) - 1;
  unsigned columns = 0;
  int top = 0, bottom = 0;
  for (int y = 0; y < bitmap.height; y++) {
    unsigned run = pl_bitmap_run(bitmap, x, y, count) ^ flip;
    if (!run) continue;
    if (!columns) top = y;
    bottom = y;
    columns |= run;
  }
  if (!columns) return (pl_rect){0};
  int left = x + count - (32 - __builtin_clz(columns));
  int right = x + count - 1 - __builtin_ctz(columns);
  return pl_rect_between(left, top, right, bottom);
}

pl_rect pl_bitmap_bounds(pl_bitmap bitmap, bool on) {
  pl_rect bounds = {0};
  for (int x = 0; x < bitmap.width; x += 8)
    bounds = pl_rect_union(bounds, strip_bounds(bitmap, on, x, pl_min(8, bitmap.width - x)));
  return bounds;
}

/* Built-in glyphs and most whole screens are packed already, but for the padding. */
static void copy_packed(pl_bitmap bitmap, pl_buffer *out) {
  size_t pixels = (size_t)bitmap.width * (size_t)bitmap.height;
  pl_buffer_add(out, bitmap.bits, pixels / 8);
  if (pixels % 8 == 0) return;
  pl_buffer_add_byte(out, (uint8_t)(bitmap.bits[pixels / 8] & ~(0xFF >> pixels % 8)));
}

void pl_bitmap_pack(pl_bitmap bitmap, bool inverted, pl_buffer *out) {
  if (!inverted && bitmap.first == 0 && bitmap.pitch == bitmap.width) {
    copy_packed(bitmap, out);
    return;
  }
  unsigned waiting = 0;
  int waiting_count = 0;
  for (int y = 0; y < bitmap.height; y++)
    for (int x = 0; x < bitmap.width; x += 8) {
      int count = pl_min(8, bitmap.width - x);
      unsigned run = pl_bitmap_run(bitmap, x, y, count);
      waiting = waiting << count | (inverted ? run ^ ((1U << count) - 1) : run);
      waiting_count += count;
      if (waiting_count < 8) continue;
      waiting_count -= 8;
      pl_buffer_add_byte(out, (uint8_t)(waiting >> waiting_count));
    }
  if (waiting_count > 0) pl_buffer_add_byte(out, (uint8_t)(waiting << (8 - waiting_count)));
}

int pl_bitmap_squeeze(uint32_t *lines, int count, int wanted) {
  if (wanted < 1) return 0;
  for (; count > wanted; count--) {
    int best = 0;
    for (int i = 1; i + 1 < count; i++)
      if (__builtin_popcount(lines[i] ^ lines[i + 1]) <=
          __builtin_popcount(lines[best] ^ lines[best + 1]))
        best = i;
    lines[best + 1] |= lines[best];
    memmove(lines + best, lines + best + 1, (size_t)(count - best - 1) * sizeof *lines);
  }
  return count;
}
