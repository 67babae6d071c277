/* Borrows the user's terminal, and gives it back however the process ends or is suspended. That
 * takes exit and signal handlers, and so one static record: a process has only one terminal. */
#include "binding.h"

#include "base/common.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

/* The alternate screen with no cursor or wrapping, and SGR reports of mouse presses and drags.
 * Leaving begins with CAN, which cancels any sequence that was only partly written. */
static const char ENTER[] = "\033[?1049h\033[?25l\033[?7l\033[?1002h\033[?1006h";
static const char LEAVE[] = "\030\033[0m\033[?1006l\033[?1002l\033[?7h\033[?25h\033[?1049l";
static const int WRITE_PATIENCE_MS = 250;
static const int SIGNALS[] = {SIGHUP,  SIGINT, SIGQUIT, SIGILL,  SIGABRT,
                              SIGSEGV, SIGBUS, SIGFPE,  SIGTERM, SIGTSTP};

static struct {
  int fd; /* -1 unless borrowed */
  pid_t borrower;
  struct termios original;
} terminal = {.fd = -1};

static void write_patiently(const char *bytes) {
  struct pollfd writable = {.fd = terminal.fd, .events = POLLOUT};
  size_t left = strlen(bytes);
  while (left > 0 && poll(&writable, 1, WRITE_PATIENCE_MS) > 0) {
    ssize_t written = write(terminal.fd, bytes, left);
    if (written <= 0) return;
    bytes += written;
    left -= (size_t)written;
  }
}

static bool in_background(int fd) {
  pid_t foreground = tcgetpgrp(fd);
  return foreground > 0 && foreground != getpgrp();
}

/* Ctrl-C and Ctrl-Z stay signals, so that they work even while Lua is busy. */
static void enter(void) {
  struct termios raw = terminal.original;
  raw.c_lflag &= ~(tcflag_t)(ECHO | ICANON | IEXTEN);
  raw.c_iflag &= ~(tcflag_t)(ICRNL | IXON);
  raw.c_cc[VMIN] = 1;
  raw.c_cc[VTIME] = 0;
  tcsetattr(terminal.fd, TCSANOW, &raw);
  write_patiently(ENTER);
}

static void leave(void) {
  if (terminal.fd < 0 || terminal.borrower != getpid() || in_background(terminal.fd)) return;
  write_patiently(LEAVE);
  tcflush(terminal.fd, TCIFLUSH);
  tcsetattr(terminal.fd, TCSANOW, &terminal.original);
}

static void set_handler(int number, void (*handler)(int)) {
  struct sigaction action = {.sa_handler = handler, .sa_flags = SA_NODEFER | SA_RESTART};
  sigaction(number, &action, NULL);
}

/* Lets the signal have its default effect. Only a suspended process comes back from that. */
static void on_signal(int number) {
  int saved_errno = errno;
  leave();
  set_handler(number, SIG_DFL);
  raise(number);
  set_handler(number, on_signal);
  enter();
  raise(SIGWINCH); /* which makes the view paint everything again */
  errno = saved_errno;
}

/* Leaves alone the signals that someone else handles or ignores. */
static void replace_handlers(void (*from)(int), void (*to)(int)) {
  for (size_t i = 0; i < PL_COUNT(SIGNALS); i++) {
    struct sigaction action;
    if (sigaction(SIGNALS[i], NULL, &action) == 0 && action.sa_handler == from)
      set_handler(SIGNALS[i], to);
  }
}

static void give_back(void) {
  if (terminal.fd < 0) return;
  replace_handlers(on_signal, SIG_DFL);
  leave();
  close(terminal.fd);
  terminal.fd = -1;
}

/* size() -> columns, rows of standard output's terminal, or nothing if there is none to use. */
static int terminal_size(lua_State *L) {
  struct winsize size;
  if (ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) != 0 || in_background(STDOUT_FILENO)) return 0;
  lua_pushinteger(L, size.ws_col ? size.ws_col : 80);
  lua_pushinteger(L, size.ws_row ? size.ws_row : 24);
  return 2;
}

/* borrow() -> fd | nil, message. The terminal is opened afresh so that it can be non-blocking
 * without standard output becoming so. */
static int terminal_borrow(lua_State *L) {
  static bool registered;
  const int flags = O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC;
  pl_error error;
  if (terminal.fd >= 0) {
    pl_fail(&error, "the terminal already shows a panel");
    return pl_lua_push_failure(L, &error);
  }
  const char *name = ttyname(STDOUT_FILENO);
  int fd = name ? open(name, flags) : -1;
  if (fd < 0) fd = open("/dev/tty", flags);
  if (fd < 0 || tcgetattr(fd, &terminal.original) != 0) {
    pl_fail(&error, "cannot open the terminal: %s", strerror(errno));
    if (fd >= 0) close(fd);
    return pl_lua_push_failure(L, &error);
  }
  terminal.fd = fd;
  terminal.borrower = getpid();
  if (!registered) registered = atexit(give_back) == 0;
  replace_handlers(SIG_DFL, on_signal);
  enter();
  lua_pushinteger(L, fd);
  return 1;
}

static int terminal_give_back(lua_State *L) {
  (void)L;
  give_back();
  return 0;
}

PL_MODULE(terminal) {
  static const luaL_Reg functions[] = {{"size", terminal_size},
                                       {"borrow", terminal_borrow},
                                       {"give_back", terminal_give_back},
                                       {NULL, NULL}};
  luaL_newlib(L, functions);
  return 1;
}
