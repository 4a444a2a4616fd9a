/* Proves that a box holds a solution. With more variables than equations, the spare ones are first
 * pinned to a point of the box. Under choices, it tries the alternatives that the box does not
 * refute. */
#include <stdlib.h>
#include <string.h>

#include "core/base/random.h"
#include "core/model/point.h"
#include "core/verify/sparse.h"

/* Over the checker's box, taking the first `solved` equations as true. */
static bw_truth judge_branch(bw_root_proof *p, uint32_t branch, size_t solved)
{
    const bw_model *model = p->checker->model;
    const bool is_choice = model->branches.at[branch].is_choice;
    bw_truth all = is_choice ? BW_FALSE : BW_TRUE;
    size_t r = 0;
    BW_EACH_OWN (c, model, branch) {
        while (r < solved && p->equations[r] < c)
            r++;
        const bw_truth own =
            r < solved && p->equations[r] == c ? BW_TRUE : bw_checker_judge(p->checker, c, p->x);
        all = own < all ? own : all;
    }
    BW_EACH_BRANCH (child, model, branch) {
        const bw_truth own = judge_branch(p, child, solved);
        all = (own > all) == is_choice ? own : all;
    }
    return all;
}

/* Presolve is exact, so this can fail only by a fault of its own. An equation that it dropped
 * cannot be proved by intervals, but a wrong one would miss so tight an enclosure. */
static bool meets_model_as_written(const bw_root_proof *p)
{
    bw_root_proof written = {p->checker->as_written, p->variables, .x = p->x};
    if (!written.checker)
        return true;
    bw_proof_load(&written, p->box);
    return judge_branch(&written, BW_TRUNK, 0) != BW_FALSE;
}

/* Whether the enclosure of the root lies in the reported box, and meets the other comparisons. */
static bool is_solution(bw_root_proof *p)
{
    for (size_t v = 0; v < p->variables; v++)
        if (mpfr_cmp_d(&p->box[v]->left, bw_lo(p->x[v])) < 0 ||
            mpfr_cmp_d(&p->box[v]->right, p->x[v].hi) > 0)
            return false;
    bw_proof_load(p, p->box);
    return judge_branch(p, BW_TRUNK, p->count) == BW_TRUE && meets_model_as_written(p);
}

static bool sharpen(bw_root_proof *p)
{
    enum { MAX_STEPS = 12 };
    for (int step = 0; !is_solution(p); step++) {
        if (step == MAX_STEPS || !bw_proof_step(p))
            return false;
        for (size_t v = 0; v < p->variables; v++)
            mpfi_intersect(p->box[v], p->box[v], p->image[v]);
    }
    return true;
}

/* Starts at the centre, and later at other points of the box. */
static bool find_one(bw_root_proof *p, unsigned attempt)
{
    enum { AT_CENTRE = 12, NEWTON_STEPS = 3 };
    bw_proof_start(p);
    if (!bw_proof_differentiate(p) || !bw_proof_invert(p, attempt))
        return false;
    for (size_t v = 0; v < p->variables; v++) {
        const double share =
            attempt < AT_CENTRE ? 0.5 : fmod(attempt * sqrt(2.0 + (double)v * 1.1), 1);
        if (!bw_proof_is_given(p, v))
            mpfi_set_d(p->box[v],
                       fmin(fmax(bw_lo(p->x[v]) * (1 - share) + p->x[v].hi * share, bw_lo(p->x[v])),
                            p->x[v].hi));
    }
    if (p->sparse && !bw_sparse_proof_approach(p))
        return false;
    for (int step = 0; step < NEWTON_STEPS && !p->sparse; step++) {
        if (!bw_proof_step(p))
            return false;
        for (size_t v = 0; v < p->variables; v++)
            if (!bw_proof_is_given(p, v))
                mpfi_set_d(p->box[v], mpfi_get_d(p->image[v]));
    }
    return bw_proof_isolate(p, false) && sharpen(p);
}

