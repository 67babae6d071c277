#include "protocol/files.h"
#include "protocol/one_wire.h"

#include <setjmp.h>
#include <stdarg.h>

#include <cmocka.h>

/* The check values that the CRC catalogues publish for these nine digits. */
static void checksums_match_the_published_ones(void **state) {
  (void)state;
  const uint8_t digits[] = "123456789";
  assert_int_equal(pl_crc16(digits, 9), 0x31C3);
  assert_int_equal(pl_crc8(digits, 9), 0xA1);
}

static void check_entry(int firmware, const uint8_t *bytes, pl_directory_entry expected) {
  pl_model model;
  assert_true(pl_model_from_name(&model, "GLT240128", firmware, NULL));
  pl_directory_entry entry = pl_directory_read_entry(&model, bytes);
  assert_memory_equal(&entry, &expected, sizeof entry);

  pl_buffer written = {0};
  pl_directory_add_entry(&model, &entry, &written);
  assert_int_equal(written.size, pl_directory_entry_size(&model));
  assert_memory_equal(written.bytes, bytes, written.size);
  pl_buffer_free(&written);
}

static void directory_entries_follow_the_firmware(void **state) {
  (void)state;
  check_entry(0x70, (const uint8_t[]){50, 0x81, 2, 6},
              (pl_directory_entry){50, PL_FILE_BITMAP, 1, 1538});
  check_entry(0x86, (const uint8_t[]){1, 2, 0x2C, 0x21, 0, 0, 1, 0},
              (pl_directory_entry){513, PL_FILE_SCRIPT, 300, 65536});
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(checksums_match_the_published_ones),
      cmocka_unit_test(directory_entries_follow_the_firmware),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
