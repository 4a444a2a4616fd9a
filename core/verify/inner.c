/* Proves that each comparison holds on a whole box: by evaluation, by monotonicity, by the
 * mean-value form, and failing those on each half. A choice is halved until one of its alternatives
 * holds on each piece. */
#include <stdlib.h>
#include <string.h>

#include "core/verify/checker.h"

enum { MAX_DEPTH = 400, MAX_PIECES = 50000 };

typedef struct {
    bw_checker *checker;
    size_t comparison, variables;
    int pieces;
    mpfi_t *sum;        /* sum[1] is a term of sum[0] */
    bw_interval *spare; /* room for two boxes */
} proof;

static bw_truth judge_on(proof *p, const bw_interval *box)
{
    for (size_t v = 0; v < p->variables; v++)
        bw_reference_set(p->checker->box[v], box[v]);
    return bw_checker_judge(p->checker, p->comparison, box);
}

/* Where the expression is monotone, the worst case lies on a face. Returns whether any moved. */
static bool move_to_worst_faces(proof *p, bw_interval *box)
{
    const bw_relation relation = p->checker->model->comparisons.at[p->comparison].relation;
    const bool fears_large = relation == BW_AT_MOST || relation == BW_BELOW;
    bool has_moved = false;
    for (size_t v = 0; v < p->variables && relation != BW_EQUAL; v++) {
        const bool rises = mpfr_sgn(&p->checker->gradient[v]->left) >= 0,
                   falls = mpfr_sgn(&p->checker->gradient[v]->right) <= 0;
        const double face = rises == fears_large ? box[v].hi : bw_lo(box[v]);
        if ((rises || falls) && !bw_is_point(box[v]) &&
            !p->checker->model->variables.at[v].value_count &&
            (isfinite(face) || (rises && falls))) {
            box[v] = bw_point(
                isfinite(face) ? face : bw_middle(bw_meet(box[v], bw_between(-DBL_MAX, DBL_MAX))));
            has_moved = true;
        }
    }
    return has_moved;
}

static bool holds_by_mean_value(proof *p, const bw_interval *box)
{
    bw_checker *c = p->checker;
    mpfi_set_ui(p->sum[0], 0);
    for (size_t v = 0; v < p->variables; v++) {
        if (!bw_is_bounded(box[v]))
            return false;
        mpfi_sub_d(p->sum[1], c->box[v], bw_middle(box[v]));
        mpfi_mul(p->sum[1], p->sum[1], c->gradient[v]);
        mpfi_add(p->sum[0], p->sum[0], p->sum[1]);
        mpfi_set_d(c->box[v], bw_middle(box[v]));
    }
    mpfi_srcptr at_centre = bw_checker_evaluate(c, p->comparison);
    if (at_centre)
        mpfi_add(p->sum[0], p->sum[0], at_centre);
    return at_centre && !mpfi_nan_p(p->sum[0]) && bw_checker_holds(c, p->comparison, p->sum[0]);
}

static double cut_of(bw_interval x)
{
    if (bw_is_bounded(x))
        return bw_middle(x);
    const double reach = bw_min(bw_max(1, -bw_min(x.neg_lo, x.hi)), 1e150);
    return bw_has_zero(x) && bw_min(x.neg_lo, x.hi) > 0
               ? 0
               : copysign(2 * reach * reach, x.hi - x.neg_lo);
}

/* May change the box. */
static bool holds_whole(proof *p, size_t comparison, bw_interval *box)
{
    p->comparison = comparison;
    for (;;) {
        const bw_truth truth = judge_on(p, box);
        if (truth != BW_UNKNOWN || !bw_checker_differentiate(p->checker, comparison))
            return truth == BW_TRUE;
        if (!move_to_worst_faces(p, box))
            return holds_by_mean_value(p, box);
    }
}

static bool branch_holds_whole(proof *p, uint32_t branch, const bw_interval *box)
{
    const bw_model *model = p->checker->model;
    const bool is_choice = model->branches.at[branch].is_choice;
    BW_EACH_OWN (c, model, branch)
        if (!holds_whole(p, c, memcpy(p->spare, box, p->variables * sizeof *box)))
            return false;
    BW_EACH_BRANCH (child, model, branch)
        if (branch_holds_whole(p, child, box) == is_choice)
            return is_choice;
    return !is_choice;
}

