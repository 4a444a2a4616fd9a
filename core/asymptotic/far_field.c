#include "core/asymptotic/far_field.h"

/* Radii are powers of two. */
enum { LEAST_EXPONENT = 4, MOST_EXPONENT = 1000 };
/* Of one direction. Cells that still fail then, most likely hold a solution at infinity. */
enum { MOST_HALVINGS = 12 };
enum { MOST_CUT_VARIABLES = 8 };

typedef struct {
    bw_expander *expander;
    const bw_box *box;
    bw_interval *directions;
    uint64_t most_work;
    double least_size; /* of a variable that is scaled */
    size_t scaled;     /* how many variables are */
    size_t pivot;      /* the variable whose size is t */
    double sign;
    int exponent; /* of the radius so far */
} survey;

static double end_of(bw_interval x, double sign) { return sign > 0 ? x.hi : x.neg_lo; }

static bw_region region_beyond(const survey *s, int exponent)
{
    const bw_interval x = s->box->x[s->pivot];
    const double last = end_of(x, s->sign),
                 first = bw_min(bw_max(ldexp(1, exponent), -end_of(x, -s->sign)), last);
    return (bw_region){s->box, bw_parameter_over(&s->expander->scalar, bw_between(first, last)),
                       s->directions, .pivot = BW_NO_NODE};
}

static bool is_refuted_beyond(const survey *s, int exponent)
{
    if (ldexp(1, exponent) > end_of(s->box->x[s->pivot], s->sign))
        return true;
    const bw_region region = region_beyond(s, exponent);
    return bw_refutes_region(s->expander, &region, s->scaled == 1 ? s->pivot : SIZE_MAX);
}

/* Of the largest radius that would still narrow the pivot. */
static int last_exponent(const survey *s)
{
    return ilogb(bw_min(end_of(s->box->x[s->pivot], s->sign), ldexp(1, MOST_EXPONENT + 4))) - 4;
}

/* Raises the radius to the least at which the cell is refuted. It is at `enough`. */
static void raise_radius(survey *s, int enough)
{
    for (int step = 1; s->exponent + step < enough; step *= 2)
        if (is_refuted_beyond(s, s->exponent + step))
            enough = s->exponent + step;
    while (enough - s->exponent > 1) {
        const int middle = (s->exponent + enough) / 2;
        *(is_refuted_beyond(s, middle) ? &enough : &s->exponent) = middle;
    }
    s->exponent = enough;
}

/* NULL if the cell is not to be cut. */
static bw_interval *widest_direction(const survey *s)
{
    bw_interval *widest = NULL;
    for (size_t v = 0; s->scaled <= MOST_CUT_VARIABLES && v < s->expander->problem->stated; v++)
        if (bw_width(s->directions[v]) > (widest ? bw_width(*widest) : ldexp(1, -MOST_HALVINGS)))
            widest = &s->directions[v];
    return s->expander->work < s->most_work ? widest : NULL;
}

typedef bool cell_test(survey *s);

/* Stops at the first half that gives `decisive`, and returns whether there was one. */
static bool has_half(survey *s, bw_interval *direction, cell_test *test, bool decisive)
{
    const bw_interval whole = *direction;
    *direction = bw_between(bw_lo(whole), bw_middle(whole));
    bool is_decided = test(s) == decisive;
    *direction = bw_between(bw_middle(whole), whole.hi);
    is_decided = is_decided || test(s) == decisive;
    *direction = whole;
    return is_decided;
}

static bool refute_cell(survey *s)
{
    if (is_refuted_beyond(s, s->exponent))
        return true;
    if (s->exponent < last_exponent(s) && is_refuted_beyond(s, last_exponent(s))) {
        raise_radius(s, last_exponent(s));
        return true;
    }
    bw_interval *direction = widest_direction(s);
    return direction && !has_half(s, direction, refute_cell, false);
}

/* A variable that only names an expression may grow far faster than the others, and then hides
 * them. Propagation bounds it afterwards. */
static bool is_scaled(const survey *s, size_t v)
{
    const bw_problem *problem = s->expander->problem;
    return v < problem->stated && bw_magnitude(s->box->x[v]) >= s->least_size &&
           problem->first_reader[v] < problem->first_reader[v + 1] &&
           !(problem->derivatives.is_auxiliary && problem->derivatives.is_auxiliary[v]);
}

