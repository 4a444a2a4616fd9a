#include "core/base/error.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

bool bw_fail(bw_error *error, bw_code code, const char *format, ...)
{
    if (!error)
        return false;
    va_list arguments;
    va_start(arguments, format);
    error->code = code;
    vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
    return false;
}

bool bw_fail_memory(bw_error *error) { return bw_fail(error, BW_OUT_OF_MEMORY, "out of memory"); }

bool bw_fail_system(bw_error *error, const char *action, const char *path, int number)
{
    char buffer[128];
    /* A long path gives way, so that the cause is never cut off. */
    return bw_fail(error, number == ENOMEM ? BW_OUT_OF_MEMORY : BW_SYSTEM_FAILURE,
                   "cannot %s %.800s%s: %s", action, path, strlen(path) > 800 ? "..." : "",
                   strerror_r(number, buffer, sizeof buffer));
}
