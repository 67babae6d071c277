#include "protocol/reply.h"

#include "protocol/files.h"

/* The pixels come after the width and height, after their own size, or alone. */
static size_t screen_size(const pl_model *model, const uint8_t *bytes, size_t size) {
  size_t pixels = (size_t)model->width * (size_t)model->height / 8;
  if (size < 4) return SIZE_MAX;
  if (bytes[0] == model->width && bytes[1] == model->height) return 2 + pixels;
  return pl_read_number(bytes, 4) == pixels ? 4 + pixels : pixels;
}

static size_t directory_size(const pl_model *model, const uint8_t *bytes, size_t size) {
  size_t header = pl_directory_count_size(model);
  if (size < header) return SIZE_MAX;
  return header + pl_read_number(bytes, header) * pl_directory_entry_size(model);
}

size_t pl_reply_size(const pl_call *call, const pl_model *model, const uint8_t *bytes,
                     size_t size) {
  switch (call->command->answer) {
  case PL_ANSWER_BYTE:
  case PL_ANSWER_VERSION:
  case PL_ANSWER_KEY: return 1;
  case PL_ANSWER_EXTENTS: return 2;
  case PL_ANSWER_INTEGER: return 4;
  case PL_ANSWER_CUSTOMER_DATA: return 16;
  case PL_ANSWER_ECHO: return call->arguments[0].size;
  case PL_ANSWER_SCRATCHPAD: return (size_t)call->arguments[1].number;
  case PL_ANSWER_DIRECTORY: return directory_size(model, bytes, size);
  case PL_ANSWER_SCREEN: return screen_size(model, bytes, size);
  case PL_ANSWER_DOWNLOAD:
    if (size < PL_DOWNLOAD_HEADER) return SIZE_MAX;
    return PL_DOWNLOAD_HEADER + (size_t)pl_read_number(bytes, PL_DOWNLOAD_HEADER);
  default: return 0;
  }
}
