#include "graphics/bmp.h"

#include "base/common.h"
#include "graphics/fax.h"

#include <stdlib.h>

enum { FILE_HEADER = 14, CORE_HEADER = 12, SHORT_OS2_HEADER = 16, INFO_HEADER = 40 };
enum {
  MASKS_AT = FILE_HEADER + INFO_HEADER,
  ALPHA_HEADER = 56,
  OS2_HEADER = 64,
  MOST_COLORS = 256
};

/* OS/2 gives the numbers 3 and 4 other meanings than Windows does. */
enum { PLAIN, RLE8, RLE4, BIT_FIELDS, JPEG, PNG, ALPHA_BIT_FIELDS };
enum { OS2_HUFFMAN = 3, OS2_RLE24 = 4 };
enum { END_OF_ROW, END_OF_IMAGE, JUMP };

typedef struct bmp {
  const pl_image_reader *reader;
  uint32_t header_size, compression, pixels_at;
  int width, height, depth;
  bool top_down;
  uint32_t masks[4]; /* red, green, blue, alpha */
  pl_rgba palette[MOST_COLORS];
  pl_rgba *pixels;
} bmp;

static bool is_cut_short(const bmp *self) {
  return pl_fail(self->reader->error, "the BMP image is cut short");
}

/* A number of the header, or 0 if this kind of header ends before it. */
static uint32_t field(const bmp *self, size_t at, size_t width) {
  if (at + width > FILE_HEADER + self->header_size) return 0;
  return pl_read_number(self->reader->bytes + at, width);
}

static bool has_run_lengths(const bmp *self) {
  return (self->compression == RLE8 && self->depth == 8) ||
         (self->compression == RLE4 && self->depth == 4) ||
         (self->compression == OS2_RLE24 && self->depth == 24);
}

static bool has_fax_code(const bmp *self) {
  return self->compression == OS2_HUFFMAN && self->depth == 1;
}

static bool has_masks(const bmp *self) {
  return (self->compression == BIT_FIELDS || self->compression == ALPHA_BIT_FIELDS) &&
         (self->depth == 16 || self->depth == 32);
}

static bool read_header(bmp *self) {
  const pl_image_reader *reader = self->reader;
  if (reader->size < FILE_HEADER + CORE_HEADER) return is_cut_short(self);
  self->pixels_at = pl_read_number(reader->bytes + 10, 4);
  self->header_size = pl_read_number(reader->bytes + FILE_HEADER, 4);
  if (self->header_size != CORE_HEADER && self->header_size < SHORT_OS2_HEADER)
    return pl_fail(reader->error, "the BMP image is damaged: save it again");
  if (self->header_size > reader->size - FILE_HEADER || self->pixels_at > reader->size)
    return is_cut_short(self);

  bool core = self->header_size == CORE_HEADER;
  int64_t width = core ? (int32_t)field(self, 18, 2) : (int32_t)field(self, 18, 4);
  int64_t height = core ? (int32_t)field(self, 20, 2) : (int32_t)field(self, 22, 4);
  if (!pl_image_check_size(width, llabs(height), 1, reader->max_pixels, reader->error))
    return false;
  self->width = (int)width;
  self->height = (int)llabs(height);
  self->top_down = height < 0;
  self->depth = (int)field(self, core ? 24 : 28, 2);
  self->compression = field(self, 30, 4);
  return true;
}

/* The masks follow the 40 bytes of the commonest header, whether or not they count as part of it.
 */
