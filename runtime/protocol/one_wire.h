/* The 1-Wire bus behind a display's bridge. */
#ifndef PL_PROTOCOL_ONE_WIRE_H
#define PL_PROTOCOL_ONE_WIRE_H

#include <stddef.h>
#include <stdint.h>

enum { PL_ONE_WIRE_ROM_SIZE = 8 };

/* A packet's header is FIRST, SECOND, the size of what follows it, and TYPE. The size has MORE
 * added if another packet comes after. */
enum { PL_ONE_WIRE_FIRST = 35, PL_ONE_WIRE_SECOND = 42, PL_ONE_WIRE_TYPE = 49 };
enum { PL_ONE_WIRE_HEADER_SIZE = 4, PL_ONE_WIRE_MORE = 0x80 };

/* The check that ends a ROM code or a device's data. It is 0 over bytes that end in theirs. */
static inline uint8_t pl_crc8(const uint8_t *bytes, size_t size) {
  unsigned crc = 0;
  for (size_t i = 0; i < size; i++) {
    crc ^= bytes[i];
    for (int bit = 0; bit < 8; bit++) crc = crc & 1 ? crc >> 1 ^ 0x8C : crc >> 1;
  }
  return (uint8_t)crc;
}

#endif
