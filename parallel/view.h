/* The workers whose heaps, dives and claims one worker looks at.
 *
 * To look at all of them would cost a cache miss for each, every time. That is worth it only at the
 * start, when few boxes are far better than the rest. Later the best of a few heaps is nearly the
 * best of all, so a worker looks at its own, at the one that it last took from, and at a few more
 * that change each time. */
#ifndef BW_VIEW_H
#define BW_VIEW_H

#include "core/random.h"

typedef struct {
    int workers, self;
    int count;            /* of those in view */
    int favourite, first; /* unless all are */
    uint64_t turns;
} bw_view;

static inline bw_view bw_whole_view(int workers, int self)
{
    return (bw_view){workers, self, .count = workers, .favourite = self, .first = self};
}

/* The worker itself comes first. Another may come twice. */
static inline int bw_in_view(const bw_view *view, int index)
{
    const int worker = view->first + index;
    if (index < 2 && view->count < view->workers)
        return index ? view->favourite : view->self;
    return worker < view->workers ? worker : worker - view->workers;
}

/* The worker has got a box to work on. */
static inline void bw_view_turn(bw_view *view)
{
    enum { WIDTH = 8, WHOLE_TURNS = 16 };
    if (view->workers <= WIDTH || ++view->turns < WHOLE_TURNS)
        return;
    const uint64_t workers = (uint64_t)view->workers;
    view->count = WIDTH;
    view->first = (int)(bw_mix(view->turns * workers + (uint64_t)view->self) % workers);
}

#endif
