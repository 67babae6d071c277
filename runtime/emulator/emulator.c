/* An emulator's life: making and copying it, its power and its time. */
#include "emulator/internal.h"

#include <string.h>

enum {
  START_BITMAP = 1,
  START_SCRIPT = 0,
  RAM_BUFFERS = 4 + PL_EMU_LABELS,
  BUFFERS = RAM_BUFFERS + 3
};

/* Every buffer that an emulator owns, those in its RAM first. */
static pl_buffer *buffer_at(pl_emulator *e, int index) {
  if (index < PL_EMU_LABELS) return &e->ram.labels[index].text;
  pl_buffer *const others[BUFFERS - PL_EMU_LABELS] = {
      &e->ram.command,          &e->ram.script.buffer,    &e->ram.transfer.data, &e->ram.printed,
      &e->wire.incoming.buffer, &e->wire.outgoing.buffer, &e->wire.delivered};
  return others[index - PL_EMU_LABELS];
}

static void power_down(pl_emulator *e) {
  pl_emu_interrupt_upload(e);
  for (int i = 0; i < RAM_BUFFERS; i++) pl_buffer_free(buffer_at(e, i));
  memset(&e->ram, 0, sizeof e->ram);
  pl_buffer_free(&e->wire.outgoing.buffer);
  e->wire.outgoing.taken = 0;
  for (pl_emu_timer timer = 0; timer < PL_EMU_TIMERS; timer++)
    if (timer != PL_EMU_TIMER_INCOMING) pl_emu_cancel(e, timer);
  e->powered = false;
}

static void power_up(pl_emulator *e) {
  e->powered = true;
  e->saved.window = 0;
  e->settings = e->saved;
  pl_emu_start_lights(e);
  pl_emu_start_thermometers(e);
  if (pl_emu_is_graphic(e)) {
    pl_emu_home(e);
    pl_emu_draw_stored(e, START_BITMAP, 0, 0, pl_emulator_area(e));
    pl_emu_start_sliders(e);
    pl_emu_start_script(e, START_SCRIPT);
  } else {
    pl_emu_start_cells(e);
  }
  pl_emu_rest(e, PL_AFTER_RESTART);
}

void pl_emu_restart(pl_emulator *e) {
  pl_emu_end_transfer(e);
  power_down(e);
  power_up(e);
  pl_emu_notify(e, PL_NOTICE_RESET);
}

void pl_emulator_power(pl_emulator *e, bool on) {
  if (on == e->powered) return;
  if (on)
    power_up(e);
  else
    power_down(e);
  pl_emu_work(e);
}

bool pl_emulator_init(pl_emulator *e, const pl_model *model, pl_emulator_options options) {
  memset(e, 0, sizeof *e);
  e->model = *model;
  e->module_type = options.module_type ? options.module_type : model->product->module_type;
  for (pl_emu_timer timer = 0; timer < PL_EMU_TIMERS; timer++) pl_emu_cancel(e, timer);
  pl_emu_factory_settings(model, &e->saved);
  if (options.baud > 0) e->saved.baud = options.baud;
  e->wire = (pl_emu_wire){.paced = options.paced, .i2c = options.i2c, .host_baud = e->saved.baud};

  pl_volume volume = {0};
  bool has_files = pl_emu_factory_files(model, &volume);
  if (!pl_emu_replace_files(e, &volume) || !has_files) return false;
  pl_emulator_power(e, true);
  return true;
}

bool pl_emulator_copy(pl_emulator *copy, const pl_emulator *e) {
  bool failed = false;
  *copy = *e;
  copy->flash->users++;
  for (int i = 0; i < BUFFERS; i++) {
    pl_buffer *buffer = buffer_at(copy, i), original = *buffer;
    *buffer = (pl_buffer){0};
    pl_buffer_add(buffer, original.bytes, original.size);
    failed |= buffer->failed;
  }
  return !failed;
}

void pl_emulator_free(pl_emulator *e) {
  for (int i = 0; i < BUFFERS; i++) pl_buffer_free(buffer_at(e, i));
  pl_emu_release_files(e);
}

static void (*const on_timer[PL_EMU_TIMERS])(pl_emulator *) = {
    [PL_EMU_TIMER_RESUME] = pl_emu_on_resume,
    [PL_EMU_TIMER_OUTGOING] = pl_emu_on_outgoing,
    [PL_EMU_TIMER_INCOMING] = pl_emu_on_incoming,
    [PL_EMU_TIMER_WATCHDOG] = pl_emu_restart,
    [PL_EMU_TIMER_PACKET] = pl_emu_on_packet,
    [PL_EMU_TIMER_DEBOUNCE] = pl_emu_work,
    [PL_EMU_TIMER_REPEAT] = pl_emu_on_repeat,
    [PL_EMU_TIMER_CALIBRATION] = pl_emu_on_calibration_timeout,
    [PL_EMU_TIMER_BUZZER] = pl_emu_on_buzzer,
    [PL_EMU_TIMER_BACKLIGHT] = pl_emu_on_backlight,
    [PL_EMU_TIMER_BLINK] = pl_emu_on_blink,
    [PL_EMU_TIMER_LABELS] = pl_emu_on_labels,
    [PL_EMU_TIMER_ANIMATIONS] = pl_emu_on_animations,
};

static pl_emu_timer soonest(const pl_emulator *e) {
  pl_emu_timer first = 0;
  for (pl_emu_timer timer = 1; timer < PL_EMU_TIMERS; timer++)
    if (e->timers[timer] < e->timers[first]) first = timer;
  return first;
}

pl_time pl_emulator_next(const pl_emulator *e) {
  return e->timers[soonest(e)];
}

void pl_emulator_advance(pl_emulator *e, pl_time now) {
  for (;;) {
    pl_emu_timer timer = soonest(e);
    if (!pl_emu_pending(e, timer) || e->timers[timer] > now) break;
    if (e->timers[timer] > e->now) e->now = e->timers[timer];
    pl_emu_cancel(e, timer);
    on_timer[timer](e);
    pl_emu_work(e);
  }
  if (now > e->now) e->now = now;
}

bool pl_emulator_busy(const pl_emulator *e) {
  return pl_emulator_backlog(e) > 0 || e->ram.buffered > 0 || e->ram.input_count > 0 ||
         pl_emu_queued(&e->ram.script) > 0 || pl_emu_pending(e, PL_EMU_TIMER_RESUME) ||
         pl_emu_queued(&e->wire.outgoing) > 0;
}
