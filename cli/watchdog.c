#include "cli/watchdog.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <math.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/time.h>
#include <time.h>
#include <unistd.h>

#include "cli/json.h"
#include "cli/signals.h"

#define GRACE 0.25 /* seconds */

typedef enum { OFF, AT_ONCE, AFTER_GRACE, PRINTING } mode;

static struct {
    _Atomic int mode;
    _Atomic double signalled;  /* when */
    _Atomic(char *) variables; /* in JSON, or NULL */
    const arguments *given;
    double start, time_limit, most_bytes;
    char partial[PATH_MAX + 40];
} watchdog;

double monotonic_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

double watchdog_elapsed(void) { return watchdog.given ? monotonic_seconds() - watchdog.start : 0; }

static double resident_bytes(void)
{
    char text[80] = "";
    const int file = open("/proc/self/statm", O_RDONLY | O_CLOEXEC);
    const bool is_read = file >= 0 && read(file, text, sizeof text - 1) > 0;
    if (file >= 0)
        close(file);
    double pages = 0;
    for (const char *at = is_read ? strchr(text, ' ') : NULL; at && *++at > ' ';)
        pages = 10 * pages + (*at - '0');
    return pages * getpagesize();
}

/* Standard I/O may be in the middle of a call. */
static void say(int file, const char *text)
{
    for (ssize_t count; *text && (count = write(file, text, strlen(text))) > 0;)
        text += count;
}

static void say_json(int file, command which, const char *reason)
{
    if (which == COMMAND_WHY || which == COMMAND_RELAX) {
        say(file, "{\"status\": \"unknown\", \"conflict\": [], \"solution\": null, ");
        say(file, which == COMMAND_WHY ? "\"minimal\": false"
                                       : "\"dropped\": [], \"cost\": null, \"optimal\": false");
    } else {
        const char *variables = atomic_load(&watchdog.variables);
        say(file, "{\"status\": \"stopped\", \"reason\": \"");
        say(file, reason);
        say(file, "\", \"variables\": ");
        say(file, variables ? variables : "[]");
        say(file,
            ", \"boxes\": {\"inner\": 0, \"certified\": 0, \"undecided\": 0, \"pending\": 1}, "
            "\"volume\": {\"inner\": 0, \"certified\": 0, \"undecided\": 0, \"pending\": null}, "
            "\"settled\": 0, \"eps\": null, \"threads\": 0, \"isa\": null, "
            "\"proved\": [], \"clusters\": []");
        if (which == COMMAND_VOLUME)
            say(file, ", \"enclosure\": [0, null], \"estimate\": null, \"standard_error\": null");
        if (which == COMMAND_COMPONENTS)
            say(file, ", \"count\": null, \"at_least\": 0, \"components\": []");
    }
    char seconds[] = ", \"nodes\": 0, \"seconds\":         0.000}\n";
    long rest = (long)(1000 * watchdog_elapsed());
    for (char *digit = strchr(seconds, '}') - 1; rest && digit[-1] != ':'; digit--)
        if (*digit != '.') {
            *digit = (char)('0' + rest % 10);
            rest /= 10;
        }
    say(file, seconds);
}

void watchdog_report(const arguments *given, int signal_number)
{
    const int file = given->command >= COMMAND_EXPORT || boxes_take_stdout(given) ? STDERR_FILENO
                                                                                  : STDOUT_FILENO;
    if (given->json && given->command < COMMAND_EXPORT) {
        say_json(file, given->command, signal_number ? "signal" : "time-limit");
        return;
    }
    say(file, signal_number ? "Stopped by a signal" : "Stopped at the time limit");
    say(file, ", with no result. No file was written or changed.\n");
}

static void remove_partial_output(void)
{
    if (*watchdog.partial)
        unlink(watchdog.partial);
}

