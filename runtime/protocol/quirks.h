/* The open questions about real displays, each with a default that a user may override. */
#ifndef PL_PROTOCOL_QUIRKS_H
#define PL_PROTOCOL_QUIRKS_H

typedef enum pl_quirk_id {
#define QUIRK(id, ...) PL_QUIRK_##id,
#include "protocol/quirks.def"
#undef QUIRK
  PL_QUIRK_COUNT
} pl_quirk_id;

typedef struct pl_quirk {
  const char *name;
  int initial;
  int highest;
  const char *meaning;
} pl_quirk;

extern const pl_quirk pl_quirks[PL_QUIRK_COUNT];

#endif
