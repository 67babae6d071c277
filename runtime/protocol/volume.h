/* A graphic display's filesystem as a set of files, and the image that holds them all.
 *
 * The legacy image is the real one: 256 pages of 64 bytes, with a next-page table, the directory
 * at byte 256 and data from page 8. The 8.x layout is not known, so that image is the emulator's
 * own and must never go to a real display: "PLFS", a version and a count as shorts, directory
 * entries as the display lists them, and from page 32 each file on consecutive 256-byte pages. */
#ifndef PL_PROTOCOL_VOLUME_H
#define PL_PROTOCOL_VOLUME_H

#include "protocol/files.h"

/* All zeros is an empty volume. */
typedef struct pl_volume {
  pl_buffer index; /* a record for each file */
  pl_buffer data;  /* the files, end to end */
} pl_volume;

/* A view of a file, valid until its volume changes. */
typedef struct pl_stored_file {
  int kind, id;
  const uint8_t *bytes; /* NULL if there is no such file */
  size_t size;
} pl_stored_file;

size_t pl_volume_count(const pl_volume *volume);
pl_stored_file pl_volume_at(const pl_volume *volume, size_t index);
pl_stored_file pl_volume_find(const pl_volume *volume, int kind, int id);

/* The size of the largest file that could still be added. */
size_t pl_volume_space(const pl_volume *volume, const pl_model *model);

/* Adds a copy of the file, which must not view this volume. Fails if it is empty, if the model
 * has no such kind or id, if the id is taken or if there is no room. */
bool pl_volume_add(pl_volume *volume, const pl_model *model, pl_stored_file file, pl_error *error);

/* Each does nothing if there is no such file; a move also does nothing if the new id is taken. */
void pl_volume_remove(pl_volume *volume, int kind, int id);
void pl_volume_move(pl_volume *volume, int kind, int id, int new_kind, int new_id);

/* False when memory runs out; `copy` is then empty. */
bool pl_volume_copy(pl_volume *copy, const pl_volume *volume);
void pl_volume_free(pl_volume *volume);

/* Adds the reply to get_filesystem_directory. */
void pl_volume_list(const pl_volume *volume, const pl_model *model, pl_buffer *out);

/* Adds an image of model->storage bytes. */
void pl_volume_write_image(const pl_volume *volume, const pl_model *model, pl_buffer *out);

/* Reads an image into an empty volume, which stays empty on failure. Unused pages at the image's
 * end may be missing. */
bool pl_volume_read_image(pl_volume *volume, const pl_model *model, const uint8_t *bytes,
                          size_t size, pl_error *error);

#endif
