/* Cuts a direct bitmap into bands of whole rows. */
#include "link/internal.h"

enum { HEADER = 6, LAST_ROW = 255 };

int pl_bitmap_split(const pl_call *bitmap, int first, size_t most, pl_buffer *out) {
  const uint8_t *file = bitmap->arguments[2].bytes, *bits = file + 2;
  int x = (int)bitmap->arguments[0].number, y = (int)bitmap->arguments[1].number + first;
  int width = file[0], rows = pl_min(file[1] - first, (int)(most - HEADER) * 8 / width);
  if (y > LAST_ROW) return 0;

  const uint8_t header[HEADER] = {PL_COMMAND_PREFIX, bitmap->command->opcode[0], x, y, width, rows};
  pl_buffer_add(out, header, sizeof header);
  /* Rows are not padded, so a band may begin in the middle of a byte. */
  int start = first * width, count = rows * width;
  for (int done = 0; done < count; done += 8) {
    uint8_t byte = 0;
    for (int i = 0; i < 8 && done + i < count; i++) {
      int bit = start + done + i;
      byte |= (bits[bit / 8] >> (7 - bit % 8) & 1) << (7 - i);
    }
    pl_buffer_add_byte(out, byte);
  }
  return rows;
}
