/* Opens device files, and says what to do when that fails. */
#ifndef PL_LINK_DEVICE_H
#define PL_LINK_DEVICE_H

#include "base/error.h"

/* Opens `path` for non-blocking reads and writes. Returns the descriptor, or -1 with an error that
 * ends in `if_missing` when there is no such device. */
int pl_device_open(const char *path, const char *if_missing, pl_error *error);

/* Sets the error for a device that another program holds. Returns false. */
bool pl_device_busy(const char *path, pl_error *error);

#endif
