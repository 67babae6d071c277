/* The misc-fixed faces, which generate/faces.c turns into the tables included here. */
#include "graphics/font_source.h"

#include <stdlib.h>
#include <string.h>

/* Offsets stand in for pointers, so that loading the library touches none of this data. */
typedef struct builtin_face {
  char name[8];
  uint8_t width, height, ascent;
  uint16_t count;
  uint32_t codepoints_offset; /* into face_codepoints, ascending */
  uint32_t bits_offset;       /* into face_bits, each glyph packed and padded to a byte */
  uint64_t key;
} builtin_face;

#include "faces.inc"

static pl_font fonts[PL_COUNT(faces)];

static int compare_codepoints(const void *wanted, const void *entry) {
  return (int)*(const uint32_t *)wanted - *(const uint16_t *)entry;
}

static bool find(pl_font *font, uint32_t codepoint, pl_bitmap *glyph) {
  const builtin_face *face = &faces[font - fonts];
  const uint16_t *list = &face_codepoints[face->codepoints_offset];
  const uint16_t *entry = codepoint >= ' ' && codepoint <= '~' /* every face begins with these */
                              ? &list[codepoint - ' ']
                              : bsearch(&codepoint, list, face->count, 2, compare_codepoints);
  if (!entry) return false;
  size_t offset = (size_t)(entry - list) * pl_bitmap_packed_size(face->width, face->height);
  *glyph = pl_bitmap_packed(&face_bits[face->bits_offset + offset], face->width, face->height);
  return true;
}

pl_font *pl_font_builtin(const char *name) {
  for (size_t i = 0; i < PL_COUNT(faces); i++) {
    const builtin_face *face = &faces[i];
    if (strcmp(face->name, name) != 0) continue;
    fonts[i].find = find;
    fonts[i].height = face->height;
    fonts[i].ascent = face->ascent;
    fonts[i].key = face->key;
    return &fonts[i];
  }
  return NULL;
}

const char *pl_font_builtin_name(size_t index) {
  return index < PL_COUNT(faces) ? faces[index].name : NULL;
}
