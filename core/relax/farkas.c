#include "core/relax/farkas.h"

#include <stdlib.h>

#include "core/base/rounding.h"
#include "core/linalg/interior.h"
#include "core/relax/flatten.h"

/* With factors and their reciprocals below this, no weighted sum of them overflows. */
#define LARGEST_FACTOR 1e100
/* Beyond this, a limit would only spoil the accuracy of the weights. */
#define LARGEST_LIMIT 1e15
/* A multiple of each number up to 16. Weights in simple ratios become exact when rounded to such a
 * grid, so that their terms cancel exactly, and need no bounds. */
#define GRID 720720

typedef struct {
    uint32_t term;
    bw_interval factor;
} summand;

/* A comparison, which holds only if its summands add up to something in `range`. */
typedef struct {
    uint32_t comparison;
    size_t first, past; /* of the summands */
    bw_interval range;
    double scale; /* a power of two that brings its factors to about 1 */
    double weight;
} form;

/* One inequality of a form, written as scale * form <= limit. */
typedef struct {
    uint32_t form;
    double scale;
} side;

typedef struct {
    const bw_problem *problem;
    bw_graph graph; /* a copy of the model's, which grows */
    bw_walk walk;
    BW_ARRAY(form) forms;
    BW_ARRAY(summand) summands;
    BW_ARRAY(bw_node_id) terms;
    bw_indices term_of; /* by node: its term, from 1 */
    /* By term: its range in the domains, its range anywhere, and its factor in the sum. */
    bw_interval *ranges, *free_ranges, *factors;
    /* The inequalities for the weights: first the sides of the forms, then those of the terms. */
    bw_sparse rows;
    double *limits;
    BW_ARRAY(side) sides;
} certificate;

static bool add_summand(certificate *c, bw_node_id atom, bw_interval factor)
{
    while (c->term_of.count <= atom)
        if (!BW_PUSH(c->term_of, 0))
            return false;
    if (!c->term_of.at[atom]) {
        if (!BW_PUSH(c->terms, atom))
            return false;
        c->term_of.at[atom] = (uint32_t)c->terms.count;
    }
    return BW_PUSH(c->summands, (summand){c->term_of.at[atom] - 1, factor});
}

/* The constant part is a term like any other here, whose range is [1, 1]. */
static bool add_form(certificate *c, uint32_t comparison, const bw_addends *sum)
{
    form f = {comparison, c->summands.count,
              .range = c->problem->conditions[comparison].target.possible};
    double largest = 0, largest_varying = 0;
    for (const bw_addend *a = sum->at; a < BW_PAST(*sum); a++) {
        const bw_interval factor = bw_graph_constant(&c->graph, a->factor)->range;
        largest = bw_is_empty(factor) ? INFINITY : bw_max(bw_magnitude(factor), largest);
        largest_varying =
            bw_max(a->atom == BW_ONE_NODE ? 0 : bw_magnitude(factor), largest_varying);
    }
    if (!(largest < LARGEST_FACTOR && largest_varying > 1 / LARGEST_FACTOR) || bw_is_empty(f.range))
        return true;
    for (const bw_addend *a = sum->at; a < BW_PAST(*sum); a++)
        if (!add_summand(c, a->atom, bw_graph_constant(&c->graph, a->factor)->range))
            return false;
    f.past = c->summands.count;
    f.scale = ldexp(1, -ilogb(largest_varying));
    return BW_PUSH(c->forms, f);
}

static bool list_forms(certificate *c, bw_interrupt interrupt)
{
    const bw_model *model = c->problem->model;
    bw_addends sum = {0};
    bool ok = bw_graph_copy(&c->graph, &model->graph);
    BW_EACH_OWN (k, model, BW_TRUNK)
        ok = ok && !bw_is_due(&interrupt) &&
             bw_flatten(&c->graph, &c->walk, model->comparisons.at[k].expression, &sum) &&
             add_form(c, k, &sum);
    free(sum.at);
    return ok && c->forms.count;
}

