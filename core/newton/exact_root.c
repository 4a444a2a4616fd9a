#include "core/newton/exact_root.h"

#include "core/model/point.h"
#include "core/newton/prove.h"

/* Writes the middles of an equation's slopes over the box, and returns the largest in size. */
static double write_row(bw_newton *n, bw_propagator *p, bw_box *box, size_t c, double *row)
{
    const bw_row_place place = n->problem->derivatives.places[c];
    double size = 0;
    memset(row, 0, n->left * sizeof *row);
    if (!place.jacobian ||
        n->problem->kernel->evaluate(&p->scratch, &place.jacobian->slopes, &box, 1, p->outputs)
            .rough)
        return 0;
    BW_EACH_SLOPE (entry, place.jacobian, place.row) {
        const bw_interval slope = bw_slope(entry, p->outputs);
        if (!n->is_given[entry->variable] && !bw_has_zero(slope) && bw_is_bounded(slope))
            row[entry->variable] = bw_middle(slope);
        size = bw_max(fabs(row[entry->variable]), size);
    }
    return size;
}

/* Picks independent equations that bind in the box, by Gaussian elimination in floating point.
 * Returns whether there is one for each variable that is not given. */
static bool pick_independent(bw_newton *n, bw_propagator *p, bw_box *box)
{
    const size_t variables = n->problem->shape.variables;
    size_t unknowns = 0, rows = 0;
    for (size_t v = 0; v < variables; v++)
        unknowns += !n->is_given[v];
    const bw_binding *binding = bw_enter_binding(p, &box, 1);
    for (const uint32_t *c = binding->live.at; c < bw_past_live(binding) && rows < n->most_rows;
         c++) {
        if (!binding->binds[*c] || !n->problem->conditions[*c].is_equation)
            continue;
        double *row = n->matrix + rows * n->stride;
        const double size = write_row(n, p, box, *c, row);
        for (size_t r = 0; r < rows; r++) {
            const double *above = n->matrix + r * n->stride;
            n->problem->dense->add_scaled(row, -row[n->solved[r]] / above[n->solved[r]], above,
                                          n->left);
            row[n->solved[r]] = 0;
        }
        uint32_t pivot = 0;
        for (uint32_t v = 1; v < variables; v++)
            pivot = fabs(row[v]) > fabs(row[pivot]) ? v : pivot;
        if (fabs(row[pivot]) > 1e-7 * size) {
            n->solved[rows] = pivot;
            n->picked.comparisons[rows++] = *c;
        }
    }
    bw_leave_frame(p);
    n->picked.rows = rows;
    return rows && rows == unknowns;
}

static bool lies_in(const bw_shape *shape, const bw_box *box, const bw_box *outer)
{
    for (size_t v = 0; v < shape->variables; v++)
        if (!bw_is_subset(box->x[v], outer->x[v]))
            return false;
    return true;
}

/* Pins the variables whose enclosure holds a bound of their domain, or 0. */
static bool pin_to_edges(bw_newton *n, bw_box *root)
{
    bool has_pinned = false;
    for (size_t v = 0; v < n->problem->shape.variables; v++) {
        const bw_interval domain = n->problem->model->variables.at[v].domain;
        const double edges[] = {bw_lo(domain), domain.hi, 0};
        for (size_t i = 0; i < BW_COUNT(edges) && !n->is_given[v]; i++)
            if (bw_is_subset(bw_point(edges[i]), root->x[v])) {
                root->x[v] = bw_point(edges[i]);
                has_pinned = n->is_given[v] = true;
            }
    }
    return has_pinned;
}

/* A solution on the face that lies where the picked equations have one root, is that root. With no
 * choices, those equations bind everywhere. */
static bool prove_on_face(bw_newton *n, bw_propagator *p, const bw_box *box, bw_box *root)
{
    const bw_problem *problem = n->problem;
    bw_box *unique_in = n->work[3], *face = n->work[1];
    bw_box_copy(&problem->shape, unique_in, n->work[0]);
    bw_box_copy(&problem->shape, face, root);
    bool is_proved = !problem->choice_depth && pin_to_edges(n, face) &&
                     pick_independent(n, p, face) && bw_isolate_root(n, p, face, root);
    for (size_t v = 0; v < problem->shape.variables; v++) {
        root->x[v] = n->is_given[v] ? root->x[v] : bw_inflated(root->x[v], 0, 0);
        is_proved &= bw_is_subset(root->x[v], problem->model->variables.at[v].domain) &&
                     !bw_is_empty(bw_meet(root->x[v], box->x[v]));
        n->is_given[v] = problem->discrete_of[v] || problem->model->variables.at[v].is_fixed;
    }
    return is_proved && lies_in(&problem->shape, root, unique_in) &&
           bw_judge_root(n, p, root, &(bool){false}) == BW_TRUE;
}

bw_stage bw_prove_exact_root(bw_newton *n, bw_propagator *p, bw_box *box)
{
    const bw_problem *problem = n->problem;
    if (!n->is_available || n->is_sparse || !bw_all_fixed(problem, box))
        return BW_STAGE_FRESH;
    bw_box *root = n->work[2];
    if (!pick_independent(n, p, box) || !bw_isolate_root(n, p, box, root))
        return BW_STAGE_FRESH;
    /* Every solution in the box meets the picked equations, so it can only be their root. */
    const bw_truth truth =
        bw_judge_simplest_point(problem->model, root->x, n->picked.comparisons, n->picked.rows);
    if (truth == BW_FALSE || (truth == BW_TRUE && !lies_in(&problem->shape, root, box)))
        return BW_STAGE_EMPTY;
    if (truth == BW_UNKNOWN && !prove_on_face(n, p, box, root))
        return BW_STAGE_FRESH;
    bw_box_copy(&problem->shape, box, root);
    box->state.role = BW_ROLE_ROOT;
    return BW_STAGE_CERTIFIED;
}
