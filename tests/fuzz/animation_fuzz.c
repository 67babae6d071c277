/* Any animation that decodes is written back with the same frames and times. */
#include "graphics/device_image.h"

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  pl_animation animation, again;
  if (!pl_animation_decode(&animation, data, size, NULL)) return 0;
  pl_buffer file = {0};
  if (!pl_animation_encode(&animation, &file, NULL) ||
      !pl_animation_decode(&again, file.bytes, file.size, NULL) || again.count != animation.count)
    abort();
  for (int i = 0; i < animation.count; i++)
    if (again.frames[i].ticks != animation.frames[i].ticks ||
        !pl_bitmap_equal(again.frames[i].bitmap, animation.frames[i].bitmap))
      abort();
  pl_buffer_free(&file);
  return 0;
}
