#include "cli/script.h"

#include <fcntl.h>
#include <string.h>
#include <unistd.h>

/* A client on a pipe waits for each response. */
static void print_response(void *context, const char *text)
{
    (void)context;
    fputs(text, stdout);
    fflush(stdout);
}

/* Only the first line, with the place and the cause. */
static void print_fault(const bw_error *error)
{
    fputs("(error \"", stdout);
    for (const char *c = error->message; *c && *c != '\n'; c++)
        fputs(*c == '"' ? "\"\"" : (char[]){*c, '\0'}, stdout);
    print_response(NULL, "\")\n");
}

bool run_script(const arguments *given, bw_error *error)
{
    const bool is_stdin = !strcmp(given->input, "-");
    const int file = is_stdin ? STDIN_FILENO : open(given->input, O_RDONLY);
    if (file < 0)
        return refuse_file(error, "read", given->input);
    bw_script *script = bw_script_new(is_stdin ? "<stdin>" : given->input, given->options, error);
    bool ok = script;
    while (ok && !bw_script_is_over(script) && !ferror(stdout)) {
        char text[1 << 16];
        const ssize_t size = read(file, text, sizeof text);
        ok = size < 0 ? refuse_file(error, "read", given->input)
                      : bw_script_feed(script, text, (size_t)size, print_response, NULL, error);
    }
    if (!ok)
        print_fault(error);
    bw_script_free(script);
    if (!is_stdin)
        close(file);
    return ok;
}
