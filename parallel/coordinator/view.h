/* The workers whose heaps, dives and claims one worker looks at.
 *
 * To look at all of them would cost a cache miss for each, every time. That is worth it only at the
 * start, when few boxes are far better than the rest. Later the best of a few heaps is nearly the
 * best of all, so a worker looks at its own, at the one that it last took from, and at a few more
 * that change each time. */
#ifndef BW_VIEW_H
#define BW_VIEW_H

#include "core/base/random.h"

enum { BW_VIEW_WIDTH = 8 };

typedef struct {
    int workers;
    int count;                  /* of those in view: all the workers, or the members */
    int members[BW_VIEW_WIDTH]; /* the worker itself, the one that it last took from, and others */
    uint64_t turns;
} bw_view;

static inline bw_view bw_whole_view(int workers, int self)
{
    return (bw_view){workers, workers, {self, self}, 0};
}

/* The worker itself comes first. Another may come twice. */
static inline int bw_in_view(const bw_view *view, int index)
{
    if (view->count < view->workers)
        return view->members[index];
    const int worker = view->members[0] + index;
    return worker < view->workers ? worker : worker - view->workers;
}

/* Keeps a worker in view through the next turns, since its heap had the best box. */
static inline void bw_view_favour(bw_view *view, int worker)
{
    if (worker == view->members[0])
        return;
    for (int i = 2; i < BW_VIEW_WIDTH; i++)
        view->members[i] = view->members[i] == worker ? view->members[1] : view->members[i];
    view->members[1] = worker;
}

/* The worker has got a box to work on. */
static inline void bw_view_turn(bw_view *view)
{
    enum { WHOLE_TURNS = 8 };
    if (view->workers <= BW_VIEW_WIDTH || ++view->turns < WHOLE_TURNS)
        return;
    uint64_t random = bw_mix(view->turns) + (uint64_t)view->members[0];
    view->count = BW_VIEW_WIDTH;
    for (int i = 2; i < BW_VIEW_WIDTH; i++)
        view->members[i] = (int)(bw_random_bits(&random) % (uint64_t)view->workers);
}

#endif
