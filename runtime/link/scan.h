/* Lists this machine's serial ports without opening any. */
#ifndef PL_LINK_SCAN_H
#define PL_LINK_SCAN_H

#include <stdbool.h>

typedef struct pl_found_port {
  char path[288];
  char description[128];
  int vendor, product; /* USB ids, or 0 */
  bool display;        /* the ids are those of a Matrix Orbital display */
} pl_found_port;

/* Fills `ports` in the natural order of their names and returns how many, at most `most`. */
int pl_scan_ports(pl_found_port *ports, int most);

#endif
