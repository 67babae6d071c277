/* Why something failed, in words meant for the user. */
#ifndef PL_BASE_ERROR_H
#define PL_BASE_ERROR_H

#include <stdbool.h>

typedef struct pl_error {
  char message[512];
} pl_error;

/* Sets the message, unless `error` is NULL. Returns false, for `return pl_fail(...)`. */
bool pl_fail(pl_error *error, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Adds to the message that pl_fail began. */
void pl_error_add(pl_error *error, const char *format, ...) __attribute__((format(printf, 2, 3)));

#endif
