#include "protocol/call.h"

#include <inttypes.h>
#include <string.h>

void pl_parameter_describe(const pl_parameter *parameter, const pl_model *model, pl_error *error) {
  pl_shape shape = pl_parameter_shape(parameter, model);
  if (parameter->choices) {
    for (const char *choice = parameter->choices; *choice; choice++) {
      const char *joint = choice == parameter->choices ? "" : choice[1] ? ", " : " or ";
      pl_error_add(error, "%s%d", joint, (uint8_t)*choice);
    }
    return;
  }
  if (parameter->step) pl_error_add(error, "a multiple of %d from ", parameter->step);
  if (shape.lowest != shape.highest) pl_error_add(error, "%d to ", shape.lowest);
  pl_error_add(error, "%d", shape.highest);
  if (parameter->type == PL_TEXT || parameter->type == PL_SCREEN)
    pl_error_add(error, " characters");
  else if (!pl_parameter_is_number(parameter))
    pl_error_add(error, " bytes");
}

static bool check_range(const pl_call *call, int index, const pl_model *model, pl_error *error) {
  const pl_parameter *parameter = &call->command->parameters[index];
  const pl_argument *argument = &call->arguments[index];
  pl_shape shape = pl_parameter_shape(parameter, model);
  int64_t value = pl_parameter_is_number(parameter) ? argument->number : (int64_t)argument->size;

  if (value >= shape.lowest && value <= shape.highest &&
      (!parameter->step || value % parameter->step == 0) &&
      (!parameter->choices || strchr(parameter->choices, (int)value)))
    return true;
  pl_fail(error, "%s: %s must be ", call->command->name, parameter->name);
  pl_parameter_describe(parameter, model, error);
  pl_error_add(error, ", got %" PRId64, value);
  return false;
}

/* A run whose length disagrees with what the display expects would spill into the next command. */
static bool check_content(const pl_call *call, int index, pl_error *error) {
  const char *command = call->command->name;
  const pl_parameter *parameter = &call->command->parameters[index];
  const pl_argument *run = &call->arguments[index];

  if (parameter->type == PL_BITMAP && run->size != pl_bitmap_argument_size(run->bytes))
    return pl_fail(error,
                   "%s: %s is %dx%d by its first two bytes, so it must be %zu bytes, got %zu",
                   command, parameter->name, run->bytes[0], run->bytes[1],
                   pl_bitmap_argument_size(run->bytes), run->size);
  if (parameter->type == PL_BITS) {
    size_t needed = (size_t)(call->arguments[index - 2].number + 7) / 8;
    if (run->size != needed)
      return pl_fail(error, "%s: %s must be %zu bytes to match %s, got %zu", command,
                     parameter->name, needed, parameter[-2].name, run->size);
  }
  if (parameter->type == PL_TEXT && run->size > 0 && memchr(run->bytes, 0, run->size))
    return pl_fail(error, "%s: %s must not hold a zero byte", command, parameter->name);
  return true;
}

static bool check_scratchpad(const pl_call *call, pl_error *error) {
  pl_command_id id = call->command->id;
  if (id != PL_CMD_WRITE_SCRATCHPAD && id != PL_CMD_READ_SCRATCHPAD) return true;
  const pl_argument *second = &call->arguments[1];
  int64_t length = id == PL_CMD_READ_SCRATCHPAD ? second->number : (int64_t)second->size;
  int64_t room = PL_SCRATCHPAD_SIZE - call->arguments[0].number;
  if (length <= room) return true;
  return pl_fail(error, "%s: %s must be at most %" PRId64 " bytes at this address, got %" PRId64,
                 call->command->name, call->command->parameters[1].name, room, length);
}

bool pl_call_check(const pl_call *call, const pl_model *model, pl_error *error) {
  for (int i = 0; call->command->parameters[i].name; i++)
    if (!check_range(call, i, model, error) || !check_content(call, i, error)) return false;
  return check_scratchpad(call, error);
}
