#include "base/buffer.h"

#include <stdlib.h>
#include <string.h>

static bool reserve(pl_buffer *buffer, size_t extra) {
  if (buffer->failed) return false;
  if (extra <= buffer->capacity - buffer->size) return true;

  uint8_t *bytes = NULL;
  size_t capacity = 2 * (buffer->size + extra) + 32;
  if (extra < SIZE_MAX / 4 - buffer->size) bytes = realloc(buffer->bytes, capacity);
  if (!bytes) {
    buffer->failed = true;
    return false;
  }
  buffer->bytes = bytes;
  buffer->capacity = capacity;
  return true;
}

void pl_buffer_add(pl_buffer *buffer, const void *bytes, size_t size) {
  if (size == 0 || !reserve(buffer, size)) return;
  memcpy(buffer->bytes + buffer->size, bytes, size);
  buffer->size += size;
}

void pl_buffer_add_byte(pl_buffer *buffer, uint8_t byte) {
  if (reserve(buffer, 1)) buffer->bytes[buffer->size++] = byte;
}

void pl_buffer_drop(pl_buffer *buffer, size_t count) {
  if (count >= buffer->size) {
    buffer->size = 0;
    return;
  }
  buffer->size -= count;
  memmove(buffer->bytes, buffer->bytes + count, buffer->size);
}

void pl_buffer_free(pl_buffer *buffer) {
  free(buffer->bytes);
  *buffer = (pl_buffer){0};
}

void pl_buffer_add_number(pl_buffer *buffer, uint32_t value, size_t width) {
  for (; width > 0; width--, value >>= 8) pl_buffer_add_byte(buffer, (uint8_t)value);
}

uint32_t pl_read_number(const uint8_t *bytes, size_t width) {
  uint32_t value = 0;
  while (width > 0) value = value << 8 | bytes[--width];
  return value;
}

void pl_buffer_add_big_endian(pl_buffer *buffer, uint32_t value, size_t width) {
  while (width > 0) pl_buffer_add_byte(buffer, (uint8_t)(value >> 8 * --width));
}

uint32_t pl_read_big_endian(const uint8_t *bytes, size_t width) {
  uint32_t value = 0;
  for (size_t i = 0; i < width; i++) value = value << 8 | bytes[i];
  return value;
}
