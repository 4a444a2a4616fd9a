/* Proves that each comparison and each choice holds on a box, by cutting it into pieces on which
 * they hold whole. */
#include <stdlib.h>
#include <string.h>

#include "core/verify/whole.h"

enum { MAX_DEPTH = 400, HALVINGS_OF_AN_ULP = 16 };

typedef struct {
    bw_checker *checker;
    size_t variables;
    bw_conjunct subject;
    bool shaves;
    bool takes_turns;  /* of the variables, so that an unbounded one cannot get every cut */
    uint64_t deadline; /* in the checker's evaluations */
    bw_interval *slab; /* room for a box */
} proof;

/* A range over many orders of magnitude is cut by those, or halving it would never get near 0. */
static double cut_of(bw_interval x)
{
    const double least = bw_max(1, -bw_min(x.neg_lo, x.hi));
    if (bw_is_bounded(x) && bw_magnitude(x) < 0x1p20 * least)
        return bw_middle(x);
    if (bw_is_bounded(x) && bw_min(x.neg_lo, x.hi) <= 0)
        return copysign(floor(sqrt(least) * sqrt(bw_magnitude(x))), x.hi - x.neg_lo);
    const double reach = bw_min(least, 1e150);
    return bw_has_zero(x) && bw_min(x.neg_lo, x.hi) > 0
               ? 0
               : copysign(2 * reach * reach, x.hi - x.neg_lo);
}

typedef struct {
    size_t variable;
    double at;
} cut;

static bool is_inside(bw_interval x, double at) { return bw_lo(x) < at && at < x.hi; }

/* Past 2^53 an integer is cut as a real is: the next one may be no double. */
static bool is_countable(const bw_variable *variable, double at)
{
    return variable->is_integer && -BW_LARGEST_INTEGER <= at && at < BW_LARGEST_INTEGER;
}

/* Its width, or 0 if it cannot be cut. Shaving leaves integers alone, so then they come first. */
static double need_to_cut(const proof *p, size_t v, bw_interval x)
{
    const bw_variable *variable = &p->checker->model->variables.at[v];
    if (variable->is_integer && bw_width(x) >= 1 && bw_magnitude(x) <= BW_LARGEST_INTEGER)
        return p->shaves ? INFINITY : bw_width(x);
    return !variable->value_count && is_inside(x, cut_of(x)) ? bw_min(bw_width(x), DBL_MAX) : 0;
}

/* Across the widest variable that these comparisons read; or at a bound that one of them puts on a
 * variable, where one alternative may take over from another. */
static cut choose_cut(const proof *p, const bw_interval *box, int depth)
{
    const bw_checker *c = p->checker;
    const bw_model *model = c->model;
    const size_t first = p->subject.first, past = p->subject.past;
    for (size_t i = first; i < past && past > first + 1; i++) {
        const bw_node *node = &model->graph.nodes.at[model->comparisons.at[i].expression];
        const bw_interval bound =
            bw_graph_constant(&model->graph, model->comparisons.at[i].bound)->range;
        if (node->op == BW_VARIABLE && !model->variables.at[node->arg[0]].value_count &&
            is_inside(box[node->arg[0]], bound.hi))
            return (cut){node->arg[0], bound.hi};
    }
    cut best = {p->variables, 0};
    double most = 0;
    for (size_t k = c->first_node[first]; k < c->first_node[past]; k++) {
        const bw_node *node = &model->graph.nodes.at[c->nodes.at[k]];
        const size_t v = node->arg[0];
        double need = node->op == BW_VARIABLE ? need_to_cut(p, v, box[v]) : 0;
        if (need > 0 && p->takes_turns)
            need = (double)(1 + (v + (size_t)depth) % p->variables);
        if (need > most) {
            most = need;
            best = (cut){v, cut_of(box[v])};
        }
    }
    return best;
}

/* The double that has as many doubles between it and a as between it and b. */
static double median_double(double a, double b)
{
    const double ends[2] = {fabs(a), fabs(b)};
    int64_t ranks[2];
    memcpy(ranks, ends, sizeof ranks);
    const int64_t rank = (int64_t)(((__int128)(a < 0 ? -ranks[0] : ranks[0]) +
                                    (b < 0 ? -ranks[1] : ranks[1])) /
                                   2),
                  size = llabs(rank);
    double median;
    memcpy(&median, &size, sizeof median);
    return rank < 0 ? -median : median;
}

