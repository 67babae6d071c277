#include "protocol/call.h"

#include <string.h>

typedef struct reader {
  const uint8_t *at;
  size_t left;
} reader;

static const uint8_t *take(reader *in, size_t size) {
  if (size > in->left) return NULL;
  in->at += size;
  in->left -= size;
  return in->at - size;
}

/* The size of the run that comes next; SIZE_MAX while too little has arrived to tell. */
static size_t run_size(const reader *in, const pl_call *call, int index, pl_shape shape) {
  switch (call->command->parameters[index].type) {
  case PL_TEXT: {
    const uint8_t *end = memchr(in->at, 0, in->left);
    return end ? (size_t)(end - in->at) : SIZE_MAX;
  }
  case PL_BITMAP: return in->left >= 2 ? pl_bitmap_argument_size(in->at) : SIZE_MAX;
  case PL_BITS: return (size_t)(call->arguments[index - 2].number + 7) / 8;
  case PL_COUNTED: return (size_t)call->arguments[index].number;
  default: return (size_t)shape.highest;
  }
}

static bool read_argument(reader *in, pl_call *call, int index, const pl_model *model) {
  const pl_parameter *parameter = &call->command->parameters[index];
  pl_argument *argument = &call->arguments[index];
  pl_shape shape = pl_parameter_shape(parameter, model);

  const uint8_t *number = take(in, shape.width);
  if (!number) return false;
  argument->number = pl_read_number(number, shape.width);
  if (parameter->type == PL_OUTPUT && shape.width == 0) argument->number = 1;
  if (parameter->type == PL_SIGNED_SHORT) argument->number = (int16_t)argument->number;
  if (parameter->type == PL_DIVISOR) argument->number = pl_divisor_to_rate(argument->number);
  if (pl_parameter_is_number(parameter)) return true;

  if (parameter->type == PL_FILE || parameter->type == PL_IMAGE) {
    argument->size = (size_t)argument->number;
    return true;
  }
  argument->size = run_size(in, call, index, shape);
  argument->bytes = take(in, argument->size);
  if (parameter->type == PL_TEXT) take(in, 1);
  return argument->bytes != NULL;
}

/* The command whose opcode agrees with as much of it as has arrived. */
static const pl_command *find_opcode(const reader *in, const pl_model *model) {
  for (size_t i = 0; i < pl_command_forms; i++) {
    const pl_command *command = &pl_commands[i];
    if (command->opcode[0] != in->at[0] || !pl_command_fits(command, model)) continue;
    size_t size = pl_command_opcode_size(command);
    if (memcmp(command->opcode, in->at, size < in->left ? size : in->left) == 0) return command;
  }
  return NULL;
}

pl_decoded pl_decode(const pl_model *model, const uint8_t *bytes, size_t size, pl_call *call,
                     size_t *used) {
  *used = 0;
  if (size == 0) return PL_DECODED_NOTHING;
  if (bytes[0] != PL_COMMAND_PREFIX) {
    const uint8_t *prefix = memchr(bytes, PL_COMMAND_PREFIX, size);
    *used = prefix ? (size_t)(prefix - bytes) : size;
    return PL_DECODED_TEXT;
  }
  if (size == 1) return PL_DECODED_NOTHING;

  reader in = {bytes + 1, size - 1};
  *call = (pl_call){.command = find_opcode(&in, model)};
  if (!call->command) {
    *used = 2;
    return PL_DECODED_UNKNOWN;
  }
  if (!take(&in, pl_command_opcode_size(call->command))) return PL_DECODED_NOTHING;
  for (int i = 0; call->command->parameters[i].name; i++)
    if (!read_argument(&in, call, i, model)) return PL_DECODED_NOTHING;
  *used = size - in.left;
  return PL_DECODED_CALL;
}
