/* How workers wait: for a box to appear, and never past a call for a pause. */
#ifndef BW_IDLE_H
#define BW_IDLE_H

#include <stdalign.h>
#include <stdatomic.h>

#include "core/base/array.h"

typedef struct {
    int workers;
    bool is_crowded;         /* workers outnumber CPUs, so waiting must not spin */
    int crowding;            /* workers for each CPU, rounded up */
    _Atomic int wants_pause; /* an int, for the system to wait on */
    /* Workers that hold no box and found none. Only a worker with a box can add one, so the
     * frontier is empty for good once all that are running count here. */
    alignas(BW_CACHE_LINE) _Atomic int count;
} bw_idlers;

void bw_idlers_init(bw_idlers *idlers, int workers, int cpus);

static inline bool bw_is_anyone_idle(bw_idlers *idlers)
{
    return atomic_load_explicit(&idlers->count, memory_order_relaxed);
}

/* Whether one is idle that has a CPU to run on, and so is worth sharing boxes with. */
static inline bool bw_is_cpu_idle(bw_idlers *idlers)
{
    return !idlers->is_crowded && bw_is_anyone_idle(idlers);
}

/* Waits a little: longer the more `rounds` a worker has already waited. */
void bw_idle_once(bw_idlers *idlers, int worker, unsigned rounds);

/* Sets `wants_pause`, and wakes those that sleep. Safe in a signal handler. */
void bw_call_pause(bw_idlers *idlers);

static inline bool bw_is_pause_called(bw_idlers *idlers)
{
    return atomic_load_explicit(&idlers->wants_pause, memory_order_relaxed);
}

#endif
