/* Unicode fonts on the host. A glyph is an opaque cell, as wide as its advance and as high as the
 * font, and text is cells side by side: just what the display does with a font of its own. */
#ifndef PL_GRAPHICS_FONT_H
#define PL_GRAPHICS_FONT_H

#include "base/error.h"
#include "base/text.h"
#include "graphics/canvas.h"

#define PL_FONT_MAX_FILE_SIZE (64 << 20)
#define PL_FONT_MAX_SIDE 255 /* of a glyph, as in the display's fonts */

typedef struct pl_font pl_font;

/* The built-in face of that name ("6x10", "7x13B"), or NULL. It lasts as long as the process. */
pl_font *pl_font_builtin(const char *name);

/* The name of the built-in face at `index`, or NULL past the last. */
const char *pl_font_builtin_name(size_t index);

/* Opens a copy of a TTF, OTF, BDF, PCF (gzipped or not) or device font file. `pixels` is the size
 * of the em, or 0 for a default; a bitmap font gives the nearest size it has. NULL on failure. */
pl_font *pl_font_load(const uint8_t *bytes, size_t size, int pixels, pl_error *error);

/* A loaded font starts with one reference and goes with its last. Both accept a built-in face,
 * and release accepts NULL. */
pl_font *pl_font_retain(pl_font *font);
void pl_font_release(pl_font *font);

int pl_font_height(const pl_font *font);

/* The rows above the baseline. */
int pl_font_ascent(const pl_font *font);

/* A hash of the font's content and size, the same in every run. */
uint64_t pl_font_key(const pl_font *font);

/* Whether the font has a real glyph for `codepoint`. */
bool pl_font_has(pl_font *font, uint32_t codepoint);

/* The cell for `codepoint`, at least one pixel wide and valid while the font lives. For a glyph
 * that the font lacks it is a look-alike, or else a box, doubly wide for a wide character. */
pl_bitmap pl_font_glyph(pl_font *font, uint32_t codepoint);

/* The cell for a character with its marks, valid until the next call. What the font lacks is a
 * look-alike, or else comes from a fallback font, or else is a box. */
pl_bitmap pl_font_cell(pl_font *font, const pl_character *character);

/* Lets pl_font_cell use fallback fonts. `open` is called once for each, when it is first needed,
 * and may give NULL. */
void pl_font_use_fallbacks(pl_font *(*open)(const char *file));

/* Opens a file in the system's folder of bitmap fonts, or gives NULL. */
pl_font *pl_font_open_system(const char *file);

/* The width of a line of text, up to PL_FAR. */
int pl_font_measure(pl_font *font, pl_text text);

/* Draws a line of text with its top left corner at x, y. */
void pl_canvas_text(pl_canvas *canvas, int x, int y, pl_font *font, pl_text text, pl_blend blend);

#endif
