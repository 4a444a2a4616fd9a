/* Why this is sound: take a solution, and give 0 to each unknown that is undefined there and is no
 * product or power. Then every unknown has a value, which obeys the rules of signs. A comparison
 * that holds is defined, so it holds for those values too. */
#include "core/algebra/signs.h"

#include <stdlib.h>

#include "core/linalg/exact_simplex.h"
#include "core/model/walk.h"

enum { MOST_ENTRIES = 20000, EFFORT = 3000000, MOST_DEPTH = 400, ANY_SIGN = 2 };
enum { UNIT }; /* the column that is fixed at 1 */

/* The value of a node is `offset` plus a whole multiple of `step`, unless that is 0. */
typedef struct {
    uint32_t unknown;
    mpq_t step, offset;
} form;

typedef struct {
    const bw_model *model;
    const bool *is_kept;
    bw_walk walk;
    form *forms;    /* in the order of the walk */
    bool *is_whole; /* by column */
    bool *is_taken; /* by branch: an alternative that is assumed, or a choice that has one */
    bw_exact_simplex simplex;
    mpq_t zero;
    int depth;
} refuter;

static form *form_of(const refuter *r, bw_node_id id) { return &r->forms[r->walk.place.at[id]]; }

static mpq_srcptr rational_of(const bw_graph *graph, bw_node_id id)
{
    const bw_constant *constant = bw_graph_constant(graph, id);
    return constant && constant->is_rational ? constant->rational : NULL;
}

static bool is_linear(const bw_graph *graph, bw_node_id id)
{
    const bw_node node = graph->nodes.at[id];
    switch (node.op) {
    case BW_ADD:
    case BW_SUB:
    case BW_NEG: return true;
    case BW_MUL: return rational_of(graph, node.arg[0]) || rational_of(graph, node.arg[1]);
    case BW_DIV: return rational_of(graph, node.arg[1]) && mpq_sgn(rational_of(graph, node.arg[1]));
    default: return rational_of(graph, id);
    }
}

static void add_multiple(refuter *r, mpq_t *row, uint32_t unknown, mpq_srcptr factor)
{
    const size_t columns = r->simplex.columns;
    mpq_t term;
    mpq_init(term);
    if (unknown < columns)
        mpq_add(row[unknown], row[unknown], factor);
    for (size_t j = 0; unknown >= columns && j < columns; j++) {
        mpq_mul(term, bw_exact_row(&r->simplex, unknown - columns)[j], factor);
        mpq_add(row[j], row[j], term);
        r->simplex.effort_left -= (int64_t)(bw_limbs(term) * bw_limbs(term));
    }
    mpq_clear(term);
}

static void fill_row(refuter *r, bw_node_id id, mpq_t *row)
{
    const bw_graph *graph = &r->model->graph;
    const bw_node node = graph->nodes.at[id];
    mpq_t factor;
    mpq_init(factor);
    if (node.op == BW_CONSTANT) {
        add_multiple(r, row, UNIT, rational_of(graph, id));
    } else if (node.op == BW_MUL || node.op == BW_DIV) {
        const bool comes_last = rational_of(graph, node.arg[1]);
        (node.op == BW_DIV ? mpq_inv : mpq_set)(factor, rational_of(graph, node.arg[comes_last]));
        add_multiple(r, row, form_of(r, node.arg[!comes_last])->unknown, factor);
    } else {
        for (int k = 0; k < bw_ops[node.op].arity; k++) {
            mpq_set_si(factor, node.op == BW_NEG || (node.op == BW_SUB && k) ? -1 : 1, 1);
            add_multiple(r, row, form_of(r, node.arg[k])->unknown, factor);
        }
    }
    mpq_clear(factor);
}

/* The step is the greatest common divisor of the factors. */
static void find_step(const refuter *r, form *f, mpq_t *row)
{
    mpq_set(f->offset, row[UNIT]);
    for (size_t j = UNIT + 1; j < r->simplex.columns; j++) {
        if (mpq_sgn(row[j]) && !r->is_whole[j]) {
            mpq_set_si(f->step, 0, 1);
            return;
        }
        mpz_gcd(mpq_numref(f->step), mpq_numref(f->step), mpq_numref(row[j]));
        mpz_lcm(mpq_denref(f->step), mpq_denref(f->step), mpq_denref(row[j]));
    }
}

static bool is_product(bw_node node)
{
    return node.op == BW_MUL || node.op == BW_SQR ||
           (node.op == BW_ODD_POWER && (int32_t)node.arg[1] > 0);
}

static bool takes_whole_values(const refuter *r, bw_node node)
{
    bool is_whole = is_product(node);
    for (int k = 0; is_whole && k < bw_ops[node.op].arity; k++) {
        const form *f = form_of(r, node.arg[k]);
        is_whole = mpq_sgn(f->step) && !mpz_cmp_ui(mpq_denref(f->step), 1) &&
                   !mpz_cmp_ui(mpq_denref(f->offset), 1);
    }
    return is_whole || node.op == BW_FLOOR || node.op == BW_CEIL ||
           (node.op == BW_VARIABLE && r->model->variables.at[node.arg[0]].is_integer);
}

