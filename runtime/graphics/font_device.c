/* A display's font file used as a host font, its codes taken as Latin-1. */
#include "graphics/device_font.h"
#include "graphics/font_source.h"

#include <stdlib.h>
#include <string.h>

typedef struct file_font {
  pl_font font;
  pl_device_font view;
  uint8_t file[];
} file_font;

static bool find(pl_font *font, uint32_t codepoint, pl_bitmap *glyph) {
  pl_bitmap found = pl_device_font_glyph(&((file_font *)font)->view, (int)codepoint);
  if (found.width > 0) *glyph = found;
  return found.width > 0;
}

static void destroy(pl_font *font) {
  free(font);
}

/* The file records no baseline, so it is taken from the bottom of a capital letter. */
static int guess_ascent(const pl_device_font *view) {
  pl_rect ink = pl_bitmap_bounds(pl_device_font_glyph(view, 'H'), true);
  return pl_rect_is_empty(ink) ? view->height : ink.y + ink.h;
}

pl_font *pl_font_open_device(const uint8_t *bytes, size_t size, pl_error *error) {
  pl_device_font view;
  if (!pl_device_font_decode(&view, bytes, size, error)) return NULL;
  file_font *self = malloc(sizeof *self + size);
  if (!self) {
    pl_fail(error, "not enough memory");
    return NULL;
  }
  self->font = (pl_font){.find = find,
                         .destroy = destroy,
                         .references = 1,
                         .height = view.height,
                         .ascent = guess_ascent(&view)};
  self->view = view;
  self->view.bytes = memcpy(self->file, bytes, size);
  return &self->font;
}
