/* The queue of orders, from submission to the notice that ends each. */
#include "link/internal.h"

#include <stdlib.h>
#include <string.h>

bool pl_link_submit(pl_link *link, const pl_order *order) {
  pl_request *request = link->started ? malloc(sizeof *request + order->size) : NULL;
  if (!request) return false;
  *request = (pl_request){.order = *order, .outcome = PL_LINK_DONE};
  if (order->size) memcpy(request->bytes, order->bytes, order->size);
  request->order.bytes = request->bytes;
  link->backlog += sizeof *request + order->size;

  *(link->oldest ? &link->newest->next : &link->oldest) = request;
  link->newest = request;
  if (!link->current) link->current = request;
  return true;
}

void pl_link_abandon_transfers(pl_link *link) {
  for (pl_request *request = link->current; request; request = request->next)
    request->abandoned = true;
}

size_t pl_link_backlog(const pl_link *link) {
  return link->backlog;
}

void pl_requests_advance(pl_link *link) {
  pl_request *request = link->current;
  request->end = link->window.sent;
  request->arrival = link->window.wire_free;
  link->current = request->next;
}

void pl_request_fail(pl_request *request, pl_link_notice_kind outcome, const char *reason) {
  if (request->outcome != PL_LINK_DONE) return;
  request->outcome = outcome;
  pl_buffer_free(&request->reply);
  pl_buffer_add(&request->reply, reason, strlen(reason));
}

static void end_oldest(pl_link *link) {
  pl_request *request = link->oldest;
  link->oldest = request->next;
  link->backlog -= sizeof *request + request->order.size;
  if (request->order.id)
    pl_link_notify(link, (pl_link_notice){.kind = request->outcome,
                                          .id = request->order.id,
                                          .data = request->reply});
  else
    pl_buffer_free(&request->reply);
  free(request);
}

void pl_requests_fail_sent(pl_link *link, const char *reason) {
  while (link->oldest != link->current) {
    pl_request_fail(link->oldest, PL_LINK_BROKEN, reason);
    end_oldest(link);
  }
}

static bool is_over(pl_link *link, const pl_request *request) {
  const pl_window *window = &link->window;
  if (request->end <= window->acknowledged) return true;
  /* A fence costs too much to follow every frame, but one that is on its way is worth waiting for:
   * it holds the caller back when the display is slower than the wire. */
  if (window->count > 0 && window->fences[0].end <= request->end) return false;
  if (!request->order.id || request->arrival <= link->now) return true;
  pl_link_wake(link, request->arrival);
  return false;
}

void pl_requests_end(pl_link *link) {
  while (link->oldest != link->current && is_over(link, link->oldest)) end_oldest(link);
}
