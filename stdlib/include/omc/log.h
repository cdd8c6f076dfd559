// OpenM++'s log and trace. A message is shown in the language that it is written in.
#pragma once
#include <cstdio>

#define LT(message) ((const char *)(message))
#define NO_LT(message) message

struct __Log {
    static bool isEnabled() { return true; }
    static void logMsg(const char *message, const char *extra = nullptr) {
        printf("%s%s%s\n", message ? message : "", message && extra ? " " : "", extra ? extra : "");
    }
    static bool logFormatted(const char *format, ...) {
        char *message = __native_print_new(format, __varargs());
        logMsg(message);
        __op_FREE(message);
        return true;
    }
};

// The trace is off, as it is in a run of OpenM++ that does not ask for it.
struct __Trace {
    static bool isEnabled() { return false; }
    static void logMsg(const char *, const char * = nullptr) {}
    static bool logFormatted(const char *, ...) { return true; }
};

__Log __the_log;
__Trace __the_trace;
#define theLog (&__the_log)
#define theTrace (&__the_trace)
