#include "tests/faults/sweep.h"

#include <dirent.h>
#include <execinfo.h>
#include <limits.h>
#include <signal.h>
#include <unistd.h>
#include <xxhash.h>

#include "core/base/error.h"
#include "tests/faults/partner.h"
#include "tests/support/random.h"

enum { USUAL_TRIALS = 3, SECONDS_OF_A_HANG = 120, MOST_SHOWN = 5 };

static char trial[200]; /* in words */
static bw_error error;
static int complaints;
static bool has_complained; /* of this trial */

static struct {
    const char *name;
    uint64_t hash;
} rehearsed[16];

bool is_rehearsal(void) { return planned_fault().first == 0; }

bool expect(bool holds, const char *format, ...)
{
    if (holds || has_complained)
        return holds;
    has_complained = true;
    if (++complaints > MOST_SHOWN && !getenv("FAULT_TRIALS"))
        return false;
    va_list arguments;
    va_start(arguments, format);
    fputs(trial, stderr);
    vfprintf(stderr, format, arguments);
    va_end(arguments);
    fputc('\n', stderr);
    print_where_it_struck();
    return false;
}

void expect_as_rehearsed(const char *name, const void *bytes, size_t size)
{
    size_t i = 0;
    while (rehearsed[i].name && strcmp(rehearsed[i].name, name) != 0)
        assert_true(++i < BW_COUNT(rehearsed));
    const uint64_t hash = XXH3_64bits(bytes, size);
    if (!rehearsed[i].name && is_rehearsal()) {
        rehearsed[i].name = name;
        rehearsed[i].hash = hash;
    }
    expect(rehearsed[i].name && rehearsed[i].hash == hash, "%s differs from the rehearsal's", name);
}

bw_error *begin(void)
{
    error = (bw_error){0, "(no message)"};
    set_armed(true);
    return &error;
}

bool end(bool ok)
{
    dismiss_partner();
    set_armed(false);
    const fault_kind kind = planned_fault().kind;
    if (ok)
        expect(!has_struck() || (kind != FULL_DISK && kind != BAD_SYNC && kind != BAD_CLOSE),
               "success, although data was lost");
    else if (!has_struck() || kind == INTERRUPTION || kind == SHORT_TRANSFER)
        expect(false, "a needless error: %s", error.message);
    else if (kind == NO_MEMORY)
        expect(error.code == BW_OUT_OF_MEMORY && strstr(error.message, "memory"),
               "the error is not about memory: %d, %s", error.code, error.message);
    else
        expect(error.code == BW_SYSTEM_FAILURE &&
                   strstr(error.message, strerror(fault_errno(kind))),
               "the error does not name its cause: %d, %s", error.code, error.message);
    return ok;
}

bw_options *try_options(const char *words, bw_error *failure)
{
    bw_options *options = bw_options_new();
    bool ok = options || bw_fail_memory(failure);
    char copy[256], *rest;
    snprintf(copy, sizeof copy, "%s", words);
    for (char *word = strtok_r(copy, " ", &rest); ok && word; word = strtok_r(NULL, " ", &rest)) {
        const char *name = strsep(&word, "=");
        if (strcmp(name, "partner") != 0)
            ok = bw_options_set(options, name, word, failure);
        else
            start_partner(options);
    }
    if (ok)
        return options;
    bw_options_free(options);
    return NULL;
}

/* Calls `visit`, unless it is NULL, with each name. */
static int count_entries(const char *path, void (*visit)(const char *name))
{
    DIR *folder = opendir(path);
    assert_non_null(folder);
    int count = 0;
    for (const struct dirent *entry; (entry = readdir(folder));) {
        if (!strcmp(entry->d_name, ".") || !strcmp(entry->d_name, ".."))
            continue;
        count++;
        if (visit)
            visit(entry->d_name);
    }
    closedir(folder);
    return count;
}

