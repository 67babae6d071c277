/* Symbols that panels need and most misc-fixed faces lack. */
#ifndef PL_GRAPHICS_GENERATE_SYMBOLS_H
#define PL_GRAPHICS_GENERATE_SYMBOLS_H

#include "graphics/canvas.h"

/* Draws a tick, cross, warning sign or backspace sign on a blank cell, as large as fits above the
 * baseline. False for any other codepoint. */
bool pl_symbol_draw(pl_canvas *cell, int ascent, uint32_t codepoint);

#endif
