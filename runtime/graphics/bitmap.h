/* A read-only view of pixels that live elsewhere: in a canvas, a font or a stored file. */
#ifndef PL_GRAPHICS_BITMAP_H
#define PL_GRAPHICS_BITMAP_H

#include "base/buffer.h"
#include "graphics/rect.h"

/* Bits run from the most significant down, and a one is ink. */
typedef struct pl_bitmap {
  const uint8_t *bits;
  int width, height;
  int first; /* the bit that is the top left pixel */
  int pitch; /* bits from one row to the next */
} pl_bitmap;

/* Views pixels packed as the display packs them: running on from one row into the next. */
static inline pl_bitmap pl_bitmap_packed(const uint8_t *bits, int width, int height) {
  return (pl_bitmap){bits, width, height, 0, width};
}

static inline size_t pl_bitmap_packed_size(int width, int height) {
  return ((size_t)width * (size_t)height + 7) / 8;
}

/* False outside the bitmap. */
static inline bool pl_bitmap_get(pl_bitmap bitmap, int x, int y) {
  if (x < 0 || y < 0 || x >= bitmap.width || y >= bitmap.height) return false;
  int bit = bitmap.first + y * bitmap.pitch + x;
  return bitmap.bits[bit / 8] & (0x80 >> bit % 8);
}

/* The 1 to 8 pixels from x, y rightwards as a number, the leftmost highest. They must all be
 * inside the bitmap. */
static inline unsigned pl_bitmap_run(pl_bitmap bitmap, int x, int y, int count) {
  unsigned bit = (unsigned)(bitmap.first + y * bitmap.pitch + x), end = bit % 8 + (unsigned)count;
  unsigned pair = (unsigned)bitmap.bits[bit / 8] << 8 | (end > 8 ? bitmap.bits[bit / 8 + 1] : 0U);
  return pair >> (16 - end) & ((1U << count) - 1);
}

/* The part of `bitmap` that lies within `area`. */
pl_bitmap pl_bitmap_crop(pl_bitmap bitmap, pl_rect area);

/* Whether both have the same size and pixels. */
bool pl_bitmap_equal(pl_bitmap a, pl_bitmap b);

/* Adds the pixels, though not the size, to a hash. */
uint64_t pl_bitmap_hash(uint64_t hash, pl_bitmap bitmap);

/* The smallest rectangle around the pixels that are `on`; empty when there are none. */
pl_rect pl_bitmap_bounds(pl_bitmap bitmap, bool on);

/* Adds the pixels, packed as above with no header, and the last byte padded with zeros. */
void pl_bitmap_pack(pl_bitmap bitmap, bool inverted, pl_buffer *out);

/* Joins the neighbouring lines that are most alike until at most `wanted` are left, and returns how
 * many that is. A line is a row or a column of pixels, one in each bit. */
int pl_bitmap_squeeze(uint32_t *lines, int count, int wanted);

#endif
