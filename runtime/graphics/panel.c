#include "graphics/panel.h"

#include "graphics/png_file.h"

#include <stdlib.h>

/* Sizes, in the picture's pixels. */
enum {
  GRAPHIC_PITCH = 3,
  CHARACTER_PITCH = 5,
  MARGIN = 12, /* bare screen around the dots */
  BEZEL = 10,
  LED_RADIUS = 7,
  LED_COLUMN = 26,
};

/* The palette is made of ramps, each a blend from one colour to another. A short palette is what
 * keeps the file small. */
enum { INK_STEPS = 32, EDGE_STEPS = 4 };
enum { BEZEL_COLOR = 0x24262B, RIM_COLOR = 0x0B0C0E };

/* How far towards the ink's colour, out of INK_STEPS. */
enum { UNLIT_DOT = 2, SHADOW = 4, GRAPHIC_SEAM = 26, CHARACTER_SEAM = 12, GLOW = 12 };

typedef struct picture {
  pl_indexed file;
  const pl_panel *panel;
  const pl_canvas *dots;
  int pitch;
  int columns, rows; /* of dots and the gaps between cells */
  pl_rect screen;
} picture;

static uint8_t mix(uint32_t from, uint32_t to, int shift, int step, int steps) {
  return (uint8_t)(((from >> shift & 255) * (steps - step) + (to >> shift & 255) * step) / steps);
}

/* Adds steps + 1 colours, given as 0xAARRGGBB with 0 for opaque, and returns the first's index. */
static int add_ramp(pl_indexed *file, uint32_t from, uint32_t to, int steps) {
  for (int i = 0; i <= steps; i++)
    file->palette[file->colors++] =
        (pl_rgba){mix(from, to, 16, i, steps), mix(from, to, 8, i, steps),
                  mix(from, to, 0, i, steps), 255 - mix(from, to, 24, i, steps)};
  return file->colors - steps - 1;
}

/* How many of four points in a pixel lie inside a rectangle with round corners. */
static int coverage(pl_rect area, int radius, int x, int y) {
  int count = 0;
  for (int point = 0; point < EDGE_STEPS; point++) {
    int px = 4 * x + 1 + point % 2 * 2, py = 4 * y + 1 + point / 2 * 2; /* in quarter pixels */
    int dx = px - pl_clamp(px, 4 * (area.x + radius), 4 * (area.x + area.w - radius));
    int dy = py - pl_clamp(py, 4 * (area.y + radius), 4 * (area.y + area.h - radius));
    count += dx * dx + dy * dy <= 16 * radius * radius;
  }
  return count;
}

/* Paints a smooth-edged shape over a plain ground. */
static void paint_rounded(pl_indexed *file, pl_rect area, int radius, uint32_t ground,
                          uint32_t color) {
  int ramp = add_ramp(file, ground, color, EDGE_STEPS);
  pl_rect seen = pl_rect_intersect(area, (pl_rect){0, 0, file->width, file->height});
  for (int y = seen.y; y < seen.y + seen.h; y++)
    for (int x = seen.x; x < seen.x + seen.w; x++) {
      bool in_corner = pl_min(x - area.x, area.x + area.w - 1 - x) < radius &&
                       pl_min(y - area.y, area.y + area.h - 1 - y) < radius;
      int covered = in_corner ? coverage(area, radius, x, y) : EDGE_STEPS;
      if (covered) file->pixels[y * file->width + x] = (uint8_t)(ramp + covered);
    }
}

static pl_rect grown(pl_rect area, int by) {
  return pl_rect_inset(area, -by, -by);
}

static void paint_case(picture *self) {
  pl_indexed *file = &self->file;
  const pl_panel *panel = self->panel;
  paint_rounded(file, (pl_rect){0, 0, file->width, file->height}, 10, 0xFF000000 | BEZEL_COLOR,
                BEZEL_COLOR);
  paint_rounded(file, grown(self->screen, 2), 6, BEZEL_COLOR, RIM_COLOR);
  paint_rounded(file, self->screen, 4, RIM_COLOR, panel->paper);
  for (int i = 0; i < panel->led_count; i++) {
    int y = self->screen.y + self->screen.h * (i + 1) / (panel->led_count + 1);
    pl_rect led = grown((pl_rect){(BEZEL + LED_COLUMN) / 2 - 1, y, 0, 0}, LED_RADIUS);
    paint_rounded(file, grown(led, 2), LED_RADIUS + 2, BEZEL_COLOR, RIM_COLOR);
    paint_rounded(file, led, LED_RADIUS, RIM_COLOR, panel->leds[i]);
  }
}

