/* Between Unicode and a display's own character codes. A graphic display is taken to hold Latin-1
 * fonts; a character display has the HD44780's A00 set in ROM. */
#ifndef PL_PROTOCOL_CHARSET_H
#define PL_PROTOCOL_CHARSET_H

#include "base/buffer.h"
#include "protocol/model.h"

/* A solid block, on units that have the quirk. */
enum { PL_SOLID_CODE = 255 };

/* The code that shows exactly this character, or -1. Never a control code or the command prefix. */
int pl_charset_code(const pl_model *model, uint32_t codepoint);

/* The same, or else the code of a visible stand-in. */
uint8_t pl_charset_nearest(const pl_model *model, uint32_t codepoint);

/* The character that a code shows, or 0 for a control, a custom character or a gap. */
uint32_t pl_charset_codepoint(const pl_model *model, uint8_t code);

/* Appends UTF-8 text as codes, a code for each cell. Line feeds pass, as do the bell on a graphic
 * display and the custom characters 0 to 7 on a character one. Nothing can become a command. */
void pl_charset_encode(const pl_model *model, const char *text, size_t size, pl_buffer *out);

#endif
