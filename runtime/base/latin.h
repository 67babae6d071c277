/* Latin letters for the letters of other alphabets. */
#ifndef PL_BASE_LATIN_H
#define PL_BASE_LATIN_H

#include <stdint.h>

/* The one ASCII letter that best spells a Latin, Greek, Cyrillic or Hebrew letter, or 0. It is
 * always one, so that the text keeps its width: Ш is S, not Sh. */
char pl_latin_letter(uint32_t codepoint);

#endif
