#include "protocol/input.h"

#include "protocol/files.h"
#include "protocol/one_wire.h"

#include <string.h>

enum { TOUCH_PRESS = 1, TOUCH_RELEASE = 2, TOUCH_DRAG = 4, TOUCH_SIZE = 3 };
enum { SLIDER_SIZE = 6 };

void pl_input_init(pl_input *input, const pl_model *model, bool polled) {
  *input = (pl_input){
      .model = *model,
      .polled = polled,
      .typematic_delay = pl_model_has(model, PL_GRAPHIC) ? 10 : 5,
      .typematic_interval = 2,
      .flow_codes = {255, 254},
      .pressed_region = -1,
  };
  for (int i = 0; i < PL_MOST_KEYS; i++) {
    input->key_codes[PL_PRESS][i] = (uint8_t)('A' + i);
    input->key_codes[PL_RELEASE][i] = (uint8_t)('a' + i);
  }
}

void pl_input_restart(pl_input *input) {
  pl_input before = *input;
  pl_input_init(input, &before.model, before.polled);
  memcpy(input->key_codes, before.key_codes, sizeof input->key_codes);
}

static void assign_codes(uint8_t *codes, const pl_argument *given) {
  for (size_t i = 0; i < given->size && i < PL_MOST_KEYS; i++)
    if (given->bytes[i] != PL_KEEP_KEY_CODE) codes[i] = given->bytes[i];
}

void pl_input_follow(pl_input *input, const pl_call *call) {
  const pl_argument *given = call->arguments;
  int first = (int)(given[0].number & 255), id = first % PL_INPUT_REGIONS;
  uint32_t bit = first < PL_INPUT_REGIONS ? (uint32_t)1 << id : 0;
  switch (call->command->id) {
  case PL_CMD_SET_AUTO_REPEAT_MODE:
    input->key_mode = first ? PL_KEYS_HOLD : PL_KEYS_TYPEMATIC;
    break;
  case PL_CMD_AUTO_REPEAT_OFF: input->key_mode = PL_KEYS_ONCE; break;
  case PL_CMD_SET_TYPEMATIC_DELAY: input->typematic_delay = first; break;
  case PL_CMD_SET_TYPEMATIC_INTERVAL: input->typematic_interval = first; break;
  case PL_CMD_ASSIGN_KEY_CODES:
    assign_codes(input->key_codes[PL_PRESS], &given[0]);
    assign_codes(input->key_codes[PL_RELEASE], &given[1]);
    break;
  case PL_CMD_SET_TOUCH_MODE: input->reports_regions = first == 0; break;
  case PL_CMD_SET_TOUCH_REGION:
    if (!bit) break;
    input->regions |= bit;
    input->sliders &= ~bit;
    input->region_codes[PL_PRESS][id] = (uint8_t)given[5].number;
    input->region_codes[PL_RELEASE][id] = (uint8_t)given[6].number;
    break;
  case PL_CMD_CREATE_SLIDER:
    input->sliders |= bit;
    input->regions &= ~bit;
    break;
  case PL_CMD_SET_SCRIPTED_BUTTON:
  case PL_CMD_DELETE_TOUCH_REGION: input->regions &= ~bit; break;
  case PL_CMD_DELETE_ALL_TOUCH_REGIONS: input->regions = 0; break;
  case PL_CMD_DELETE_SLIDER: input->sliders &= ~bit; break;
  case PL_CMD_DELETE_ALL_SLIDERS: input->sliders = 0; break;
  case PL_CMD_SOFTWARE_FLOW_ON: input->reports_flow = true; break;
  case PL_CMD_SOFTWARE_FLOW_OFF: input->reports_flow = false; break;
  case PL_CMD_SET_FLOW_CONTROL: input->reports_flow = first == 1; break;
  case PL_CMD_SET_FLOW_RESPONSE:
    input->flow_codes[0] = (uint8_t)first;
    input->flow_codes[1] = (uint8_t)given[1].number;
    break;
  default: break;
  }
}

static bool find_key(const pl_input *input, uint8_t code, pl_event *event) {
  for (pl_event_action action = PL_PRESS; action <= PL_RELEASE; action++)
    for (int id = 0; id < pl_model_key_places(&input->model); id++)
      if (input->key_codes[action][id] == code && pl_model_key_name(&input->model, id)) {
        *event = (pl_event){.kind = PL_EVENT_KEY, .action = action, .id = id, .code = code};
        return true;
      }
  return false;
}

bool pl_input_polled_key(const pl_input *input, uint8_t byte, pl_event *event) {
  if (byte == 0) return false;
  if (find_key(input, byte, event)) return true;
  if (!find_key(input, byte & ~PL_MORE_KEYS, event)) return false;
  event->more = true;
  return true;
}

/* A region sends one code for both press and drag, and may use it for the release as well. */
static bool find_region(const pl_input *input, uint8_t code, pl_event *event) {
  if (!input->reports_regions) return false;
  *event = (pl_event){.kind = PL_EVENT_REGION, .action = PL_MISS, .id = -1, .code = code};
  int pressed = input->pressed_region;
  if (pressed >= 0 && input->region_codes[PL_RELEASE][pressed] == code) {
    event->action = PL_RELEASE;
    event->id = pressed;
    return true;
  }
  for (pl_event_action action = PL_PRESS; action <= PL_RELEASE; action++)
    for (int id = 0; id < PL_INPUT_REGIONS; id++)
      if (input->regions >> id & 1 && input->region_codes[action][id] == code) {
        event->action = action == PL_PRESS && id == pressed ? PL_DRAG : action;
        event->id = id;
        return true;
      }
  return code == PL_MISS_REPORT;
}

