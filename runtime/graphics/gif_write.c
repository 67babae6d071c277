#include "graphics/gif.h"

#include <gif_lib.h>

static int write_bytes(GifFileType *gif, const GifByteType *bytes, int size) {
  pl_buffer_add(gif->UserData, bytes, (size_t)size);
  return size;
}

static bool put_header(GifFileType *gif, pl_rect screen) {
  GifColorType colors[] = {{255, 255, 255}, {0, 0, 0}};
  ColorMapObject map = {.ColorCount = 2, .BitsPerPixel = 1, .Colors = colors};
  static const char looping[] = "NETSCAPE2.0", for_ever[] = {1, 0, 0};
  EGifSetGifVersion(gif, true);
  return EGifPutScreenDesc(gif, screen.w, screen.h, 8, 0, &map) &&
         EGifPutExtensionLeader(gif, APPLICATION_EXT_FUNC_CODE) &&
         EGifPutExtensionBlock(gif, sizeof looping - 1, looping) &&
         EGifPutExtensionBlock(gif, sizeof for_ever, for_ever) && EGifPutExtensionTrailer(gif);
}

static bool put_frame(GifFileType *gif, pl_rect screen, const pl_gif_frame *frame) {
  GraphicsControlBlock control = {.DisposalMode = DISPOSE_DO_NOT,
                                  .DelayTime = pl_clamp(frame->delay / 10, 0, UINT16_MAX),
                                  .TransparentColor = NO_TRANSPARENT_COLOR};
  GifByteType extension[4];
  int size = (int)EGifGCBToExtension(&control, extension);
  bool ok = EGifPutExtension(gif, GRAPHICS_EXT_FUNC_CODE, size, extension) &&
            EGifPutImageDesc(gif, 0, 0, screen.w, screen.h, false, NULL);
  for (int y = 0; ok && y < screen.h; y++) {
    GifPixelType row[PL_CANVAS_MAX_SIDE];
    for (int x = 0; x < screen.w; x++) row[x] = pl_bitmap_get(frame->bitmap, x, y);
    ok = EGifPutLine(gif, row, screen.w);
  }
  return ok;
}

bool pl_gif_write(const pl_gif_frame *frames, int count, pl_buffer *out, pl_error *error) {
  pl_rect screen = {0};
  for (int i = 0; i < count; i++)
    screen =
        pl_rect_union(screen, (pl_rect){0, 0, frames[i].bitmap.width, frames[i].bitmap.height});
  if (!pl_image_check_size(screen.w, screen.h, count, PL_IMAGE_MAX_PIXELS, error)) return false;

  GifFileType *gif = EGifOpen(out, write_bytes, NULL);
  bool ok = gif && put_header(gif, screen);
  for (int i = 0; ok && i < count; i++) ok = put_frame(gif, screen, &frames[i]);
  if (gif) EGifCloseFile(gif, NULL);
  return ok || pl_fail(error, "not enough memory");
}
