#include "system/signals.h"

#include <signal.h>
#include <stdatomic.h>
#include <unistd.h>

static const int numbers[] = {SIGHUP, SIGXCPU, SIGTERM, SIGUSR1, SIGPIPE, SIGINT};
static int holds[SIGNAL_COUNT];
static struct sigaction action_when_free[SIGNAL_COUNT];

/* Atomic, because a handler may run on any OpenMP thread. */
static atomic_bool pending[SIGNAL_COUNT];
static void (*_Atomic notify_of_caught)(void);

static void set_action(int number, void (*handler)(int), int flags, struct sigaction *previous) {
    struct sigaction action = {.sa_handler = handler, .sa_flags = flags};
    sigemptyset(&action.sa_mask);
    sigaction(number, &action, previous);
}

static void note_pending(int number) {
    for (int i = 0; i < SIGNAL_COUNT; i++)
        if (numbers[i] == number)
            pending[i] = true;
}

/* As under nohup. The other signals are sent on purpose, and always count. */
static bool stays_ignored(int i) {
    struct sigaction action;
    sigaction(numbers[i], NULL, &action);
    return (i == HUP || i == PIPE) && action.sa_handler == SIG_IGN;
}

bool signal_hold(int which) {
    if (stays_ignored(which))
        return false;
    if (holds[which]++ == 0)
        set_action(numbers[which], note_pending, SA_RESTART, &action_when_free[which]);
    return true;
}

void signal_release(int which) {
    if (--holds[which] > 0)
        return;
    sigaction(numbers[which], &action_when_free[which], NULL);
    if (atomic_exchange(&pending[which], false))
        raise(numbers[which]);
}

int signals_take(void) {
    int i = 0;
    while (i < SIGNAL_COUNT && !atomic_exchange(&pending[i], false))
        i++;
    return i;
}

static void note_caught(int number) {
    note_pending(number);
    notify_of_caught();
}

void signals_catch(void (*notify)(void), bool wakes) {
    struct sigaction action = {.sa_handler = note_caught, .sa_flags = wakes ? 0 : SA_RESTART};
    sigemptyset(&action.sa_mask);
    notify_of_caught = notify;
    for (int i = 0; i < INT; i++)
        if (holds[i] > 0)
            action_when_free[i] = action;
        else if (!stays_ignored(i))
            sigaction(numbers[i], &action, NULL);
}

int signals_unanswered(void) {
    int i = 0;
    while (i < INT && !(pending[i] && holds[i] == 0))
        i++;
    return i;
}

int signals_answer(void) {
    const int i = signals_unanswered();
    if (i != INT)
        pending[i] = false;
    return i;
}

void signals_on_interrupt(void (*handler)(int)) {
    if (holds[INT] == 0)
        set_action(SIGINT, handler, 0, NULL);
}

void signals_survive_file_limit(void) {
    set_action(SIGXFSZ, note_pending, SA_RESTART, NULL);
}

_Noreturn void signal_die(int which) {
    sigset_t blocked; /* within its own handler */
    sigemptyset(&blocked);
    sigaddset(&blocked, numbers[which]);
    set_action(numbers[which], SIG_DFL, 0, NULL);
    sigprocmask(SIG_UNBLOCK, &blocked, NULL);
    raise(numbers[which]);
    _exit(128 + numbers[which]); /* the first process of a container is spared */
}
