#include "protocol/volume.h"

#include "protocol/command.h"

#include <string.h>

enum { LEGACY_DIRECTORY_AT = 256, FREE_PAGE = 0, LAST_PAGE = 1, ERASED = 255 };
enum { IMAGE_VERSION = 1, VERSION_AT = 4, COUNT_AT = 6, DIRECTORY_AT = 8 };
static const char MAGIC[] = "PLFS";

typedef struct record {
  int kind, id;
  size_t offset, size;
} record;

typedef struct geometry {
  size_t page_size, first_page, pages, entries;
} geometry;

static geometry geometry_of(const pl_model *model) {
  if (pl_model_is_legacy(model)) return (geometry){64, 8, 256, PL_LEGACY_DIRECTORY_ENTRIES};
  return model->storage ? (geometry){256, 32, 1024, 1024 - 32} : (geometry){.page_size = 1};
}

static size_t pages_for(geometry disk, size_t size) {
  return (size + disk.page_size - 1) / disk.page_size;
}

static record *records(const pl_volume *volume) {
  return (record *)volume->index.bytes;
}

static record *find_record(const pl_volume *volume, int kind, int id) {
  for (size_t i = 0; i < pl_volume_count(volume); i++)
    if (records(volume)[i].kind == kind && records(volume)[i].id == id) return &records(volume)[i];
  return NULL;
}

static pl_stored_file view(const pl_volume *volume, const record *file) {
  if (!file) return (pl_stored_file){0};
  return (pl_stored_file){file->kind, file->id, volume->data.bytes + file->offset, file->size};
}

size_t pl_volume_count(const pl_volume *volume) {
  return volume->index.size / sizeof(record);
}

pl_stored_file pl_volume_at(const pl_volume *volume, size_t index) {
  return view(volume, index < pl_volume_count(volume) ? &records(volume)[index] : NULL);
}

pl_stored_file pl_volume_find(const pl_volume *volume, int kind, int id) {
  return view(volume, find_record(volume, kind, id));
}

size_t pl_volume_space(const pl_volume *volume, const pl_model *model) {
  geometry disk = geometry_of(model);
  size_t free_pages = disk.pages - disk.first_page, count = pl_volume_count(volume);
  for (size_t i = 0; i < count; i++) free_pages -= pages_for(disk, records(volume)[i].size);
  return count < disk.entries ? free_pages * disk.page_size : 0;
}

static int highest(const pl_model *model, pl_parameter_type type) {
  return pl_parameter_shape(&(pl_parameter){.type = type}, model).highest;
}

bool pl_volume_add(pl_volume *volume, const pl_model *model, pl_stored_file file, pl_error *error) {
  if (!model->storage) return pl_fail(error, "the %s stores no files", model->name);
  if (file.kind < 0 || file.kind > highest(model, PL_FILE_KIND))
    return pl_fail(error, "this firmware has no files of kind %d", file.kind);
  const char *kind = pl_file_kind_names[file.kind];
  if (file.id < 0 || file.id > highest(model, PL_FILE_ID))
    return pl_fail(error, "%s %d: ids run from 0 to %d", kind, file.id, highest(model, PL_FILE_ID));
  if (find_record(volume, file.kind, file.id))
    return pl_fail(error, "%s %d is there twice", kind, file.id);
  if (file.size == 0) return pl_fail(error, "%s %d is empty", kind, file.id);
  size_t space = pl_volume_space(volume, model);
  if (file.size > space)
    return pl_fail(error, "%s %d has %zu bytes, and %zu are free", kind, file.id, file.size, space);

  record added = {file.kind, file.id, volume->data.size, file.size};
  pl_buffer_add(&volume->data, file.bytes, file.size);
  if (!volume->data.failed) pl_buffer_add(&volume->index, &added, sizeof added);
  return !(volume->data.failed || volume->index.failed) || pl_fail(error, "not enough memory");
}

static void cut(pl_buffer *buffer, size_t offset, size_t size) {
  buffer->size -= size;
  memmove(buffer->bytes + offset, buffer->bytes + offset + size, buffer->size - offset);
}

void pl_volume_remove(pl_volume *volume, int kind, int id) {
  const record *file = find_record(volume, kind, id);
  if (!file) return;
  size_t place = (size_t)(file - records(volume));
  for (size_t i = place + 1; i < pl_volume_count(volume); i++)
    records(volume)[i].offset -= file->size;
  cut(&volume->data, file->offset, file->size);
  cut(&volume->index, place * sizeof(record), sizeof(record));
}

void pl_volume_move(pl_volume *volume, int kind, int id, int new_kind, int new_id) {
  record *file = find_record(volume, kind, id);
  if (!file || find_record(volume, new_kind, new_id)) return;
  file->kind = new_kind;
  file->id = new_id;
}

bool pl_volume_copy(pl_volume *copy, const pl_volume *volume) {
  *copy = (pl_volume){0};
  pl_buffer_add(&copy->index, volume->index.bytes, volume->index.size);
  pl_buffer_add(&copy->data, volume->data.bytes, volume->data.size);
  if (!copy->index.failed && !copy->data.failed) return true;
  pl_volume_free(copy);
  return false;
}

void pl_volume_free(pl_volume *volume) {
  pl_buffer_free(&volume->index);
  pl_buffer_free(&volume->data);
}

