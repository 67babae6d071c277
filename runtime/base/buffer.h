/* A growing run of bytes. */
#ifndef PL_BASE_BUFFER_H
#define PL_BASE_BUFFER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* All zeros is an empty buffer. When memory runs out `failed` is set and later additions are
 * ignored, so a writer checks once, at its end. */
typedef struct pl_buffer {
  uint8_t *bytes;
  size_t size;
  size_t capacity;
  bool failed;
} pl_buffer;

void pl_buffer_add(pl_buffer *buffer, const void *bytes, size_t size);
void pl_buffer_add_byte(pl_buffer *buffer, uint8_t byte);

/* Removes up to `count` bytes from the front. */
void pl_buffer_drop(pl_buffer *buffer, size_t count);

/* Releases the memory and leaves an empty buffer. */
void pl_buffer_free(pl_buffer *buffer);

/* Add and read a number of `width` bytes, least significant first. */
void pl_buffer_add_number(pl_buffer *buffer, uint32_t value, size_t width);
uint32_t pl_read_number(const uint8_t *bytes, size_t width);

/* The same two, most significant first. */
void pl_buffer_add_big_endian(pl_buffer *buffer, uint32_t value, size_t width);
uint32_t pl_read_big_endian(const uint8_t *bytes, size_t width);

/* `for (PL_EACH(type, item, buffer))` walks a pl_buffer that is used as an array of `type`. */
/* NOLINTBEGIN(bugprone-macro-parentheses) */
#define PL_EACH(type, item, buffer)                                                                \
  type *item = (type *)(buffer)->bytes;                                                            \
  (uintptr_t) item - (uintptr_t)(buffer)->bytes < (buffer)->size;                                  \
  item++
/* NOLINTEND(bugprone-macro-parentheses) */

#endif
