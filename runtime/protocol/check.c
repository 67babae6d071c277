#include "protocol/call.h"

#include <inttypes.h>
#include <string.h>

void pl_parameter_describe(const pl_parameter *parameter, const pl_model *model, pl_error *error) {
  pl_shape shape = pl_parameter_shape(parameter, model);
  if (parameter->choices) {
    for (const char *choice = parameter->choices; *choice; choice++) {
      if (choice != parameter->choices) pl_error_add(error, "%s", choice[1] ? ", " : " or ");
      pl_error_add(error, "%d", (uint8_t)*choice);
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

/* A number's value, or a run's size. */
static int64_t measure(const pl_call *call, int index) {
  const pl_argument *argument = &call->arguments[index];
  bool is_number = pl_parameter_is_number(&call->command->parameters[index]);
  return is_number ? argument->number : (int64_t)argument->size;
}

static bool check_range(const pl_call *call, int index, const pl_model *model, pl_error *error) {
  const pl_parameter *parameter = &call->command->parameters[index];
  pl_shape shape = pl_parameter_shape(parameter, model);
  int64_t value = measure(call, index);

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

/* The argument at `index` is a length, or a run, that begins at the argument at `start`. */
static bool check_room(const pl_call *call, int start, int index, int whole, const char *unit,
                       pl_error *error) {
  const pl_parameter *parameters = call->command->parameters;
  int64_t room = whole - call->arguments[start].number, length = measure(call, index);
  return length <= room ||
         pl_fail(error, "%s: %s must be at most %" PRId64 " %s at this %s, got %" PRId64,
                 call->command->name, parameters[index].name, room, unit, parameters[start].name,
                 length);
}

/* The argument at `index` is a number up to 6 in the bits of `mask`, and a choice in the rest. */
static bool check_packed(const pl_call *call, int index, int mask, const char *rest,
                         pl_error *error) {
  int64_t value = call->arguments[index].number;
  return (value & mask) <= 6 ||
         pl_fail(error, "%s: %s must be 0 to 6 plus %s, got %" PRId64, call->command->name,
                 call->command->parameters[index].name, rest, value);
}

/* The rules that involve more than one argument's range. */
static bool check_whole(const pl_call *call, const pl_model *model, pl_error *error) {
  switch (call->command->id) {
  case PL_CMD_WRITE_SCRATCHPAD:
  case PL_CMD_READ_SCRATCHPAD: return check_room(call, 0, 1, PL_SCRATCHPAD_SIZE, "bytes", error);
  case PL_CMD_SET_TOUCH_REGION:
    return check_room(call, 1, 3, model->width, "pixels", error) &&
           check_room(call, 2, 4, model->height, "pixels", error);
  case PL_CMD_INIT_STRIP_CHART:
    return call->command->before || check_packed(call, 8, 31, "a multiple of 32", error);
  case PL_CMD_SHIFT_STRIP_CHART: return check_packed(call, 0, 127, "0 or 128", error);
  default: return true;
  }
}

bool pl_call_check(const pl_call *call, const pl_model *model, pl_error *error) {
  for (int i = 0; call->command->parameters[i].name; i++)
    if (!check_range(call, i, model, error) || !check_content(call, i, error)) return false;
  return check_whole(call, model, error);
}
