/* A tty set up for a display: locked, raw, 8N1, no flow control, non-blocking. */
#ifndef PL_LINK_PORT_H
#define PL_LINK_PORT_H

#include "base/error.h"

struct sp_port;

typedef struct pl_port {
  int descriptor;
  struct sp_port *serial; /* NULL where libserialport refuses the device, as it does a pty */
} pl_port;

/* Opens the tty at `path`, which may be a chain of symbolic links, and discards unread input. A
 * port that another program has locked is refused before any of its settings change. */
bool pl_port_open(pl_port *port, const char *path, int baud, pl_error *error);

bool pl_port_set_baud(pl_port *port, int baud, pl_error *error);

void pl_port_close(pl_port *port);

#endif
