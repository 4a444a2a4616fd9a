/* The bound of core/relax/residuals.h. Its linear algebra only guesses the vectors a. */
#include "core/linalg/cholesky.h"
#include "core/relax/residuals.h"

/* The linearised problem, with each variable in units of its radius about the centre. */
typedef struct {
    size_t n;
    double radii[BW_MOST_FITTED];
    double gram[BW_MOST_FITTED * BW_MOST_FITTED], pull[BW_MOST_FITTED]; /* J'J and -J'r */
    double factors[BW_MOST_FITTED * BW_MOST_FITTED];
} linear_fit;

static const bw_interval *over_box(const bw_residuals *r, size_t row)
{
    return r->outputs + row * (r->columns + 1);
}
static const bw_interval *at_centre(const bw_residuals *r, size_t row)
{
    return over_box(r, r->rows + row);
}

static void linearise(const bw_residuals *r, const bw_box *box, linear_fit *f)
{
    const size_t n = f->n = r->columns;
    memset(f->gram, 0, n * n * sizeof *f->gram);
    for (size_t j = 0; j < n; j++) {
        f->radii[j] = 0.5 * bw_width(box->x[r->variables[j]]);
        f->pull[j] = 0;
    }
    for (size_t k = 0; k < r->rows; k++) {
        double row[BW_MOST_FITTED];
        for (size_t i = 0; i < n; i++) {
            row[i] = at_centre(r, k)[i].hi * f->radii[i];
            f->pull[i] -= row[i] * at_centre(r, k)[n].hi;
            for (size_t j = 0; j <= i; j++)
                f->gram[j * n + i] = f->gram[i * n + j] += row[i] * row[j];
        }
    }
}

/* The least squares, with each variable that is held at its present value. */
static void solve_for_free(linear_fit *f, const bool *is_held, const double *x, double *solution)
{
    const size_t n = f->n;
    for (size_t i = 0; i < n; i++) {
        solution[i] = is_held[i] ? x[i] : f->pull[i];
        for (size_t j = 0; j < n; j++) {
            f->factors[i * n + j] = is_held[i] || is_held[j] ? i == j : f->gram[i * n + j];
            solution[i] -= !is_held[i] && is_held[j] ? f->gram[i * n + j] * x[j] : 0;
        }
    }
    bw_cholesky_factor(f->factors, n);
    bw_cholesky_solve(f->factors, n, solution);
}

/* Frees the held variable that pulls inward most. Returns false if none does. */
static bool release_one(const linear_fit *f, const double *x, bool *is_held)
{
    size_t best = f->n;
    double most = 0;
    for (size_t i = 0; i < f->n; i++) {
        double pull = f->pull[i];
        for (size_t j = 0; j < f->n; j++)
            pull -= f->gram[i * f->n + j] * x[j];
        if (is_held[i] && -x[i] * pull > most) {
            most = -x[i] * pull;
            best = i;
        }
    }
    if (best < f->n)
        is_held[best] = false;
    return best < f->n;
}

/* Over the cube [-1, 1]^n, by an active set. */
static void solve_in_cube(linear_fit *f, double *x)
{
    bool is_held[BW_MOST_FITTED] = {false};
    memset(x, 0, f->n * sizeof *x);
    for (size_t round = 0; round < 3 * f->n; round++) {
        double goal[BW_MOST_FITTED], share = 1;
        size_t blocking = f->n;
        solve_for_free(f, is_held, x, goal);
        for (size_t i = 0; i < f->n; i++) {
            const double room =
                fabs(goal[i]) > 1 ? (copysign(1, goal[i]) - x[i]) / (goal[i] - x[i]) : 1;
            blocking = room < share ? i : blocking;
            share = bw_min(room, share);
        }
        for (size_t i = 0; i < f->n; i++)
            x[i] = bw_max(bw_min(x[i] + share * (goal[i] - x[i]), 1), -1);
        if (blocking < f->n)
            is_held[blocking] = true;
        else if (!release_one(f, x, is_held))
            return;
    }
}

/* a r(x) lies in `value` plus the sum of slope * (x - centre), and |a| is at most `norm`. */
typedef struct {
    bw_interval value, slopes[BW_MOST_FITTED];
    double norm;
} combination;

