#include "core/verify/certificate.h"

#include <stdlib.h>
#include <string.h>

#include "core/model/gradient.h"

bool bw_holds_a_value(const bw_model *body, size_t v, bw_interval x)
{
    const bw_variable *variable = &body->variables.at[v];
    const bw_interval inner = variable->inner_domain;
    for (uint32_t i = 0; i < variable->value_count; i++)
        if (bw_is_subset(
                bw_graph_constant(&body->graph, body->values.at[variable->first_value + i])->range,
                x))
            return true;
    if (variable->value_count || !bw_is_bounded(x) ||
        (variable->is_integer && !(bw_is_point(x) && x.hi == floor(x.hi))))
        return false;
    return (bw_lo(inner) <= inner.hi && bw_lo(x) <= inner.hi && bw_lo(inner) <= x.hi) ||
           (!variable->is_integer && bw_is_subset(variable->domain, x));
}

void bw_certificate_checker_free(bw_certificate_checker *c)
{
    if (c->of_slopes.model)
        bw_checker_free(&c->of_slopes);
    bw_model_destroy(c->slopes);
    free(c->first_slope.at);
    free(c->slope_variables.at);
    *c = (bw_certificate_checker){.body = c->body};
}

static bool make_slopes(bw_certificate_checker *c)
{
    const bw_model *body = c->body->model;
    bool *is_kept = bw_allocate(body->parts.count, sizeof *is_kept);
    bw_walk walk = {0};
    bw_partials partials = {0};
    bool ok = is_kept && (c->slopes = bw_model_copy(body, is_kept)) && BW_PUSH(c->first_slope, 0);
    for (size_t i = 0; ok && i < body->comparisons.count; i++) {
        partials.count = 0;
        ok = bw_gradient(&c->slopes->graph, &walk, body->comparisons.at[i].expression, &partials);
        for (const bw_partial *p = partials.at; ok && p < BW_PAST(partials); p++)
            ok =
                BW_PUSH(c->slope_variables, p->variable) &&
                bw_model_append_comparison(c->slopes, (bw_comparison){.expression = p->derivative});
        ok = ok && BW_PUSH(c->first_slope, (uint32_t)c->slope_variables.count);
    }
    free(is_kept);
    free(partials.at);
    bw_walk_free(&walk);
    if (ok && bw_checker_init(&c->of_slopes, c->slopes))
        return true;
    bw_certificate_checker_free(c);
    return false;
}

typedef struct {
    bw_certificate_checker *checker;
    bw_checker *body;
    const bw_certificate *certificate;
    bw_interval *hull;
    size_t free, variables, columns;
    mpfi_t *extents; /* by column: the range of w */
    mpfi_t *offsets; /* by variable: the range of D w */
    mpfi_t *row;     /* by column */
    mpfi_t *form;    /* by pair of columns */
    mpfi_ptr sum, term, crude;
} check;

static double direction(const check *k, size_t v, size_t column)
{
    if (v < k->free)
        return v == column ? k->certificate->radii[v] : 0;
    return k->certificate->directions[(v - k->free) * k->columns + column];
}

static void add_product(const check *k, mpfi_ptr sum, mpfi_srcptr x, double factor)
{
    if (factor == 0 || mpfi_is_zero(x))
        return;
    mpfi_mul_d(k->term, x, factor);
    mpfi_add(sum, sum, k->term);
}

