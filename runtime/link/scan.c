/* sp_list_ports opens every 8250 port to see whether it is real, which pulses the modem lines of
 * whatever is attached. So the names come from sysfs, and only the details from libserialport. */
#include "link/scan.h"

#include <dirent.h>
#include <libserialport.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define TTYS "/sys/class/tty"

static bool is_display(int vendor, int product) {
  return (vendor == 0x0403 && product >= 0xFA00 && product <= 0xFA06) ||
         (vendor == 0x1B3D && product >= 0x0100 && product <= 0x01FF);
}

/* Consoles have no device, and a UART that is only a placeholder has type 0. */
static int is_hardware(const struct dirent *entry) {
  char path[320], type[8] = "";
  snprintf(path, sizeof path, TTYS "/%s/device", entry->d_name);
  if (entry->d_name[0] == '.' || access(path, F_OK) != 0) return false;
  snprintf(path, sizeof path, TTYS "/%s/type", entry->d_name);
  FILE *file = fopen(path, "re");
  if (!file) return true;
  bool placeholder = fgets(type, sizeof type, file) && strcmp(type, "0\n") == 0;
  fclose(file);
  return !placeholder;
}

static void describe(pl_found_port *found, const char *name) {
  *found = (pl_found_port){0};
  snprintf(found->path, sizeof found->path, "/dev/%s", name);
  struct sp_port *port;
  if (sp_get_port_by_name(found->path, &port) != SP_OK) return;
  if (sp_get_port_transport(port) == SP_TRANSPORT_USB &&
      sp_get_port_usb_vid_pid(port, &found->vendor, &found->product) == SP_OK) {
    const char *description = sp_get_port_description(port);
    snprintf(found->description, sizeof found->description, "%s", description ? description : "");
    found->display = is_display(found->vendor, found->product);
  }
  sp_free_port(port);
}

int pl_scan_ports(pl_found_port *ports, int most) {
  struct dirent **entries;
  int count = scandir(TTYS, &entries, is_hardware, versionsort);
  if (count < 0) return 0;
  for (int i = 0; i < count; i++) {
    if (i < most) describe(&ports[i], entries[i]->d_name);
    free(entries[i]);
  }
  free(entries);
  return count < most ? count : most;
}