/* A legacy directory always has all its entries, used or not. */
static size_t listed_count(const pl_volume *volume, const pl_model *model) {
  return pl_model_is_legacy(model) ? PL_LEGACY_DIRECTORY_ENTRIES : pl_volume_count(volume);
}

static void add_entries(const pl_volume *volume, const pl_model *model, pl_buffer *out) {
  geometry disk = geometry_of(model);
  size_t page = disk.first_page;
  for (size_t i = 0; i < listed_count(volume, model); i++) {
    pl_stored_file file = pl_volume_at(volume, i);
    pl_directory_entry entry = {file.size ? (int)page : 0, file.kind, file.id, (uint32_t)file.size};
    pl_directory_add_entry(model, &entry, out);
    page += pages_for(disk, file.size);
  }
}

void pl_volume_list(const pl_volume *volume, const pl_model *model, pl_buffer *out) {
  pl_buffer_add_number(out, (uint32_t)listed_count(volume, model), pl_directory_count_size(model));
  add_entries(volume, model, out);
}

static void pad(pl_buffer *out, size_t end, uint8_t byte) {
  while (out->size < end && !out->failed) pl_buffer_add_byte(out, byte);
}

static void add_page_table(const pl_volume *volume, geometry disk, pl_buffer *out) {
  size_t start = out->size;
  pad(out, start + disk.first_page, LAST_PAGE);
  for (size_t i = 0; i < pl_volume_count(volume); i++)
    for (size_t left = pages_for(disk, records(volume)[i].size); left > 0; left--)
      pl_buffer_add_byte(out, left > 1 ? (uint8_t)(out->size - start + 1) : LAST_PAGE);
  pad(out, start + disk.pages, FREE_PAGE);
}

void pl_volume_write_image(const pl_volume *volume, const pl_model *model, pl_buffer *out) {
  geometry disk = geometry_of(model);
  size_t start = out->size, page = disk.first_page;
  if (pl_model_is_legacy(model)) {
    add_page_table(volume, disk, out);
    add_entries(volume, model, out);
  } else {
    pl_buffer_add(out, MAGIC, strlen(MAGIC));
    pl_buffer_add_number(out, IMAGE_VERSION, 2);
    pl_volume_list(volume, model, out);
  }
  for (size_t i = 0; i < pl_volume_count(volume); i++) {
    pl_stored_file file = pl_volume_at(volume, i);
    pad(out, start + page * disk.page_size, ERASED);
    pl_buffer_add(out, file.bytes, file.size);
    page += pages_for(disk, file.size);
  }
  pad(out, start + model->storage, ERASED);
}

typedef struct image {
  const pl_model *model;
  const uint8_t *bytes;
  size_t size;
  bool taken[1024]; /* pages that belong to a file already, which also ends any loop */
} image;

static bool gather(image *from, pl_directory_entry entry, pl_buffer *out) {
  geometry disk = geometry_of(from->model);
  size_t page = (size_t)entry.page;
  for (size_t left = entry.size; left > 0;) {
    size_t part = left < disk.page_size ? left : disk.page_size, at = page * disk.page_size;
    if (page < disk.first_page || at + part > from->size || from->taken[page]) return false;
    from->taken[page] = true;
    pl_buffer_add(out, from->bytes + at, part);
    left -= part;
    page = pl_model_is_legacy(from->model) ? from->bytes[page] : page + 1;
  }
  return true;
}

static bool read_entry(image *from, pl_directory_entry entry, pl_volume *volume, pl_error *error) {
  pl_buffer data = {0};
  bool ok =
      gather(from, entry, &data) ||
      pl_fail(error, "the image is damaged: the file at page %d is not all there", entry.page);
  ok = ok && (!data.failed || pl_fail(error, "not enough memory"));
  ok = ok && pl_volume_add(volume, from->model,
                           (pl_stored_file){entry.kind, entry.id, data.bytes, data.size}, error);
  pl_buffer_free(&data);
  return ok;
}

static bool check_header(const uint8_t *bytes, size_t size, pl_error *error) {
  if (size < DIRECTORY_AT || memcmp(bytes, MAGIC, strlen(MAGIC)) != 0)
    return pl_fail(error, "this image is not the emulator's, and a real 8.x one cannot be read");
  unsigned version = pl_read_number(bytes + VERSION_AT, 2);
  return version == IMAGE_VERSION ||
         pl_fail(error, "the image is version %u, and this Perilune reads version %d; upgrade it",
                 version, IMAGE_VERSION);
}

bool pl_volume_read_image(pl_volume *volume, const pl_model *model, const uint8_t *bytes,
                          size_t size, pl_error *error) {
  bool legacy = pl_model_is_legacy(model);
  if (size > model->storage)
    return pl_fail(error, "the image has %zu bytes; the display holds %zu", size, model->storage);
  if (!legacy && !check_header(bytes, size, error)) return false;

  size_t at = legacy ? LEGACY_DIRECTORY_AT : DIRECTORY_AT, step = pl_directory_entry_size(model);
  size_t count = legacy ? PL_LEGACY_DIRECTORY_ENTRIES : pl_read_number(bytes + COUNT_AT, 2);
  if (at + count * step > size) return pl_fail(error, "the image ends within its directory");

  image from = {.model = model, .bytes = bytes, .size = size};
  for (; count > 0; count--, at += step) {
    pl_directory_entry entry = pl_directory_read_entry(model, bytes + at);
    if (entry.page == 0 || read_entry(&from, entry, volume, error)) continue;
    pl_volume_free(volume);
    return false;
  }
  return true;
}
