#include "graphics/netpbm.h"

#include <stdlib.h>

typedef struct netpbm {
  const uint8_t *next, *end;
  bool plain, color;
  int64_t highest;
} netpbm;

static bool is_space(uint8_t byte) {
  return byte == ' ' || (byte >= '\t' && byte <= '\r');
}

static bool at_digit(const netpbm *self) {
  return self->next < self->end && *self->next >= '0' && *self->next <= '9';
}

/* The next number that is written in digits, or -1. */
static int64_t read_number(netpbm *self) {
  for (bool in_comment = false; self->next < self->end; self->next++) {
    if (*self->next == '#') in_comment = true;
    if (*self->next == '\n' || *self->next == '\r') in_comment = false;
    if (!in_comment && !is_space(*self->next)) break;
  }
  if (!at_digit(self)) return -1;
  int64_t number = 0;
  for (; at_digit(self); self->next++)
    if (number <= INT32_MAX) number = number * 10 + (*self->next - '0');
  return number;
}

static int64_t read_sample(netpbm *self) {
  if (self->plain) return read_number(self);
  size_t width = self->highest > 255 ? 2 : 1;
  if ((size_t)(self->end - self->next) < width) return -1;
  self->next += width;
  return pl_read_big_endian(self->next - width, width);
}

static bool read_pixel(netpbm *self, pl_rgba *pixel) {
  uint8_t levels[3];
  for (int i = 0; i < (self->color ? 3 : 1); i++) {
    int64_t sample = read_sample(self);
    if (sample < 0) return false;
    levels[i] = sample < self->highest ? (uint8_t)(sample * 255 / self->highest) : 255;
  }
  if (!self->color) levels[1] = levels[2] = levels[0];
  *pixel = (pl_rgba){levels[0], levels[1], levels[2], 255};
  return true;
}

bool pl_netpbm_matches(const pl_image_reader *reader) {
  if (reader->size < 3 || reader->bytes[0] != 'P') return false;
  uint8_t form = reader->bytes[1];
  return form == '2' || form == '3' || form == '5' || form == '6';
}

bool pl_netpbm_read(const pl_image_reader *reader) {
  uint8_t form = reader->bytes[1];
  netpbm self = {.next = reader->bytes + 2,
                 .end = reader->bytes + reader->size,
                 .plain = form < '4',
                 .color = form == '3' || form == '6'};
  const char *name = self.color ? "PPM" : "PGM";
  int64_t width = read_number(&self);
  int64_t height = read_number(&self);
  self.highest = read_number(&self);
  if (width < 0 || height < 0 || self.highest < 1 || self.highest > UINT16_MAX)
    return pl_fail(reader->error, "the %s image has a damaged header: save it again", name);
  if (!pl_image_check_size(width, height, 1, reader->max_pixels, reader->error)) return false;
  if (self.next < self.end) self.next++; /* one space ends the header */

  pl_rgba *pixels = calloc((size_t)(width * height), sizeof *pixels);
  if (!pixels) return pl_fail(reader->error, "not enough memory");
  bool ok = true;
  for (int64_t i = 0; ok && i < width * height; i++) ok = read_pixel(&self, &pixels[i]);
  if (ok)
    ok = reader->on_frame(reader->context, pl_image_over(pixels, (int)width, (int)height), 0);
  else
    pl_fail(reader->error, "the %s image is cut short", name);
  free(pixels);
  return ok;
}
