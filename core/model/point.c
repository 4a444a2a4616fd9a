#include "core/model/point.h"

#include <stdlib.h>

#include "core/base/rounding.h"
#include "core/model/reference.h"

enum { PRECISION = 128, MOST_NODES = 1 << 16, LARGEST_EXPONENT = 4096 };

typedef enum { MAY_BE_UNDEFINED, ENCLOSED, EXACT } knowledge;

typedef struct {
    mpq_t exact;
    mpfi_t enclosure;
    knowledge known;
} value;

typedef struct {
    const bw_model *model;
    value *coordinates, *values; /* by variable, and by node */
} evaluation;

/* The one with the least denominator in [lo, hi], where 0 < lo. Its continued fraction is the
 * part that theirs have in common, and one more entry. Changes the bounds. */
static void simplest_between(mpq_ptr result, mpq_ptr lo, mpq_ptr hi)
{
    mpq_t whole;
    mpq_init(whole);
    mpz_cdiv_q(mpq_numref(whole), mpq_numref(lo), mpq_denref(lo));
    if (mpq_cmp(whole, hi) <= 0) {
        mpq_set(result, whole);
    } else {
        mpz_sub_ui(mpq_numref(whole), mpq_numref(whole), 1);
        mpq_sub(lo, lo, whole);
        mpq_sub(hi, hi, whole);
        mpq_inv(lo, lo);
        mpq_inv(hi, hi);
        simplest_between(result, hi, lo);
        mpq_inv(result, result);
        mpq_add(result, result, whole);
    }
    mpq_clear(whole);
}

static void set_exactly(value *z)
{
    mpfi_set_q(z->enclosure, z->exact);
    z->known = EXACT;
}

void bw_simplest_rational(mpq_ptr result, bw_interval x)
{
    mpq_t lo, hi;
    mpq_inits(lo, hi, NULL);
    mpq_set_d(lo, -bw_min(x.neg_lo, x.hi));
    mpq_set_d(hi, bw_magnitude(x));
    mpq_set_ui(result, 0, 1);
    if (!bw_has_zero(x))
        simplest_between(result, lo, hi);
    if (x.hi < 0)
        mpq_neg(result, result);
    mpq_clears(lo, hi, NULL);
}

static void set_simplest(value *z, bw_interval x)
{
    bw_simplest_rational(z->exact, x);
    set_exactly(z);
}

static void copy(value *z, const value *x)
{
    mpq_set(z->exact, x->exact);
    mpfi_set(z->enclosure, x->enclosure);
    z->known = x->known;
}

static void set_constant(value *z, const bw_constant *constant)
{
    bw_reference_set(z->enclosure, constant->range);
    z->known = ENCLOSED;
    if (constant->is_rational) {
        mpq_set(z->exact, constant->rational);
        set_exactly(z);
    }
}

/* A variable that takes one of a set of values is given the first that lies in the interval. */
static bw_truth set_coordinate(evaluation *e, size_t v, bw_interval x)
{
    const bw_variable *variable = &e->model->variables.at[v];
    value *z = &e->coordinates[v];
    for (uint32_t i = 0; i < variable->value_count; i++) {
        const bw_constant *member =
            bw_graph_constant(&e->model->graph, e->model->values.at[variable->first_value + i]);
        if (bw_is_subset(member->range, x)) {
            set_constant(z, member);
            return BW_TRUE;
        }
    }
    set_simplest(z, x);
    if (variable->value_count || (variable->is_integer && mpz_cmp_ui(mpq_denref(z->exact), 1) != 0))
        return BW_UNKNOWN;
    /* The bounds are doubles, so the doubles around the rational decide. */
    return bw_is_subset(bw_reference_get(z->enclosure), variable->domain) ? BW_TRUE : BW_FALSE;
}

static bool take_square_root(mpq_ptr root, mpq_srcptr x)
{
    if (!mpz_perfect_square_p(mpq_numref(x)) || !mpz_perfect_square_p(mpq_denref(x)))
        return false;
    mpz_sqrt(mpq_numref(root), mpq_numref(x));
    mpz_sqrt(mpq_denref(root), mpq_denref(x));
    return true;
}

static void apply(value *z, const bw_node *node, const value *const x[3])
{
    if (node->op == BW_CHI && x[0]->known != MAY_BE_UNDEFINED) {
        const bool is_low = mpfr_sgn(&x[0]->enclosure->right) <= 0;
        if (is_low || mpfr_sgn(&x[0]->enclosure->left) > 0) {
            copy(z, x[is_low ? 1 : 2]);
            return;
        }
    }
    if (bw_ops[node->op].arity < 3 && x[0]->known == EXACT && x[1]->known == EXACT &&
        (node->op == BW_SQRT ? take_square_root(z->exact, x[0]->exact)
                             : bw_apply_exactly(z->exact, node, x[0]->exact, x[1]->exact))) {
        set_exactly(z);
        return;
    }
    if (!x[0]->known || !x[1]->known || !x[2]->known ||
        !bw_reference_apply(z->enclosure, node->op,
                            (mpfi_srcptr[]){x[0]->enclosure, x[1]->enclosure, x[2]->enclosure},
                            node->arg[1]))
        return;
    mpfr_srcptr end = &z->enclosure->left;
    const bool is_modest =
        mpfr_zero_p(end) || (mpfr_regular_p(end) && labs(mpfr_get_exp(end)) < LARGEST_EXPONENT);
    z->known = is_modest && mpfr_equal_p(end, &z->enclosure->right) ? EXACT : ENCLOSED;
    if (z->known == EXACT)
        mpfr_get_q(z->exact, end);
}

