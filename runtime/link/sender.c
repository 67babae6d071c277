/* Feeds the queued commands to the wire, giving each the care that it needs. */
#include "link/internal.h"

enum { LONGEST_TEXT = 16, LOCK_COMMANDS = 64 };

/* For a display that cannot say when it is ready. Working drivers wait up to this long. */
#define BLIND_PAUSE (200 * PL_MILLISECOND)
#define SCRIPT_WAIT (30 * PL_SECOND)

static const pl_exchange *exchange_for(const pl_link *link, const pl_command *command) {
  switch (command->answer) {
  case PL_ANSWER_NONE: break;
  case PL_ANSWER_RESET:
  case PL_ANSWER_CALIBRATION:
  case PL_ANSWER_ONE_WIRE: return &pl_announcement;
  case PL_ANSWER_UPLOAD: return &pl_echo_upload;
  case PL_ANSWER_XMODEM_UPLOAD: return &pl_xmodem_upload;
  case PL_ANSWER_XMODEM_DOWNLOAD: return &pl_xmodem_download;
  case PL_ANSWER_DOWNLOAD:
    return link->model.quirks[PL_QUIRK_DOWNLOAD_CONFIRMS] && !pl_model_is_legacy(&link->model)
               ? &pl_confirmed_download
               : &pl_query;
  default: return &pl_query;
  }
  if (link->options.polled) return command->id == PL_CMD_SET_I2C_ADDRESS ? &pl_baud_change : NULL;
  return pl_command_sets_baud(command) ? &pl_baud_change : NULL;
}

static bool saves(const pl_link *link, const pl_command *command) {
  return command->saves == PL_SAVES_ALWAYS ||
         (command->saves == PL_SAVES_IF_REMEMBER && link->remember.state == PL_REMEMBER_ON);
}

/* Some commands wait until everything before them is acknowledged. One that saves must not be
 * misread because an earlier byte was lost. A change of touch mode must let the input on its way
 * be read in the old mode. A lock or a change of protocol may stop fences being answered. */
static bool needs_empty_line(const pl_link *link, const pl_call *call) {
  switch (call->command->id) {
  case PL_CMD_SET_DATA_LOCK:
  case PL_CMD_SET_PROTOCOL: return true;
  case PL_CMD_SET_TOUCH_MODE:
    if (link->input.reports_regions == (call->arguments[0].number != 0)) return true;
    break;
  default: break;
  }
  return saves(link, call->command);
}

static void set_mute(pl_link *link, unsigned cause, bool on) {
  link->mute = on ? link->mute | cause : link->mute & ~cause;
  if (link->mute) pl_window_clear(&link->window);
}

/* Some character units answer nothing from a backlight command until the next clear. */
static void follow_backlight(pl_link *link) {
  if (!pl_model_has(&link->model, PL_CHARACTER) || link->mute) return;
  if (link->model.quirks[PL_QUIRK_MUTE_AFTER_BACKLIGHT]) {
    set_mute(link, PL_MUTE_BACKLIGHT, true);
  } else {
    link->may_have_muted = true;
    link->settling = PL_UNSETTLED;
  }
}

static void follow(pl_link *link, const pl_call *call) {
  pl_window *window = &link->window;
  int64_t first = call->arguments[0].number;
  if (saves(link, call->command)) link->settling = PL_UNSETTLED;
  pl_input_follow(&link->input, call);
  switch (call->command->id) {
  case PL_CMD_CLEAR_SCREEN:
    set_mute(link, PL_MUTE_BACKLIGHT, false);
    link->settling = PL_UNSETTLED;
    break;
  case PL_CMD_DELAY:
    window->busy_until =
        pl_later(window->busy_until, window->wire_free) + (pl_time)first * PL_MILLISECOND;
    break;
  case PL_CMD_DELETE_FILESYSTEM:
    link->restarted_uploads = 0;
    window->extra_wait = SCRIPT_WAIT;
    break;
  case PL_CMD_RUN_SCRIPT: window->extra_wait = SCRIPT_WAIT; break;
  case PL_CMD_SET_REMEMBER: pl_remember_follow(link, first); break;
  case PL_CMD_SET_DATA_LOCK:
  case PL_CMD_SAVE_DATA_LOCK: set_mute(link, PL_MUTE_LOCKED, first & LOCK_COMMANDS); break;
  case PL_CMD_SET_PROTOCOL:
    set_mute(link, PL_MUTE_REROUTED, (first != 0) == link->options.polled);
    break;
  case PL_CMD_WRITE_SCRATCHPAD:
    if ((size_t)first + call->arguments[1].size > PL_TOKEN_ADDRESS) link->token = 0;
    break;
  case PL_CMD_BACKLIGHT_ON:
  case PL_CMD_BACKLIGHT_OFF:
  case PL_CMD_SET_BRIGHTNESS:
  case PL_CMD_SAVE_BRIGHTNESS:
  case PL_CMD_SET_VFD_BRIGHTNESS:
  case PL_CMD_SAVE_VFD_BRIGHTNESS: follow_backlight(link); break;
  default: break;
  }
}

/* No fence can go inside a command, so a long bitmap goes as several. */
static bool send_strip(pl_link *link, pl_request *request, const pl_call *call, size_t size) {
  pl_buffer strip = {0};
  int rows = pl_bitmap_split(call, request->rows_sent, pl_window_capacity(link), &strip);
  link->output.failed |= strip.failed;
  bool admitted = !strip.failed && pl_window_admits(link, strip.size);
  if (admitted) {
    pl_link_emit(link, PL_TRAFFIC_ORDERED, strip.bytes, strip.size);
    request->rows_sent += rows;
    if (rows == 0 || request->rows_sent == call->arguments[2].bytes[1]) {
      request->rows_sent = 0;
      request->at += size;
    }
  }
  pl_buffer_free(&strip);
  return admitted;
}

