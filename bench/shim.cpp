#include "bench/shim.h"

#include <benchmark/benchmark.h>

struct bench_state {
    benchmark::State &state;
};

void bench_register(const char *name, bench_function *function, const void *argument)
{
    benchmark::RegisterBenchmark(name, [=](benchmark::State &state) {
        bench_state wrapped{state};
        function(&wrapped, argument);
    })->UseRealTime();
}

int bench_main(int count, char **words)
{
    benchmark::Initialize(&count, words);
    if (benchmark::ReportUnrecognizedArguments(count, words))
        return 2;
    benchmark::RunSpecifiedBenchmarks();
    benchmark::Shutdown();
    return 0;
}

bool bench_running(bench_state *state) { return state->state.KeepRunning(); }

void bench_counter(bench_state *state, const char *name, double value)
{
    state->state.counters[name] = value;
}

void bench_time_per(bench_state *state, const char *item, double count)
{
    state->state.counters[item] = benchmark::Counter(
        count, benchmark::Counter::kIsIterationInvariantRate | benchmark::Counter::kInvert);
}
