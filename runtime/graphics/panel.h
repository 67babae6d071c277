/* Draws a screen as it looks on the module, with its dots and its bezel. */
#ifndef PL_GRAPHICS_PANEL_H
#define PL_GRAPHICS_PANEL_H

#include "base/error.h"
#include "graphics/canvas.h"

enum { PL_PANEL_MAX_LEDS = 8, PL_PANEL_MAX_DOTS = 1024 /* on a side */ };

/* Colours are 0xRRGGBB. */
typedef struct pl_panel {
  uint32_t ink, paper;
  bool glows;                  /* its dots give light, as on a VFD or an OLED */
  int cell_width, cell_height; /* on a character display, the dots between gaps; otherwise 0 */
  int led_count;
  uint32_t leds[PL_PANEL_MAX_LEDS];
} pl_panel;

/* Adds a PNG file. It is made with integers alone, so its pixels are the same everywhere. */
bool pl_panel_png(const pl_panel *panel, const pl_canvas *dots, pl_buffer *out, pl_error *error);

#endif
