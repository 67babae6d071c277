#include "graphics/qr.h"

#include <qrencode.h>
#include <string.h>

enum { MOST_BYTES = 2953, MOST_DIGITS = 7089 };

/* libqrencode packs digits and capitals more tightly when it is given a string. Text with a zero
 * byte cannot be given that way. */
static QRcode *encode(const char *string, size_t size, QRecLevel level) {
  if (strlen(string) == size) return QRcode_encodeString(string, 0, level, QR_MODE_8, true);
  return QRcode_encodeData((int)size, (const unsigned char *)string, 0, level);
}

static QRcode *encode_smallest(pl_text text) {
  char string[MOST_DIGITS + 1] = {0};
  memcpy(string, text.bytes, text.size);
  QRcode *best = encode(string, text.size, QR_ECLEVEL_L);
  for (QRecLevel level = QR_ECLEVEL_M; best && level <= QR_ECLEVEL_H; level++) {
    QRcode *sturdier = encode(string, text.size, level);
    bool same_size = sturdier && sturdier->width == best->width;
    QRcode_free(same_size ? best : sturdier);
    if (!same_size) break;
    best = sturdier;
  }
  return best;
}

bool pl_qr_encode(pl_canvas *code, pl_text text, pl_error *error) {
  *code = (pl_canvas){0};
  if (text.size == 0) return pl_fail(error, "a QR code needs some text");
  QRcode *symbol = text.size <= MOST_DIGITS ? encode_smallest(text) : NULL;
  if (!symbol)
    return pl_fail(error, "%zu bytes are too many for a QR code, which holds %d: shorten the text",
                   text.size, MOST_BYTES);
  bool ok = pl_canvas_init(code, symbol->width, symbol->width);
  for (int y = 0; y < code->height; y++)
    for (int x = 0; x < code->width; x++)
      pl_canvas_set(code, x, y, symbol->data[y * symbol->width + x] & 1);
  QRcode_free(symbol);
  return ok || pl_fail(error, "not enough memory");
}