/* The sign of the one equation over the checker's box: whether it is at most, and at least, 0. */
static void signs_at(bw_root_proof *p, size_t v, double end, bool *is_low, bool *is_high)
{
    mpfi_set_d(p->checker->box[v], end);
    mpfi_srcptr residual = bw_checker_evaluate(p->checker, p->equations[0]);
    *is_low = residual && mpfr_sgn(&residual->right) <= 0;
    *is_high = residual && mpfr_sgn(&residual->left) >= 0;
}

/* One equation has a root between two faces on which its signs differ, however near a face. */
static bool changes_sign(bw_root_proof *p)
{
    bw_proof_start(p);
    if (!bw_proof_differentiate(p))
        return false;
    for (size_t v = 0; v < p->variables; v++) {
        bool is_low[2], is_high[2];
        if (bw_proof_is_given(p, v))
            continue;
        bw_proof_load(p, p->box);
        signs_at(p, v, bw_lo(p->x[v]), &is_low[0], &is_high[0]);
        signs_at(p, v, p->x[v].hi, &is_low[1], &is_high[1]);
        if ((is_low[0] && is_high[1]) || (is_high[0] && is_low[1]))
            return is_solution(p);
    }
    return false;
}

/* An equation that holds on the whole box needs no solving. Returns how many the model has. */
static size_t list_equations(bw_root_proof *p, bool drops_exact)
{
    const bw_model *model = p->checker->model;
    size_t total = p->count = 0;
    bw_proof_load(p, p->box);
    for (uint32_t c = 0; c < model->comparisons.count; c++) {
        const bw_comparison *comparison = &model->comparisons.at[c];
        if (comparison->relation != BW_EQUAL || !p->is_taken[comparison->guard] ||
            bw_graph_constant(&model->graph, comparison->expression))
            continue;
        if (!drops_exact || bw_checker_judge(p->checker, c, p->x) != BW_TRUE)
            p->equations[p->count++] = c;
        total++;
    }
    return total;
}

static bool is_point(const bw_root_proof *p)
{
    for (size_t v = 0; v < p->variables; v++)
        if (!bw_is_point(p->x[v]))
            return false;
    return true;
}

static bool prove_system(bw_root_proof *p)
{
    bw_proof_start(p);
    list_equations(p, true);
    if (p->count == 0 && is_solution(p))
        return true;
    for (unsigned attempt = 0; attempt < p->attempts && p->count <= p->reals && !is_point(p);
         attempt++)
        if (find_one(p, attempt))
            return true;
    return p->count == 1 && p->reals && changes_sign(p);
}

/* Decides the choices from this branch on, in every way that the box allows. */
static bool prove_from(bw_root_proof *p, uint32_t k)
{
    const bw_model *model = p->checker->model;
    const bw_branch *branches = model->branches.at;
    bw_proof_start(p);
    bw_proof_load(p, p->box);
    while (k < model->branches.count &&
           !(branches[k].is_choice && p->is_taken[branches[k].parent] &&
             judge_branch(p, k, 0) != BW_TRUE))
        k++;
    if (k == model->branches.count)
        return p->systems_left-- > 0 && prove_system(p);
    BW_EACH_BRANCH (a, model, k) {
        bw_proof_start(p);
        bw_proof_load(p, p->box);
        p->is_taken[a] = p->systems_left > 0 && judge_branch(p, a, 0) != BW_FALSE;
        if (p->is_taken[a] && prove_from(p, k + 1))
            return true;
        p->is_taken[a] = false;
    }
    return false;
}

static bool holds_solution(bw_root_proof *p, unsigned attempts)
{
    enum { MAX_SYSTEMS = 64 };
    p->systems_left = MAX_SYSTEMS;
    p->attempts = attempts;
    memset(p->is_taken + 1, false, p->checker->model->branches.count - 1);
    return prove_from(p, BW_TRUNK);
}

