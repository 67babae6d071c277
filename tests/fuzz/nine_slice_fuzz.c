/* Any 9-slice that decodes can be drawn at any size, and at its own size is its own picture. */
#include "graphics/device_image.h"

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  pl_nine_slice slice;
  if (!pl_nine_slice_decode(&slice, data, size, NULL)) return 0;
  uint8_t bits[3 * 20] = {0};
  pl_canvas screen = pl_canvas_over(bits, 20, 20);
  pl_canvas_nine_slice(&screen, &slice, &slice, (pl_rect){-3, 1, data[size - 1], data[size - 2]});

  pl_rect own = {0, 0, slice.bitmap.width, slice.bitmap.height};
  pl_canvas_nine_slice(&screen, &slice, NULL, own);
  if (!pl_bitmap_equal(pl_bitmap_crop(pl_canvas_view(&screen), own),
                       pl_bitmap_crop(slice.bitmap, screen.clip)))
    abort();
  return 0;
}