static bool is_flow(const pl_input *input, uint8_t byte) {
  return input->reports_flow && (byte == input->flow_codes[0] || byte == input->flow_codes[1]);
}

static bool is_whole_event(const pl_input *input, uint8_t byte, pl_event *event) {
  /* The window keeps the buffer from filling, so flow control has nothing to say; but 255 from it
   * must not pass for a touch outside the regions. */
  if (is_flow(input, byte)) return false;
  return (input->polled ? pl_input_polled_key : find_key)(input, byte, event) ||
         find_region(input, byte, event);
}

static bool begins_long_event(const pl_input *input, uint8_t byte) {
  switch (byte) {
  case TOUCH_PRESS:
  case TOUCH_RELEASE:
  case TOUCH_DRAG: return pl_model_has(&input->model, PL_TOUCH) && !input->reports_regions;
  case PL_SLIDER_REPORT: return input->sliders != 0;
  case PL_ONE_WIRE_FIRST: return pl_model_has(&input->model, PL_GRAPHIC | PL_SEVEN_KEY);
  case PL_COMMAND_PREFIX: return pl_model_has(&input->model, PL_GRAPHIC);
  default: return false;
  }
}

bool pl_input_claims(const pl_input *input, uint8_t byte) {
  pl_event unused;
  return is_flow(input, byte) || begins_long_event(input, byte) ||
         is_whole_event(input, byte, &unused);
}

bool pl_input_continues(const pl_input *input, uint8_t byte) {
  if (input->size == 0) return false;
  switch (input->unfinished[0]) {
  case PL_COMMAND_PREFIX:
    return byte == PL_NOTICE_RESET || byte == PL_NOTICE_CALIBRATED ||
           byte == PL_NOTICE_NOT_CALIBRATED;
  case PL_SLIDER_REPORT:
    return input->size > 1 || (byte < PL_INPUT_REGIONS && input->sliders >> byte & 1);
  case PL_ONE_WIRE_FIRST:
    return input->size == 1 ? byte == PL_ONE_WIRE_SECOND
                            : input->size != 3 || byte == PL_ONE_WIRE_TYPE;
  default: return byte < (input->size == 1 ? input->model.width : input->model.height);
  }
}

static bool read_long_event(const uint8_t *bytes, size_t size, pl_event *event) {
  switch (bytes[0]) {
  case PL_COMMAND_PREFIX:
    *event = (pl_event){.kind = bytes[1] == PL_NOTICE_RESET ? PL_EVENT_RESET : PL_EVENT_CALIBRATION,
                        .ok = bytes[1] == PL_NOTICE_CALIBRATED};
    return true;
  case PL_SLIDER_REPORT:
    if (size < SLIDER_SIZE) return false;
    *event = (pl_event){.kind = PL_EVENT_SLIDER,
                        .id = bytes[1],
                        .x = (int)pl_read_number(bytes + 2, 2),
                        .y = (int)pl_read_number(bytes + 4, 2)};
    return true;
  case PL_ONE_WIRE_FIRST:
    if (size < PL_ONE_WIRE_HEADER_SIZE ||
        size - PL_ONE_WIRE_HEADER_SIZE < (size_t)(bytes[2] & ~PL_ONE_WIRE_MORE))
      return false;
    *event = (pl_event){.kind = PL_EVENT_ONE_WIRE,
                        .more = bytes[2] & PL_ONE_WIRE_MORE,
                        .payload = bytes + PL_ONE_WIRE_HEADER_SIZE,
                        .payload_size = size - PL_ONE_WIRE_HEADER_SIZE};
    return true;
  default:
    if (size < TOUCH_SIZE) return false;
    *event = (pl_event){.kind = PL_EVENT_TOUCH, .x = bytes[1], .y = bytes[2]};
    event->action = PL_RELEASE;
    if (bytes[0] == TOUCH_PRESS) event->action = PL_PRESS;
    if (bytes[0] == TOUCH_DRAG) event->action = PL_DRAG;
    return true;
  }
}

bool pl_input_feed(pl_input *input, uint8_t byte, pl_event *event) {
  if (pl_input_continues(input, byte)) {
    input->unfinished[input->size++] = byte;
    if (!read_long_event(input->unfinished, input->size, event)) return false;
    input->size = 0;
    return true;
  }
  input->size = 0;
  if (is_whole_event(input, byte, event)) {
    if (event->kind == PL_EVENT_REGION)
      input->pressed_region = event->action == PL_RELEASE ? -1 : event->id;
    return true;
  }
  if (begins_long_event(input, byte)) input->unfinished[input->size++] = byte;
  if (input->size || is_flow(input, byte) || (input->polled && byte == 0)) return false;
  *event = (pl_event){.kind = PL_EVENT_BYTE, .code = byte};
  return true;
}
