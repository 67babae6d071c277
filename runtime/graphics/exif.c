#include "graphics/exif.h"

#include <string.h>

enum { ORIENTATION_TAG = 0x112, ENTRY_SIZE = 12 };

const uint8_t *pl_jpeg_segment(const uint8_t *bytes, size_t size, int marker, const char *prefix) {
  if (size < 2 || bytes[0] != 0xFF || bytes[1] != 0xD8) return NULL;
  size_t length = strlen(prefix);
  for (size_t at = 2; at + 4 + length <= size;) {
    if (bytes[at] != 0xFF || bytes[at + 1] == 0xFF) { /* filling between segments */
      at++;
      continue;
    }
    if (bytes[at + 1] == marker && memcmp(bytes + at + 4, prefix, length) == 0)
      return bytes + at + 4;
    if (bytes[at + 1] == PL_JPEG_SCAN) break;
    at += 2 + (size_t)pl_read_big_endian(bytes + at + 2, 2);
  }
  return NULL;
}

/* A number in the byte order that the TIFF block names; 0 past its end. */
static uint32_t tiff_number(const uint8_t *tiff, size_t size, uint64_t at, size_t width) {
  if (at + width > size) return 0;
  return (tiff[0] == 'M' ? pl_read_big_endian : pl_read_number)(tiff + at, width);
}

int pl_jpeg_orientation(const uint8_t *bytes, size_t size) {
  static const char label[] = "Exif\0";
  const uint8_t *body = pl_jpeg_segment(bytes, size, PL_JPEG_APP1, label);
  if (!body || (size_t)(body - bytes) + sizeof label > size) return 1;
  const uint8_t *tiff = body + sizeof label;
  size -= (size_t)(tiff - bytes);

  uint64_t directory = tiff_number(tiff, size, 4, 4);
  for (uint32_t i = 0; i < tiff_number(tiff, size, directory, 2); i++) {
    uint64_t entry = directory + 2 + i * ENTRY_SIZE;
    if (tiff_number(tiff, size, entry, 2) != ORIENTATION_TAG) continue;
    uint32_t orientation = tiff_number(tiff, size, entry + 8, 2);
    return orientation >= 1 && orientation <= 8 ? (int)orientation : 1;
  }
  return 1;
}

pl_image pl_image_orient(pl_image image, int orientation) {
  if (orientation >= 5)
    image = (pl_image){image.pixels, image.height, image.width, image.down, image.right};
  int corner = (orientation - 1) % 4; /* where the first pixel belongs, clockwise from top left */
  if (corner == 1 || corner == 2) {
    image.pixels += (image.width - 1) * image.right;
    image.right = -image.right;
  }
  if (corner == 2 || corner == 3) {
    image.pixels += (image.height - 1) * image.down;
    image.down = -image.down;
  }
  return image;
}
