/* What we read of image files ourselves: BMP, PGM and PPM, a GIF's frames, a JPEG's notes, and the
 * scaling after. */
#include "graphics/bmp.h"
#include "graphics/exif.h"
#include "graphics/gif.h"
#include "graphics/halftone.h"
#include "graphics/netpbm.h"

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

static bool skip_embedded(const pl_image_reader *reader) {
  (void)reader;
  return false;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  int orientation = pl_jpeg_orientation(data, size);
  if (orientation < 1 || orientation > 8) abort();
  if (size < 4) return 0;
  const uint8_t *end = data + size - 4;
  choices chosen = {{1 + end[0] % 20, 1 + end[1] % 20, end[2] % 4, end[3], end[2] % 3, false},
                    1 + end[3] % 8};
  pl_image_reader reader = {data, size, 10000, shade, &chosen, NULL};
  pl_gif_read(&reader);
  pl_bmp_read(&reader, skip_embedded);
  if (pl_netpbm_matches(&reader)) pl_netpbm_read(&reader);
  return 0;
}
