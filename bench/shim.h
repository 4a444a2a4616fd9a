/* Google Benchmark, for benchmarks written in C. */
#ifndef BENCH_SHIM_H
#define BENCH_SHIM_H

#include <stdbool.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct bench_state bench_state;

/* Sets up, repeats its work `while (bench_running(state))`, and reports. */
typedef void bench_function(bench_state *state, const void *argument);

/* The name is copied; the argument must outlive the run. */
void bench_register(const char *name, bench_function *function, const void *argument);
int bench_main(int count, char **words);

bool bench_running(bench_state *state);
void bench_counter(bench_state *state, const char *name, double value);
/* Reports the time for each of the `count` items that one repetition handles. */
void bench_time_per(bench_state *state, const char *item, double count);

#ifdef __cplusplus
}
#endif

#endif