/* Takes off one side of the box the thickest slab that it finds to hold. */
static void shave(proof *p, bw_interval *box, size_t v, bool is_upper)
{
    double proved = is_upper ? box[v].hi : bw_lo(box[v]),
           doubted = is_upper ? bw_lo(box[v]) : box[v].hi, next = nextafter(proved, doubted);
    memcpy(p->slab, box, p->variables * sizeof *box);
    while (next != proved && next != doubted) {
        p->slab[v] = is_upper ? bw_between(next, proved) : bw_between(proved, next);
        *(bw_holds_by_cases(p->checker, p->subject, p->slab) ? &proved : &doubted) = next;
        next = median_double(proved, doubted);
    }
    box[v] = is_upper ? bw_between(bw_lo(box[v]), proved) : bw_between(proved, box[v].hi);
}

/* The solver ends an inner box an ulp from where an alternative fails, and halving would take
 * too many pieces to find that place. */
static bool holds_after_shaving(proof *p, bw_interval *box)
{
    for (bool has_gained = true; has_gained && p->checker->evaluations < p->deadline;) {
        has_gained = false;
        for (size_t v = 0; v < p->variables; v++) {
            const double before = bw_capped_width(box[v]);
            if (bw_holds_by_cases(p->checker, p->subject, box))
                return true;
            if (bw_is_discrete(&p->checker->model->variables.at[v]))
                continue;
            shave(p, box, v, false);
            shave(p, box, v, true);
            has_gained |= bw_capped_width(box[v]) < 0.9 * before;
        }
    }
    return bw_holds_by_cases(p->checker, p->subject, box);
}

/* May change the box. */
static bool holds_on(proof *p, bw_interval *box, int depth)
{
    if (bw_holds_whole(p->checker, p->subject, box) || (p->shaves && holds_after_shaving(p, box)))
        return true;
    const cut across = choose_cut(p, box, depth);
    const size_t v = across.variable;
    bw_interval *half =
        v < p->variables && depth < MAX_DEPTH && p->checker->evaluations < p->deadline
            ? malloc(p->variables * sizeof *half)
            : NULL;
    if (!half)
        return false;
    memcpy(half, box, p->variables * sizeof *half);
    const double below = bw_min(floor(across.at), box[v].hi - 1);
    const bool is_integer = is_countable(&p->checker->model->variables.at[v], below);
    half[v].hi = is_integer ? below : across.at;
    box[v].neg_lo = -(half[v].hi + is_integer);
    const bool holds = holds_on(p, half, depth + 1) && holds_on(p, box, depth + 1);
    free(half);
    return holds;
}

/* The effort is in evaluations of each comparison. */
static bool attempt(proof *p, const double *row, bool shaves, uint64_t effort)
{
    bw_interval *box = p->slab + p->variables;
    for (size_t v = 0; v < p->variables; v++)
        box[v] = bw_between(row[1 + 2 * v], row[2 + 2 * v]);
    p->shaves = shaves;
    p->deadline = p->checker->evaluations + effort * (p->subject.past - p->subject.first);
    return holds_on(p, box, 0);
}

static bool holds_on_row(proof *p, bw_conjunct subject, const double *row)
{
    p->subject = subject;
    if (attempt(p, row, false, 300) || attempt(p, row, true, 30000))
        return true;
    p->takes_turns = true;
    const bool holds_in_turns = attempt(p, row, false, 3000);
    p->takes_turns = false;
    if (holds_in_turns)
        return true;
    bw_checker_set_precision(p->checker, BW_FINE_PRECISION);
    const bool holds = attempt(p, row, false, 100) || attempt(p, row, true, 1000);
    bw_checker_set_precision(p->checker, BW_CHECK_PRECISION);
    if (holds || attempt(p, row, false, 300000))
        return true;
    p->checker->halvings_of_an_ulp = HALVINGS_OF_AN_ULP;
    const bool holds_finely = attempt(p, row, false, 30000);
    p->checker->halvings_of_an_ulp = 0;
    return holds_finely;
}

bool bw_check_inner(bw_checker *checker, const double *row)
{
    const bw_model *model = checker->model;
    const size_t variables = model->variables.count;
    proof p = {checker, variables, .slab = bw_allocate(2 * variables, sizeof(bw_interval))};
    bool holds = p.slab != NULL;
    BW_EACH_OWN (c, model, BW_TRUNK)
        holds = holds && holds_on_row(&p, (bw_conjunct){0, c, c + 1}, row);
    BW_EACH_BRANCH (k, model, BW_TRUNK) {
        const bw_branch *choice = &model->branches.at[k];
        holds = holds && holds_on_row(&p, (bw_conjunct){k, choice->first, choice->past}, row);
    }
    free(p.slab);
    return holds;
}
