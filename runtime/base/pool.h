/* An allocator for the many small blocks that a program makes as it starts. They come from one
 * fixed region, with no header each, so they take fewer pages and far fewer instructions than with
 * malloc. Large blocks go to malloc, and so do small ones once the region is used up. */
#ifndef PL_BASE_POOL_H
#define PL_BASE_POOL_H

#include <stddef.h>

enum {
  PL_POOL_ALIGNMENT = 8,
  PL_POOL_LARGEST_BLOCK = 512,
  /* A freed block is reused only for its own size, so this also limits what can be wasted. */
  PL_POOL_SIZE = 1280 * 1024
};

/* Ready for use when zeroed. Make it static: its pages then cost nothing until they are used. */
typedef struct pl_pool {
  size_t used;
  size_t prepared; /* how much of the region has its pages */
  void *freed[PL_POOL_LARGEST_BLOCK / PL_POOL_ALIGNMENT + 1]; /* a list for each size */
  _Alignas(PL_POOL_ALIGNMENT) char region[PL_POOL_SIZE];
} pl_pool;

/* Like realloc, but `old_size` must be the size of `block` unless that is NULL, and a `new_size` of
 * 0 frees it. `block` may also be from malloc. `pool` is a pl_pool, for one thread at a time. */
void *pl_pool_resize(void *pool, void *block, size_t old_size, size_t new_size);

#endif
