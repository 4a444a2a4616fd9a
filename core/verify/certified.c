/* Proves that a box holds a solution, by Krawczyk's test: if K = c - C f(c) + (I - C J)(X - c) lies
 * strictly inside X, then X holds exactly one root, and it lies in K. With more variables than
 * equations, the spare ones are first pinned to a point of the box. Under choices, it tries the
 * alternatives that the box does not refute. */
#include <stdlib.h>
#include <string.h>

#include "core/random.h"
#include "core/verify/checker.h"

typedef struct {
    bw_checker *checker;
    size_t variables, count; /* of the equations to solve */
    uint32_t *equations, *solved;
    mpfi_t *jacobian; /* count by variables */
    bool *is_nonzero; /* variables by count */
    mpfi_t *box, *image, *centre, *residuals, *spare;
    double *matrix;  /* count by (variables + count): becomes (., C) */
    bool has_solved; /* `solved` is chosen */
    bw_interval *x;  /* the row, or the part of it that is being tried */
    bool *is_taken;  /* by branch */
    size_t reals;
    int systems_left;
    unsigned attempts; /* at each system */
} proof;

static double lo_of(const proof *p, size_t v) { return bw_lo(p->x[v]); }
static double hi_of(const proof *p, size_t v) { return p->x[v].hi; }

static bool is_discrete(const proof *p, size_t v)
{
    return bw_is_discrete(&p->checker->model->variables.at[v]);
}

static void load(proof *p, mpfi_t *box)
{
    for (size_t v = 0; v < p->variables; v++)
        mpfi_set(p->checker->box[v], box[v]);
}

static bool evaluate_jacobian(proof *p)
{
    const size_t n = p->variables, stride = n + p->count;
    load(p, p->box);
    memset(p->matrix, 0, p->count * stride * sizeof *p->matrix);
    for (size_t r = 0; r < p->count; r++) {
        if (!bw_checker_evaluate(p->checker, p->equations[r]) ||
            !bw_checker_differentiate(p->checker, p->equations[r]))
            return false;
        for (size_t v = 0; v < n; v++) {
            mpfi_set(p->jacobian[r * n + v], p->checker->gradient[v]);
            const bool is_nonzero = p->is_nonzero[v * p->count + r] =
                !mpfi_is_zero(p->checker->gradient[v]) && !is_discrete(p, v);
            p->matrix[r * stride + v] = is_nonzero ? mpfi_get_d(p->checker->gradient[v]) : 0;
        }
        p->matrix[r * stride + n + r] = 1;
    }
    return true;
}

/* Gauss-Jordan. The first time it picks the variables, by how much each moves its row; `variety`
 * tilts that choice. */
static bool invert(proof *p, unsigned variety)
{
    const size_t n = p->variables, stride = n + p->count;
    for (size_t r = 0; r < p->count; r++) {
        double *pivot_row = p->matrix + r * stride, best = 0;
        for (uint32_t v = 0; v < n && !p->has_solved; v++) {
            const double tilt = variety ? 1 + (v * 7 + variety * (v + 3)) % 5 : 1;
            const double size =
                fabs(pivot_row[v]) *
                (p->count == p->reals ? 1 : tilt * (hi_of(p, v) - lo_of(p, v) + 1e-100));
            p->solved[r] = size > best ? v : p->solved[r];
            best = bw_max(size, best);
        }
        const double pivot = pivot_row[p->solved[r]];
        if (!isfinite(pivot) || pivot == 0 || (!p->has_solved && best == 0))
            return false;
        for (size_t k = 0; k < stride; k++)
            pivot_row[k] /= pivot;
        for (size_t i = 0; i < p->count; i++) {
            double *row = p->matrix + i * stride, factor = row[p->solved[r]];
            for (size_t k = 0; i != r && factor != 0 && k < stride; k++)
                row[k] -= factor * pivot_row[k];
        }
    }
    return p->has_solved = true;
}

