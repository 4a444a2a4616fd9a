#include "tests/differential/audit.h"

#include "api/solver/solver.h"
#include "api/verify/recheck.h"

void audit_fail(audit *a, fault kind, const char *format, ...)
{
    if (a->fault != FAULT_KINDS)
        return;
    a->fault = kind;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(a->evidence, sizeof a->evidence, format, arguments);
    va_end(arguments);
}

typedef struct {
    bw_interval x[MAX_VARIABLES];
} box;

static box box_of_row(const audit *a, const double *row)
{
    box b = {0};
    for (int v = 0; v < a->specimen->variables; v++)
        b.x[v] = bw_between(row[1 + 2 * v], row[2 + 2 * v]);
    return b;
}

static box box_of_point(const audit *a, const number *point)
{
    box b = {0};
    for (int v = 0; v < a->specimen->variables; v++)
        b.x[v] = number_doubles(&point[v]);
    return b;
}

static void fail_at(audit *a, fault kind, const char *what, box b)
{
    char place[MAX_VARIABLES * 60] = "";
    for (int v = 0; v < a->specimen->variables; v++)
        snprintf(place + strlen(place), sizeof place - strlen(place), " [%.17g, %.17g]",
                 bw_lo(b.x[v]), b.x[v].hi);
    audit_fail(a, kind, "%s:%s", what, place);
}

static bool holds(bw_interval outer, bw_interval x) { return bw_is_subset(x, outer); }
static bool meets(bw_interval a, bw_interval b) { return !bw_is_empty(bw_meet(a, b)); }

/* BW_KIND_COUNT stands for any kind. */
static size_t count_that(bool (*test)(bw_interval, bw_interval), const paving *p, bw_kind kind,
                         const box *b)
{
    size_t count = 0;
    for (size_t i = 0; i < p->count; i++) {
        const double *row = row_at(p, i);
        bool passes = kind == BW_KIND_COUNT || row[0] == kind;
        for (size_t v = 0; passes && v < p->variables; v++)
            passes = test(bw_between(row[1 + 2 * v], row[2 + 2 * v]), b->x[v]);
        count += passes;
    }
    return count;
}

static bool is_covered(const paving *p, box b) { return count_that(holds, p, BW_KIND_COUNT, &b); }

/* The optimum of the cost, whichever the sense. */
static bw_interval least_cost(const paving *p)
{
    const bw_interval optimum = bw_between(p->summary.optimum[0], p->summary.optimum[1]);
    return p->summary.sense == BW_MAXIMIZE ? bw_negate(optimum) : optimum;
}

static void audit_planted(audit *a, const paving *p)
{
    const specimen *s = a->specimen;
    const box planted = box_of_point(a, s->planted);
    if ((!p->summary.sense || s->is_optimal) && !is_covered(p, planted))
        fail_at(a, LOST, "the planted solution", planted);
    if (p->summary.status == BW_INFEASIBLE)
        fail_at(a, LOST, "infeasible, despite", planted);
    if (a->solver->run.problem.is_square && s->is_square && !p->summary.samples &&
        count_that(holds, p, BW_CERTIFIED, &planted) > 1)
        fail_at(a, WRONG, "a root is certified twice", planted);
    if (!p->summary.sense)
        return;
    const bw_interval cost = number_doubles(&s->cost->planted), least = least_cost(p);
    if (cost.hi < bw_lo(least) || (s->is_optimal && least.hi < bw_lo(cost)))
        audit_fail(a, WRONG, "the planted point costs %.17g, and the least is in [%.17g, %.17g]",
                   cost.hi, bw_lo(least), least.hi);
}

static bool is_solution(const audit *a)
{
    return specimen_is_solved_by(a->specimen, a->point) == YES;
}

/* Solutions go missing just outside a box, so half the points are drawn within an ulp of one. */
static void audit_outside(audit *a, const paving *p)
{
    const bool is_near = p->count && random_below(a->r, 2);
    box near = is_near ? box_of_row(a, row_at(p, random_bits(a->r) % p->count)) : (box){0};
    bw_interval *x = &near.x[random_below(a->r, a->specimen->variables)];
    *x = bw_point(random_below(a->r, 2) ? nextafter(x->hi, INFINITY)
                                        : nextafter(bw_lo(*x), -INFINITY));
    if (!bw_is_bounded(*x) ||
        !specimen_draw_point(a->specimen, a->r, is_near ? near.x : NULL, a->point))
        return;
    const box point = box_of_point(a, a->point);
    if (p->summary.sense) {
        const number *cost = term_evaluate(a->specimen->cost, a->point);
        if (cost->is_defined == YES && number_doubles(cost).hi < bw_lo(least_cost(p)) &&
            is_solution(a))
            fail_at(a, WRONG, "a solution beats the optimum", point);
    } else if (!is_covered(p, point) && is_solution(a)) {
        fail_at(a, LOST, "a solution", point);
    }
}

