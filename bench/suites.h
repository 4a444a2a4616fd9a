/* Each suite registers its benchmarks. */
#ifndef BENCH_SUITES_H
#define BENCH_SUITES_H

#include "bench/shim.h"

void register_operators(void);
void register_limits(void);
void register_steps(void);
void register_linear(void);
void register_sessions(void);

#endif
