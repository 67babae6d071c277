/* The touch panel: coordinates, regions, scripted buttons, sliders and calibration. */
#include "emulator/internal.h"
#include "graphics/shapes.h"

enum { REPORTS_MISSES = 8, BEEP_MS = 50 };
enum { VERTICAL = 1, STARTS_AT_MAX = 32, STARTS_HALFWAY = 64 };
enum { TARGETS = 3, TARGET_RADIUS = 4, TARGET_TOLERANCE = 16 };
static const pl_time CALIBRATION_LIMIT = 30 * PL_SECOND;

static bool is_within(pl_emu_point a, pl_emu_point b, int distance) {
  return (a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y) < distance * distance;
}

static int slider_travel(const pl_emu_region *slider) {
  return pl_max(1,
                (slider->style & VERTICAL ? slider->box.h : slider->box.w) - slider->control_width);
}

/* A vertical slider has its minimum at the bottom. */
static void move_slider(pl_emulator *e, int id, int position) {
  const pl_emu_region *slider = &e->settings.regions[id];
  pl_rect box = pl_emu_unpack(slider->box), control = box;
  position = pl_clamp(position, 0, slider_travel(slider));
  e->ram.slider_positions[id] = (uint16_t)position;
  if (slider->style & VERTICAL) {
    control.h = slider->control_width;
    control.y += box.h - control.h - position;
  } else {
    control.w = slider->control_width;
    control.x += position;
  }
  pl_canvas screen = pl_emu_screen(e);
  pl_emu_wipe(e, box, false);
  pl_canvas_rectangle(&screen, box, true);
  pl_canvas_fill(&screen, pl_rect_intersect(control, box), true);
}

static void start_slider(pl_emulator *e, int id) {
  const pl_emu_region *slider = &e->settings.regions[id];
  if (slider->kind != PL_EMU_SLIDER) return;
  int position = 0;
  if (slider->style & STARTS_HALFWAY) position = slider_travel(slider) / 2;
  if (slider->style & STARTS_AT_MAX) position = slider_travel(slider);
  move_slider(e, id, position);
}

void pl_emu_start_sliders(pl_emulator *e) {
  for (int id = 0; id < PL_EMU_REGIONS; id++) start_slider(e, id);
}

bool pl_emulator_slider(const pl_emulator *e, int id, int *value) {
  const pl_emu_region *slider = &e->settings.regions[id];
  if (slider->kind != PL_EMU_SLIDER) return false;
  int64_t span = slider->max - slider->min;
  *value = slider->min + (int)(span * e->ram.slider_positions[id] / slider_travel(slider));
  return true;
}

static void slide(pl_emulator *e, int id, int x, int y) {
  const pl_emu_region *slider = &e->settings.regions[id];
  pl_emu_box box = slider->box;
  int along = slider->style & VERTICAL ? box.y + box.h - 1 - y : x - box.x;
  move_slider(e, id, along - slider->control_width / 2);
  const uint8_t report[] = {PL_SLIDER_REPORT, (uint8_t)id, (uint8_t)x, 0, (uint8_t)y, 0};
  pl_emu_send(e, report, sizeof report);
}

bool pl_emulator_target(const pl_emulator *e, int *x, int *y) {
  static const pl_emu_point eighths[TARGETS] = {{4, 7}, {7, 4}, {1, 1}};
  if (e->ram.targets_left == 0) return false;
  *x = e->model.width * eighths[e->ram.targets_left - 1].x / 8;
  *y = e->model.height * eighths[e->ram.targets_left - 1].y / 8;
  return true;
}

static void ask_for_targets(pl_emulator *e, int count, uint8_t notice_if_none) {
  int x, y;
  e->ram.targets_left = count;
  pl_emu_clear(e);
  if (pl_emulator_target(e, &x, &y)) {
    pl_canvas screen = pl_emu_screen(e);
    pl_canvas_ellipse(&screen, x, y, TARGET_RADIUS, TARGET_RADIUS, true, false);
    pl_canvas_set(&screen, x, y, true);
    pl_emu_after(e, PL_EMU_TIMER_CALIBRATION, CALIBRATION_LIMIT);
  } else {
    pl_emu_cancel(e, PL_EMU_TIMER_CALIBRATION);
    pl_emu_notify(e, notice_if_none);
  }
}

