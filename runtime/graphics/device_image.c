#include "graphics/device_image.h"

enum { BITMAP_HEADER = 2, NINE_SLICE_HEADER = 6, OFFSET_SIZE = 4, TICKS_SIZE = 2 };

/* Both headers begin with the width and the height. */
static bool decode_pixels(pl_bitmap *bitmap, const char *kind, size_t header, const uint8_t *bytes,
                          size_t size, pl_error *error) {
  if (size < header) return pl_fail(error, "the %s is cut short inside its header", kind);
  size_t needed = header + pl_bitmap_packed_size(bytes[0], bytes[1]);
  if (size < needed)
    return pl_fail(error, "the %s is cut short: %dx%d pixels need %zu bytes, and it has %zu", kind,
                   bytes[0], bytes[1], needed, size);
  *bitmap = pl_bitmap_packed(bytes + header, bytes[0], bytes[1]);
  return true;
}

static bool check_size(pl_bitmap bitmap, pl_error *error) {
  return pl_max(bitmap.width, bitmap.height) <= PL_DEVICE_MAX_SIDE ||
         pl_fail(error, "the picture is %dx%d, and a display stores at most %dx%d: scale it down",
                 bitmap.width, bitmap.height, PL_DEVICE_MAX_SIDE, PL_DEVICE_MAX_SIDE);
}

bool pl_bitmap_decode(pl_bitmap *bitmap, const uint8_t *bytes, size_t size, pl_error *error) {
  return decode_pixels(bitmap, "bitmap", BITMAP_HEADER, bytes, size, error);
}

bool pl_bitmap_encode(pl_bitmap bitmap, pl_buffer *out, pl_error *error) {
  if (!check_size(bitmap, error)) return false;
  pl_buffer_add(out, (uint8_t[]){bitmap.width, bitmap.height}, BITMAP_HEADER);
  pl_bitmap_pack(bitmap, false, out);
  return true;
}

bool pl_nine_slice_check(const pl_nine_slice *slice, pl_error *error) {
  if (slice->top + slice->bottom <= slice->bitmap.height &&
      slice->left + slice->right <= slice->bitmap.width)
    return true;
  return pl_fail(error, "borders of top %d, bottom %d, left %d, right %d do not fit %dx%d pixels",
                 slice->top, slice->bottom, slice->left, slice->right, slice->bitmap.width,
                 slice->bitmap.height);
}

bool pl_nine_slice_decode(pl_nine_slice *slice, const uint8_t *bytes, size_t size,
                          pl_error *error) {
  pl_bitmap bitmap = {0};
  if (!decode_pixels(&bitmap, "9-slice", NINE_SLICE_HEADER, bytes, size, error)) return false;
  *slice = (pl_nine_slice){bitmap, bytes[2], bytes[3], bytes[4], bytes[5]};
  return pl_nine_slice_check(slice, error);
}

bool pl_nine_slice_encode(const pl_nine_slice *slice, pl_buffer *out, pl_error *error) {
  if (!check_size(slice->bitmap, error) || !pl_nine_slice_check(slice, error)) return false;
  uint8_t header[NINE_SLICE_HEADER] = {slice->bitmap.width, slice->bitmap.height, slice->top,
                                       slice->bottom,       slice->left,          slice->right};
  pl_buffer_add(out, header, sizeof header);
  pl_bitmap_pack(slice->bitmap, false, out);
  return true;
}

/* Which of a picture's `size` rows or columns shows at `position` of a stretch of `length`. */
static int slice_source(int position, int length, int size, int before, int after) {
  int middle = size - before - after;
  int shown_before = before + after > length ? length * before / (before + after) : before;
  if (position < shown_before) return position;
  if (position >= length - after) return size - (length - position);
  return middle > 0 ? before + (position - before) % middle : pl_max(0, before - 1);
}

static bool slice_pixel(const pl_nine_slice *slice, pl_rect area, int x, int y) {
  pl_bitmap bitmap = slice->bitmap;
  return pl_bitmap_get(bitmap,
                       slice_source(x - area.x, area.w, bitmap.width, slice->left, slice->right),
                       slice_source(y - area.y, area.h, bitmap.height, slice->top, slice->bottom));
}

void pl_canvas_nine_slice(pl_canvas *canvas, const pl_nine_slice *slice, const pl_nine_slice *mask,
                          pl_rect area) {
  pl_rect seen = pl_rect_intersect(area, canvas->clip);
  for (int y = seen.y; y < seen.y + seen.h; y++)
    for (int x = seen.x; x < seen.x + seen.w; x++)
      if (!mask || slice_pixel(mask, area, x, y))
        pl_canvas_set(canvas, x, y, slice_pixel(slice, area, x, y));
}

static size_t animation_header_size(int count) {
  return 1 + (size_t)count * (OFFSET_SIZE + TICKS_SIZE);
}

static bool check_frame_count(int count, pl_error *error) {
  return (count >= 1 && count <= PL_ANIMATION_MAX_FRAMES) ||
         pl_fail(error, "the animation has %d frames, and a display plays 1 to %d", count,
                 PL_ANIMATION_MAX_FRAMES);
}

bool pl_animation_decode(pl_animation *animation, const uint8_t *bytes, size_t size,
                         pl_error *error) {
  if (size == 0 || size < animation_header_size(bytes[0]))
    return pl_fail(error, "the animation is cut short inside its header");
  int count = bytes[0];
  if (!check_frame_count(count, error)) return false;

  const uint8_t *offsets = bytes + 1, *ticks = offsets + count * OFFSET_SIZE;
  bool big_endian = pl_read_number(offsets, OFFSET_SIZE) >= size;
  uint32_t (*read)(const uint8_t *, size_t) = big_endian ? pl_read_big_endian : pl_read_number;
  for (int i = 0; i < count; i++) {
    size_t offset = read(offsets + i * OFFSET_SIZE, OFFSET_SIZE);
    if (offset < animation_header_size(count) || offset > size ||
        !pl_bitmap_decode(&animation->frames[i].bitmap, bytes + offset, size - offset, NULL))
      return pl_fail(error, "frame %d of the animation lies outside the file", i + 1);
    animation->frames[i].ticks = read(ticks + i * TICKS_SIZE, TICKS_SIZE);
  }
  animation->count = count;
  animation->big_endian = big_endian;
  return true;
}

bool pl_animation_encode(const pl_animation *animation, pl_buffer *out, pl_error *error) {
  int count = animation->count;
  if (!check_frame_count(count, error)) return false;
  for (int i = 0; i < count; i++)
    if (!check_size(animation->frames[i].bitmap, error)) return false;

  void (*add)(pl_buffer *, uint32_t, size_t) =
      animation->big_endian ? pl_buffer_add_big_endian : pl_buffer_add_number;
  pl_buffer_add_byte(out, count);
  size_t offset = animation_header_size(count);
  for (int i = 0; i < count; i++) {
    pl_bitmap bitmap = animation->frames[i].bitmap;
    add(out, offset, OFFSET_SIZE);
    offset += BITMAP_HEADER + pl_bitmap_packed_size(bitmap.width, bitmap.height);
  }
  for (int i = 0; i < count; i++) add(out, animation->frames[i].ticks, TICKS_SIZE);
  for (int i = 0; i < count; i++) pl_bitmap_encode(animation->frames[i].bitmap, out, NULL);
  return true;
}