static void end_process(int signal_number)
{
    const int was = atomic_exchange(&watchdog.mode, OFF);
    if (was == OFF)
        return;
    remove_partial_output();
    if (was != PRINTING) {
        signal(SIGALRM, SIG_DFL); /* in case nobody reads the report */
        setitimer(ITIMER_REAL, &(struct itimerval){.it_value = {1, 0}}, NULL);
        watchdog_report(watchdog.given, signal_number);
    }
    _exit(signal_number ? 128 + signal_number : 0);
}

static void check_limits(void)
{
    const int now = atomic_load(&watchdog.mode);
    if (now != OFF && stopping_signal() &&
        watchdog_elapsed() > atomic_load(&watchdog.signalled) + GRACE)
        end_process(stopping_signal());
    if (now == OFF || now == PRINTING)
        return;
    if (watchdog_elapsed() > watchdog.time_limit + GRACE)
        end_process(0);
    if (now == AT_ONCE && watchdog.most_bytes < INFINITY &&
        resident_bytes() > watchdog.most_bytes) {
        say(STDERR_FILENO, watchdog.given->input);
        say(STDERR_FILENO, ": the model needs more than --memory-limit to be loaded and set up\n");
        remove_partial_output();
        _exit(2);
    }
}

static void on_tick(int number)
{
    (void)number;
    const int before = errno;
    check_limits();
    errno = before;
}

static void tick(bool is_on)
{
    const struct timeval step = {0, is_on ? 10000 : 0};
    setitimer(ITIMER_REAL, &(struct itimerval){step, step}, NULL);
}

void watchdog_note_signal(int number)
{
    const int now = atomic_load(&watchdog.mode);
    if (now == AT_ONCE)
        end_process(number);
    if (now != OFF) {
        atomic_store(&watchdog.signalled, watchdog_elapsed());
        tick(true);
    }
}

/* By the name under which the library writes an output until it is whole. */
void watchdog_name_outputs(void)
{
    const arguments *given = watchdog.given;
    const char *path = given->salvage  ? given->salvage
                       : given->output ? given->output
                                       : given->boxes;
    char *whole = path ? realpath(path, NULL) : NULL;
    if (path)
        snprintf(watchdog.partial, sizeof watchdog.partial, "%s.%ld-0.partial",
                 whole ? whole : path, (long)getpid());
    free(whole);
}

void watchdog_start(const arguments *given)
{
    enum { OVERHEAD = 1 << 24 }; /* libraries' pages and the like, which no limit should refuse */
    const double time_limit = bw_options_time_limit(given->options),
                 memory_limit = (double)bw_options_memory_limit(given->options);
    watchdog.given = given;
    watchdog.start += watchdog_elapsed();
    watchdog.time_limit = time_limit > 0 && given->command != COMMAND_SHELL ? time_limit : INFINITY;
    watchdog.most_bytes = memory_limit > 0 ? resident_bytes() + memory_limit + OVERHEAD : INFINITY;
    watchdog_name_outputs();
    atomic_store(&watchdog.mode, AT_ONCE);
    sigaction(SIGALRM, &(struct sigaction){.sa_handler = on_tick, .sa_flags = SA_RESTART}, NULL);
    direct_signals_to(NULL);
    if (time_limit > 0 || memory_limit > 0)
        tick(true);
}

void watchdog_name_variables(const bw_model *model)
{
    char *text = NULL;
    size_t size;
    FILE *out = watchdog.given && watchdog.given->json ? open_memstream(&text, &size) : NULL;
    if (!out)
        return;
    print_variables_json(out, model);
    if (!fclose(out))
        atomic_store(&watchdog.variables, text);
}

void watchdog_allow_grace(void)
{
    atomic_compare_exchange_strong(&watchdog.mode, &(int){AT_ONCE}, AFTER_GRACE);
}

void watchdog_printing(void)
{
    if (!watchdog.given)
        return;
    atomic_store(&watchdog.signalled, watchdog_elapsed());
    atomic_store(&watchdog.mode, PRINTING);
    tick(stopping_signal());
}

void watchdog_stop(void)
{
    if (atomic_exchange(&watchdog.mode, OFF) != OFF)
        tick(false);
}