static void krawczyk_row(proof *p, size_t r)
{
    const size_t n = p->variables;
    const double *weights = p->matrix + r * (n + p->count) + n;
    mpfi_ptr image = p->image[p->solved[r]], entry = p->spare[0], term = p->spare[1];
    mpfi_set(image, p->centre[p->solved[r]]);
    for (size_t k = 0; k < p->count; k++) {
        mpfi_mul_d(term, p->residuals[k], weights[k]);
        mpfi_sub(image, image, term);
    }
    for (size_t column = 0; column < p->count; column++) {
        const size_t v = p->solved[column];
        mpfi_set_ui(entry, column == r);
        for (size_t k = 0; k < p->count; k++)
            if (weights[k] != 0 && p->is_nonzero[v * p->count + k]) {
                mpfi_mul_d(term, p->jacobian[k * n + v], weights[k]);
                mpfi_sub(entry, entry, term);
            }
        mpfi_sub(term, p->box[v], p->centre[v]);
        mpfi_mul(term, term, entry);
        mpfi_add(image, image, term);
    }
}

/* Fills `image` from `box`. */
static bool krawczyk(proof *p)
{
    if (!evaluate_jacobian(p) || !invert(p, 0))
        return false;
    for (size_t v = 0; v < p->variables; v++) {
        mpfi_mid(&p->spare[0]->left, p->box[v]);
        mpfi_set_fr(p->centre[v], &p->spare[0]->left);
        if (is_discrete(p, v))
            mpfi_set(p->centre[v], p->box[v]);
        mpfi_set(p->image[v], p->box[v]);
    }
    load(p, p->centre);
    for (size_t r = 0; r < p->count; r++) {
        mpfi_srcptr residual = bw_checker_evaluate(p->checker, p->equations[r]);
        if (!residual)
            return false;
        mpfi_set(p->residuals[r], residual);
    }
    bool is_bounded = true;
    for (size_t r = 0; r < p->count; r++) {
        krawczyk_row(p, r);
        is_bounded &= mpfi_bounded_p(p->image[p->solved[r]]) != 0;
    }
    return is_bounded;
}

/* Grows `box` around the images until one falls inside. If it `covers`, it never shrinks. */
static bool isolate(proof *p, bool covers)
{
    enum { MAX_INFLATIONS = 14 };
    for (int i = 0; i < MAX_INFLATIONS; i++) {
        for (size_t r = 0; r < p->count; r++) {
            mpfi_ptr x = p->box[p->solved[r]];
            const bw_interval rough = bw_reference_get(x);
            mpfi_diam_abs(&p->spare[0]->left, x);
            const double margin = (i < 4 ? 0.2 : 2) * mpfr_get_d(&p->spare[0]->left, MPFR_RNDU) +
                                  1e-30 * bw_magnitude(rough) + 1e-250;
            mpfi_interv_d(p->spare[0], -margin, margin);
            mpfi_add(x, x, p->spare[0]);
        }
        if (!krawczyk(p))
            return false;
        bool is_inside = true;
        for (size_t r = 0; r < p->count; r++)
            is_inside &= mpfi_is_strictly_inside(p->image[p->solved[r]], p->box[p->solved[r]]) > 0;
        for (size_t v = 0; v < p->variables; v++)
            covers && !is_inside ? mpfi_put(p->box[v], p->image[v])
                                 : mpfi_set(p->box[v], p->image[v]);
        if (is_inside)
            return true;
    }
    return false;
}

/* Over the checker's box, taking the first `solved` equations as true. */
static bw_truth judge_branch(proof *p, uint32_t branch, size_t solved)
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

/* Whether the enclosure of the root lies in the reported box, and meets the other comparisons. */
static bool is_solution(proof *p)
{
    for (size_t v = 0; v < p->variables; v++)
        if (mpfr_cmp_d(&p->box[v]->left, lo_of(p, v)) < 0 ||
            mpfr_cmp_d(&p->box[v]->right, hi_of(p, v)) > 0)
            return false;
    load(p, p->box);
    return judge_branch(p, BW_TRUNK, p->count) == BW_TRUE;
}