static bool read_masks(bmp *self) {
  static const uint32_t usual_16[] = {0x7C00, 0x03E0, 0x001F, 0};
  static const uint32_t usual_32[] = {0xFF0000, 0xFF00, 0xFF, 0xFF000000};
  const uint32_t *usual = self->depth == 16 ? usual_16 : usual_32;
  for (int i = 0; i < 4; i++) self->masks[i] = usual[i];
  if (self->depth == 24) self->masks[3] = 0;
  if (!has_masks(self)) return true;

  bool has_alpha = self->compression == ALPHA_BIT_FIELDS ||
                   (self->header_size >= ALPHA_HEADER && self->header_size != OS2_HEADER);
  size_t count = has_alpha ? 4 : 3;
  if (MASKS_AT + 4 * count > self->reader->size) return is_cut_short(self);
  self->masks[3] = 0;
  for (size_t i = 0; i < count; i++)
    self->masks[i] = pl_read_number(self->reader->bytes + MASKS_AT + 4 * i, 4);
  return true;
}

/* The palette is whatever lies between the header and the pixels. Other colours are black. */
static void read_palette(bmp *self) {
  size_t entry_size = self->header_size == CORE_HEADER ? 3 : 4;
  size_t at = FILE_HEADER + self->header_size;
  for (int i = 0; i < MOST_COLORS; i++, at += entry_size) {
    self->palette[i] = (pl_rgba){.alpha = 255};
    if (at + entry_size > self->pixels_at) continue;
    const uint8_t *entry = self->reader->bytes + at;
    self->palette[i] = (pl_rgba){entry[2], entry[1], entry[0], 255};
  }
}

static uint8_t channel(uint32_t value, uint32_t mask, uint8_t if_absent) {
  if (mask == 0) return if_absent;
  return (uint8_t)((uint64_t)(value & mask) * 255 / mask);
}

/* A 64-bit pixel has signed channels in which 8192 is full, proportional to the light. */
static uint8_t wide_channel(const uint8_t *bytes, bool is_color) {
  int level = pl_clamp((int16_t)pl_read_number(bytes, 2), 0, 8192) * 255 / 8192;
  if (!is_color) return (uint8_t)level;
  int root = 0; /* squaring is close enough to the curve of sRGB for a one-bit picture */
  while (root * root < level * 255) root++;
  return (uint8_t)root;
}

/* Pixel `index` of those that begin at `bytes`. */
static pl_rgba pixel_at(const bmp *self, const uint8_t *bytes, int index) {
  int bit = index * self->depth;
  bytes += bit / 8;
  if (self->depth <= 8)
    return self->palette[*bytes >> (8 - self->depth - bit % 8) & ((1 << self->depth) - 1)];
  if (self->depth == 64)
    return (pl_rgba){wide_channel(bytes + 4, true), wide_channel(bytes + 2, true),
                     wide_channel(bytes, true), wide_channel(bytes + 6, false)};
  uint32_t value = pl_read_number(bytes, (size_t)self->depth / 8);
  return (pl_rgba){channel(value, self->masks[0], 0), channel(value, self->masks[1], 0),
                   channel(value, self->masks[2], 0), channel(value, self->masks[3], 255)};
}

/* `row` counts in the order of the file. */
static void put(bmp *self, int x, int row, pl_rgba pixel) {
  if (x >= self->width || row >= self->height) return;
  self->pixels[(self->top_down ? row : self->height - 1 - row) * self->width + x] = pixel;
}

/* Most programs leave the fourth byte of a 32-bit pixel as zero, and do not mean it as alpha. */
static void ignore_unused_alpha(bmp *self) {
  int count = self->width * self->height;
  for (int i = 0; i < count; i++)
    if (self->pixels[i].alpha != 0) return;
  for (int i = 0; i < count; i++) self->pixels[i].alpha = 255;
}

static bool read_rows(bmp *self) {
  size_t row_bits = (size_t)self->width * (size_t)self->depth;
  size_t stride = (row_bits + 31) / 32 * 4;
  if ((uint64_t)stride * (uint64_t)(self->height - 1) + (row_bits + 7) / 8 >
      self->reader->size - self->pixels_at)
    return is_cut_short(self);
  const uint8_t *bytes = self->reader->bytes + self->pixels_at;
  for (int row = 0; row < self->height; row++)
    for (int x = 0; x < self->width; x++)
      put(self, x, row, pixel_at(self, bytes + (size_t)row * stride, x));
  if (self->compression == PLAIN && self->depth == 32) ignore_unused_alpha(self);
  return true;
}

