#include "render/rotation.h"

#include "graphics/device_font.h"

pl_rect pl_turn_rect(pl_rect area, int width, int height, int turns) {
  int from_right = width - area.x - area.w;
  int from_bottom = height - area.y - area.h;
  switch (turns) {
  case 1: return (pl_rect){from_bottom, area.x, area.h, area.w};
  case 2: return (pl_rect){from_right, from_bottom, area.w, area.h};
  case 3: return (pl_rect){area.y, from_right, area.h, area.w};
  default: return area;
  }
}

void pl_turn_onto(pl_canvas *canvas, pl_bitmap bitmap, int turns) {
  for (int y = 0; y < bitmap.height; y++)
    for (int x = 0; x < bitmap.width; x++) {
      if (!pl_bitmap_get(bitmap, x, y)) continue;
      pl_rect pixel = pl_turn_rect((pl_rect){x, y, 1, 1}, bitmap.width, bitmap.height, turns);
      pl_canvas_set(canvas, pixel.x, pixel.y, true);
    }
}

bool pl_turn_bitmap(pl_canvas *canvas, pl_bitmap bitmap, int turns) {
  pl_rect whole = {0, 0, bitmap.width, bitmap.height};
  whole = pl_turn_rect(whole, whole.w, whole.h, turns);
  if (!pl_canvas_init(canvas, whole.w, whole.h)) return false;
  pl_turn_onto(canvas, bitmap, turns);
  return true;
}

void pl_turn_font_file(const pl_buffer *file, int turns, int glyph_width, pl_buffer *out) {
  enum { HEADER_SIZE = 4, ENTRY_SIZE = 3 };
  pl_device_font font;
  if (file->failed || !pl_device_font_decode(&font, file->bytes, file->size, NULL)) {
    out->failed = true;
    return;
  }
  bool sideways = pl_is_sideways(turns);
  uint8_t header[HEADER_SIZE] = {sideways ? font.height : font.width,
                                 sideways ? glyph_width : font.height, font.first, font.last};
  pl_buffer_add(out, header, sizeof header);

  size_t table_end = HEADER_SIZE + (size_t)(font.last - font.first + 1) * ENTRY_SIZE;
  pl_buffer glyphs = {0};
  for (int code = font.first; code <= font.last; code++) {
    pl_bitmap glyph = pl_device_font_glyph(&font, code);
    pl_canvas turned = {0};
    bool kept = glyph.width > 0 && (!sideways || glyph.width == glyph_width);
    if (kept && !pl_turn_bitmap(&turned, glyph, turns)) out->failed = true;
    size_t offset = table_end + glyphs.size;
    uint8_t entry[ENTRY_SIZE] = {offset >> 8, offset & 0xFF, turned.width};
    pl_buffer_add(out, entry, sizeof entry);
    pl_bitmap_pack(pl_canvas_view(&turned), false, &glyphs);
    pl_canvas_free(&turned);
  }
  pl_buffer_add(out, glyphs.bytes, glyphs.size);
  out->failed |= glyphs.failed;
  pl_buffer_free(&glyphs);
}