/* The number of the interval that has the fewest binary digits. */
static double roundest(bw_interval x)
{
    if (bw_has_zero(x))
        return 0;
    const double far = bw_magnitude(x), near = -bw_min(x.neg_lo, x.hi);
    double unit = ldexp(1, ilogb(far));
    while (floor(far / unit) * unit < near)
        unit /= 2;
    return copysign(floor(far / unit) * unit, x.hi);
}

/* Krawczyk's test needs room around a root. There is none if the root lies on a face, or just
 * meets an inequality; but then some of its coordinates are exact, and are likely the roundest
 * number or an end. The first guess fixes every variable, and the later ones some. */
static bool holds_solution_in_a_part(bw_root_proof *p, const double *row)
{
    const int guesses = p->checker->precision == BW_CHECK_PRECISION && !p->sparse ? 300 : 1;
    uint64_t state = 0;
    for (int guess = 0; guess < guesses; guess++) {
        for (size_t v = 0; v < p->variables; v++) {
            const bw_interval x = bw_between(row[1 + 2 * v], row[2 + 2 * v]);
            const double points[] = {roundest(x), roundest(x), bw_lo(x), x.hi, bw_middle(x)};
            const size_t k = guess ? bw_random_bits(&state) % (BW_COUNT(points) + 2) : 0;
            p->x[v] = k < BW_COUNT(points) && !bw_proof_is_given(p, v) ? bw_point(points[k]) : x;
        }
        if (holds_solution(p, 1))
            return true;
    }
    return false;
}

/* Widens `hull` to hold each part of p->x that these many halvings do not refute. */
static void enclose_solutions(bw_root_proof *p, bw_interval *hull, size_t halvings)
{
    bw_proof_start(p);
    bw_proof_load(p, p->box);
    if (judge_branch(p, BW_TRUNK, 0) == BW_FALSE)
        return;
    if (!halvings) {
        for (size_t v = 0; v < p->variables; v++)
            hull[v] = bw_hull(hull[v], p->x[v]);
        return;
    }
    bw_interval *x = &p->x[halvings % p->variables];
    const bw_interval whole = *x;
    *x = bw_between(bw_lo(whole), bw_middle(whole));
    enclose_solutions(p, hull, halvings - 1);
    *x = bw_between(bw_middle(whole), whole.hi);
    enclose_solutions(p, hull, halvings - 1);
    *x = whole;
}

/* Krawczyk's test can fail on a wide box, and pass on the part of it that holds its solutions. */
static bool narrow(bw_root_proof *p)
{
    enum { HALVINGS = 10 };
    bw_interval *hull = malloc(p->variables * sizeof *hull);
    if (!hull)
        return false;
    for (size_t v = 0; v < p->variables; v++)
        hull[v] = bw_between(INFINITY, -INFINITY);
    enclose_solutions(p, hull, HALVINGS);
    const bool has_gained =
        !bw_is_empty(hull[0]) && memcmp(hull, p->x, p->variables * sizeof *hull) != 0;
    if (has_gained)
        memcpy(p->x, hull, p->variables * sizeof *hull);
    free(hull);
    return has_gained;
}

static bool holds_at_most_one_root(bw_root_proof *p)
{
    enum { MOST_NARROWINGS = 4 };
    for (int narrowings = 0;; narrowings++) {
        bw_proof_start(p);
        if (bw_proof_differentiate(p) && bw_proof_invert(p, 0) && bw_proof_isolate(p, true))
            return true;
        if (narrowings == MOST_NARROWINGS || p->checker->precision > BW_CHECK_PRECISION ||
            !narrow(p))
            return false;
    }
}

/* With more equations than variables, any as many as there are variables may show it. */
static bool some_hold_at_most_one_root(bw_root_proof *p)
{
    enum { TRIES = 40 };
    const size_t all = p->count;
    uint64_t state = 0;
    bool is_proved = false;
    p->count = p->reals;
    for (int round = 0; round < TRIES && !is_proved; round++) {
        for (size_t i = 0; i < p->reals; i++) {
            const size_t k = i + bw_random_bits(&state) % (all - i);
            const uint32_t drawn = p->equations[k];
            p->equations[k] = p->equations[i];
            p->equations[i] = drawn;
        }
        bw_proof_start(p);
        is_proved = bw_proof_differentiate(p) && bw_proof_invert(p, 0) && bw_proof_isolate(p, true);
    }
    return is_proved;
}