static int with_gaps(int dots, int cell) {
  return cell && dots ? dots + (dots - 1) / cell : dots;
}

/* The dot under pixel `at` of the dots' area, along one axis; -1 for a gap or the margin. */
static int dot_at(int at, int pitch, int places, int cell) {
  int place = at / pitch;
  if (at < 0 || place >= places) return -1;
  if (!cell) return place;
  return place % (cell + 1) == cell ? -1 : place - place / (cell + 1);
}

static int column_at(const picture *self, int x) {
  return dot_at(x, self->pitch, self->columns, self->panel->cell_width);
}

static int row_at(const picture *self, int y) {
  return dot_at(y, self->pitch, self->rows, self->panel->cell_height);
}

static bool is_lit(const picture *self, int x, int y) {
  return pl_canvas_get(self->dots, column_at(self, x), row_at(self, y));
}

/* The light that reaches a pixel from the dots around it. */
static int glow_at(const picture *self, int x, int y) {
  static const int weights[] = {1, 3, 4, 3, 1};
  int sum = 0, step = self->pitch / 2 + 1;
  for (int i = 0; i < 5; i++)
    for (int j = 0; j < 5; j++)
      sum += weights[i] * weights[j] * is_lit(self, x + (j - 2) * step, y + (i - 2) * step);
  return (GLOW * sum + 72) / 144;
}

static int level_at(const picture *self, int x, int y) {
  bool on_dot = column_at(self, x) >= 0 && row_at(self, y) >= 0;
  bool on_seam = x % self->pitch == self->pitch - 1 || y % self->pitch == self->pitch - 1;
  if (is_lit(self, x, y)) {
    if (!on_seam) return INK_STEPS;
    return self->panel->cell_width ? CHARACTER_SEAM : GRAPHIC_SEAM;
  }
  int level = on_dot && !on_seam ? UNLIT_DOT : 0;
  if (self->panel->glows) return level + glow_at(self, x, y);
  /* Liquid crystal floats above its reflector, and a dark dot casts a shadow on it. */
  bool dark_ink = (self->panel->ink >> 8 & 255) < (self->panel->paper >> 8 & 255);
  return level + (dark_ink && is_lit(self, x - 1, y - 1) ? SHADOW : 0);
}

static void paint_dots(picture *self) {
  int ramp = add_ramp(&self->file, self->panel->paper, self->panel->ink, INK_STEPS);
  pl_rect origin = grown(self->screen, -MARGIN), area = grown(self->screen, -4);
  for (int y = area.y; y < area.y + area.h; y++)
    for (int x = area.x; x < area.x + area.w; x++)
      self->file.pixels[y * self->file.width + x] =
          (uint8_t)(ramp + level_at(self, x - origin.x, y - origin.y));
}

bool pl_panel_png(const pl_panel *panel, const pl_canvas *dots, pl_buffer *out, pl_error *error) {
  if (pl_max(dots->width, dots->height) > PL_PANEL_MAX_DOTS)
    return pl_fail(error, "a panel has at most %d dots on a side", PL_PANEL_MAX_DOTS);
  picture self = {.panel = panel,
                  .dots = dots,
                  .pitch = panel->cell_width ? CHARACTER_PITCH : GRAPHIC_PITCH,
                  .columns = with_gaps(dots->width, panel->cell_width),
                  .rows = with_gaps(dots->height, panel->cell_height)};
  self.screen =
      (pl_rect){BEZEL + (panel->led_count ? LED_COLUMN : 0), BEZEL,
                self.columns * self.pitch + 2 * MARGIN, self.rows * self.pitch + 2 * MARGIN};
  self.file.width = self.screen.x + self.screen.w + BEZEL;
  self.file.height = self.screen.y + self.screen.h + BEZEL;
  self.file.pixels = calloc((size_t)self.file.width, (size_t)self.file.height);
  if (!self.file.pixels) return pl_fail(error, "not enough memory");
  paint_case(&self);
  paint_dots(&self);
  bool ok = pl_png_write(&self.file, out, error);
  free(self.file.pixels);
  return ok;
}
