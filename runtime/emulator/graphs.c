/* Bar graphs and strip charts. */
#include "emulator/internal.h"
#include "graphics/shapes.h"

/* The sides of a box, in the order of the bar styles and of the charts' origins. */
typedef enum side { BOTTOM, LEFT, TOP, RIGHT } side;

enum { BARS, LINE, STEPS, BOXES, NINE_SLICES, SEPARATED_BARS, SEPARATED_BOXES };
enum { TYPE_BITS = 15, REVERSED = 128, LEGACY_SHIFT = 8 };

static bool is_level(side edge) {
  return edge == BOTTOM || edge == TOP;
}

static int depth(pl_rect box, side edge) {
  return is_level(edge) ? box.h : box.w;
}

/* The band of the box that is `from` to `to` pixels away from one of its sides. */
static pl_rect band(pl_rect box, side edge, int from, int to) {
  int start = edge == LEFT || edge == TOP ? from : depth(box, edge) - to;
  if (is_level(edge)) return (pl_rect){box.x, box.y + start, box.w, to - from};
  return (pl_rect){box.x + start, box.y, to - from, box.h};
}

/* Moves what is in the box away from one of its sides. */
static void shift(pl_emulator *e, pl_rect box, side edge, int distance) {
  if (edge == BOTTOM || edge == RIGHT) distance = -distance;
  pl_emu_scroll(e, box, is_level(edge) ? 0 : distance, is_level(edge) ? distance : 0);
}

static void define_bar(pl_emu_settings *settings, const pl_call *call) {
  settings->bars[pl_emu_number(call, 0)] = (pl_emu_bar){
      .style = pl_emu_number(call, 1),
      .box = pl_emu_pack(pl_emu_corners(call, 2)),
      .foreground = pl_emu_number(call, 6),
      .background = pl_emu_number(call, 7),
      .sliced = call->command->id == PL_CMD_INIT_NINE_SLICE_BAR_GRAPH,
  };
}

static void empty_bar(pl_emulator *e, const pl_call *call) {
  e->ram.bar_lengths[pl_emu_number(call, 0)] = 0;
}

/* As the manuals warn, only the change is drawn: after a clear it takes a 0 to fix the bar. */
static void draw_bar_graph(pl_emulator *e, const pl_call *call) {
  const pl_emu_bar *bar = &e->settings.bars[pl_emu_number(call, 0)];
  uint8_t *shown = &e->ram.bar_lengths[pl_emu_number(call, 0)];
  pl_rect box = pl_emu_unpack(bar->box);
  int length = pl_min(pl_emu_number(call, 1), depth(box, bar->style));
  if (pl_rect_is_empty(box)) return;
  if (bar->sliced || length == 0) pl_emu_wipe(e, box, false);
  if (bar->sliced) {
    pl_emu_draw_nine_slice(e, bar->background, box);
    pl_emu_draw_nine_slice(e, bar->foreground, band(box, bar->style, 0, length));
  } else {
    pl_rect change = band(box, bar->style, pl_min(*shown, length), pl_max(*shown, length));
    pl_emu_wipe(e, change, length > *shown);
  }
  *shown = (uint8_t)length;
}

static void define_chart(pl_emu_settings *settings, const pl_call *call) {
  settings->charts[pl_emu_number(call, 0)] = (pl_emu_chart){
      .box = pl_emu_pack(pl_emu_corners(call, 1)),
      .min = pl_emu_number(call, 5),
      .max = pl_emu_number(call, 6),
      .step = pl_emu_number(call, 7),
      .style = pl_emu_number(call, 8),
      .nine_slice = pl_emu_number(call, 9),
  };
}

static void empty_chart(pl_emulator *e, const pl_call *call) {
  e->ram.chart_heights[pl_emu_number(call, 0)] = 0;
}

/* A new value's place: `strip` is `step` thick and lies along the side where values enter. */
typedef struct sample {
  pl_rect strip;
  side origin, entry;
  int step, height, previous;
} sample;

/* The pixel that is `back` from the entry and `up` from the origin. */
static pl_rect spot(const sample *at, int back, int up) {
  return band(band(at->strip, at->entry, back, back + 1), at->origin, up, up + 1);
}

static void join(pl_canvas *screen, pl_rect from, pl_rect to) {
  pl_canvas_line(screen, from.x, from.y, to.x, to.y, true);
}

static void draw_sample(pl_emulator *e, const pl_emu_chart *chart, const sample *at) {
  int type = chart->style & TYPE_BITS;
  int thickness = at->step - (type >= SEPARATED_BARS && at->step > 1);
  pl_rect column = band(band(at->strip, at->entry, 0, thickness), at->origin, 0, at->height + 1);
  pl_canvas screen = pl_emu_screen(e);
  pl_canvas_clip(&screen, at->strip);
  switch (type) {
  case LINE: join(&screen, spot(at, at->step, at->previous), spot(at, 0, at->height)); break;
  case STEPS:
    join(&screen, spot(at, at->step - 1, at->previous), spot(at, at->step - 1, at->height));
    join(&screen, spot(at, at->step - 1, at->height), spot(at, 0, at->height));
    break;
  case BOXES:
  case SEPARATED_BOXES: pl_canvas_rectangle(&screen, column, true); break;
  case NINE_SLICES: pl_emu_draw_nine_slice(e, chart->nine_slice, column); break;
  default: pl_canvas_fill(&screen, column, true);
  }
}

static void update_strip_chart(pl_emulator *e, const pl_call *call) {
  const pl_emu_chart *chart = &e->settings.charts[pl_emu_number(call, 0)];
  uint16_t *last = &e->ram.chart_heights[pl_emu_number(call, 0)];
  pl_rect box = pl_emu_unpack(chart->box);
  if (pl_rect_is_empty(box)) return;

  sample at = {.origin = chart->style >> 5 & 3};
  at.entry = (at.origin + (chart->style & REVERSED ? 1 : 3)) % 4;
  at.step = pl_clamp(chart->step, 1, depth(box, at.entry));
  at.strip = band(box, at.entry, 0, at.step);
  int range = pl_max(1, chart->max - chart->min);
  at.height =
      pl_clamp(pl_emu_number(call, 1) - chart->min, 0, range) * (depth(box, at.origin) - 1) / range;
  at.previous = *last ? *last - 1 : at.height;
  *last = (uint16_t)(at.height + 1);

  shift(e, box, at.entry, at.step);
  draw_sample(e, chart, &at);
}

static void shift_strip_chart(pl_emulator *e, const pl_call *call) {
  int id = pl_emu_number(call, 0) & ~REVERSED;
  if (id >= PL_EMU_CHARTS) return;
  side entry = pl_emu_number(call, 0) & REVERSED ? LEFT : RIGHT;
  shift(e, pl_emu_unpack(e->settings.charts[id].box), entry, LEGACY_SHIFT);
}

const pl_emu_handlers pl_emu_graph_handlers = {
    [PL_CMD_INIT_BAR_GRAPH] = {.set = define_bar, .run = empty_bar},
    [PL_CMD_INIT_NINE_SLICE_BAR_GRAPH] = {.set = define_bar, .run = empty_bar},
    [PL_CMD_DRAW_BAR_GRAPH] = PL_EMU_DRAWS(draw_bar_graph),
    [PL_CMD_INIT_STRIP_CHART] = {.set = define_chart, .run = empty_chart},
    [PL_CMD_UPDATE_STRIP_CHART] = PL_EMU_DRAWS(update_strip_chart),
    [PL_CMD_SHIFT_STRIP_CHART] = PL_EMU_DRAWS(shift_strip_chart),
};
