#include "base/pool.h"

#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

enum { PREPARED_AT_ONCE = 64 * 1024 };
_Static_assert(PL_POOL_SIZE % PREPARED_AT_ONCE == 0, "the last step must end with the region");

static size_t units_for(size_t size) {
  return (size + PL_POOL_ALIGNMENT - 1) / PL_POOL_ALIGNMENT;
}

static bool is_in_region(const pl_pool *self, const void *block) {
  return (uintptr_t)block - (uintptr_t)self->region < PL_POOL_SIZE;
}

/* One call for many pages costs less than a fault for each. Before Linux 5.14 the call fails, and
 * the pages come by faults after all. */
static void prepare_more(pl_pool *self) {
#ifdef MADV_POPULATE_WRITE
  char *start = self->region + self->prepared;
  size_t into_page = (uintptr_t)start % (size_t)sysconf(_SC_PAGESIZE);
  madvise(start - into_page, into_page + PREPARED_AT_ONCE, MADV_POPULATE_WRITE);
#endif
  self->prepared += PREPARED_AT_ONCE;
}

static void *take(pl_pool *self, size_t size) {
  if (size > PL_POOL_LARGEST_BLOCK) return malloc(size);
  size_t units = units_for(size);
  void *block = self->freed[units];
  if (block) {
    memcpy(&self->freed[units], block, sizeof block);
    return block;
  }
  if (units * PL_POOL_ALIGNMENT > PL_POOL_SIZE - self->used) return malloc(size);
  block = self->region + self->used;
  self->used += units * PL_POOL_ALIGNMENT;
  if (self->used > self->prepared) prepare_more(self);
  return block;
}

/* A freed block holds the address of the next one in its list. */
static void give_back(pl_pool *self, void *block, size_t size) {
  void **list = &self->freed[units_for(size)];
  memcpy(block, list, sizeof *list);
  *list = block;
}

static void release(pl_pool *self, void *block, size_t size) {
  if (is_in_region(self, block))
    give_back(self, block, size);
  else
    free(block);
}

void *pl_pool_resize(void *pool, void *block, size_t old_size, size_t new_size) {
  pl_pool *self = pool;
  if (new_size == 0) {
    release(self, block, old_size);
    return NULL;
  }
  if (!block) return take(self, new_size);
  if (!is_in_region(self, block)) return realloc(block, new_size);

  void *moved = take(self, new_size);
  if (!moved) return NULL;
  memcpy(moved, block, old_size < new_size ? old_size : new_size);
  give_back(self, block, old_size);
  return moved;
}