/* At a solution every term is defined, so it lies in the range of its defined values. */
static bool enclose_terms(certificate *c)
{
    const bw_problem *problem = c->problem;
    const size_t count = c->terms.count;
    bw_tape tape = {0};
    bw_scratch scratch = {0};
    bw_box *box = bw_allocate(1, problem->shape.bytes);
    c->ranges = bw_allocate(3 * count, sizeof *c->ranges);
    const bool ok = box && c->ranges &&
                    bw_tape_compile(&tape, &c->graph, &c->walk, c->terms.at, count) &&
                    bw_scratch_init(&scratch, tape.slot_count);
    if (ok) {
        c->free_ranges = c->ranges + count;
        c->factors = c->free_ranges + count;
        const bw_rounding callers = bw_round_upward();
        bw_initial_box(problem, box);
        problem->kernel->evaluate(&scratch, &tape, &box, 1, c->ranges);
        for (size_t v = 0; v < problem->shape.variables; v++)
            box->x[v] = bw_entire();
        problem->kernel->evaluate(&scratch, &tape, &box, 1, c->free_ranges);
        bw_round_restore(callers);
        for (size_t t = 0; t < 2 * count; t++)
            c->ranges[t] = bw_is_empty(c->ranges[t]) ? bw_entire() : c->ranges[t];
    }
    bw_scratch_free(&scratch);
    bw_tape_free(&tape);
    free(box);
    return ok;
}

/* Adds scale * form <= limit. A term with one value goes into the limit. */
static bool add_side(certificate *c, uint32_t index, double scale, double limit)
{
    const form *f = &c->forms.at[index];
    const summand *first = c->summands.at + f->first, *past = c->summands.at + f->past;
    for (const summand *s = first; s < past; s++)
        if (bw_is_point(c->ranges[s->term]))
            limit -= scale * bw_middle(s->factor) * c->ranges[s->term].hi;
    if (!(fabs(limit) < LARGEST_LIMIT))
        return true;
    c->limits[c->rows.rows] = limit;
    bw_sparse_add_row(&c->rows);
    for (const summand *s = first; s < past; s++)
        if (!bw_is_point(c->ranges[s->term]))
            bw_sparse_add_entry(&c->rows, s->term, scale * bw_middle(s->factor));
    return BW_PUSH(c->sides, (side){index, scale});
}

static bool write_rows(certificate *c)
{
    const size_t terms = c->terms.count, most = 2 * (c->forms.count + terms);
    c->limits = bw_allocate(most, sizeof *c->limits);
    bool ok = c->limits && bw_sparse_reset(&c->rows, most, terms, 2 * (c->summands.count + terms));
    for (uint32_t i = 0; ok && i < c->forms.count; i++) {
        const form *f = &c->forms.at[i];
        ok = add_side(c, i, f->scale, f->scale * f->range.hi) &&
             add_side(c, i, -f->scale, f->scale * f->range.neg_lo);
    }
    for (size_t end = 0; ok && end < 2 * terms; end++) {
        const bw_interval range = c->ranges[end / 2];
        const double limit = end % 2 ? range.hi : range.neg_lo;
        if (bw_is_point(range) || !(fabs(limit) < LARGEST_LIMIT))
            continue;
        c->limits[c->rows.rows] = limit;
        bw_sparse_add_row(&c->rows);
        bw_sparse_add_entry(&c->rows, end / 2, end % 2 ? 1 : -1);
    }
    return ok;
}

/* A side whose slack far exceeds its miss will not be missed in the end, and gets no weight. */
static void set_weights(certificate *c, const bw_interior *method, bool rounds)
{
    double largest = DBL_MIN;
    for (size_t i = 0; i < c->sides.count; i++)
        largest = bw_max(method->misses[i], largest);
    for (size_t i = 0; i < c->forms.count; i++)
        c->forms.at[i].weight = 0;
    for (size_t i = 0; i < c->sides.count; i++) {
        const double share = method->misses[i] / largest;
        if (method->misses[i] > 1e-3 * method->slacks[i] && share > 0 && share <= 1)
            c->forms.at[c->sides.at[i].form].weight +=
                c->sides.at[i].scale * (rounds ? round(GRID * share) : share);
    }
}

/* An upper bound of -k * x over the interval, which may be unbounded. */
static double most_of_negated(double k, bw_interval x)
{
    return k > 0 ? k * x.neg_lo : k < 0 ? -k * x.hi : 0;
}

/* At a solution, the sum over the forms of weight * (form - its value) is 0, and each value is in
 * its form's range. So there is none if a lower bound of that sum is above 0; or is 0, and one of
 * the values cannot reach the end of its range. Needs upward rounding. */