static void remove_stray(const char *name)
{
    expect(false, "a stray file: %s", name);
    unlink(name);
}

static void report_death(int number)
{
    void *frames[32];
    const char *what = number == SIGALRM ? "a hang\n" : "a crash\n";
    set_armed(false);
    if (write(STDERR_FILENO, trial, strlen(trial)) > 0 && write(STDERR_FILENO, what, strlen(what)))
        backtrace_symbols_fd(frames, backtrace(frames, BW_COUNT(frames)), STDERR_FILENO);
    print_where_it_struck();
    _exit(1);
}

static void try_once(const char *name, scenario *play, const void *data, fault planned)
{
    snprintf(trial, sizeof trial, "%s, %s %ld%s: ", name, fault_name(planned.kind), planned.first,
             planned.is_lasting ? " and later" : "");
    const long blocks = live_blocks();
    const int descriptors = count_entries("/proc/self/fd", NULL);
    has_complained = false;
    plan_fault(planned);
    alarm(SECONDS_OF_A_HANG);
    play(data);
    alarm(0);
    expect(live_blocks() == blocks, "%ld blocks leaked", live_blocks() - blocks);
    expect(count_entries("/proc/self/fd", NULL) == descriptors, "a descriptor leaked");
    count_entries(".", remove_stray);
}

static long trials_wanted(void)
{
    const char *wanted = getenv("FAULT_TRIALS");
    if (!wanted)
        return rounds(USUAL_TRIALS);
    const long count = strtol(wanted, NULL, 10);
    return count > 0 ? count : LONG_MAX;
}

/* A slice tries the two ways to fail at different calls, and moves with the scenario's name. */
static long sweep_kind(const char *name, scenario *play, const void *data, fault_kind kind,
                       long calls)
{
    const long stride = calls ? (calls - 1) / trials_wanted() + 1 : 1;
    long trials = 0;
    for (int is_lasting = 0; is_lasting < 2; is_lasting++) {
        const uint64_t start = XXH3_64bits_withSeed(name, strlen(name), (uint64_t)is_lasting);
        for (long n = 1 + (long)(start % (uint64_t)stride); n <= calls; n += stride, trials++)
            try_once(name, play, data, (fault){kind, n, is_lasting});
    }
    return trials;
}

void sweep(const char *name, scenario *play, const void *data, unsigned traits)
{
    const char *only = getenv("FAULT_ONLY"), *temporary = getenv("TMPDIR");
    if (only && !strstr(name, only))
        return;
    char folder[PATH_MAX];
    snprintf(folder, sizeof folder, "%s/boxwood-faults-XXXXXX", temporary ? temporary : "/tmp");
    assert_true(mkdtemp(folder) && !chdir(folder));
    static const int deaths[] = {SIGSEGV, SIGBUS, SIGABRT, SIGFPE, SIGALRM};
    for (size_t i = 0; i < BW_COUNT(deaths); i++)
        sigaction(deaths[i],
                  &(struct sigaction){.sa_handler = report_death, .sa_flags = SA_RESETHAND}, NULL);
    memset(rehearsed, 0, sizeof rehearsed);
    set_stingy(!(traits & IS_LONG));
    try_once(name, play, data, (fault){0});
    long calls[FAULT_KINDS], trials = 0;
    for (fault_kind kind = 0; kind < FAULT_KINDS; kind++)
        calls[kind] = calls_counted(kind);
    for (fault_kind kind = 0; kind < (traits & USES_FILES ? FAULT_KINDS : 1); kind++)
        trials += sweep_kind(name, play, data, kind, calls[kind]);
    if (getenv("FAULT_TRIALS"))
        printf("%8ld trials: %s\n", trials, name);
    assert_true(!chdir("..") && !rmdir(strrchr(folder, '/') + 1));
    assert_true(trials > 0);
}

int take_complaints(void)
{
    const int count = complaints;
    complaints = 0;
    return count;
}
