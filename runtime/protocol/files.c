#include "protocol/files.h"

const char *const pl_file_kind_names[PL_FILE_KINDS + 1] = {
    "font", "bitmap", "script", "nine_slice", "animation", "bitmap_mask", "nine_slice_mask", NULL};

/* An entry is a page, a kind with an id, and a size: 1, 1 and 2 of this unit. */
size_t pl_directory_count_size(const pl_model *model) {
  return pl_model_is_legacy(model) ? 1 : 2;
}

size_t pl_directory_entry_size(const pl_model *model) {
  return 4 * pl_directory_count_size(model);
}

static int id_bits(const pl_model *model) {
  return pl_model_is_legacy(model) ? 7 : 12;
}

pl_directory_entry pl_directory_read_entry(const pl_model *model, const uint8_t *bytes) {
  size_t unit = pl_directory_count_size(model);
  int name = (int)pl_read_number(bytes + unit, unit);
  return (pl_directory_entry){
      .page = (int)pl_read_number(bytes, unit),
      .kind = name >> id_bits(model),
      .id = name & ((1 << id_bits(model)) - 1),
      .size = pl_read_number(bytes + 2 * unit, 2 * unit),
  };
}

void pl_directory_add_entry(const pl_model *model, const pl_directory_entry *entry,
                            pl_buffer *out) {
  size_t unit = pl_directory_count_size(model);
  pl_buffer_add_number(out, (uint32_t)entry->page, unit);
  pl_buffer_add_number(out, (uint32_t)(entry->kind << id_bits(model) | entry->id), unit);
  pl_buffer_add_number(out, entry->size, 2 * unit);
}

uint16_t pl_crc16(const uint8_t *bytes, size_t size) {
  unsigned crc = 0;
  for (size_t i = 0; i < size; i++) {
    crc ^= (unsigned)bytes[i] << 8;
    for (int bit = 0; bit < 8; bit++) crc = crc & 0x8000 ? crc << 1 ^ 0x1021 : crc << 1;
  }
  return (uint16_t)crc;
}
