/* What all exchanges share. */
#include "link/internal.h"

static const char *reason_to_refuse(const pl_link *link) {
  const pl_dialogue *dialogue = &link->dialogue;
  const pl_request *request = link->current;
  if (dialogue->upload_size > request->order.size - request->at - dialogue->command_size)
    return "the upload's data must follow its header";
  switch (dialogue->call.command->answer) {
  case PL_ANSWER_DOWNLOAD:
  case PL_ANSWER_XMODEM_DOWNLOAD:
    if (link->options.polled) return PL_I2C_REFUSAL;
    break;
  case PL_ANSWER_UPLOAD:
  case PL_ANSWER_XMODEM_UPLOAD:
    if (link->restarted_uploads >= PL_MOST_RESTARTED_UPLOADS) return PL_DAMAGED_FILES;
    break;
  default: return NULL;
  }
  return request->abandoned ? PL_ABANDONED : NULL;
}

bool pl_exchange_is_upload(const pl_link *link) {
  return link->exchange == &pl_echo_upload || link->exchange == &pl_xmodem_upload;
}

void pl_exchange_begin(pl_link *link, const pl_exchange *exchange, const pl_call *call,
                       size_t size) {
  pl_dialogue *dialogue = &link->dialogue;
  *dialogue = (pl_dialogue){.command_size = size};
  link->exchange = exchange;
  if (call) {
    dialogue->call = *call;
    dialogue->command = link->current->bytes + link->current->at;
    dialogue->upload = dialogue->command + size;
    if (pl_exchange_is_upload(link))
      dialogue->upload_size = call->arguments[pl_command_parameter_count(call->command) - 1].size;
  }
  const char *refusal = call ? reason_to_refuse(link) : NULL;
  if (refusal)
    pl_exchange_refuse(link, refusal);
  else
    exchange->begin(link);
}

void pl_exchange_leave(pl_link *link) {
  link->exchange = NULL;
  pl_timer_stop(&link->expectation);
  pl_buffer_free(&link->dialogue.heard);
  pl_buffer_free(&link->dialogue.held);
}

void pl_exchange_finish(pl_link *link) {
  pl_dialogue *dialogue = &link->dialogue;
  pl_request *request = link->current;
  if (dialogue->heard.failed) {
    pl_exchange_refuse(link, "not enough memory");
    return;
  }
  request->at += dialogue->command_size + dialogue->upload_size;
  pl_buffer_free(&request->reply);
  request->reply = dialogue->heard;
  dialogue->heard = (pl_buffer){0};
  if (pl_exchange_is_upload(link)) link->restarted_uploads = 0;
  if (dialogue->call.command->saves == PL_SAVES_ALWAYS) link->settling = PL_UNSETTLED;
  pl_exchange_leave(link);
  pl_window_clear(&link->window);
}

void pl_exchange_finish_download(pl_link *link, uint8_t last_byte) {
  pl_exchange_finish(link);
  pl_link_emit(link, PL_TRAFFIC_TRANSFER, &last_byte, 1);
}

void pl_exchange_refuse(pl_link *link, const char *reason) {
  pl_request_fail(link->current, PL_LINK_REFUSED, reason);
  pl_exchange_leave(link);
  pl_window_clear(&link->window);
  pl_requests_advance(link);
}

void pl_exchange_send_command(pl_link *link) {
  pl_link_emit(link, PL_TRAFFIC_ORDERED, link->dialogue.command, link->dialogue.command_size);
}

void pl_exchange_begin_transfer(pl_link *link) {
  pl_exchange_send_command(link);
  bool writes = link->dialogue.call.command->saves == PL_SAVES_ALWAYS;
  pl_link_expect(link, writes ? PL_TRANSFER_START_LIMIT : PL_TRANSFER_STEP_LIMIT);
}

void pl_exchange_report(pl_link *link, size_t moved, size_t total) {
  enum { STEP = 128 };
  if (moved < total && moved % STEP != 0) return;
  pl_link_notify(link, (pl_link_notice){.kind = PL_LINK_PROGRESS,
                                        .id = link->current->order.id,
                                        .number = moved < total ? moved : total,
                                        .total = total});
}

void pl_link_expect(pl_link *link, pl_time within) {
  pl_timer_start(&link->expectation, pl_later(link->now, link->window.wire_free), within);
}