/* These return false on a contradiction. */

static bool add_bound(refuter *r, const form *f, bool is_upper, mpq_srcptr value, bool is_strict)
{
    if (!mpq_sgn(f->step))
        return bw_exact_add_bound(&r->simplex, f->unknown, is_upper, value, is_strict);
    mpq_t x;
    mpq_init(x);
    mpq_sub(x, value, f->offset);
    mpq_div(x, x, f->step);
    (is_upper != is_strict ? mpz_fdiv_q : mpz_cdiv_q)(mpq_numref(x), mpq_numref(x), mpq_denref(x));
    (is_upper ? mpz_sub_ui : mpz_add_ui)(mpq_numref(x), mpq_numref(x), is_strict);
    mpz_set_ui(mpq_denref(x), 1);
    mpq_mul(x, x, f->step);
    mpq_add(x, x, f->offset);
    const bool ok = bw_exact_add_bound(&r->simplex, f->unknown, is_upper, x, false);
    mpq_clear(x);
    return ok;
}

static bool add_range(refuter *r, const form *f, bw_interval range)
{
    mpq_t x;
    mpq_init(x);
    bool ok = true;
    for (int is_upper = 0; is_upper < 2; is_upper++) {
        const double end = is_upper ? range.hi : bw_lo(range);
        if (isfinite(end)) {
            mpq_set_d(x, end);
            ok &= add_bound(r, f, is_upper, x, false);
        }
    }
    mpq_clear(x);
    return ok;
}

static bool assume(refuter *r, bw_node_id id, bw_relation relation, mpq_srcptr bound)
{
    const bool is_strict = relation == BW_BELOW || relation == BW_ABOVE;
    const int side = bw_side_of(relation);
    return (side > 0 || add_bound(r, form_of(r, id), false, bound, is_strict)) &&
           (side < 0 || add_bound(r, form_of(r, id), true, bound, is_strict));
}

/* NULL if the comparison is left out, which only loses proofs. */
static mpq_srcptr bound_of(const refuter *r, const bw_comparison *c)
{
    return c->quantifier || (r->is_kept && !r->is_kept[c->part])
               ? NULL
               : rational_of(&r->model->graph, c->bound);
}

static bool take(refuter *r, uint32_t alternative)
{
    BW_EACH_OWN (i, r->model, alternative) {
        const bw_comparison *c = &r->model->comparisons.at[i];
        if (bound_of(r, c) && !assume(r, c->expression, c->relation, bound_of(r, c)))
            return false;
    }
    return true;
}

static bool set_up_unknowns(refuter *r)
{
    const bw_graph *graph = &r->model->graph;
    bool ok = add_range(r, &r->forms[r->walk.order.count], bw_point(1));
    for (uint32_t i = 0, column = UNIT + 1, row = 0; ok && i < r->walk.order.count; i++) {
        const bw_node_id id = r->walk.order.at[i];
        const bw_node node = graph->nodes.at[id];
        form *f = &r->forms[i];
        if (is_linear(graph, id)) {
            f->unknown = (uint32_t)r->simplex.columns + row;
            if (r->simplex.effort_left > 0)
                fill_row(r, id, bw_exact_row(&r->simplex, row));
            find_step(r, f, bw_exact_row(&r->simplex, row++));
            continue;
        }
        f->unknown = column++;
        mpq_set_si(f->step, r->is_whole[f->unknown] = takes_whole_values(r, node), 1);
        ok = add_range(r, f,
                       node.op == BW_VARIABLE   ? r->model->variables.at[node.arg[0]].domain
                       : node.op == BW_CONSTANT ? bw_graph_constant(graph, id)->range
                       : node.op == BW_SQR      ? bw_between(0, INFINITY)
                                                : bw_entire());
    }
    return ok;
}

/* The search follows the simplex's point: it splits only where that breaks a choice or a sign. */

static int side_now(const refuter *r, bw_node_id id, mpq_srcptr bound)
{
    return bw_perturbed_compare(&r->simplex.unknowns[form_of(r, id)->unknown].value, bound);
}

static bool holds_now(const refuter *r, uint32_t branch)
{
    const bool is_choice = r->model->branches.at[branch].is_choice;
    BW_EACH_BRANCH (child, r->model, branch)
        if (holds_now(r, child) == is_choice)
            return is_choice;
    BW_EACH_OWN (i, r->model, branch) {
        const bw_comparison *c = &r->model->comparisons.at[i];
        if (!bound_of(r, c))
            continue;
        const int side = side_now(r, c->expression, bound_of(r, c));
        if (side ? side != -bw_side_of(c->relation)
                 : c->relation == BW_BELOW || c->relation == BW_ABOVE)
            return false;
    }
    return !is_choice;
}

static bool is_refuted(refuter *r);

static bool refute_choice(refuter *r, uint32_t choice)
{
    const size_t kept = r->simplex.bounds.count;
    bool are_refuted = r->is_taken[choice] = true;
    BW_EACH_BRANCH (alternative, r->model, choice) {
        r->is_taken[alternative] = true;
        are_refuted = are_refuted && (!take(r, alternative) || is_refuted(r));
        r->is_taken[alternative] = false;
        bw_exact_drop_bounds(&r->simplex, kept);
    }
    r->is_taken[choice] = false;
    return are_refuted;
}

