#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

bool pl_fail(pl_error *error, const char *format, ...) {
  if (!error) return false;
  va_list values;
  va_start(values, format);
  vsnprintf(error->message, sizeof error->message, format, values);
  va_end(values);
  return false;
}

void pl_error_add(pl_error *error, const char *format, ...) {
  if (!error) return;
  size_t used = strlen(error->message);
  va_list values;
  va_start(values, format);
  vsnprintf(error->message + used, sizeof error->message - used, format, values);
  va_end(values);
}