/* The checker shares the reader with the solver, and this does not. */
static void audit_inside(audit *a, const paving *p)
{
    const double *row = row_at(p, random_bits(a->r) % p->count);
    if (row[0] == BW_INNER &&
        specimen_draw_point(a->specimen, a->r, box_of_row(a, row).x, a->point) &&
        specimen_is_solved_by(a->specimen, a->point) == NO)
        fail_at(a, WRONG, "an inner box holds", box_of_point(a, a->point));
}

/* The certified box of an optimum attains the upper end, so not all of it may cost more. */
static void audit_incumbent(audit *a, const paving *p)
{
    const bool is_attained = least_cost(p).hi < INFINITY;
    if (is_attained && !p->summary.boxes[BW_CERTIFIED])
        audit_fail(a, WRONG, "no box attains the optimum");
    for (size_t i = 0; i < p->count; i++) {
        if (row_at(p, i)[0] != BW_CERTIFIED)
            continue;
        const box b = box_of_row(a, row_at(p, i));
        if (!specimen_draw_point(a->specimen, a->r, b.x, a->point))
            continue;
        const number *cost = term_evaluate(a->specimen->cost, a->point);
        if (cost->is_defined == NO ||
            (cost->is_defined == YES && bw_lo(number_doubles(cost)) > least_cost(p).hi))
            fail_at(a, WRONG, "the optimum is not attained in", b);
    }
}

static void audit_labels(audit *a, const paving *p)
{
    bw_rechecker checker = {0};
    if (!bw_rechecker_init(&checker, &a->solver->run))
        abort();
    for (size_t i = 0; i < p->count && a->fault == FAULT_KINDS; i++) {
        const double *row = row_at(p, i);
        if (row[0] <= BW_CERTIFIED && !bw_recheck(&checker, row, NULL))
            fail_at(a, UNPROVED, bw_kind_name((bw_kind)row[0]), box_of_row(a, row));
    }
    bw_rechecker_free(&checker);
}

/* Faces aside: but a value of a discrete variable is no face. */
static bool overlap(const specimen *s, const double *a, const double *b)
{
    for (int v = 0; v < s->variables; v++) {
        const double lo = fmax(a[1 + 2 * v], b[1 + 2 * v]), hi = fmin(a[2 + 2 * v], b[2 + 2 * v]);
        if (lo > hi || (lo == hi && !s->domains[v].is_integer && !s->domains[v].member_count))
            return false;
    }
    return true;
}

static void audit_overlaps(audit *a, const paving *p)
{
    for (size_t i = 0; i < p->count; i++)
        for (size_t k = 0; row_at(p, i)[0] == BW_INNER && k < p->count; k++)
            if (k != i && overlap(a->specimen, row_at(p, i), row_at(p, k)))
                fail_at(a, WRONG, "an inner box overlaps", box_of_row(a, row_at(p, k)));
}

static void audit_counts(audit *a, const paving *p)
{
    uint64_t counts[BW_KIND_COUNT] = {0};
    for (size_t i = 0; i < p->count; i++)
        counts[(int)row_at(p, i)[0]]++;
    for (bw_kind kind = 0; kind < (p->summary.samples ? BW_PENDING : BW_KIND_COUNT); kind++)
        if (counts[kind] != p->summary.boxes[kind])
            audit_fail(a, WRONG, "the summary miscounts the %s boxes", bw_kind_name(kind));
}

void audit_result(audit *a, const paving *p)
{
    audit_planted(a, p);
    audit_counts(a, p);
    if (!p->summary.samples)
        audit_overlaps(a, p);
    for (int i = 0; i < 4; i++)
        audit_outside(a, p);
    for (int i = 0; i < 2 && p->count && p->summary.tolerance == 0; i++)
        audit_inside(a, p);
    if (p->summary.sense)
        audit_incumbent(a, p);
    if (p->summary.boxes[BW_INNER] || p->summary.boxes[BW_CERTIFIED])
        audit_labels(a, p);
}

void audit_agreement(audit *a, const paving *proving, const paving *covering)
{
    if (proving->summary.tolerance > covering->summary.tolerance)
        return;
    if (proving->summary.sense && covering->summary.sense &&
        least_cost(proving).hi < bw_lo(least_cost(covering)))
        audit_fail(a, WRONG, "the two optima exclude each other");
    for (size_t i = 0; i < proving->count && !covering->summary.sense; i++) {
        const box b = box_of_row(a, row_at(proving, i));
        if (row_at(proving, i)[0] <= BW_CERTIFIED &&
            !count_that(meets, covering, BW_KIND_COUNT, &b))
            fail_at(a, LOST, "the solution that the other run proved in", b);
    }
}