/* For one sign of the node, or for each of the three. */
static bool refute_sign(refuter *r, bw_node_id id, int sign)
{
    if (sign == ANY_SIGN)
        return refute_sign(r, id, 1) && refute_sign(r, id, -1) && refute_sign(r, id, 0);
    const size_t kept = r->simplex.bounds.count;
    const bool is_impossible = !assume(r, id,
                                       sign > 0 ? BW_ABOVE
                                       : sign   ? BW_BELOW
                                                : BW_EQUAL,
                                       r->zero) ||
                               is_refuted(r);
    bw_exact_drop_bounds(&r->simplex, kept);
    return is_impossible;
}

/* Whether the node's own bounds leave it one sign. */
static bool has_fixed_sign(const refuter *r, bw_node_id id)
{
    const uint32_t *bound = r->simplex.unknowns[form_of(r, id)->unknown].bound;
    int signs[2] = {-1, 1};
    for (int k = 0; k < 2; k++)
        if (bound[k])
            signs[k] = bw_perturbed_compare(&r->simplex.bounds.at[bound[k] - 1].value, r->zero);
    return signs[0] == signs[1];
}

static bool refute_by_splitting(refuter *r)
{
    const bw_model *model = r->model;
    for (uint32_t b = BW_TRUNK + 1; b < model->branches.count; b++)
        if (model->branches.at[b].is_choice && !r->is_taken[b] &&
            r->is_taken[model->branches.at[b].parent] && !holds_now(r, b))
            return refute_choice(r, b);
    for (const bw_node_id *id = r->walk.order.at; id < BW_PAST(r->walk.order); id++) {
        const bw_node node = model->graph.nodes.at[*id];
        if (!is_product(node) || is_linear(&model->graph, *id))
            continue;
        const bw_node_id x = node.arg[0], y = node.op == BW_MUL ? node.arg[1] : x;
        const int sign =
            side_now(r, x, r->zero) * (node.op == BW_ODD_POWER ? 1 : side_now(r, y, r->zero));
        if (sign != side_now(r, *id, r->zero))
            return !has_fixed_sign(r, x)   ? refute_sign(r, x, ANY_SIGN)
                   : !has_fixed_sign(r, y) ? refute_sign(r, y, ANY_SIGN)
                                           : refute_sign(r, *id, sign);
    }
    return false;
}

static bool is_refuted(refuter *r)
{
    if (bw_exact_is_infeasible(&r->simplex))
        return true;
    r->simplex.effort_left -= 4 * (int64_t)(r->model->comparisons.count + r->walk.order.count);
    const bool result =
        ++r->depth < MOST_DEPTH && r->simplex.effort_left > 0 && refute_by_splitting(r);
    r->depth--;
    return result;
}

static bool walk_comparisons(refuter *r)
{
    bw_indices roots = {0};
    bool ok = r->model->comparisons.count <= MOST_ENTRIES;
    for (size_t i = 0; ok && i < r->model->comparisons.count; i++)
        ok = !bound_of(r, &r->model->comparisons.at[i]) ||
             BW_PUSH(roots, r->model->comparisons.at[i].expression);
    ok = ok && bw_walk_from(&r->walk, &r->model->graph, roots.at, roots.count);
    free(roots.at);
    return ok;
}

bool bw_refute_by_signs(const bw_model *model, const bool *is_kept)
{
    refuter r = {.model = model, .is_kept = is_kept};
    bool ok = walk_comparisons(&r);
    const size_t count = ok ? r.walk.order.count + 1 : 0; /* with the unit */
    size_t rows = 0;
    for (size_t i = 0; i + 1 < count; i++)
        rows += is_linear(&model->graph, r.walk.order.at[i]);
    ok = ok && (rows + 1) * (count - rows) <= MOST_ENTRIES &&
         bw_exact_simplex_init(&r.simplex, count - rows, rows, EFFORT) &&
         (r.forms = calloc(count, sizeof *r.forms)) && (r.is_whole = calloc(count, sizeof(bool))) &&
         (r.is_taken = calloc(model->branches.count, sizeof(bool)));
    if (ok) {
        mpq_init(r.zero);
        for (size_t i = 0; i < count; i++)
            mpq_inits(r.forms[i].step, r.forms[i].offset, NULL);
        r.is_taken[BW_TRUNK] = true;
        /* Rows may be missing if the effort ran out before the search. */
        ok = !set_up_unknowns(&r) ||
             (r.simplex.effort_left > 0 && (!take(&r, BW_TRUNK) || is_refuted(&r)));
        for (size_t i = 0; i < count; i++)
            mpq_clears(r.forms[i].step, r.forms[i].offset, NULL);
        mpq_clear(r.zero);
    }
    bw_exact_simplex_free(&r.simplex);
    bw_walk_free(&r.walk);
    free(r.forms);
    free(r.is_whole);
    free(r.is_taken);
    return ok;
}
