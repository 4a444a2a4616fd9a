/* Whether `auto` gives every box of a paving the linear relaxation.
 *
 * With several equations, propagation can keep thousands of empty boxes for each that holds a
 * solution. The relaxation refutes those, but elsewhere it only makes each node many times as
 * expensive. One box cannot tell which is the case: on wide boxes it gains nothing in either. So a
 * pilot run estimates the size of both trees, by following a few random boxes down each, each
 * weighted by how many it stands for. It counts nodes and draws from a fixed seed, so the answer
 * does not depend on clocks or threads. */
#ifndef BW_PILOT_H
#define BW_PILOT_H

#include "core/base/interrupt.h"
#include "core/problem/problem.h"
#include "strategies/strategy.h"

/* Sets the strategy's `keeps_relaxing`. Returns false if memory runs out. */
bool bw_run_pilot(const bw_problem *problem, bw_strategy *strategy, bw_interrupt interrupt);

typedef struct {
    double nodes;    /* estimated; it tends to be too low, and the more so if it was cut short */
    double easy_eps; /* a round one at which they would be some ten million */
    bool is_cut_short;
} bw_forecast;

/* The same estimate for the whole of a paving. Returns false if it has none. */
bool bw_forecast_paving(const bw_problem *problem, const bw_strategy *strategy,
                        bw_interrupt interrupt, bw_forecast *forecast);

/* The least round eps, from the strategy's own up, at which a paving is expected to take at most
 * so many nodes; or the strategy's, if there is none. */
double bw_affordable_eps(const bw_problem *problem, const bw_strategy *strategy, double nodes,
                         bw_interrupt interrupt);

#endif
