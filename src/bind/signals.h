/* What the rest of the C code asks of the signals that bind/signals.c handles. */
#ifndef AXIL_BIND_SIGNALS_H
#define AXIL_BIND_SIGNALS_H

#include <stdbool.h>

/* Whether a caught signal waits for Lua to run again. */
bool signals_await_answer(void);

#endif