/* The image must cover the box of the free variables, and keep the others in their domains. */
static bool find_hull(const check *k)
{
    const bw_model *model = k->body->model;
    const bw_interval *centre = k->certificate->centre;
    for (size_t a = 0; a < k->columns; a++) {
        const double radius = a < k->free ? 1 : k->certificate->radii[a];
        if (!(radius >= 0 && radius < INFINITY))
            return false;
        bw_reference_set(k->extents[a], (bw_interval){radius, radius});
    }
    for (size_t v = 0; v < k->variables; v++) {
        mpfi_set_ui(k->offsets[v], 0);
        for (size_t a = 0; a < k->columns; a++)
            add_product(k, k->offsets[v], k->extents[a], direction(k, v, a));
        bw_reference_set(k->sum, centre[v]);
        mpfi_add(k->sum, k->sum, k->offsets[v]);
        if (!mpfi_bounded_p(k->sum))
            return false;
        if (v >= k->free)
            k->hull[v] = bw_reference_get(k->sum);
        const bool is_fine =
            v < k->free ? bw_is_point(centre[v]) && bw_is_subset(centre[v], k->hull[v]) &&
                              mpfr_cmp_d(&k->sum->left, bw_lo(k->hull[v])) <= 0 &&
                              mpfr_cmp_d(&k->sum->right, k->hull[v].hi) >= 0
            : mpfi_is_zero(k->offsets[v])
                ? bw_holds_a_value(model, v, centre[v])
                : !bw_is_discrete(&model->variables.at[v]) &&
                      bw_is_subset(k->hull[v], model->variables.at[v].inner_domain);
        if (!is_fine)
            return false;
    }
    return true;
}

static mpfi_srcptr evaluate(bw_checker *c, size_t comparison, const bw_interval *box)
{
    for (size_t k = c->first_node[comparison]; k < c->first_node[comparison + 1]; k++) {
        const bw_node *node = &c->model->graph.nodes.at[c->nodes.at[k]];
        if (node->op == BW_VARIABLE)
            bw_reference_set(c->box[node->arg[0]], box[node->arg[0]]);
    }
    return bw_checker_evaluate(c, comparison);
}

/* Sets `row` to the slopes of the comparison over the box, times D. */
static bool find_row(const check *k, bw_checker *c, size_t comparison, const bw_interval *box)
{
    if (!evaluate(c, comparison, box) || !bw_checker_differentiate(c, comparison))
        return false;
    for (size_t a = 0; a < k->columns; a++)
        mpfi_set_ui(k->row[a], 0);
    for (size_t v = 0; v < k->variables; v++)
        for (size_t a = 0; !mpfi_is_zero(c->gradient[v]) && a < k->columns; a++)
            add_product(k, k->row[a], c->gradient[v], direction(k, v, a));
    return true;
}

/* Sets `sum` to the value at the centre plus (f' D) w, less the entry of w in the given column. */
static bool find_linear_part(const check *k, size_t comparison, size_t column,
                             const bw_interval *box)
{
    mpfi_srcptr value = evaluate(k->body, comparison, k->certificate->centre);
    if (!value)
        return false;
    mpfi_set(k->sum, value);
    if (!find_row(k, k->body, comparison, box))
        return false;
    for (size_t a = 0; a < k->columns; a++) {
        mpfi_sub_ui(k->term, k->row[a], a == column);
        mpfi_mul(k->term, k->term, k->extents[a]);
        mpfi_add(k->sum, k->sum, k->term);
    }
    return !mpfi_nan_p(k->sum);
}

/* Adds h x y / 2, where x and y are one number if their ranges are one object. */
static void add_quadratic(const check *k, mpfi_ptr sum, mpfi_srcptr h, mpfi_srcptr x, mpfi_srcptr y)
{
    if (mpfi_is_zero(h))
        return;
    x == y ? mpfi_sqr(k->term, x) : mpfi_mul(k->term, x, y);
    mpfi_mul(k->term, k->term, h);
    mpfi_div_2ui(k->term, k->term, 1);
    mpfi_add(sum, sum, k->term);
}

/* Adds the remainder of second order to `sum`: entry by entry of H, or else through D' H D. */
static bool add_remainder(const check *k, size_t comparison, bool along_map)
{
    bw_certificate_checker *c = k->checker;
    if (!evaluate(k->body, comparison, k->hull) ||
        !bw_checker_is_continuous(k->body, k->body->model->comparisons.at[comparison].expression))
        return false;
    for (size_t i = 0; along_map && i < k->columns * k->columns; i++)
        mpfi_set_ui(k->form[i], 0);
    for (size_t i = c->first_slope.at[comparison]; i < c->first_slope.at[comparison + 1]; i++) {
        const size_t v = c->slope_variables.at[i];
        if (along_map ? !find_row(k, &c->of_slopes, i, k->hull)
                      : !evaluate(&c->of_slopes, i, k->hull) ||
                            !bw_checker_differentiate(&c->of_slopes, i))
            return false;
        for (size_t w = 0; !along_map && w < k->variables; w++)
            add_quadratic(k, k->sum, c->of_slopes.gradient[w], k->offsets[v], k->offsets[w]);
        for (size_t a = 0; along_map && a < k->columns; a++)
            for (size_t b = 0; b <= a; b++)
                add_product(k, k->form[a * k->columns + b], k->row[b], direction(k, v, a));
    }
    for (size_t a = 0; along_map && a < k->columns; a++)
        for (size_t b = 0; b <= a; b++) { /* the form is symmetric */
            mpfi_mul_ui(k->form[a * k->columns + b], k->form[a * k->columns + b], 1 + (a != b));
            add_quadratic(k, k->sum, k->form[a * k->columns + b], k->extents[a], k->extents[b]);
        }
    return !mpfi_nan_p(k->sum);
}