/* With a = J x + share * r. */
static combination combine(const bw_residuals *r, const linear_fit *f, const double *x,
                           double share)
{
    combination c = {.norm = 0};
    for (size_t k = 0; k < r->rows; k++) {
        double a = share * at_centre(r, k)[f->n].hi;
        for (size_t j = 0; j < f->n; j++)
            a += at_centre(r, k)[j].hi * f->radii[j] * x[j];
        a = fabs(a) < 1e100 ? a : 0;
        c.norm += a * a;
        c.value = bw_add(c.value, bw_scale(a, at_centre(r, k)[f->n]));
        for (size_t j = 0; j < f->n; j++)
            c.slopes[j] = bw_add(c.slopes[j], bw_scale(a, over_box(r, k)[j]));
    }
    c.norm = sqrt(c.norm);
    return c;
}

static bw_interval term_of(const bw_residuals *r, const combination *c, const bw_box *box, size_t j)
{
    const uint32_t v = r->variables[j];
    return bw_times(c->slopes[j], bw_sub(box->x[v], r->boxes[0]->x[v]));
}

/* Over all the variables but one, which may be none. */
static bw_interval sum_without(const bw_residuals *r, const combination *c, const bw_box *box,
                               size_t left_out)
{
    bw_interval sum = c->value;
    for (size_t j = 0; j < r->columns; j++)
        sum = j == left_out ? sum : bw_add(sum, term_of(r, c, box, j));
    return sum;
}

/* At a solution, |r|^2 is at most the box's objective less the constant. */
static bool narrow(const bw_residuals *r, const combination *c, bw_box *box)
{
    const double square = box->x[r->problem->stated].hi + r->constant.neg_lo,
                 reach = bw_times_ends(c->norm, sqrt(bw_max(square, 0)));
    for (size_t j = 0; j < r->columns && reach < INFINITY; j++) {
        const uint32_t v = r->variables[j];
        if (bw_has_zero(c->slopes[j]) || !bw_is_bounded(c->slopes[j]))
            continue;
        const bw_interval rest = bw_sub((bw_interval){reach, reach}, sum_without(r, c, box, j));
        box->x[v] = bw_meet(box->x[v], bw_add(r->boxes[0]->x[v], bw_divide(rest, c->slopes[j])));
        if (bw_is_empty(box->x[v]))
            return false;
    }
    return true;
}

static bool evaluate(bw_residuals *r, bw_box *box)
{
    bw_box *centre = r->boxes[0];
    for (size_t j = 0; j < r->columns; j++) {
        if (!(bw_magnitude(box->x[r->variables[j]]) < 1e50))
            return false;
        centre->x[r->variables[j]] = bw_point(bw_middle(box->x[r->variables[j]]));
    }
    bool is_smooth =
        !r->problem->kernel
             ->evaluate(&r->scratch, &r->tape, (bw_box *[]){box, centre}, 3, r->outputs)
             .rough;
    for (size_t i = 0; i < 2 * r->tape.outputs.count; i++)
        is_smooth &= bw_magnitude(r->outputs[i]) < 1e50;
    return is_smooth;
}

static void note_fit(bw_residuals *r, const linear_fit *f, const double *x)
{
    double most = 0;
    for (size_t j = 0; j < f->n; j++) {
        double error = 0;
        for (size_t k = 0; k < r->rows; k++)
            error += bw_width(over_box(r, k)[j]) * f->radii[j];
        r->worst = error >= most ? r->variables[j] : r->worst;
        most = bw_max(error, most);
        r->point[j] = r->boxes[0]->x[r->variables[j]].hi + f->radii[j] * x[j];
    }
    r->has_fit = true;
}

bool bw_bound_by_residuals(bw_residuals *r, bw_box *box)
{
    r->has_fit = false;
    if (!r->rows || !evaluate(r, box))
        return true;
    linear_fit f;
    double x[BW_MOST_FITTED];
    linearise(r, box, &f);
    solve_in_cube(&f, x);
    const combination least = combine(r, &f, x, 1);
    note_fit(r, &f, x);
    /* Negated, so that rounding upward lowers the bound. */
    const double length = -(bw_min(sum_without(r, &least, box, SIZE_MAX).neg_lo, 0) / least.norm);
    bw_interval *y = &box->x[r->problem->stated];
    y->neg_lo = bw_min(-length * length + r->constant.neg_lo, y->neg_lo);
    if (bw_is_empty(*y) || !narrow(r, &least, box))
        return false;
    memcpy(f.factors, f.gram, f.n * f.n * sizeof *f.gram);
    bw_cholesky_factor(f.factors, f.n);
    for (size_t j = 0; j < f.n; j++) {
        for (size_t i = 0; i < f.n; i++)
            x[i] = i == j;
        bw_cholesky_solve(f.factors, f.n, x);
        const combination row = combine(r, &f, x, 0);
        if (!narrow(r, &row, box))
            return false;
    }
    return true;
}
