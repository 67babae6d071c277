/* Any bitmap that decodes can be drawn, and is written back with the same pixels. */
#include "graphics/device_image.h"

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  pl_bitmap bitmap, again;
  if (!pl_bitmap_decode(&bitmap, data, size, NULL)) return 0;
  uint8_t bits[8 * 64] = {0};
  pl_canvas screen = pl_canvas_over(bits, 61, 64);
  pl_canvas_draw_masked(&screen, bitmap, bitmap, 30 - bitmap.width, 30 - bitmap.height);

  pl_buffer file = {0};
  if (!pl_bitmap_encode(bitmap, &file, NULL) ||
      !pl_bitmap_decode(&again, file.bytes, file.size, NULL) || !pl_bitmap_equal(bitmap, again))
    abort();
  pl_buffer_free(&file);
  return 0;
}
