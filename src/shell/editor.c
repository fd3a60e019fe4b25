#include "shell/editor.h"

#include "system/signals.h"

#include <errno.h>
#include <lauxlib.h>
#include <locale.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/select.h>
#include <unistd.h>

#include <readline/history.h>
#include <readline/readline.h>

enum { PROMPT_ARGUMENT = 1, COMPLETER_ARGUMENT };

/* Readline's callbacks take no context. */
static lua_State *reader;
static char *finished_line;
static bool finished;
static volatile sig_atomic_t interrupted;

/* Readline's generator over the list on top of the Lua stack. */
static char *next_candidate(const char *word, int index) {
    (void)word;
    bool is_string = lua_rawgeti(reader, -1, index + 1) == LUA_TSTRING;
    char *candidate = is_string ? strdup(lua_tostring(reader, -1)) : NULL;
    lua_pop(reader, 1);
    return candidate;
}

/* Apart from complete(), so that no Lua error can jump over readline's frames. */
static int call_completer(lua_State *L) {
    int start = (int)lua_tointeger(L, 2);
    lua_settop(L, 1);
    lua_pushlstring(L, rl_line_buffer, (size_t)start);
    lua_pushlstring(L, rl_line_buffer + start, (size_t)(rl_point - start));
    lua_call(L, 2, 1);
    return 1;
}

static char **complete(const char *word, int start, int end) {
    (void)end;
    rl_attempted_completion_over = 1;
    rl_completion_suppress_append = 1;
    lua_pushcfunction(reader, call_completer);
    lua_pushvalue(reader, COMPLETER_ARGUMENT);
    lua_pushinteger(reader, start);
    bool listed = lua_pcall(reader, 2, 1, 0) == LUA_OK && lua_istable(reader, -1);
    char **matches = listed ? rl_completion_matches(word, next_candidate) : NULL;
    lua_pop(reader, 1);
    return matches;
}

static void finish_line(char *line) {
    rl_callback_handler_remove();
    finished_line = line;
    finished = true;
}

static void note_interrupt(int number) {
    (void)number;
    interrupted = 1;
}

/* Waits for a key; false if a signal came first. */
static bool wait_for_key(void) {
    sigset_t all, usual;
    sigfillset(&all);
    fd_set input;
    FD_ZERO(&input);
    FD_SET(STDIN_FILENO, &input);

    /* Blocked until pselect, or a signal just before it would wait for the next key. One that
     * another thread took is seen when the time is up. */
    sigprocmask(SIG_BLOCK, &all, &usual);
    const struct timespec patience = {.tv_sec = 1};
    int count = 0;
    if (!interrupted && !rl_pending_signal() && signals_unanswered() == INT)
        count = pselect(STDIN_FILENO + 1, &input, NULL, NULL, &patience, &usual);
    const bool ready = count > 0 || (count < 0 && errno != EINTR);
    sigprocmask(SIG_SETMASK, &usual, NULL);
    return ready;
}

static void handle_signal(void) {
    bool suspending = rl_pending_signal() == SIGTSTP;
    rl_check_signals();
    if (suspending)
        rl_forced_update_display();
}

static void abandon_line(void) {
    rl_callback_sigcleanup();
    /* From the end of the entry, or the next prompt would be written over the rest of it. */
    rl_point = rl_end;
    rl_redisplay();
    fputs(interrupted ? "^C\n" : "\n", rl_outstream);
    rl_callback_handler_remove();
}

/* Edits until Enter, the end of input, Ctrl-C or a caught signal. */
static void edit(const char *prompt) {
    struct sigaction action = {.sa_handler = note_interrupt}, previous;
    sigemptyset(&action.sa_mask);
    finished_line = NULL;
    finished = false;
    interrupted = 0;
    sigaction(SIGINT, &action, &previous);

    rl_callback_handler_install(prompt, finish_line);
    while (!finished && !interrupted && signals_unanswered() == INT) {
        if (wait_for_key())
            rl_callback_read_char();
        else
            handle_signal();
    }
    if (!finished)
        abandon_line();
    else if (!finished_line && strcmp(rl_variable_value("enable-bracketed-paste"), "on") != 0)
        rl_crlf(); /* which readline does itself on leaving that mode */
    sigaction(SIGINT, &previous, NULL);
}

/* read(prompt, completer) -> line | nil, "interrupt" | nil, "end"
 * completer(text_before_word, word) returns the list of what the word may become. */
static int editor_read(lua_State *L) {
    const char *prompt = luaL_checkstring(L, PROMPT_ARGUMENT);
    luaL_checktype(L, COMPLETER_ARGUMENT, LUA_TFUNCTION);
    if (reader)
        return luaL_error(L, "a line is already being read");

    /* Editing needs the terminal's character set, but Lua's patterns must not depend on it. */
    const char *script_ctype = lua_pushstring(L, setlocale(LC_CTYPE, NULL));
    setlocale(LC_CTYPE, "");
    reader = L;
    edit(prompt);
    reader = NULL;
    setlocale(LC_CTYPE, script_ctype);

    lua_pushstring(L, finished_line);
    if (!finished_line) {
        lua_pushstring(L, finished ? "end" : "interrupt");
        return 2;
    }
    free(finished_line);
    return 1;
}

/* remember(entry): adds to the history that the arrow keys reach */
static int editor_remember(lua_State *L) {
    add_history(luaL_checkstring(L, 1));
    return 0;
}

/* files(prefix) -> the paths that begin with prefix */
static int editor_files(lua_State *L) {
    const char *prefix = luaL_checkstring(L, 1);
    lua_newtable(L);
    char *path = rl_filename_completion_function(prefix, 0);
    for (int count = 1; path; count++) {
        lua_pushstring(L, path);
        free(path);
        lua_rawseti(L, -2, count);
        path = rl_filename_completion_function(prefix, count);
    }
    /* Readline is handed only the last word of each path, which it must not take for a file. */
    rl_filename_completion_desired = 0;
    return 1;
}

int editor_open(lua_State *L) {
    static const luaL_Reg functions[] = {
        {"read", editor_read},
        {"remember", editor_remember},
        {"files", editor_files},
        {NULL, NULL},
    };
    static const char all_but_names[] = " \t\n!\"#$%&'()*+,-./:;<=>?@[\\]^`{|}~";
    rl_readline_name = "axil";
    rl_attempted_completion_function = complete;
    rl_basic_word_break_characters = all_but_names;
    rl_basic_quote_characters = "";
    rl_persistent_signal_handlers = 1;
    rl_change_environment = 0;
    rl_variable_bind("echo-control-characters", "off");
    luaL_newlib(L, functions);
    return 1;
}
