#include "base/common.h"
#include "protocol/call.h"

static void add_argument(pl_buffer *out, const pl_parameter *parameter, const pl_argument *argument,
                         pl_shape shape) {
  if (pl_parameter_is_number(parameter)) {
    int64_t number = argument->number;
    if (parameter->type == PL_DIVISOR) number = pl_rate_to_divisor(number);
    pl_buffer_add_number(out, (uint32_t)number, shape.width);
    return;
  }
  pl_buffer_add_number(out, (uint32_t)argument->size, shape.width);
  if (parameter->type == PL_FILE || parameter->type == PL_IMAGE) return;

  pl_buffer_add(out, argument->bytes, argument->size);
  if (parameter->type == PL_TEXT) pl_buffer_add_byte(out, 0);
  if (parameter->type == PL_SCREEN)
    for (size_t i = argument->size; i < (size_t)shape.highest; i++) pl_buffer_add_byte(out, ' ');
}

bool pl_call_encode(const pl_call *call, const pl_model *model, pl_buffer *out, pl_error *error) {
  if (!pl_call_check(call, model, error)) return false;
  const pl_command *command = call->command;
  pl_buffer_add_byte(out, PL_COMMAND_PREFIX);
  pl_buffer_add(out, command->opcode, pl_command_opcode_size(command));
  for (int i = 0; command->parameters[i].name; i++) {
    const pl_parameter *parameter = &command->parameters[i];
    add_argument(out, parameter, &call->arguments[i], pl_parameter_shape(parameter, model));
  }
  return true;
}

bool pl_encode(const pl_model *model, pl_buffer *out, pl_command_id id, const int *numbers,
               const void *bytes, size_t size) {
  pl_call call = {.command = pl_command_for(model, id)};
  if (!call.command) return false;
  for (int i = 0; call.command->parameters[i].name; i++) {
    bool is_number = pl_parameter_is_number(&call.command->parameters[i]);
    call.arguments[i] = (pl_argument){is_number ? *numbers++ : 0, bytes, size};
  }
  return pl_call_encode(&call, model, out, NULL);
}

/* The same code means another rate on a character display. A rate of 0 means that it has none. */
static const struct {
  int code, graphic_rate, character_rate;
} baud_codes[] = {{83, 0, 1200},      {41, 0, 2400},       {207, 9600, 4800},  {138, 14400, 0},
                  {103, 19200, 9600}, {68, 28800, 0},      {51, 38400, 19200}, {34, 57600, 28800},
                  {25, 76800, 38400}, {16, 115200, 57600}, {8, 0, 115200}};

int pl_baud_from_code(bool graphic, int code) {
  for (size_t i = 0; i < PL_COUNT(baud_codes); i++)
    if (baud_codes[i].code == code)
      return graphic ? baud_codes[i].graphic_rate : baud_codes[i].character_rate;
  return 0;
}
