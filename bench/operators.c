/* Each operator on each instruction set, with MPFI beside it. The kernel's times include moving
 * the operands from boxes to lanes and back. */
#include <stdio.h>

#include "bench/suites.h"
#include "core/base/rounding.h"
#include "core/model/reference.h"
#include "tests/support/probe.h"
#include "tests/support/random.h"

typedef struct {
    bw_op op;
    const bw_kernel *kernel;
} subject;

enum { EXPONENT = 3 };

/* Overlapping intervals inside the operator's domain. */
static void fill(bw_op op, bw_box **boxes)
{
    rng r = {1};
    double base = op == BW_ACOSH ? 1 : 0;
    for (int i = 0; i < 3 * BW_BATCH; i++) {
        double lo = base + random_between(&r, 0.1, 0.4);
        boxes[i / 3]->x[i % 3] = bw_between(lo, lo + 0.5);
    }
}

static void forward(bench_state *state, const void *argument)
{
    const subject *s = argument;
    probe p;
    probe_operator(&p, s->op, EXPONENT);
    fill(s->op, p.boxes);
    bw_interval values[BW_BATCH];
    while (bench_running(state))
        probe_forward(&p, s->kernel, ~(bw_lanes)0, values);
    bench_time_per(state, "box", BW_BATCH);
    probe_free(&p);
}

static void revise(bench_state *state, const void *argument)
{
    const subject *s = argument;
    probe p, narrowed;
    probe_operator(&p, s->op, EXPONENT);
    probe_operator(&narrowed, s->op, EXPONENT);
    fill(s->op, p.boxes);
    bw_interval value;
    probe_forward(&p, s->kernel, 1, &value);
    const bw_target target = {bw_point(bw_middle(value)), {-INFINITY, -INFINITY}, false};
    const bw_revision revision = {&p.tape, &target, p.boxes, .to = narrowed.boxes};
    while (bench_running(state)) {
        bw_rounding saved = bw_round_upward();
        s->kernel->revise(&p.scratch, &revision, ~(bw_lanes)0);
        bw_round_restore(saved);
    }
    bench_time_per(state, "box", BW_BATCH);
    probe_free(&p);
    probe_free(&narrowed);
}

static void reference(bench_state *state, const void *argument)
{
    const subject *s = argument;
    mpfi_t x, result;
    mpfi_init2(x, DBL_MANT_DIG);
    mpfi_init2(result, DBL_MANT_DIG);
    bw_reference_set(x, s->op == BW_ACOSH ? bw_between(1.2, 1.7) : bw_between(0.2, 0.7));
    while (bench_running(state))
        bw_reference_apply(result, s->op, (mpfi_srcptr[]){x, x, x}, EXPONENT);
    bench_time_per(state, "box", 1);
    mpfi_clear(x);
    mpfi_clear(result);
}

static void add(const subject *s, const char *what, bench_function *function)
{
    char name[100];
    snprintf(name, sizeof name, "%s/%s/%s", bw_ops[s->op].name, what,
             s->kernel ? s->kernel->name : "mpfi");
    bench_register(name, function, s);
}

void register_operators(void)
{
    static subject subjects[BW_OP_COUNT * 5];
    subject *next = subjects;
    for (bw_op op = BW_ADD; op < BW_SHIFT; op++)
        for (int k = -1; op != BW_ONE && (k < 0 || kernel_at(k)); k++, next++) {
            *next = (subject){op, k < 0 ? NULL : kernel_at(k)};
            add(next, "forward", k < 0 ? reference : forward);
            if (k >= 0)
                add(next, "revise", revise);
        }
}
