/* The signals that ask a run to stop or to save. While one is held back it is only noted. */
#pragma once

#include <stdbool.h>

/* In the order that they are taken: a request to end outranks a request to pause. */
enum { HUP, XCPU, TERM, USR1, PIPE, INT, SIGNAL_COUNT };

/* Holds nest. The first fails for a signal that stays ignored, as under nohup. When the last hold
 * is released, a signal that nobody took is delivered after all. */
bool signal_hold(int which);
void signal_release(int which);

/* The first pending signal, which is then no longer pending, or SIGNAL_COUNT. */
int signals_take(void);

/* Unless it is held back, every signal but INT is noted and calls `notify`, within the handler.
 * With `wakes` it also ends a wait for input. The next two find the first such signal, or INT. */
void signals_catch(void (*notify)(void), bool wakes);
int signals_unanswered(void);
int signals_answer(void);

/* Unless INT is held back, gives it a handler that ends a wait for input. */
void signals_on_interrupt(void (*handler)(int));

/* Makes a write beyond the limit on a file's size fail, as on a full disk. */
void signals_survive_file_limit(void);

/* Ends the process as that signal does by default. */
_Noreturn void signal_die(int which);
