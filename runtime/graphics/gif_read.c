#include "graphics/gif.h"

#include <gif_lib.h>
#include <stdlib.h>
#include <string.h>

/* As in browsers, a frame with a shorter delay than this is shown for a tenth of a second. */
enum { SHORTEST_DELAY = 20, USUAL_DELAY = 100 };

static const GraphicsControlBlock NO_CONTROL = {.TransparentColor = NO_TRANSPARENT_COLOR};

/* The file is walked twice: once to count and measure its frames, then to draw them. */
typedef struct walk {
  const pl_image_reader *reader;
  GifFileType *gif;
  size_t position;
  GraphicsControlBlock control; /* of the coming frame */
  int frames;
  pl_rect extent; /* the screen and every frame: some files understate their size */
  pl_rgba *screen, *saved;
  GifPixelType *row;
} walk;

static int read_bytes(GifFileType *gif, GifByteType *into, int wanted) {
  walk *self = gif->UserData;
  int count = pl_min(wanted, (int)(self->reader->size - self->position));
  memcpy(into, self->reader->bytes + self->position, (size_t)count);
  self->position += (size_t)count;
  return count;
}

static bool fail_damaged(const walk *self) {
  return pl_fail(self->reader->error, "the GIF image is damaged or cut short");
}

static pl_rect frame_area(const walk *self) {
  const GifImageDesc *frame = &self->gif->Image;
  return (pl_rect){frame->Left, frame->Top, frame->Width, frame->Height};
}

static bool read_extension(walk *self) {
  int code;
  GifByteType *block;
  if (!DGifGetExtension(self->gif, &code, &block)) return fail_damaged(self);
  if (code == GRAPHICS_EXT_FUNC_CODE && block)
    DGifExtensionToGCB(block[0], block + 1, &self->control);
  while (block)
    if (!DGifGetExtensionNext(self->gif, &block)) return fail_damaged(self);
  return true;
}

static bool for_each_frame(walk *self, bool (*visit)(walk *self)) {
  self->position = 0;
  self->control = NO_CONTROL;
  self->gif = DGifOpen(self, read_bytes, NULL);
  if (!self->gif) return fail_damaged(self);
  self->extent =
      pl_rect_union(self->extent, (pl_rect){0, 0, self->gif->SWidth, self->gif->SHeight});

  bool ok = true;
  GifRecordType type = UNDEFINED_RECORD_TYPE;
  /* Some writers leave out the last byte, which only says that the file ends. */
  while (ok && type != TERMINATE_RECORD_TYPE && self->position < self->reader->size) {
    if (!DGifGetRecordType(self->gif, &type)) {
      ok = fail_damaged(self);
    } else if (type == EXTENSION_RECORD_TYPE) {
      ok = read_extension(self);
    } else if (type == IMAGE_DESC_RECORD_TYPE) {
      ok = DGifGetImageHeader(self->gif) ? visit(self) : fail_damaged(self);
      self->control = NO_CONTROL;
    }
  }
  DGifCloseFile(self->gif, NULL);
  return ok;
}

static bool measure_frame(walk *self) {
  pl_rect area = frame_area(self);
  if (pl_rect_is_empty(area)) return fail_damaged(self);
  self->extent = pl_rect_union(self->extent, (pl_rect){0, 0, area.x + area.w, area.y + area.h});
  self->frames++;
  for (GifByteType *block = &(GifByteType){0}; block;)
    if (!DGifGetCodeNext(self->gif, &block)) return fail_damaged(self);
  return true;
}

static bool draw_row(walk *self, pl_rect area, int y) {
  const GifFileType *gif = self->gif;
  const ColorMapObject *map = gif->Image.ColorMap ? gif->Image.ColorMap : gif->SColorMap;
  if (!map || !DGifGetLine(self->gif, self->row, area.w)) return fail_damaged(self);
  pl_rgba *pixels = &self->screen[(area.y + y) * self->extent.w + area.x];
  for (int x = 0; x < area.w; x++) {
    if (self->row[x] == self->control.TransparentColor || self->row[x] >= map->ColorCount) continue;
    GifColorType color = map->Colors[self->row[x]];
    pixels[x] = (pl_rgba){color.Red, color.Green, color.Blue, 255};
  }
  return true;
}

static bool draw_rows(walk *self, pl_rect area) {
  static const struct { int first, step; } passes[] = {{0, 8}, {4, 8}, {2, 4}, {1, 2}, {0, 1}};
  bool interlaced = self->gif->Image.Interlace;
  for (int pass = interlaced ? 0 : 4; pass < (interlaced ? 4 : 5); pass++)
    for (int y = passes[pass].first; y < area.h; y += passes[pass].step)
      if (!draw_row(self, area, y)) return false;
  return true;
}

static bool draw_frame(walk *self) {
  pl_rect area = frame_area(self);
  int width = self->extent.w, disposal = self->control.DisposalMode;
  size_t size = (size_t)width * (size_t)self->extent.h * sizeof(pl_rgba);
  if (disposal == DISPOSE_PREVIOUS) memcpy(self->saved, self->screen, size);
  if (!draw_rows(self, area)) return false;

  int delay = self->control.DelayTime * 10;
  if (delay < SHORTEST_DELAY) delay = USUAL_DELAY;
  pl_image image = pl_image_over(self->screen, width, self->extent.h);
  if (!self->reader->on_frame(self->reader->context, image, self->frames > 1 ? delay : 0))
    return false;

  if (disposal == DISPOSE_PREVIOUS) memcpy(self->screen, self->saved, size);
  for (int y = area.y; disposal == DISPOSE_BACKGROUND && y < area.y + area.h; y++)
    memset(&self->screen[y * width + area.x], 0, (size_t)area.w * sizeof(pl_rgba));
  return true;
}

bool pl_gif_read(const pl_image_reader *reader) {
  walk self = {.reader = reader};
  if (!for_each_frame(&self, measure_frame)) return false;
  int width = self.extent.w, height = self.extent.h;
  if (!pl_image_check_size(width, height, self.frames, reader->max_pixels, reader->error))
    return false;

  self.screen = calloc((size_t)width * (size_t)height, sizeof(pl_rgba));
  self.saved = calloc((size_t)width * (size_t)height, sizeof(pl_rgba));
  self.row = malloc((size_t)width);
  bool ok = self.screen && self.saved && self.row ? for_each_frame(&self, draw_frame)
                                                  : pl_fail(reader->error, "not enough memory");
  free(self.screen);
  free(self.saved);
  free(self.row);
  return ok;
}
