/* Preloaded in place of the name resolver, so that a test can be slow without asking any server.
 * "after-800.test" is 127.0.0.1 after 800 ms. Numeric addresses work, and no other name exists. */
#include <dlfcn.h>
#include <netdb.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

typedef int resolver(const char *, const char *, const struct addrinfo *, struct addrinfo **);

/* NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name) */
int getaddrinfo(const char *name, const char *service, const struct addrinfo *hints,
                struct addrinfo **found) {
  static const char PREFIX[] = "after-";
  if (name && strncmp(name, PREFIX, strlen(PREFIX)) == 0) {
    long ms = strtol(name + strlen(PREFIX), NULL, 10);
    struct timespec rest = {ms / 1000, ms % 1000 * 1000000};
    while (nanosleep(&rest, &rest)) continue;
    name = "127.0.0.1";
  }
  struct addrinfo numeric_only = hints ? *hints : (struct addrinfo){0};
  numeric_only.ai_flags |= AI_NUMERICHOST;
  resolver *real;
  *(void **)&real = dlsym(RTLD_NEXT, "getaddrinfo");
  return real(name, service, &numeric_only, found);
}
