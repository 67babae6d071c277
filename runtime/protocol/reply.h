/* How long a display's reply is. Nothing on the wire marks its end. */
#ifndef PL_PROTOCOL_REPLY_H
#define PL_PROTOCOL_REPLY_H

#include "protocol/call.h"

enum { PL_DOWNLOAD_HEADER = 4 };

/* The size of the whole reply to `call`, given the `size` bytes of it that have come; SIZE_MAX
 * while those are too few to tell. It is 0 for a command that is not a plain question. */
size_t pl_reply_size(const pl_call *call, const pl_model *model, const uint8_t *bytes, size_t size);

#endif
