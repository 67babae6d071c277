#include "base/pool.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cmocka.h>

static pl_pool pool;

static int empty_pool(void **state) {
  (void)state;
  memset(&pool, 0, sizeof pool);
  return 0;
}

static bool is_in_region(const void *block) {
  return (uintptr_t)block - (uintptr_t)pool.region < sizeof pool.region;
}

static void small_blocks_have_no_header(void **state) {
  (void)state;
  char *first = pl_pool_resize(&pool, NULL, 0, 20);
  assert_ptr_equal(pl_pool_resize(&pool, NULL, 0, 1), first + 24);
}

static void a_freed_block_is_used_again(void **state) {
  (void)state;
  void *block = pl_pool_resize(&pool, NULL, 0, 40);
  assert_null(pl_pool_resize(&pool, block, 40, 0));
  assert_ptr_equal(pl_pool_resize(&pool, NULL, 0, 33), block);
}

static void a_large_block_comes_from_malloc(void **state) {
  (void)state;
  void *block = pl_pool_resize(&pool, NULL, 0, PL_POOL_LARGEST_BLOCK + 1);
  assert_false(is_in_region(block));
  free(block);
}

static bool is_resident(char *address) {
  unsigned char flags = 0;
  mincore(address - (uintptr_t)address % (size_t)sysconf(_SC_PAGESIZE), 1, &flags);
  return flags & 1;
}

static void pages_come_a_few_at_a_time(void **state) {
  (void)state;
#ifdef MADV_POPULATE_WRITE
  if (madvise(NULL, 0, MADV_POPULATE_WRITE) != 0) skip();
  pl_pool *fresh =
      mmap(NULL, sizeof *fresh, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  madvise(fresh, sizeof *fresh, MADV_NOHUGEPAGE);
  char *block = pl_pool_resize(fresh, NULL, 0, 1);
  assert_true(is_resident(block + 60000));
  assert_false(is_resident(block + 200000));
  munmap(fresh, sizeof *fresh);
#else
  skip();
#endif
}

/* There are enough blocks to use up the region, so they move between it and malloc. */
static void blocks_keep_their_bytes_through_any_resizing(void **state) {
  (void)state;
  enum { BLOCKS = 10000, ROUNDS = 8, LARGEST = 600 };
  static uint8_t *blocks[BLOCKS];
  static size_t sizes[BLOCKS];
  unsigned seed = 1;
  for (int round = 1; round <= ROUNDS; round++)
    for (int i = 0; i < BLOCKS; i++) {
      uint8_t expected[LARGEST];
      memset(expected, i, sizeof expected);
      size_t size = round == ROUNDS ? 0 : (size_t)rand_r(&seed) % LARGEST;
      size_t kept = size < sizes[i] ? size : sizes[i];
      blocks[i] = pl_pool_resize(&pool, blocks[i], sizes[i], size);
      sizes[i] = size;
      if (size == 0) continue;
      assert_int_equal((uintptr_t)blocks[i] % PL_POOL_ALIGNMENT, 0);
      assert_memory_equal(blocks[i], expected, kept);
      memcpy(blocks[i], expected, size);
    }
  assert_in_range(pool.used, PL_POOL_SIZE - PL_POOL_LARGEST_BLOCK, PL_POOL_SIZE);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test_setup(small_blocks_have_no_header, empty_pool),
      cmocka_unit_test_setup(a_freed_block_is_used_again, empty_pool),
      cmocka_unit_test_setup(a_large_block_comes_from_malloc, empty_pool),
      cmocka_unit_test(pages_come_a_few_at_a_time),
      cmocka_unit_test_setup(blocks_keep_their_bytes_through_any_resizing, empty_pool),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