/* Makes the directions those of one face of the cube; if `is_alone`, scales nothing else. Returns
 * false if the box does not reach far on that face. */
static bool enter_face(survey *s, size_t face, bool is_alone)
{
    const bw_problem *problem = s->expander->problem;
    s->pivot = face / 2;
    s->sign = face % 2 ? -1 : 1;
    if (is_alone ? end_of(s->box->x[s->pivot], s->sign) < BW_LARGE
                 : !is_scaled(s, s->pivot) ||
                       end_of(s->box->x[s->pivot], s->sign) < ldexp(1, LEAST_EXPONENT))
        return false;
    s->scaled = 1;
    for (size_t v = 0; v < problem->shape.variables; v++) {
        const bool is_free = !is_alone && v != s->pivot && is_scaled(s, v);
        s->directions[v] =
            is_free ? (bw_interval){s->box->x[v].neg_lo > 0, s->box->x[v].hi > 0} : bw_empty();
        s->scaled += is_free;
    }
    s->directions[s->pivot] = bw_point(s->sign);
    s->expander->work += problem->shape.variables / 16;
    return true;
}

bool bw_bound_far_field(bw_expander *e, bw_box *box, bw_interval *directions, uint64_t work)
{
    const bw_problem *problem = e->problem;
    survey s = {e, box, directions, .most_work = e->work + work};
    for (size_t face = 0; face < 2 * problem->stated && e->work < s.most_work; face++) {
        s.exponent = LEAST_EXPONENT;
        if (!enter_face(&s, face, true) || !refute_cell(&s))
            continue;
        bw_interval *x = &box->x[s.pivot];
        double *end = s.sign > 0 ? &x->hi : &x->neg_lo;
        *end = bw_min(*end, ldexp(1, s.exponent));
        if (bw_is_empty(*x))
            return false;
    }
    s.exponent = LEAST_EXPONENT;
    s.least_size = bw_reach_of(problem, box) >= BW_HUGE ? BW_HUGE : BW_LARGE;
    for (size_t face = 0; face < 2 * problem->stated; face++)
        if (enter_face(&s, face, false) &&
            (s.scaled == 1 || e->work >= s.most_work || !refute_cell(&s)))
            return true;
    const double radius = ldexp(1, s.exponent);
    bool is_left = true;
    for (size_t v = 0; v < problem->stated; v++)
        if (is_scaled(&s, v)) {
            box->x[v] = bw_meet(box->x[v], (bw_interval){radius, radius});
            is_left &= !bw_is_empty(box->x[v]);
        }
    return is_left;
}

bool bw_falls_in_region(bw_expander *e, const bw_region *region)
{
    const bw_model *model = e->problem->model;
    const size_t last = model->comparisons.count - 1;
    const bw_node *difference = &model->graph.nodes.at[model->comparisons.at[last].expression];
    if (difference->op != BW_SUB || region->t.t.hi < INFINITY)
        return false;
    bw_expand_comparison(e, region, last);
    const bw_series_term cost =
        bw_series_collapse(&region->t, &e->values[difference->arg[0]].series);
    const bw_growth slowest = {bw_point(bw_lo(cost.growth.rate)),
                               bw_point(bw_lo(cost.growth.power)),
                               bw_point(bw_lo(cost.growth.log_power))};
    return cost.coefficient.hi < 0 && bw_compare_growth(&slowest, &(bw_growth){0}) > 0;
}

static bool falls_in_cell(survey *s)
{
    const bw_region region = region_beyond(s, MOST_EXPONENT);
    if (bw_refutes_region(s->expander, &region, SIZE_MAX))
        return false;
    if (bw_falls_in_region(s->expander, &region))
        return true;
    bw_interval *direction = widest_direction(s);
    return direction && has_half(s, direction, falls_in_cell, true);
}

bool bw_falls_in_far_field(bw_expander *e, const bw_box *box, bw_interval *directions,
                           uint64_t work)
{
    const size_t faces = 2 * e->problem->stated;
    survey s = {e, box, directions, .least_size = BW_HUGE};
    for (int is_alone = 1; is_alone >= 0; is_alone--)
        for (size_t face = 0; face < faces; face++) {
            s.most_work = e->work + work / faces;
            if (enter_face(&s, face, is_alone) && end_of(box->x[s.pivot], s.sign) == INFINITY &&
                falls_in_cell(&s))
                return true;
        }
    return false;
}
