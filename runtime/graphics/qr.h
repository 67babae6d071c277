/* QR codes, through libqrencode. */
#ifndef PL_GRAPHICS_QR_H
#define PL_GRAPHICS_QR_H

#include "base/error.h"
#include "base/text.h"
#include "graphics/canvas.h"

/* Makes `code` a new canvas with one pixel for each module and no quiet zone. It is the smallest
 * code that holds the text, with as much error correction as that size allows. */
bool pl_qr_encode(pl_canvas *code, pl_text text, pl_error *error);

#endif