static __attribute__((noinline)) bool is_contradictory(certificate *c)
{
    double neg_lo = 0;
    bool is_strict = false;
    memset(c->factors, 0, c->terms.count * sizeof *c->factors);
    for (const form *f = c->forms.at; f < BW_PAST(c->forms); f++) {
        if (f->weight == 0)
            continue;
        neg_lo += most_of_negated(-f->weight, f->range);
        is_strict |= c->problem->conditions[f->comparison].target.is_strict;
        for (const summand *s = c->summands.at + f->first; s < c->summands.at + f->past; s++)
            c->factors[s->term] = bw_add(c->factors[s->term], bw_scale(f->weight, s->factor));
    }
    for (size_t t = 0; t < c->terms.count; t++)
        neg_lo += bw_max(most_of_negated(bw_lo(c->factors[t]), c->ranges[t]),
                         most_of_negated(c->factors[t].hi, c->ranges[t]));
    return neg_lo < 0 || (neg_lo == 0 && is_strict);
}

static bool try_weights(certificate *c, const bw_interior *method, bool rounds)
{
    set_weights(c, method, rounds);
    const bw_rounding callers = bw_round_upward();
    const bool is_proved = is_contradictory(c);
    bw_round_restore(callers);
    return is_proved;
}

/* Of the sum that was just found contradictory. A positive factor uses its term's lower bound. */
static void note_uses(certificate *c, bool *uses_part, bool *uses_end)
{
    const bw_model *model = c->problem->model;
    const size_t ends = 2 * model->variables.count;
    memset(uses_part, false, model->parts.count * sizeof(bool));
    memset(uses_end, false, ends * sizeof(bool));
    for (const form *f = c->forms.at; f < BW_PAST(c->forms); f++)
        uses_part[model->comparisons.at[f->comparison].part] |= f->weight != 0;
    for (size_t t = 0; t < c->terms.count; t++) {
        const bw_interval used = c->ranges[t], anywhere = c->free_ranges[t];
        const bool uses_lower = c->factors[t].hi > 0 && anywhere.neg_lo > used.neg_lo,
                   uses_upper = c->factors[t].neg_lo > 0 && anywhere.hi > used.hi,
                   is_variable = c->graph.nodes.at[c->terms.at[t]].op == BW_VARIABLE;
        if (!uses_lower && !uses_upper)
            continue;
        if (!bw_walk_from(&c->walk, &c->graph, &c->terms.at[t], 1)) {
            memset(uses_end, true, ends * sizeof(bool));
            return;
        }
        for (size_t i = 0; i < c->walk.order.count; i++) {
            const bw_node *node = &c->graph.nodes.at[c->walk.order.at[i]];
            if (node->op != BW_VARIABLE)
                continue;
            uses_end[2 * (size_t)node->arg[0]] |= uses_lower || !is_variable;
            uses_end[2 * (size_t)node->arg[0] + 1] |= uses_upper || !is_variable;
        }
    }
}

/* Early weights that prove it still touch rows that are beside the point. So it takes a few more
 * steps, and keeps the last proof. */
static bool find_weights(certificate *c, bw_interrupt interrupt, bool *uses_part, bool *uses_end)
{
    enum { MOST_STEPS = 80, PROOFS = 8 };
    bw_interior method;
    int proofs = 0;
    const bool ok = bw_interior_init(&method, &c->rows, c->limits);
    for (int step = 0; ok && step < MOST_STEPS && proofs < PROOFS && !bw_is_due(&interrupt) &&
                       bw_interior_step(&method);
         step++)
        if (try_weights(c, &method, true) || try_weights(c, &method, false)) {
            note_uses(c, uses_part, uses_end);
            proofs++;
        }
    bw_interior_free(&method);
    return proofs > 0;
}

bool bw_refute_by_sum(const bw_problem *problem, bw_interrupt interrupt, bool *uses_part,
                      bool *uses_end)
{
    certificate c = {.problem = problem};
    const bool is_refuted = list_forms(&c, interrupt) && enclose_terms(&c) && write_rows(&c) &&
                            find_weights(&c, interrupt, uses_part, uses_end);
    bw_graph_free(&c.graph);
    bw_walk_free(&c.walk);
    bw_sparse_free(&c.rows);
    void *arrays[] = {c.forms.at, c.summands.at, c.terms.at, c.term_of.at,
                      c.ranges,   c.limits,      c.sides.at};
    for (size_t i = 0; i < BW_COUNT(arrays); i++)
        free(arrays[i]);
    return is_refuted;
}