static bool sharpen(proof *p)
{
    enum { MAX_STEPS = 12 };
    for (int step = 0; !is_solution(p); step++) {
        if (step == MAX_STEPS || !krawczyk(p))
            return false;
        for (size_t v = 0; v < p->variables; v++)
            mpfi_intersect(p->box[v], p->box[v], p->image[v]);
    }
    return true;
}

static void start_from_row(proof *p)
{
    for (size_t v = 0; v < p->variables; v++)
        bw_reference_set(p->box[v], bw_between(lo_of(p, v), hi_of(p, v)));
    p->has_solved = false;
}

/* Starts at the centre, and later at other points of the box. */
static bool find_one(proof *p, unsigned attempt)
{
    enum { AT_CENTRE = 12, NEWTON_STEPS = 3 };
    start_from_row(p);
    if (!evaluate_jacobian(p) || !invert(p, attempt))
        return false;
    for (size_t v = 0; v < p->variables; v++) {
        const double share =
            attempt < AT_CENTRE ? 0.5 : fmod(attempt * sqrt(2.0 + (double)v * 1.1), 1);
        if (!is_discrete(p, v))
            mpfi_set_d(p->box[v],
                       fmin(fmax(lo_of(p, v) * (1 - share) + hi_of(p, v) * share, lo_of(p, v)),
                            hi_of(p, v)));
    }
    for (int step = 0; step < NEWTON_STEPS; step++) {
        if (!krawczyk(p))
            return false;
        for (size_t v = 0; v < p->variables; v++)
            if (!is_discrete(p, v))
                mpfi_set_d(p->box[v], mpfi_get_d(p->image[v]));
    }
    return isolate(p, false) && sharpen(p);
}

/* The sign of the one equation over the checker's box: whether it is at most, and at least, 0. */
static void signs_at(proof *p, size_t v, double end, bool *is_low, bool *is_high)
{
    mpfi_set_d(p->checker->box[v], end);
    mpfi_srcptr residual = bw_checker_evaluate(p->checker, p->equations[0]);
    *is_low = residual && mpfr_sgn(&residual->right) <= 0;
    *is_high = residual && mpfr_sgn(&residual->left) >= 0;
}

/* One equation has a root between two faces on which its signs differ, however near a face. */
static bool changes_sign(proof *p)
{
    start_from_row(p);
    if (!evaluate_jacobian(p))
        return false;
    for (size_t v = 0; v < p->variables; v++) {
        bool is_low[2], is_high[2];
        if (is_discrete(p, v))
            continue;
        load(p, p->box);
        signs_at(p, v, lo_of(p, v), &is_low[0], &is_high[0]);
        signs_at(p, v, hi_of(p, v), &is_low[1], &is_high[1]);
        if ((is_low[0] && is_high[1]) || (is_high[0] && is_low[1]))
            return is_solution(p);
    }
    return false;
}

