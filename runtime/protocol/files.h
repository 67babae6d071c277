/* The files on a graphic display: their kinds, their directory, and what their transfers share. */
#ifndef PL_PROTOCOL_FILES_H
#define PL_PROTOCOL_FILES_H

#include "base/buffer.h"
#include "protocol/model.h"

typedef enum pl_file_kind {
  PL_FILE_FONT,
  PL_FILE_BITMAP,
  PL_FILE_SCRIPT,
  PL_FILE_NINE_SLICE,
  PL_FILE_ANIMATION,
  PL_FILE_BITMAP_MASK,
  PL_FILE_NINE_SLICE_MASK,
  PL_FILE_KINDS
} pl_file_kind;

/* "font", "bitmap" and so on, ending with NULL. */
extern const char *const pl_file_kind_names[PL_FILE_KINDS + 1];

enum { PL_UPLOAD_CONFIRM = 1, PL_UPLOAD_DECLINE = 8 };

enum {
  PL_XMODEM_SOH = 1,
  PL_XMODEM_EOT = 4,
  PL_XMODEM_ACK = 6,
  PL_XMODEM_NAK = 21,
  PL_XMODEM_READY = 'C',
  PL_XMODEM_PADDING = 255,
  PL_XMODEM_BLOCK = 128,
};

enum { PL_LEGACY_DIRECTORY_ENTRIES = 64 };

typedef struct pl_directory_entry {
  int page; /* 0 marks an unused entry */
  int kind; /* a pl_file_kind, unless the display is confused */
  int id;
  uint32_t size;
} pl_directory_entry;

/* A directory is a count and that many entries. These are their sizes in bytes. */
size_t pl_directory_count_size(const pl_model *model);
size_t pl_directory_entry_size(const pl_model *model);

pl_directory_entry pl_directory_read_entry(const pl_model *model, const uint8_t *bytes);
void pl_directory_add_entry(const pl_model *model, const pl_directory_entry *entry, pl_buffer *out);

/* The check that ends an XModem block. */
uint16_t pl_crc16(const uint8_t *bytes, size_t size);

#endif
