/* Small things that every layer uses. */
#ifndef PL_BASE_COMMON_H
#define PL_BASE_COMMON_H

#include <stdint.h>

#define PL_COUNT(array) (sizeof(array) / sizeof((array)[0]))

/* Microseconds on whichever clock the caller keeps, real or virtual. */
typedef uint64_t pl_time;
#define PL_MILLISECOND ((pl_time)1000)
#define PL_SECOND ((pl_time)1000000)
#define PL_NEVER UINT64_MAX

static inline int pl_min(int a, int b) {
  return a < b ? a : b;
}

static inline int pl_max(int a, int b) {
  return a > b ? a : b;
}

static inline int pl_clamp(int value, int lowest, int highest) {
  return pl_max(lowest, pl_min(value, highest));
}

#endif