/* An equation that holds on the whole box needs no solving. Returns how many the model has. */
static size_t list_equations(proof *p, bool drops_exact)
{
    const bw_model *model = p->checker->model;
    size_t total = p->count = 0;
    load(p, p->box);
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

static bool is_point(const proof *p)
{
    for (size_t v = 0; v < p->variables; v++)
        if (!bw_is_point(p->x[v]))
            return false;
    return true;
}

static bool prove_system(proof *p)
{
    start_from_row(p);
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
static bool prove_from(proof *p, uint32_t k)
{
    const bw_model *model = p->checker->model;
    const bw_branch *branches = model->branches.at;
    start_from_row(p);
    load(p, p->box);
    while (k < model->branches.count &&
           !(branches[k].is_choice && p->is_taken[branches[k].parent] &&
             judge_branch(p, k, 0) != BW_TRUE))
        k++;
    if (k == model->branches.count)
        return p->systems_left-- > 0 && prove_system(p);
    BW_EACH_BRANCH (a, model, k) {
        start_from_row(p);
        load(p, p->box);
        p->is_taken[a] = p->systems_left > 0 && judge_branch(p, a, 0) != BW_FALSE;
        if (p->is_taken[a] && prove_from(p, k + 1))
            return true;
        p->is_taken[a] = false;
    }
    return false;
}

static bool holds_solution(proof *p, unsigned attempts)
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
static bool holds_solution_in_a_part(proof *p, const double *row)
{
    enum { GUESSES = 300 };
    uint64_t state = 0;
    for (int guess = 0; guess < GUESSES; guess++) {
        for (size_t v = 0; v < p->variables; v++) {
            const bw_interval x = bw_between(row[1 + 2 * v], row[2 + 2 * v]),
                              round = bw_point(roundest(x)), parts[] = {round,
                                                                        round,
                                                                        x,
                                                                        x,
                                                                        bw_point(bw_lo(x)),
                                                                        bw_point(x.hi),
                                                                        bw_point(bw_middle(x))};
            p->x[v] =
                is_discrete(p, v) ? x : parts[guess ? bw_random_bits(&state) % BW_COUNT(parts) : 0];
        }
        if (holds_solution(p, 1))
            return true;
    }
    return false;
}

static bool prove(proof *p, const double *row)
{
    enum { MANY_ATTEMPTS = 60 };
    const bw_model *model = p->checker->model;
    for (size_t v = 0; v < p->variables; v++) {
        p->x[v] = bw_between(row[1 + 2 * v], row[2 + 2 * v]);
        p->reals += !is_discrete(p, v);
        if (!bw_is_bounded(p->x[v]) || (model->variables.at[v].is_integer && !bw_is_point(p->x[v])))
            return false;
    }
    p->is_taken[BW_TRUNK] = true;
    start_from_row(p);
    const bool is_plain = p->reals == p->variables && !bw_model_has_logic(model) && !model->sense;
    if (!is_plain || is_point(p) || list_equations(p, false) < p->variables)
        return holds_solution(p, MANY_ATTEMPTS) || holds_solution_in_a_part(p, row);
    /* The root must be the only one. */
    return p->count == p->variables && evaluate_jacobian(p) && invert(p, 0) && isolate(p, true) &&
           (sharpen(p) || holds_solution_in_a_part(p, row));
}

bool bw_check_certified(bw_checker *checker, const double *row)
{
    const size_t n = checker->model->variables.count,
                 comparisons = checker->model->comparisons.count;
    const size_t most = comparisons < n ? comparisons : n, intervals = most * n + 3 * n + most + 2;
    proof p = {checker,
               n,
               .equations = bw_allocate(comparisons, sizeof(uint32_t)),
               .solved = bw_allocate(most, sizeof(uint32_t)),
               .jacobian = bw_intervals_create(intervals),
               .matrix = bw_allocate(most * (n + most), sizeof(double)),
               .is_nonzero = bw_allocate(most * n, sizeof(bool)),
               .x = bw_allocate(n, sizeof(bw_interval)),
               .is_taken = bw_allocate(checker->model->branches.count, sizeof(bool))};
    bool is_proved =
        p.equations && p.solved && p.jacobian && p.matrix && p.is_nonzero && p.x && p.is_taken;
    if (is_proved) {
        p.box = p.jacobian + most * n;
        p.image = p.box + n;
        p.centre = p.image + n;
        p.residuals = p.centre + n;
        p.spare = p.residuals + most;
        is_proved = prove(&p, row);
    }
    free(p.equations);
    free(p.solved);
    free(p.x);
    free(p.is_taken);
    free(p.matrix);
    free(p.is_nonzero);
    bw_intervals_free(p.jacobian, intervals);
    return is_proved;
}