static void evaluate_node(evaluation *e, bw_node_id id)
{
    const bw_node *node = &e->model->graph.nodes.at[id];
    const int arity = bw_ops[node->op].arity;
    if (node->op == BW_CONSTANT)
        set_constant(&e->values[id], bw_graph_constant(&e->model->graph, id));
    else if (arity)
        apply(&e->values[id], node,
              (const value *[]){&e->values[node->arg[0]], &e->values[node->arg[arity > 1]],
                                &e->values[node->arg[arity - 1]]});
    else if (node->arg[0] < bw_stated_variables(e->model))
        copy(&e->values[id], &e->coordinates[node->arg[0]]);
}

static bw_truth judge_comparison(const evaluation *e, size_t c)
{
    const bw_comparison *asked = &e->model->comparisons.at[c];
    const value *x = &e->values[asked->expression], *y = &e->values[asked->bound];
    if (!x->known)
        return BW_UNKNOWN;
    int order = mpfr_greater_p(&x->enclosure->left, &y->enclosure->right) -
                mpfr_less_p(&x->enclosure->right, &y->enclosure->left);
    if (x->known == EXACT && y->known == EXACT)
        order = mpq_cmp(x->exact, y->exact);
    else if (!order)
        return BW_UNKNOWN;
    const bool is_strict = asked->relation == BW_BELOW || asked->relation == BW_ABOVE,
               holds = order ? (order < 0 ? 1 : -1) == bw_side_of(asked->relation) : !is_strict;
    return holds ? BW_TRUE : BW_FALSE;
}

static bw_truth judge_branch(const evaluation *e, uint32_t branch)
{
    const bool is_choice = e->model->branches.at[branch].is_choice;
    bw_truth all = is_choice ? BW_FALSE : BW_TRUE;
    BW_EACH_OWN (c, e->model, branch) {
        const bw_truth own = c < bw_stated_comparisons(e->model) ? judge_comparison(e, c) : BW_TRUE;
        all = own < all ? own : all;
    }
    BW_EACH_BRANCH (child, e->model, branch) {
        const bw_truth own = judge_branch(e, child);
        all = (own > all) == is_choice ? own : all;
    }
    return all;
}

static __attribute__((noinline)) bw_truth judge(evaluation *e, bw_interval *x,
                                                const uint32_t *equations, size_t count)
{
    const size_t variables = bw_stated_variables(e->model);
    bool is_in_domain = true;
    for (size_t v = 0; v < variables; v++) {
        const bw_truth own = bw_is_bounded(x[v]) ? set_coordinate(e, v, x[v]) : BW_UNKNOWN;
        if (own == BW_UNKNOWN)
            return BW_UNKNOWN;
        is_in_domain &= own == BW_TRUE;
    }
    for (bw_node_id id = 0; id < e->model->graph.nodes.count; id++)
        evaluate_node(e, id);
    for (size_t i = 0; i < count; i++)
        if (judge_comparison(e, equations[i]) != BW_TRUE)
            return BW_UNKNOWN;
    const bw_truth truth = is_in_domain ? judge_branch(e, BW_TRUNK) : BW_FALSE;
    for (size_t v = 0; truth != BW_UNKNOWN && v < variables; v++)
        x[v] = bw_reference_get(e->coordinates[v].enclosure);
    return truth;
}

bw_truth bw_judge_simplest_point(const bw_model *model, bw_interval *x, const uint32_t *equations,
                                 size_t count)
{
    enum { BYTES_A_VALUE = 400 };
    const size_t size = model->variables.count + model->graph.nodes.count;
    value *all = size <= MOST_NODES && bw_has_room(size * BYTES_A_VALUE)
                     ? bw_allocate(size, sizeof *all)
                     : NULL;
    if (!all)
        return BW_UNKNOWN;
    const bw_rounding callers = bw_round_nearest();
    const bw_mpfr_state state = bw_reference_enter();
    for (size_t i = 0; i < size; i++) {
        mpq_init(all[i].exact);
        mpfi_init2(all[i].enclosure, PRECISION);
    }
    const bw_truth truth =
        judge(&(evaluation){model, all, all + model->variables.count}, x, equations, count);
    for (size_t i = 0; i < size; i++) {
        mpq_clear(all[i].exact);
        mpfi_clear(all[i].enclosure);
    }
    free(all);
    mpfr_free_cache2(MPFR_FREE_LOCAL_CACHE);
    bw_reference_leave(state);
    bw_round_restore(callers);
    return truth;
}
