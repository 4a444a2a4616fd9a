/* How near the kernel comes to the processor's arithmetic limit. One run takes turns between loops
 * that do nothing but independent vector arithmetic, and HC4-revise on a full batch. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "bench/suites.h"
#include "core/base/rounding.h"
#include "core/problem/problem.h"

/* Operations on one double each, so a vector instruction counts once for each lane. */
typedef struct {
    double quick; /* sums, products, minima and maxima */
    double slow;  /* quotients and square roots */
} work;

/* The same loops for each width of vector. */
#define PEAK peak_portable
#define PEAK_LANES 2
#include "bench/peak.h"

#ifdef __x86_64__
#define PEAK __attribute__((target("avx2"))) peak_avx2
#define PEAK_LANES 4
#include "bench/peak.h"

#define PEAK __attribute__((target("avx512f"))) peak_avx512
#define PEAK_LANES 8
#include "bench/peak.h"
#endif

typedef struct {
    const char *path;
    const bw_kernel *kernel;
    double (*peak)(bool divides); /* returns the operations that it did */
} subject;

/* What the interval rules need, forward and backward, if every sign were known beforehand. Choosing
 * by sign, comparing, loading, storing and transposing do not count. */
static work useful_work(const bw_tape *tape)
{
    work sum = {0, 0};
    for (size_t k = 0; k < tape->code.count; k++)
        switch (tape->code.at[k].op) {
        case BW_SHIFT:
        case BW_REFLECT:
        case BW_SCALE: sum.quick += 2 + 4; break;
        case BW_ADD:
        case BW_SUB: sum.quick += 2 + 8; break;
        case BW_MUL: sum = (work){sum.quick + 2 + 4, sum.slow + 4}; break;
        case BW_SQR: sum = (work){sum.quick + 2 + 2, sum.slow + 2}; break;
        default: abort();
        }
    return sum;
}

static double cpu_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static double peak_rate(const subject *s, bool divides)
{
    const double start = cpu_seconds();
    double operations = 0;
    for (int i = 0; i < (divides ? 4 : 32); i++)
        operations += s->peak(divides);
    return operations / (cpu_seconds() - start);
}

/* In boxes a second. */
static double revision_rate(const subject *s, bw_scratch *scratch, const bw_revision *revision)
{
    enum { CALLS = 100 };
    const bw_rounding saved = bw_round_upward();
    const double start = cpu_seconds();
    for (int i = 0; i < CALLS; i++)
        s->kernel->revise(scratch, revision, ~(bw_lanes)0);
    const double seconds = cpu_seconds() - start;
    bw_round_restore(saved);
    return CALLS * BW_BATCH / seconds;
}

static void measure(bench_state *state, const void *argument)
{
    const subject *s = argument;
    bw_model *model = bw_model_load(s->path, NULL);
    bw_problem problem;
    bw_scratch scratch;
    if (!model || !bw_problem_compile(&problem, model, s->kernel) ||
        !bw_scratch_init(&scratch, problem.most_slots))
        abort();
    const bw_tape *tape = &problem.conditions[problem.shape.comparisons - 1].tape;
    bw_box **from = bw_batch_create(&problem.shape), **to = bw_batch_create(&problem.shape);
    if (!from || !to)
        abort();
    for (size_t i = 0; i < BW_BATCH * problem.shape.variables; i++)
        from[i % BW_BATCH]->x[i / BW_BATCH] = bw_between(0.3, 0.8);
    /* A goal at the very end of the value narrows every operand, so no backward step is skipped. */
    bw_interval value;
    s->kernel->evaluate(&scratch, tape, from, 1, &value);
    const bw_target target = {bw_between(value.hi - 1e-9, value.hi), {-INFINITY, -INFINITY}, false};
    const bw_revision revision = {tape, &target, from, .to = to};
    work peak = {0, 0};
    double boxes = 0;
    while (bench_running(state)) { /* the best of each, since other programs can only slow one */
        peak = (work){fmax(peak.quick, peak_rate(s, false)), fmax(peak.slow, peak_rate(s, true))};
        boxes = fmax(boxes, revision_rate(s, &scratch, &revision));
    }
    const work each = useful_work(tape);
    bench_counter(state, "peak_ops", peak.quick);
    bench_counter(state, "useful_ops", boxes * (each.quick + each.slow));
    bench_counter(state, "of_peak", boxes * (each.quick + each.slow) / peak.quick);
    bench_counter(state, "of_divider", boxes * each.slow / peak.slow);
    free(from);
    free(to);
    bw_scratch_free(&scratch);
    bw_problem_free(&problem);
    bw_model_free(model);
}

void register_limits(void)
{
    static const char *const paths[] = {"examples/torus.mbx", "examples/slice4.mbx"};
    double (*const peaks[BW_ISA_PORTABLE + 1])(bool) = {
#ifdef __x86_64__
        [BW_ISA_AVX512] = peak_avx512,
        [BW_ISA_AVX2] = peak_avx2,
#endif
        [BW_ISA_PORTABLE] = peak_portable};
    static subject subjects[BW_COUNT(paths) * BW_ISA_PORTABLE];
    subject *next = subjects;
    for (bw_isa isa = BW_ISA_AVX512; isa <= BW_ISA_PORTABLE; isa++)
        for (size_t i = 0; i < BW_COUNT(paths) && bw_kernel_for(isa); i++) {
            *next = (subject){paths[i], bw_kernel_for(isa), peaks[isa]};
            char name[100];
            snprintf(name, sizeof name, "limit/%s/%s", strchr(paths[i], '/') + 1,
                     next->kernel->name);
            bench_register(name, measure, next++);
        }
}
