#include "parallel/idle.h"

#include <limits.h>
#include <linux/futex.h>
#include <sched.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

void bw_idlers_init(bw_idlers *idlers, int workers, int cpus)
{
    *idlers = (bw_idlers){workers, workers > cpus, .crowding = (workers + cpus - 1) / cpus};
}

/* The more workers share a CPU, the longer they sleep, so that all their waking costs little. The
 * first worker also answers other ranks. */
void bw_idle_once(bw_idlers *idlers, int worker, unsigned rounds)
{
    enum {
        YIELDS = 200,
        FIRST_NAP_NS = 20000,
        DOUBLINGS = 4,
        MOST_CROWDING = 256,
        FIRST_WORKERS = 16
    };
    const unsigned yields = idlers->is_crowded ? 0 : YIELDS;
    if (rounds < yields) {
        sched_yield();
        return;
    }
    const long most = worker ? MOST_CROWDING : FIRST_WORKERS,
               first = FIRST_NAP_NS * (idlers->crowding < most ? idlers->crowding : most);
    const struct timespec nap = {
        0, first << (rounds - yields < DOUBLINGS ? rounds - yields : DOUBLINGS)};
    syscall(SYS_futex, &idlers->wants_pause, FUTEX_WAIT_PRIVATE, 0, &nap, NULL, 0);
}

void bw_call_pause(bw_idlers *idlers)
{
    if (!atomic_exchange(&idlers->wants_pause, 1) && idlers->workers > 1)
        syscall(SYS_futex, &idlers->wants_pause, FUTEX_WAKE_PRIVATE, INT_MAX, NULL, NULL, 0);
}
