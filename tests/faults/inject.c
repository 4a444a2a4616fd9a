#include "tests/faults/inject.h"

#include <errno.h>
#include <execinfo.h>
#include <stdatomic.h>
#include <unistd.h>

#include "core/base/array.h"

static const struct {
    const char *name;
    int number;
} kinds[FAULT_KINDS] = {[NO_MEMORY] = {"allocation", ENOMEM},
                        [NO_DESCRIPTOR] = {"open", EMFILE},
                        [BAD_READ] = {"read", EIO},
                        [FULL_DISK] = {"write", ENOSPC},
                        [BAD_SYNC] = {"sync", EIO},
                        [BAD_CLOSE] = {"close", EDQUOT},
                        [BAD_RENAME] = {"rename", EIO},
                        [BAD_CONTROL] = {"file control", EIO},
                        [INTERRUPTION] = {"interrupted transfer", EINTR},
                        [SHORT_TRANSFER] = {"short transfer", 0}};

static fault plan;
static _Atomic bool armed;
static _Atomic long calls[FAULT_KINDS];
static void *frames[12];
static int frame_count;

const char *fault_name(fault_kind kind) { return kinds[kind].name; }
int fault_errno(fault_kind kind) { return kinds[kind].number; }

void plan_fault(fault planned)
{
    plan = planned;
    for (fault_kind kind = 0; kind < FAULT_KINDS; kind++)
        calls[kind] = 0;
    frame_count = 0;
}

fault planned_fault(void) { return plan; }
void set_armed(bool is_armed) { armed = is_armed; }
long calls_counted(fault_kind kind) { return calls[kind]; }
bool has_struck(void) { return plan.first && calls[plan.kind] >= plan.first; }
void print_where_it_struck(void) { backtrace_symbols_fd(frames, frame_count, STDERR_FILENO); }

bool strikes(fault_kind kind)
{
    /* Relaxed, so that counting hides no race from ThreadSanitizer. */
    if (!atomic_load_explicit(&armed, memory_order_relaxed))
        return false;
    const long call = 1 + atomic_fetch_add_explicit(&calls[kind], 1, memory_order_relaxed);
    if (kind != plan.kind)
        return false;
    if (call == plan.first)
        frame_count = backtrace(frames, BW_COUNT(frames));
    /* A lasting interruption lets every other call through, or nothing could go on. */
    const bool is_hit =
        call == plan.first || (plan.is_lasting && plan.first && call > plan.first &&
                               (kind != INTERRUPTION || (call - plan.first) % 2 == 0));
    if (is_hit)
        errno = kinds[kind].number;
    return is_hit;
}