void pl_emu_on_calibration_timeout(pl_emulator *e) {
  ask_for_targets(e, 0, PL_NOTICE_NOT_CALIBRATED);
}

static void calibrate_touch(pl_emulator *e, const pl_call *call) {
  (void)call;
  ask_for_targets(e, TARGETS, 0);
}

/* Where regions overlap, the lowest id wins. -1 if there is none. */
static int region_at(const pl_emulator *e, int x, int y) {
  bool any_mode = !e->model.quirks[PL_QUIRK_BUTTONS_NEED_REGION_MODE];
  for (int id = 0; id < PL_EMU_REGIONS; id++) {
    const pl_emu_region *region = &e->settings.regions[id];
    bool live = !e->settings.coordinate_mode || region->kind == PL_EMU_SLIDER ||
                (region->kind == PL_EMU_BUTTON && any_mode);
    if (live && pl_rect_contains(pl_emu_unpack(region->box), x, y)) return id;
  }
  return -1;
}

/* The actions' values are their bits in the reporting mode. A button's code is its id. */
static void report(pl_emulator *e, pl_emulator_action action, int id, int x, int y) {
  unsigned wanted = e->settings.region_reporting;
  if (e->settings.coordinate_mode) {
    pl_emu_send(e, (const uint8_t[]){action, (uint8_t)x, (uint8_t)y}, 3);
  } else if (id >= 0 && wanted & action) {
    const pl_emu_region *region = &e->settings.regions[id];
    int code = action == PL_EMULATOR_RELEASE ? region->up : region->down;
    pl_emu_send(e, &(uint8_t){region->kind == PL_EMU_BUTTON ? id : code}, 1);
  } else if (wanted & action && wanted & REPORTS_MISSES) {
    pl_emu_send(e, &(uint8_t){PL_MISS_REPORT}, 1);
  }
}

static int kind_of(const pl_emulator *e, int id) {
  return id < 0 ? PL_EMU_PLAIN_REGION : e->settings.regions[id].kind;
}

static void run_press_script(pl_emulator *e, int id) {
  e->ram.touch_press = (pl_emu_press){0};
  if (kind_of(e, id) != PL_EMU_BUTTON) return;
  const pl_emu_region *button = &e->settings.regions[id];
  e->ram.touch_press = (pl_emu_press){true, (uint8_t)id, button->up};
  pl_emu_start_script(e, button->down);
}

/* `id` is the region that is under the finger now. */
static void run_release_script(pl_emulator *e, int id) {
  pl_emu_press press = e->ram.touch_press;
  int reading = e->model.quirks[PL_QUIRK_RELEASE_BINDING];
  if (reading != PL_RELEASE_BY_PLACE && !press.scripted) return;
  if (reading == PL_RELEASE_BY_ID) id = press.binding_id;
  if (reading == PL_RELEASE_AS_PRESSED)
    pl_emu_start_script(e, press.up_script);
  else if (kind_of(e, id) == PL_EMU_BUTTON)
    pl_emu_start_script(e, e->settings.regions[id].up);
}

static void dispatch(pl_emulator *e, pl_emulator_action action, int x, int y) {
  int id = region_at(e, x, y);
  int kind = kind_of(e, id);
  if (action == PL_EMULATOR_PRESS) run_press_script(e, id);
  if (action == PL_EMULATOR_RELEASE) run_release_script(e, id);
  if (kind == PL_EMU_SLIDER) {
    if (action != PL_EMULATOR_RELEASE) slide(e, id, x, y);
    return;
  }
  if (kind != PL_EMU_BUTTON || e->model.quirks[PL_QUIRK_SCRIPTED_INPUT_REPORTS])
    report(e, action, id, x, y);
}

void pl_emu_touched(pl_emulator *e, pl_emulator_action action, int x, int y) {
  pl_emu_point at = {x, y}, target;
  if (action != PL_EMULATOR_PRESS && !e->ram.touching) return;
  if (action == PL_EMULATOR_DRAG && is_within(at, e->ram.touch, e->settings.drag_threshold)) return;

  if (pl_emulator_target(e, &target.x, &target.y)) {
    e->ram.touching = false;
    if (action != PL_EMULATOR_PRESS) return;
    bool hit = is_within(at, target, TARGET_TOLERANCE);
    ask_for_targets(e, hit ? e->ram.targets_left - 1 : 0,
                    hit ? PL_NOTICE_CALIBRATED : PL_NOTICE_NOT_CALIBRATED);
    return;
  }
  e->ram.touching = action != PL_EMULATOR_RELEASE;
  e->ram.touch = at;
  if (action == PL_EMULATOR_PRESS) pl_emu_beep(e, (pl_emu_tone){e->settings.press_hz, BEEP_MS});
  if (action == PL_EMULATOR_RELEASE) pl_emu_beep(e, (pl_emu_tone){e->settings.release_hz, BEEP_MS});
  dispatch(e, action, x, y);
}