/* False if it must wait. The bytes are spelt out, since the model may not list the command. */
static bool send_remember(pl_link *link, bool on) {
  const uint8_t bytes[] = {PL_COMMAND_PREFIX, 147, on};
  bool writes = pl_command_always_saves(&link->model, PL_CMD_SET_REMEMBER);
  if ((writes && !pl_window_drain(link)) || !pl_window_admits(link, sizeof bytes)) return false;
  pl_link_emit(link, PL_TRAFFIC_OWN, bytes, sizeof bytes);
  pl_remember_follow(link, on);
  if (writes) link->settling = PL_UNSETTLED;
  return true;
}

/* Turns Remember on for one command. It goes off again once the display has settled, since a
 * display that is saving may not hear that. False if it must wait. */
static bool send_with_remember(pl_link *link, pl_request *request, const pl_call *call,
                               size_t size) {
  if (!pl_window_drain(link) || !send_remember(link, true)) return false;
  link->remember.borrowed = true;
  pl_link_emit(link, PL_TRAFFIC_ORDERED, request->bytes + request->at, size);
  request->at += size;
  follow(link, call);
  return true;
}

/* Returns false if the command must wait. */
static bool send_withheld(pl_link *link, pl_saved_setting *setting) {
  if (!pl_window_drain(link) || !pl_window_admits(link, setting->size)) return false;
  pl_link_emit(link, PL_TRAFFIC_ORDERED, setting->wanted, setting->size);
  pl_repeats_note_sent(setting);
  link->settling = PL_UNSETTLED;
  return true;
}

/* Sends the next command, or a little text. False if it must wait. */
static bool send_piece(pl_link *link, pl_request *request) {
  const uint8_t *bytes = request->bytes + request->at;
  size_t left = request->order.size - request->at, size;
  if (bytes[0] != PL_COMMAND_PREFIX && left > LONGEST_TEXT) left = LONGEST_TEXT;
  pl_call call;
  pl_decoded kind = pl_decode(&link->model, bytes, left, &call, &size);
  if (kind == PL_DECODED_NOTHING) {
    pl_request_fail(request, PL_LINK_REFUSED, "the bytes end in the middle of a command");
    request->at = request->order.size;
    return true;
  }
  if (kind == PL_DECODED_CALL) {
    if (pl_remember_must_turn_on(link, call.command))
      return send_with_remember(link, request, &call, size);
    if (pl_remember_must_turn_off(link, call.command)) return send_remember(link, false);
    if (pl_remember_is_redundant(link, &call) ||
        pl_repeats_withholds(link, call.command, bytes, size)) {
      request->at += size;
      return true;
    }
    const pl_exchange *exchange = exchange_for(link, call.command);
    if ((exchange || needs_empty_line(link, &call)) && !pl_window_drain(link)) return false;
    /* The rest of an event that has begun to arrive would be taken for the exchange's answer. */
    if (exchange && pl_gestures_await_rest(link)) return false;
    if (exchange) {
      pl_exchange_begin(link, exchange, &call, size);
      return true;
    }
    if (call.command->id == PL_CMD_DRAW_BITMAP_DIRECT && size > pl_window_capacity(link))
      return send_strip(link, request, &call, size);
  }
  if (!pl_window_admits(link, size)) return false;
  pl_link_emit(link, PL_TRAFFIC_ORDERED, bytes, size);
  request->at += size;
  if (kind != PL_DECODED_CALL) return true;
  pl_repeats_follow(link, call.command);
  follow(link, &call);
  return true;
}

/* After a clear or a save the display may hear nothing for a while, so wait until it answers. */
static bool has_settled(pl_link *link) {
  pl_window *window = &link->window;
  if (link->settling == PL_SETTLED) return true;
  if (link->settling == PL_UNSETTLED && link->mute)
    window->busy_until = pl_later(window->busy_until, window->wire_free) + BLIND_PAUSE;
  else if (link->settling == PL_UNSETTLED)
    pl_window_fence(link, PL_FENCE_SETTLE);
  link->settling = PL_SETTLING;
  if (!pl_window_drain(link)) return false;
  link->settling = PL_SETTLED;
  return true;
}

static bool conclude(pl_link *link, pl_request *request) {
  if (request->order.confirm) {
    if (!pl_window_drain(link)) return false;
    if (link->lost_bytes)
      pl_request_fail(request, PL_LINK_BROKEN, "the display lost some commands; send them again");
    link->lost_bytes = false;
  } else if (!request->next) {
    pl_window_fence_if_due(link, false);
  }
  pl_requests_advance(link);
  return true;
}

void pl_sender_run(pl_link *link) {
  while (!link->exchange && has_settled(link)) {
    if (link->remember.borrowed && !send_remember(link, false)) return;
    pl_saved_setting *due = pl_repeats_next_due(link);
    if (due) {
      if (!send_withheld(link, due)) return;
      continue;
    }
    if (!pl_keep_alive_run(link) || !link->current) return;
    pl_request *request = link->current;
    bool all_sent = request->at == request->order.size;
    if (!(all_sent ? conclude(link, request) : send_piece(link, request))) return;
    /* Only a backlog needs the fence early. */
    if (!link->exchange && link->settling == PL_SETTLED && link->current &&
        link->backlog - link->current->at > sizeof(pl_request) + pl_window_capacity(link) / 2)
      pl_window_fence_if_due(link, true);
  }
}
