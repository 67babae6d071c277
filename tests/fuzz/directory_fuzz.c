/* Reads anything as a directory, in both forms. An entry must survive being written and read. */
#include "protocol/files.h"
#include "protocol/reply.h"

#include <assert.h>

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

static void check_round_trip(const pl_model *model, pl_directory_entry entry) {
  pl_buffer written = {0};
  pl_directory_add_entry(model, &entry, &written);
  assert(written.size == pl_directory_entry_size(model));
  pl_directory_entry again = pl_directory_read_entry(model, written.bytes);
  assert(again.page == entry.page && again.kind == entry.kind && again.id == entry.id &&
         again.size == entry.size);
  pl_buffer_free(&written);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
  for (int legacy = 0; legacy < 2; legacy++) {
    pl_model model;
    pl_model_from_name(&model, "GLT240128", legacy ? 0x70 : 0x86, NULL);
    pl_call call = {.command = pl_command_for(&model, PL_CMD_GET_FILESYSTEM_DIRECTORY)};
    size_t header = pl_directory_count_size(&model), step = pl_directory_entry_size(&model);
    size_t announced = pl_reply_size(&call, &model, bytes, size);
    assert(size < header ? announced == SIZE_MAX : (announced - header) % step == 0);
    for (size_t at = header; at + step <= size && at < announced; at += step)
      check_round_trip(&model, pl_directory_read_entry(&model, bytes + at));
  }
  return 0;
}
