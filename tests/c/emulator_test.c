#include "emulator/emulator.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

static pl_model model_of(const char *name, int firmware) {
  pl_model model;
  assert_true(pl_model_from_name(&model, name, firmware, NULL));
  return model;
}

static void every_command_has_one_handler(void **state) {
  (void)state;
  for (size_t i = 0; i < pl_command_forms; i++) {
    int count = pl_emulator_handler_count(pl_commands[i].id);
    if (count != 1) fail_msg("%s has %d handlers in the emulator", pl_commands[i].name, count);
  }
}

static void every_product_fits_in_the_emulators_memory(void **state) {
  (void)state;
  for (size_t i = 0; i < pl_product_count; i++) {
    pl_model model = model_of(pl_products[i].name, 0);
    int places = model.width * model.height;
    assert_in_range(model.buffer, 1, PL_EMU_LARGEST_BUFFER);
    if (pl_model_has(&model, PL_GRAPHIC)) {
      assert_in_range(pl_canvas_size(model.width, model.height), 1, PL_EMU_SCREEN_BYTES);
    } else {
      assert_in_range(places, 1, PL_MOST_CELLS);
    }
  }
}

static void a_copy_outlives_its_original(void **state) {
  (void)state;
  static pl_emulator original, copy;
  pl_model model = model_of("GLT240128", 0);
  pl_buffer text = {0};
  assert_true(pl_emulator_init(&original, &model, (pl_emulator_options){0}));
  pl_emulator_write(&original, (const uint8_t *)"\376Xab\376G", 6);
  assert_true(pl_emulator_copy(&copy, &original));
  assert_ptr_equal(pl_emulator_files(&copy), pl_emulator_files(&original));
  pl_emulator_free(&original);

  pl_emulator_write(&copy, (const uint8_t *)"\1\2c", 3);
  pl_emulator_text(&copy, &text);
  assert_int_equal(text.size, 4);
  assert_memory_equal(text.bytes, "ab\nc", 4);
  pl_buffer_free(&text);
  pl_emulator_free(&copy);
}

/* Skips the test where the vendor's files are absent. */
static size_t read_device_file(const char *name, uint8_t *bytes, size_t capacity) {
  char path[4096];
  const char *folder = getenv("PERILUNE_DEVICE_FILES");
  snprintf(path, sizeof path, "%s/%s", folder ? folder : "", name);
  FILE *file = fopen(path, "rb");
  if (!file) {
    skip();
    return 0;
  }
  size_t size = fread(bytes, 1, capacity, file);
  fclose(file);
  return size;
}

static void a_real_legacy_image_is_read_and_written_back_exactly(void **state) {
  (void)state;
  static const char *const names[] = {"factory-font-1.bin", "factory-font-2.bin",
                                      "factory-bitmap-1.bin"};
  static const int kinds[] = {PL_FILE_FONT, PL_FILE_FONT, PL_FILE_BITMAP}, ids[] = {1, 2, 1};
  static uint8_t image[16384], expected[2048];
  pl_model model = model_of("GLK19264A-7T-1U", 0x70);
  pl_volume volume = {0};
  size_t size = read_device_file("legacy-filesystem.bin", image, sizeof image);
  assert_true(pl_volume_read_image(&volume, &model, image, size, NULL));
  assert_int_equal(pl_volume_count(&volume), PL_COUNT(names));
  for (size_t i = 0; i < PL_COUNT(names); i++) {
    pl_stored_file file = pl_volume_find(&volume, kinds[i], ids[i]);
    assert_int_equal(file.size, read_device_file(names[i], expected, sizeof expected));
    assert_memory_equal(file.bytes, expected, file.size);
  }

  pl_buffer written = {0};
  pl_volume_write_image(&volume, &model, &written);
  assert_int_equal(written.size, size);
  assert_memory_equal(written.bytes, image, size);
  pl_buffer_free(&written);
  pl_volume_free(&volume);
}

/* Changes one byte in the image of a single 100-byte file, and expects a complaint. */
static void check_damage(int firmware, size_t at, uint8_t byte, const char *complaint) {
  pl_model model = model_of("GLT240128", firmware);
  pl_volume volume = {0};
  pl_buffer image = {0};
  pl_error error;
  assert_true(pl_volume_add(&volume, &model, (pl_stored_file){1, 5, (uint8_t[100]){0}, 100}, NULL));
  pl_volume_write_image(&volume, &model, &image);
  pl_volume_free(&volume);
  image.bytes[at] = byte;
  assert_false(pl_volume_read_image(&volume, &model, image.bytes, image.size, &error));
  assert_non_null(strstr(error.message, complaint));
  assert_int_equal(pl_volume_count(&volume), 0);
  pl_buffer_free(&image);
}

static void damaged_and_foreign_images_are_refused(void **state) {
  (void)state;
  check_damage(0x70, 8, 8, "damaged");   /* a page that follows itself */
  check_damage(0x70, 8, 1, "damaged");   /* a chain that ends early */
  check_damage(0x70, 256, 3, "damaged"); /* a file inside the page table */
  check_damage(0x86, 0, 'X', "not the emulator's");
  check_damage(0x86, 4, 2, "version 2");
  check_damage(0x86, 9, 255, "damaged"); /* a file past the end */
  check_damage(0x86, 11, 0xF0, "kind 15");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(every_command_has_one_handler),
      cmocka_unit_test(every_product_fits_in_the_emulators_memory),
      cmocka_unit_test(a_copy_outlives_its_original),
      cmocka_unit_test(a_real_legacy_image_is_read_and_written_back_exactly),
      cmocka_unit_test(damaged_and_foreign_images_are_refused),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