static bool is_within(const check *k, size_t comparison, size_t column)
{
    return column < k->columns ? mpfi_is_inside(k->sum, k->extents[column])
                               : bw_checker_holds(k->body, comparison, k->sum);
}

/* For the equation of this column, whether F - z is within its radius; for a column past the last,
 * whether the comparison holds on the image. The cheaper enclosures go first. */
static bool holds_along_map(const check *k, size_t comparison, size_t column)
{
    if (find_linear_part(k, comparison, column, k->hull) && is_within(k, comparison, column))
        return true;
    if (!find_linear_part(k, comparison, column, k->certificate->centre) ||
        !is_within(k, comparison, column))
        return false;
    mpfi_set(k->crude, k->sum);
    if (k->form && add_remainder(k, comparison, true) && is_within(k, comparison, column))
        return true;
    mpfi_set(k->sum, k->crude);
    return add_remainder(k, comparison, false) && is_within(k, comparison, column);
}

static bool holds_at_root(const check *k, size_t comparison)
{
    const bw_indices *equations = &k->certificate->equations;
    for (size_t i = 0; i < equations->count; i++)
        if (equations->at[i] == comparison)
            return true;
    for (size_t v = 0; v < k->variables; v++)
        bw_reference_set(k->body->box[v], k->hull[v]);
    const bw_truth truth = bw_checker_judge(k->body, comparison, k->hull);
    return truth == BW_TRUE || (truth == BW_UNKNOWN && holds_along_map(k, comparison, k->columns));
}

static bool branch_holds(const check *k, uint32_t branch)
{
    const bw_model *model = k->body->model;
    const bool is_choice = model->branches.at[branch].is_choice;
    BW_EACH_OWN (c, model, branch)
        if (!holds_at_root(k, c))
            return false;
    BW_EACH_BRANCH (child, model, branch)
        if (branch_holds(k, child) == is_choice)
            return is_choice;
    return !is_choice;
}

bool bw_check_certificate(bw_certificate_checker *c, const bw_certificate *certificate,
                          bw_interval *box, size_t free)
{
    enum { MOST_CURVED_COLUMNS = 32 };
    const bw_model *model = c->body->model;
    const size_t variables = model->variables.count, columns = free + certificate->equations.count,
                 pairs = columns <= MOST_CURVED_COLUMNS ? columns * columns : 0,
                 count = 2 * columns + variables + pairs + 3;
    mpfi_t *all =
        c->slopes || make_slopes(c) ? bw_intervals_create(count, BW_CHECK_PRECISION) : NULL;
    if (!all)
        return false;
    const check k = {c,
                     c->body,
                     certificate,
                     box,
                     free,
                     variables,
                     columns,
                     .extents = all + 3,
                     .offsets = all + 3 + columns,
                     .row = all + 3 + columns + variables,
                     .form = pairs ? all + count - pairs : NULL,
                     .sum = all[0],
                     .term = all[1],
                     .crude = all[2]};
    bool holds = find_hull(&k);
    for (size_t i = 0; holds && i < certificate->equations.count; i++) {
        const uint32_t equation = certificate->equations.at[i];
        holds = model->comparisons.at[equation].relation == BW_EQUAL &&
                holds_along_map(&k, equation, free + i);
    }
    holds = holds && branch_holds(&k, BW_TRUNK);
    bw_intervals_free(all, count);
    return holds;
}