typedef struct {
    size_t variable;
    double at;
} cut;

static bool is_inside(bw_interval x, double at) { return bw_lo(x) < at && at < x.hi; }

/* Across the widest variable that these comparisons read; or at a bound that one of them puts on a
 * variable, where one alternative may take over from another. */
static cut choose_cut(const proof *p, size_t first, size_t past, const bw_interval *box)
{
    const bw_checker *c = p->checker;
    const bw_model *model = c->model;
    for (size_t i = first; i < past && past > first + 1; i++) {
        const bw_node *node = &model->graph.nodes.at[model->comparisons.at[i].expression];
        const bw_interval bound =
            bw_graph_constant(&model->graph, model->comparisons.at[i].bound)->range;
        if (node->op == BW_VARIABLE && !model->variables.at[node->arg[0]].value_count &&
            is_inside(box[node->arg[0]], bound.hi))
            return (cut){node->arg[0], bound.hi};
    }
    cut best = {p->variables, 0};
    for (size_t k = c->first_node[first]; k < c->first_node[past]; k++) {
        const bw_node *node = &model->graph.nodes.at[c->nodes.at[k]];
        const size_t v = node->arg[0];
        if (node->op == BW_VARIABLE && !model->variables.at[v].value_count &&
            (is_inside(box[v], cut_of(box[v])) ||
             (model->variables.at[v].is_integer && bw_width(box[v]) >= 1)) &&
            (best.variable == p->variables || bw_width(box[v]) > bw_width(box[best.variable])))
            best = (cut){v, cut_of(box[v])};
    }
    return best;
}

/* Of one comparison, or of a choice if one is given. May change the box. */
static bool holds_on(proof *p, size_t comparison, uint32_t choice, bw_interval *box, int depth)
{
    if (choice ? branch_holds_whole(p, choice, box) : holds_whole(p, comparison, box))
        return true;
    const bw_branch *branch = &p->checker->model->branches.at[choice];
    const cut across = choice ? choose_cut(p, branch->first, branch->past, box)
                              : choose_cut(p, comparison, comparison + 1, box);
    const size_t v = across.variable;
    bw_interval *half = v < p->variables && depth < MAX_DEPTH && ++p->pieces < MAX_PIECES
                            ? malloc(p->variables * sizeof *half)
                            : NULL;
    if (!half)
        return false;
    memcpy(half, box, p->variables * sizeof *half);
    const bool is_integer = p->checker->model->variables.at[v].is_integer;
    half[v].hi = is_integer ? bw_min(floor(across.at), box[v].hi - 1) : across.at;
    box[v].neg_lo = -(half[v].hi + is_integer);
    const bool holds = holds_on(p, comparison, choice, half, depth + 1) &&
                       holds_on(p, comparison, choice, box, depth + 1);
    free(half);
    return holds;
}

static bool holds_on_row(proof *p, size_t comparison, uint32_t choice, const double *row)
{
    bw_interval *box = p->spare + p->variables;
    for (size_t v = 0; v < p->variables; v++)
        box[v] = bw_between(row[1 + 2 * v], row[2 + 2 * v]);
    p->pieces = 0;
    return holds_on(p, comparison, choice, box, 0);
}

bool bw_check_inner(bw_checker *checker, const double *row)
{
    const size_t variables = checker->model->variables.count;
    proof p = {checker, 0, variables, .sum = bw_intervals_create(2),
               .spare = bw_allocate(2 * variables, sizeof(bw_interval))};
    bool holds = p.sum && p.spare;
    BW_EACH_OWN (c, checker->model, BW_TRUNK)
        holds = holds && holds_on_row(&p, c, 0, row);
    BW_EACH_BRANCH (choice, checker->model, BW_TRUNK)
        holds = holds && holds_on_row(&p, 0, choice, row);
    free(p.spare);
    bw_intervals_free(p.sum, 2);
    return holds;
}
