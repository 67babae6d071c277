/* The open questions about real displays, each with a default that a user may override. */
#ifndef PL_PROTOCOL_QUIRKS_H
#define PL_PROTOCOL_QUIRKS_H

typedef enum pl_quirk_id {
#define QUIRK(id, ...) PL_QUIRK_##id,
#include "protocol/quirks.def"
#undef QUIRK
  PL_QUIRK_COUNT
} pl_quirk_id;

/* The values of release_binding. They differ only if the bindings change during a press. */
enum { PL_RELEASE_BY_PLACE, PL_RELEASE_BY_ID, PL_RELEASE_AS_PRESSED };

typedef struct pl_quirk {
  const char *name;
  int initial;
  int highest;
  const char *meaning;
} pl_quirk;

extern const pl_quirk pl_quirks[PL_QUIRK_COUNT];

#endif
