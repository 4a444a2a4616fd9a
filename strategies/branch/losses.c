#include "strategies/branch/losses.h"

#include <stdlib.h>

#include "strategies/branch/discrete.h"
#include "strategies/branch/split.h"

bool bw_losses_init(bw_losses *l, const bw_problem *problem)
{
    l->weights = bw_allocate(problem->shape.comparisons, sizeof(double));
    l->scores = bw_allocate(problem->shape.variables, sizeof(double));
    return l->weights && l->scores;
}

void bw_losses_free(bw_losses *l)
{
    free(l->weights);
    free(l->scores);
}

size_t bw_live_readers(const bw_problem *problem, const bw_box *box, size_t v)
{
    size_t count = 0;
    for (size_t i = problem->first_reader[v]; i < problem->first_reader[v + 1]; i++)
        count += bw_box_is_live(&problem->shape, box, problem->readers[i]);
    return count;
}

/* Adds to each variable its share of what the relaxation loses in the rows that give the bound. */
static void score_by_losses(bw_losses *l, bw_propagator *p, bw_box *box)
{
    const bw_problem *problem = p->problem;
    const bw_jacobian *last = NULL;
    double sum = 0;
    memset(l->scores, 0, problem->shape.variables * sizeof *l->scores);
    for (size_t c = 0; c < problem->shape.comparisons; c++) {
        const bw_row_place place = problem->derivatives.places[c];
        if (l->weights[c] == 0 || !place.jacobian)
            continue;
        if (place.jacobian != last)
            problem->kernel->evaluate(&p->scratch, &place.jacobian->slopes, &box, 1, p->outputs);
        last = place.jacobian;
        BW_EACH_SLOPE (entry, place.jacobian, place.row) {
            const double loss = bw_max(l->weights[c] * bw_width(bw_slope(entry, p->outputs)) *
                                           bw_width(box->x[entry->variable]),
                                       0);
            l->scores[entry->variable] += loss;
            sum += loss;
        }
    }
    for (size_t v = 0; v < problem->shape.variables; v++)
        l->scores[v] = sum > 0 && sum < INFINITY ? l->scores[v] / sum : 0;
}

static bool is_past_doubles(const bw_problem *problem, const bw_box *box)
{
    for (size_t v = 0; v < problem->stated; v++)
        if (bw_min(box->x[v].neg_lo, box->x[v].hi) < -1e300)
            return true;
    return false;
}

bool bw_choose_by_losses(bw_losses *l, bw_propagator *p, bw_box *box, const double *smears,
                         const double *point, double eps)
{
    const bw_problem *problem = p->problem;
    if (is_past_doubles(problem, box))
        return false;
    score_by_losses(l, p, box);
    double total = 1e-300, best = -1;
    for (size_t v = 0; v < problem->stated; v++)
        total += smears[v];
    int64_t fewest = INT64_MAX;
    for (uint32_t v = 0; v < problem->stated; v++) {
        const bw_discrete *d = problem->discrete_of[v];
        const int64_t values = d ? bw_values_left(&problem->shape, d, box) : INT64_MAX;
        if (!(d ? values > 1 : bw_can_split(box->x[v], eps)) || values > fewest ||
            !bw_live_readers(problem, box, v))
            continue;
        const double width = bw_width(box->x[v]);
        double score = width == INFINITY
                           ? INFINITY
                           : l->scores[v] + smears[v] / total + 1e-9 * width / (1 + width);
        if (d && !d->members)
            score += fabs(point[v] - floor(point[v] + 0.5));
        if (values < fewest || score > best) {
            best = score;
            fewest = values;
            box->split = v;
        }
    }
    return best >= 0;
}