static pl_emu_box box_at(const pl_call *call, int first) {
  return (pl_emu_box){pl_emu_number(call, first), pl_emu_number(call, first + 1),
                      pl_emu_number(call, first + 2), pl_emu_number(call, first + 3)};
}

/* Both commands end with what a press and a release stand for. */
static void define_region(pl_emu_settings *settings, const pl_call *call) {
  int count = pl_command_parameter_count(call->command);
  settings->regions[pl_emu_number(call, 0)] = (pl_emu_region){
      .kind = call->command->id == PL_CMD_SET_TOUCH_REGION ? PL_EMU_PLAIN_REGION : PL_EMU_BUTTON,
      .box = box_at(call, 1),
      .down = pl_emu_number(call, count - 2),
      .up = pl_emu_number(call, count - 1),
  };
}

static void define_slider(pl_emu_settings *settings, const pl_call *call) {
  settings->regions[pl_emu_number(call, 0)] = (pl_emu_region){
      .kind = PL_EMU_SLIDER,
      .style = pl_emu_number(call, 1),
      .box = box_at(call, 2),
      .control_width = pl_emu_number(call, 6),
      .min = pl_emu_number(call, 7),
      .max = pl_emu_number(call, 8),
  };
}

static void show_slider(pl_emulator *e, const pl_call *call) {
  start_slider(e, pl_emu_number(call, 0));
}

/* The commands for regions spare sliders, and the reverse. */
static void delete_regions(pl_emu_settings *settings, const pl_call *call) {
  pl_command_id command = call->command->id;
  bool sliders = command == PL_CMD_DELETE_SLIDER || command == PL_CMD_DELETE_ALL_SLIDERS;
  bool all = pl_command_parameter_count(call->command) == 0;
  for (int id = 0; id < PL_EMU_REGIONS; id++)
    if ((all || id == pl_emu_number(call, 0)) &&
        (settings->regions[id].kind == PL_EMU_SLIDER) == sliders)
      settings->regions[id] = (pl_emu_region){0};
}

static void set_touch_mode(pl_emu_settings *settings, const pl_call *call) {
  settings->coordinate_mode = pl_emu_number(call, 0);
}

static void set_region_reporting(pl_emu_settings *settings, const pl_call *call) {
  settings->region_reporting = pl_emu_number(call, 0);
}

static void set_drag_threshold(pl_emu_settings *settings, const pl_call *call) {
  settings->drag_threshold = pl_emu_number(call, 0);
}

static void set_pressure_threshold(pl_emu_settings *settings, const pl_call *call) {
  settings->pressure_threshold = pl_emu_number(call, 0);
}

const pl_emu_handlers pl_emu_touch_handlers = {
    [PL_CMD_SET_TOUCH_MODE] = {.set = set_touch_mode},
    [PL_CMD_SET_REGION_REPORTING] = {.set = set_region_reporting},
    [PL_CMD_SET_TOUCH_REGION] = {.set = define_region},
    [PL_CMD_SET_SCRIPTED_BUTTON] = {.set = define_region},
    [PL_CMD_DELETE_TOUCH_REGION] = {.set = delete_regions},
    [PL_CMD_DELETE_ALL_TOUCH_REGIONS] = {.set = delete_regions},
    [PL_CMD_CREATE_SLIDER] = {.set = define_slider, .run = show_slider},
    [PL_CMD_DELETE_SLIDER] = {.set = delete_regions},
    [PL_CMD_DELETE_ALL_SLIDERS] = {.set = delete_regions},
    [PL_CMD_SET_DRAG_THRESHOLD] = {.set = set_drag_threshold},
    [PL_CMD_SET_PRESSURE_THRESHOLD] = {.set = set_pressure_threshold},
    [PL_CMD_CALIBRATE_TOUCH] = {.run = calibrate_touch},
};
