/* differential [FIRST COUNT]: exits with 1 if any of these seeds shows a fault. By default it tries
 * the slice that the unit tests do, up to the first fault. */
#include <malloc.h>
#include <signal.h>
#include <sys/time.h>
#include <unistd.h>

#include "tests/differential/trial.h"

static campaign current;

static void name_seed(int signal_number)
{
    char text[] = "ended at seed 00000000000000000000\n", *digit = text + sizeof text - 2;
    for (uint64_t seed = current.seed; seed; seed /= 10)
        *--digit = (char)('0' + seed % 10);
    if (write(STDERR_FILENO, text, sizeof text - 1) < 0)
        _exit(2);
    signal(signal_number, SIG_DFL);
    raise(signal_number);
}

/* A seed that lasts from one tick of processor time to the next is taken to hang. */
static void watch(int signal_number)
{
    static volatile uint64_t at_last_tick = UINT64_MAX;
    if (current.seed == at_last_tick)
        name_seed(signal_number);
    at_last_tick = current.seed;
}

static bool read_count(const char *text, uint64_t *count)
{
    char *end;
    *count = strtoull(text, &end, 10);
    return *text >= '0' && *text <= '9' && !*end;
}

int main(int count, char **words)
{
    static const int fatal[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT, SIGINT, SIGTERM};
    current = (campaign){1, SLICE, count == 1 ? 1 : UINT64_MAX, .out = stdout};
    if (count != 1 && !(count == 3 && read_count(words[1], &current.first) &&
                        read_count(words[2], &current.count))) {
        fputs("usage: differential [FIRST COUNT], which are whole numbers\n", stderr);
        return 2;
    }
    current.is_verbose = current.count == 1;
    setvbuf(stdout, NULL, _IOLBF, 0);
    /* Each solve would otherwise map its memory afresh, which takes longer than solving. */
    mallopt(M_MMAP_THRESHOLD, 1 << 24);
    mallopt(M_TRIM_THRESHOLD, 1 << 28);
    for (size_t i = 0; i < BW_COUNT(fatal); i++)
        signal(fatal[i], name_seed);
    signal(SIGVTALRM, watch);
    setitimer(ITIMER_VIRTUAL, &(struct itimerval){{.tv_sec = 10}, {.tv_sec = 10}}, NULL);
    const uint64_t faults = run_campaign(&current);
    write_tally(&current);
    return faults > 0;
}
