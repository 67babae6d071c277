/* The one-dimensional run-length code of fax machines (ITU-T T.4), which OS/2 put in BMP files. */
#ifndef PL_GRAPHICS_FAX_H
#define PL_GRAPHICS_FAX_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct pl_fax {
  const uint8_t *bytes;
  size_t size;
  size_t bit; /* the next to read; the highest bit of a byte comes first */
} pl_fax;

/* The length of the next run, or -1 if the data is damaged or has ended. Each row begins with a
 * white run, and the colours then alternate. The marks between rows are skipped. */
int pl_fax_run(pl_fax *fax, bool black);

#endif
