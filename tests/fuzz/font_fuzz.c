/* Every glyph of a device font that decodes can be read, and the font serves as a host font. */
#include "graphics/device_font.h"
#include "graphics/font_source.h"

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  pl_device_font view;
  if (!pl_device_font_decode(&view, data, size, NULL)) return 0;
  uint8_t bits[8 * 16] = {0};
  pl_canvas screen = pl_canvas_over(bits, 64, 16);
  for (int code = view.first - 1; code <= view.last + 1; code++) {
    pl_bitmap glyph = pl_device_font_glyph(&view, code);
    pl_canvas_draw(&screen, glyph, 3 - glyph.width, 3 - glyph.height, PL_BLEND_COPY);
  }

  pl_font *font = pl_font_open_device(data, size, NULL);
  pl_canvas_text(&screen, 0, 0, font, (pl_text){(const char *)data, size}, PL_BLEND_INK);
  uint32_t codepoints[] = {(uint32_t)view.last, 0, 0x6F22};
  pl_buffer file = {0};
  if (!pl_device_font_encode(font, codepoints, 3, 253, true, &file, NULL) ||
      !pl_device_font_decode(&view, file.bytes, file.size, NULL))
    abort();
  pl_buffer_free(&file);
  pl_font_release(font);
  return 0;
}
