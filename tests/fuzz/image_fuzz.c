/* What we read of image files ourselves: a GIF's frames, a JPEG's notes, and the scaling after. */
#include "graphics/exif.h"
#include "graphics/gif.h"
#include "graphics/halftone.h"

#include <stdlib.h>

typedef struct choices {
  pl_halftone how;
  int orientation;
} choices;

static bool shade(void *context, pl_image frame, int delay) {
  (void)delay;
  const choices *chosen = context;
  pl_canvas ink, mask;
  frame = pl_image_orient(frame, chosen->orientation);
  if (!pl_halftone_image(frame, &chosen->how, &ink, &mask, NULL)) abort();
  pl_canvas_free(&ink);
  pl_canvas_free(&mask);
  return true;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  int orientation = pl_jpeg_orientation(data, size);
  if (orientation < 1 || orientation > 8) abort();
  if (size < 4) return 0;
  const uint8_t *end = data + size - 4;
  choices chosen = {{1 + end[0] % 20, 1 + end[1] % 20, end[2] % 4, end[3], end[2] % 3, false},
                    1 + end[3] % 8};
  pl_gif_read(&(pl_image_reader){data, size, 10000, shade, &chosen, NULL});
  return 0;
}
