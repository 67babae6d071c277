/* Numbers in files that come in either byte order. */
#ifndef PL_GRAPHICS_BYTE_ORDER_H
#define PL_GRAPHICS_BYTE_ORDER_H

#include "base/buffer.h"

static inline uint32_t pl_read_ordered(const uint8_t *bytes, size_t width, bool big_endian) {
  uint32_t value = pl_read_number(bytes, width);
  return big_endian ? __builtin_bswap32(value) >> (32 - 8 * width) : value;
}

#endif
