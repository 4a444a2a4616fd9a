/* The simulated workers' clocks. The one that is furthest behind acts next. */
#ifndef CLOCKS_H
#define CLOCKS_H

#include <stddef.h>

#include "core/base/interval.h"

enum { MOST_WORKERS = 1024 };

/* A tournament: each inner place holds the earlier of the two workers below it. */
typedef struct {
    int count;
    double at[MOST_WORKERS];
    int winners[2 * MOST_WORKERS];
} clocks;

static inline void set_clock(clocks *c, int worker, double time)
{
    c->at[worker] = time;
    c->winners[c->count + worker] = worker;
    for (size_t place = (size_t)(c->count + worker) / 2; place > 0; place /= 2) {
        const int left = c->winners[2 * place], right = c->winners[2 * place + 1];
        c->winners[place] = c->at[right] < c->at[left] ? right : left;
    }
}

static inline void start_clocks(clocks *c, int count)
{
    *c = (clocks){.count = count};
    for (int worker = 0; worker < count; worker++)
        set_clock(c, worker, 0);
}

static inline int earliest(const clocks *c) { return c->winners[1]; }

/* Of the workers that have started. */
static inline double latest_time(const clocks *c)
{
    double time = 0;
    for (int worker = 0; worker < c->count; worker++)
        time = c->at[worker] < INFINITY ? bw_max(c->at[worker], time) : time;
    return time;
}

/* What bw_idle_once takes: a yield, then naps that the system's timer lengthens. */
static inline double back_off_seconds(unsigned rounds)
{
    return rounds < 200 ? 1e-6 : 50e-6 + 20e-6 * (1 << (rounds < 204 ? rounds - 200 : 4));
}

#endif
