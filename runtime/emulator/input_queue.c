/* The queue in which touches and keys wait until the firmware can look at them. */
#include "emulator/internal.h"

#include <string.h>

enum { NO_KEY = -1, DEBOUNCE_TICK = 6554 };

/* Drops an input. A dropped release still ends its press, so that no key goes on repeating. */
static void miss(pl_emulator *e, pl_emu_input input) {
  if (input.action != PL_EMULATOR_RELEASE) return;
  if (input.key == NO_KEY)
    e->ram.touching = false;
  else
    e->ram.keys_down &= ~(1U << input.key);
}

static void enqueue(pl_emulator *e, pl_emu_input input) {
  if (!e->powered) return;
  if (e->ram.input_count < PL_EMU_WAITING_INPUTS)
    e->ram.inputs[e->ram.input_count++] = input;
  else
    miss(e, input);
  pl_emu_work(e);
}

bool pl_emu_take_input(pl_emulator *e) {
  pl_emu_ram *ram = &e->ram;
  if (ram->input_count == 0) return false;
  pl_emu_input input = ram->inputs[0];
  bool lost = ram->delaying && !e->model.quirks[PL_QUIRK_INPUT_DURING_DELAY];
  if (input.due > e->now) {
    e->timers[PL_EMU_TIMER_DEBOUNCE] = input.due;
    return false;
  }
  if (!lost && (ram->delaying || pl_emu_queued(&ram->script) > 0)) return false;

  memmove(ram->inputs, ram->inputs + 1, (size_t)--ram->input_count * sizeof input);
  if (lost ||
      (input.action == PL_EMULATOR_RELEASE && pl_emu_fault_occurs(&e->faults.lost_releases)))
    miss(e, input);
  else if (input.key == NO_KEY)
    pl_emu_touched(e, input.action, input.x, input.y);
  else
    pl_emu_key_changed(e, input.key, input.action == PL_EMULATOR_PRESS);
  return true;
}

void pl_emulator_touch(pl_emulator *e, pl_emulator_action action, int x, int y, int pressure) {
  if (!pl_model_has(&e->model, PL_TOUCH)) return;
  if (action == PL_EMULATOR_PRESS && pressure < e->settings.pressure_threshold) return;
  enqueue(e, (pl_emu_input){
                 .key = NO_KEY,
                 .action = action,
                 .x = (uint8_t)pl_clamp(x, 0, e->model.width - 1),
                 .y = (uint8_t)pl_clamp(y, 0, e->model.height - 1),
             });
}

void pl_emulator_key(pl_emulator *e, int place, bool down) {
  if (place < 0 || place >= pl_model_key_places(&e->model)) return;
  enqueue(e, (pl_emu_input){
                 .key = (int8_t)place,
                 .action = down ? PL_EMULATOR_PRESS : PL_EMULATOR_RELEASE,
                 .due = e->wire.paced ? e->now + (pl_time)e->settings.debounce * DEBOUNCE_TICK : 0,
             });
}
