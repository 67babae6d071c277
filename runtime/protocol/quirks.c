#include "protocol/quirks.h"

#include "protocol/model.h"

const pl_quirk pl_quirks[PL_QUIRK_COUNT] = {
#define QUIRK(id, name, initial, highest, meaning) {#name, initial, highest, meaning},
#include "protocol/quirks.def"
#undef QUIRK
};