static bool holds_rational_solution(bw_root_proof *p, const double *row)
{
    for (size_t v = 0; v < p->variables; v++)
        p->x[v] = bw_between(row[1 + 2 * v], row[2 + 2 * v]);
    const bw_checker *written = p->checker->as_written ? p->checker->as_written : p->checker;
    return bw_judge_simplest_point(written->model, p->x, NULL, 0) == BW_TRUE;
}

static bool prove(bw_root_proof *p, const double *row)
{
    enum { MANY_ATTEMPTS = 60, SPARSE_ATTEMPTS = 6 };
    const bw_model *model = p->checker->model;
    bool is_plain = !bw_model_has_logic(model) && !model->sense;
    for (size_t v = 0; v < p->variables; v++) {
        is_plain &= !bw_is_discrete(&model->variables.at[v]);
        p->x[v] = bw_between(row[1 + 2 * v], row[2 + 2 * v]);
        if (!bw_is_bounded(p->x[v]) || (model->variables.at[v].is_integer && !bw_is_point(p->x[v])))
            return false;
    }
    p->is_taken[BW_TRUNK] = true;
    bw_proof_start(p);
    if (!is_plain || is_point(p) || list_equations(p, false) < p->reals)
        return holds_solution(p, p->sparse ? SPARSE_ATTEMPTS : MANY_ATTEMPTS) ||
               holds_rational_solution(p, row) || holds_solution_in_a_part(p, row);
    const bool is_square = p->count == p->reals;
    return (is_square ? holds_at_most_one_root(p) : some_hold_at_most_one_root(p)) &&
           ((is_square && sharpen(p)) || holds_rational_solution(p, row) ||
            holds_solution_in_a_part(p, row));
}

static bool prove_at_present_precision(bw_checker *checker, const double *row, bool is_sparse)
{
    bw_root_proof p;
    const bool is_proved = bw_proof_init(&p, checker, is_sparse) && prove(&p, row);
    bw_proof_free(&p);
    return is_proved;
}

/* The dense proof is sharper and tries harder, so it has the last word where it can be afforded.
 * And a root may lie nearer to a face than the usual precision can tell. */
bool bw_check_certified(bw_checker *checker, const double *row)
{
    /* Beyond the last two, a false label would take too long to give up on. */
    enum { FEW_EQUATIONS = 20, MOST_DENSE_ENTRIES = 1 << 18, MOST_FINE_VARIABLES = 20 };
    const size_t equations = bw_model_equation_count(checker->model),
                 variables = checker->model->variables.count;
    const bool may_be_dense = variables * equations <= MOST_DENSE_ENTRIES;
    if (((equations > FEW_EQUATIONS || !may_be_dense) &&
         prove_at_present_precision(checker, row, true)) ||
        (may_be_dense && prove_at_present_precision(checker, row, false)))
        return true;
    if (variables > MOST_FINE_VARIABLES)
        return false;
    bw_checker_set_precision(checker, BW_FINE_PRECISION);
    const bool is_proved = prove_at_present_precision(checker, row, false);
    bw_checker_set_precision(checker, BW_CHECK_PRECISION);
    return is_proved;
}

bool bw_check_regular_root(bw_checker *checker, const bw_interval *x)
{
    bw_root_proof p;
    bool is_proved = bw_proof_init(&p, checker, false);
    if (is_proved) {
        memcpy(p.x, x, p.variables * sizeof *x);
        p.is_taken[BW_TRUNK] = true;
        bw_proof_start(&p);
        is_proved = list_equations(&p, false) == p.reals && bw_proof_differentiate(&p) &&
                    bw_proof_invert(&p, 0) && bw_proof_isolate(&p, true) && sharpen(&p);
    }
    bw_proof_free(&p);
    return is_proved;
}
