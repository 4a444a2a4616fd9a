/* Retracting one of 1,000 loosely coupled constraints, against propagating the rest afresh. */
#include <stdio.h>
#include <stdlib.h>

#include "api/session/session.h"
#include "bench/suites.h"
#include "core/base/rounding.h"
#include "parallel/machine/machine.h"

static const char chain[] = "variables x[1001] in [0.1, 100]; constraints ";

static bw_model *make_model(void)
{
    enum { COUNT = 1000, LINE = 64 };
    char *text = malloc(sizeof chain + (size_t)COUNT * LINE);
    if (!text)
        abort();
    size_t used = (size_t)sprintf(text, "%s", chain);
    for (int i = 1; i <= COUNT; i++)
        used += (size_t)sprintf(
            text + used, i % 5 == 1 ? "x(%d)^2 + x(%d)^2 <= %d;" : "x(%d)*1.1 - x(%d) >= -%d/9;", i,
            i + 1, 4 + i % 7);
    used += (size_t)sprintf(text + used, "end");
    bw_model *model = bw_model_parse("chain", text, used, NULL);
    free(text);
    return model;
}

/* Propagating afresh is timed without reading or compiling the model. */
static void retract(bench_state *state, const void *argument)
{
    (void)argument;
    bw_model *model = make_model();
    bw_session *kept = model ? bw_session_new(model, NULL, NULL) : NULL,
               *fresh = model ? bw_session_new(model, NULL, NULL) : NULL;
    if (!kept || !fresh || !bw_session_domains(kept, NULL) || !bw_session_domains(fresh, NULL))
        abort();
    bw_deducer *deducer = &fresh->fixpoint->deducer;
    double seconds[2] = {0, 0}, count = 0;
    for (size_t k = 0; bench_running(state); k = (k + 37) % 1000, count++) {
        const double start = bw_now();
        bool ok = bw_session_retract(kept, k, NULL);
        const double middle = bw_now();
        const bw_rounding nearest = bw_round_upward();
        deducer->is_retracted[k] = true;
        bw_deduce_from(deducer, kept->fixpoint->deducer.reasons.base);
        ok &= bw_deduce(deducer);
        deducer->is_retracted[k] = false;
        bw_round_restore(nearest);
        seconds[0] += middle - start;
        seconds[1] += bw_now() - middle;
        if (!ok || !bw_session_restore(kept, k, NULL))
            abort();
    }
    bench_counter(state, "retract_us", 1e6 * seconds[0] / count);
    bench_counter(state, "afresh_us", 1e6 * seconds[1] / count);
    bench_counter(state, "ratio", seconds[1] / seconds[0]);
    bw_session_free(kept);
    bw_session_free(fresh);
    bw_model_free(model);
}

void register_sessions(void) { bench_register("session/retract", retract, NULL); }
