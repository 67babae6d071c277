/* Reads anything as a filesystem image. What is accepted must survive being written and read. */
#include "protocol/volume.h"

#include <assert.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

static void check_round_trip(const pl_volume *volume, const pl_model *model) {
  pl_volume again = {0};
  pl_buffer image = {0};
  pl_volume_write_image(volume, model, &image);
  assert(image.size == model->storage);
  bool read = pl_volume_read_image(&again, model, image.bytes, image.size, NULL);
  assert(read && pl_volume_count(&again) == pl_volume_count(volume));
  for (size_t i = 0; i < pl_volume_count(volume); i++) {
    pl_stored_file file = pl_volume_at(volume, i),
                   twin = pl_volume_find(&again, file.kind, file.id);
    assert(twin.bytes && twin.size == file.size && memcmp(twin.bytes, file.bytes, file.size) == 0);
  }
  pl_buffer_free(&image);
  pl_volume_free(&again);
}

/* Zeros follow the input, so that a short one can still describe files. */
int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
  static uint8_t padded[16384];
  if (size > sizeof padded) return 0;
  memset(padded, 0, sizeof padded);
  memcpy(padded, bytes, size);
  for (int attempt = 0; attempt < 4; attempt++) {
    pl_model model;
    pl_volume volume = {0};
    pl_model_from_name(&model, "GLT240128", attempt % 2 ? 0x70 : 0x86, NULL);
    bool exact = attempt < 2;
    pl_volume_read_image(&volume, &model, exact ? bytes : padded, exact ? size : sizeof padded,
                         NULL);
    if (pl_volume_count(&volume) > 0) check_round_trip(&volume, &model);
    pl_volume_free(&volume);
  }
  return 0;
}