/* How many bytes the command at `bytes` takes. Its first two are there. */
static size_t command_size(const bmp *self, const uint8_t *bytes) {
  if (bytes[0] > 0) return self->depth == 24 ? 4 : 2;
  if (bytes[1] < JUMP) return 2;
  if (bytes[1] == JUMP) return 4;
  return 2 + (size_t)(bytes[1] * self->depth + 15) / 16 * 2;
}

/* Pixels that the runs skip stay clear. */
static bool read_runs(bmp *self) {
  const uint8_t *next = self->reader->bytes + self->pixels_at;
  size_t left = self->reader->size - self->pixels_at;
  for (int x = 0, row = 0; row < self->height;) {
    size_t size = left < 2 ? 2 : command_size(self, next);
    if (size > left) return is_cut_short(self);
    if (next[0] > 0) {
      /* A run of four-bit pixels alternates between the two in its byte. */
      for (int i = 0; i < next[0]; i++)
        put(self, x++, row, pixel_at(self, next + 1, self->depth == 4 ? i % 2 : 0));
    } else if (next[1] == END_OF_ROW) {
      x = 0;
      row++;
    } else if (next[1] == END_OF_IMAGE) {
      break;
    } else if (next[1] == JUMP) {
      x += next[2];
      row += next[3];
    } else {
      for (int i = 0; i < next[1]; i++) put(self, x++, row, pixel_at(self, next + 2, i));
    }
    x = pl_min(x, self->width);
    next += size;
    left -= size;
  }
  return true;
}

/* A fax's white is the first colour of the palette, and its black the second. */
static bool read_fax(bmp *self) {
  pl_fax fax = {self->reader->bytes + self->pixels_at, self->reader->size - self->pixels_at, 0};
  for (int row = 0; row < self->height; row++) {
    bool black = false;
    for (int x = 0; x < self->width; black = !black) {
      int run = pl_fax_run(&fax, black);
      if (run < 0) return is_cut_short(self);
      for (int end = pl_min(x + run, self->width); x < end; x++)
        put(self, x, row, self->palette[black]);
    }
  }
  return true;
}

static bool read_pixels(bmp *self) {
  if (has_fax_code(self)) return read_fax(self);
  return has_run_lengths(self) ? read_runs(self) : read_rows(self);
}

static bool check_kind(const bmp *self) {
  int depth = self->depth;
  bool known_depth = depth == 24 || (depth >= 1 && depth <= 64 && (depth & (depth - 1)) == 0);
  if ((self->compression == PLAIN && known_depth) || has_masks(self) || has_run_lengths(self))
    return true;
  if (has_fax_code(self)) return true;
  return pl_fail(self->reader->error, "the BMP image is damaged: save it again");
}

bool pl_bmp_read(const pl_image_reader *reader, bool (*read_embedded)(const pl_image_reader *)) {
  bmp self = {.reader = reader};
  if (!read_header(&self)) return false;
  if ((self.compression == JPEG || self.compression == PNG) && !has_run_lengths(&self)) {
    pl_image_reader embedded = *reader;
    embedded.bytes += self.pixels_at;
    embedded.size -= self.pixels_at;
    return read_embedded(&embedded);
  }
  if (!check_kind(&self) || !read_masks(&self)) return false;
  read_palette(&self);
  self.pixels = calloc((size_t)self.width * (size_t)self.height, sizeof *self.pixels);
  if (!self.pixels) return pl_fail(reader->error, "not enough memory");
  bool ok = read_pixels(&self);
  ok = ok &&
       reader->on_frame(reader->context, pl_image_over(self.pixels, self.width, self.height), 0);
  free(self.pixels);
  return ok;
}
