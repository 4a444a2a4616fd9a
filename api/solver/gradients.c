#include "api/solver/gradients.h"

/* The number of columns, if it has none. */
static size_t column_of(const bw_gradients *g, uint32_t variable)
{
    size_t k = 0;
    while (k < g->columns && g->variables[k] != variable)
        k++;
    return k;
}

bool bw_add_gradient(bw_gradients *g, uint32_t comparison)
{
    const bw_problem *problem = g->propagator->problem;
    const bw_row_place place = problem->derivatives.places[comparison];
    if (g->rows == BW_MOST_RANKED)
        return false;
    g->comparisons[g->rows++] = comparison;
    BW_EACH_SLOPE (entry, place.jacobian, place.row) {
        const uint32_t v = entry->variable;
        if (problem->discrete_of[v] || bw_is_point(problem->model->variables.at[v].domain) ||
            column_of(g, v) < g->columns)
            continue;
        if (g->columns == BW_MOST_RANKED)
            return false;
        g->variables[g->columns++] = v;
    }
    return true;
}

/* Each row is scaled to slopes of about 1, so that the pivots can be compared. */
static void fill(bw_gradients *g, bw_box *box)
{
    bw_propagator *p = g->propagator;
    const bw_jacobian *evaluated = NULL;
    g->noise = 0;
    for (size_t r = 0; r < g->rows; r++) {
        const bw_row_place place = p->problem->derivatives.places[g->comparisons[r]];
        if (!r || place.jacobian != evaluated) {
            p->problem->kernel->evaluate(&p->scratch, &place.jacobian->slopes, &box, 1, p->outputs);
            g->work += place.jacobian->slopes.code.count;
        }
        evaluated = place.jacobian;
        bw_interval *row = g->matrix[r];
        memset(row, 0, (g->columns + 1) * sizeof *row);
        double largest = DBL_MIN;
        BW_EACH_SLOPE (entry, place.jacobian, place.row) {
            const size_t k = column_of(g, entry->variable);
            row[k] = bw_slope(entry, p->outputs);
            largest = k < g->columns ? bw_max(bw_magnitude(row[k]), largest) : largest;
        }
        row[g->columns] = bw_sub(p->outputs[place.row], place.jacobian->bounds[place.row]);
        for (size_t k = 0; k <= g->columns; k++)
            row[k] = bw_scale(1 / bw_min(largest, DBL_MAX), row[k]);
        g->noise = bw_max(bw_width(row[g->columns]), g->noise);
    }
}

typedef struct {
    size_t row, column;
    double size; /* its distance from zero */
} pivot;

static pivot best_pivot(const bw_gradients *g, const bool *is_row_used)
{
    pivot best = {0, 0, 0};
    for (size_t r = 0; r < g->rows; r++)
        for (size_t k = 0; !is_row_used[r] && k < g->columns; k++) {
            const bw_interval x = g->matrix[r][k];
            const double size = -bw_min(x.neg_lo, x.hi);
            if (size > best.size && bw_is_bounded(x))
                best = (pivot){r, k, size};
        }
    return best;
}

/* From all the other rows, so that no substitution is needed afterwards. */
static void eliminate(bw_gradients *g, pivot at)
{
    const bw_interval *source = g->matrix[at.row];
    for (size_t r = 0; r < g->rows; r++) {
        bw_interval *row = g->matrix[r];
        if (r == at.row || bw_magnitude(row[at.column]) == 0)
            continue;
        const bw_interval factor = bw_divide(row[at.column], source[at.column]);
        for (size_t k = 0; k <= g->columns; k++)
            row[k] = bw_sub(row[k], bw_mul(factor, source[k]));
        row[at.column] = bw_point(0);
    }
}

bool bw_has_full_rank(bw_gradients *g, bw_box *box, bw_interval *step)
{
    const size_t full = g->rows < g->columns ? g->rows : g->columns;
    bool is_row_used[BW_MOST_RANKED] = {0};
    pivot pivots[BW_MOST_RANKED];
    fill(g, box);
    g->work += full * g->rows * g->columns;
    for (size_t i = 0; i < full; i++) {
        pivots[i] = best_pivot(g, is_row_used);
        if (!(pivots[i].size > 0))
            return false;
        is_row_used[pivots[i].row] = true;
        eliminate(g, pivots[i]);
    }
    for (size_t k = 0; step && k < g->columns; k++)
        step[k] = bw_point(0);
    for (size_t i = 0; step && i < full; i++) {
        const bw_interval *row = g->matrix[pivots[i].row];
        step[pivots[i].column] = bw_divide(bw_negate(row[g->columns]), row[pivots[i].column]);
    }
    return true;
}
