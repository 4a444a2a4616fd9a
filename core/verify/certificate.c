#include "core/verify/certificate.h"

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
    bw_intervals_free(c->room, c->room_count);
}

typedef struct {
    bw_checker *body;
    const bw_certificate *certificate;
    bw_interval *hull;
    size_t free, variables, columns;
    mpfi_ptr sum, term;
    mpfi_t *extents; /* by column: the range of w */
    mpfi_t *forms;   /* by node: its value at the centre, and then its slopes */
} check;

static mpfi_t *form_of(const check *k, bw_node_id id) { return k->forms + id * (1 + k->columns); }

static double direction(const check *k, size_t v, size_t column)
{
    if (v < k->free)
        return v == column ? k->certificate->radii[v] : 0;
    return k->certificate->directions[(v - k->free) * k->columns + column];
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
        bool moves = false;
        bw_reference_set(k->sum, centre[v]);
        for (size_t a = 0; a < k->columns; a++) {
            mpfi_mul_d(k->term, k->extents[a], direction(k, v, a));
            mpfi_add(k->sum, k->sum, k->term);
            moves |= direction(k, v, a) != 0;
        }
        if (!mpfi_bounded_p(k->sum))
            return false;
        if (v >= k->free)
            k->hull[v] = bw_reference_get(k->sum);
        const bool is_fine =
            v < k->free ? bw_is_point(centre[v]) && bw_is_subset(centre[v], k->hull[v]) &&
                              mpfr_cmp_d(&k->sum->left, bw_lo(k->hull[v])) <= 0 &&
                              mpfr_cmp_d(&k->sum->right, k->hull[v].hi) >= 0
            : !moves ? bw_holds_a_value(model, v, centre[v])
                     : !bw_is_discrete(&model->variables.at[v]) &&
                           bw_is_subset(k->hull[v], model->variables.at[v].inner_domain);
        if (!is_fine)
            return false;
    }
    return true;
}

/* Sets `sum` to the node's mean-value form, less the entry of w in the given column. */
static void apply_form(const check *k, bw_node_id id, size_t column)
{
    mpfi_t *form = form_of(k, id);
    mpfi_set(k->sum, form[0]);
    for (size_t a = 0; a < k->columns; a++) {
        if (mpfi_is_zero(form[1 + a]) && a != column)
            continue;
        mpfi_sub_ui(k->term, form[1 + a], a == column);
        mpfi_mul(k->term, k->term, k->extents[a]);
        mpfi_add(k->sum, k->sum, k->term);
    }
}

/* Its operands have their ranges and their slopes. */
static void follow_operator(const check *k, bw_node_id id)
{
    bw_checker *c = k->body;
    const bw_node *node = &c->model->graph.nodes.at[id];
    mpfi_t *slopes = form_of(k, id) + 1;
    bw_checker_evaluate_node(c, id);
    if (!bw_checker_is_continuous(c, id))
        return;
    for (int i = node->op == BW_CHI; i < 3 && i < bw_ops[node->op].arity; i++) {
        if (!bw_checker_reads(c, node, i) || bw_graph_constant(&c->model->graph, node->arg[i]))
            continue;
        bw_checker_find_partial(c, id, i);
        for (size_t a = 0; a < k->columns; a++) {
            if (mpfi_is_zero(form_of(k, node->arg[i])[1 + a]))
                continue;
            mpfi_mul(k->term, c->factor, form_of(k, node->arg[i])[1 + a]);
            mpfi_add(slopes[a], slopes[a], k->term);
        }
    }
    apply_form(k, id, k->columns);
    if (mpfi_bounded_p(k->sum))
        mpfi_intersect(c->values[id], c->values[id], k->sum);
}

/* Gives each node of the comparison its form, and its range over the image. Returns false unless
 * the expression is continuous there. A node that is so is defined at the centre too. */
static bool follow_map(const check *k, size_t comparison)
{
    bw_checker *c = k->body;
    const bw_node_id *first = c->nodes.at + c->first_node[comparison],
                     *past = c->nodes.at + c->first_node[comparison + 1];
    const bw_node *nodes = c->model->graph.nodes.at;
    for (const bw_node_id *id = first; id < past; id++)
        if (nodes[*id].op == BW_VARIABLE)
            bw_reference_set(c->box[nodes[*id].arg[0]], k->certificate->centre[nodes[*id].arg[0]]);
    if (!bw_checker_evaluate(c, comparison))
        return false;
    for (const bw_node_id *id = first; id < past; id++) {
        const bool is_variable = nodes[*id].op == BW_VARIABLE;
        if (bw_checker_is_defined(c, *id))
            mpfi_set(form_of(k, *id)[0], c->values[*id]);
        else
            bw_reference_set(form_of(k, *id)[0], bw_entire());
        for (size_t a = 0; a < k->columns; a++)
            mpfi_set_d(form_of(k, *id)[1 + a],
                       is_variable ? direction(k, nodes[*id].arg[0], a) : 0);
        if (is_variable)
            bw_reference_set(c->values[*id], k->hull[nodes[*id].arg[0]]);
        else if (nodes[*id].op != BW_CONSTANT)
            follow_operator(k, *id);
    }
    return bw_checker_is_continuous(c, c->model->comparisons.at[comparison].expression);
}

/* For the equation of this column, whether F - z is within its radius; for a column past the last,
 * whether the comparison holds on the image. */
static bool holds_along_map(const check *k, size_t comparison, size_t column)
{
    const bw_comparison *asked = &k->body->model->comparisons.at[comparison];
    if (!follow_map(k, comparison))
        return false;
    if (column < k->columns)
        apply_form(k, asked->expression, column);
    else
        mpfi_set(k->sum, k->body->values[asked->expression]);
    mpfi_sub(k->sum, k->sum, k->body->values[asked->bound]);
    return !mpfi_nan_p(k->sum) &&
           (column < k->columns ? mpfi_is_inside(k->sum, k->extents[column])
                                : bw_checker_holds(k->body, comparison, k->sum));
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
    const bw_model *model = c->body->model;
    const size_t columns = free + certificate->equations.count,
                 count = 2 + columns + model->graph.nodes.count * (1 + columns);
    if (count > c->room_count) {
        bw_certificate_checker_free(c);
        c->room = bw_intervals_create(count, BW_CHECK_PRECISION);
        if (!(c->room_count = c->room ? count : 0))
            return false;
    }
    const check k = {c->body, certificate, box,        free,        model->variables.count,
                     columns, c->room[0],  c->room[1], c->room + 2, c->room + 2 + columns};
    bool holds = find_hull(&k);
    for (size_t i = 0; holds && i < certificate->equations.count; i++) {
        const uint32_t equation = certificate->equations.at[i];
        holds = model->comparisons.at[equation].relation == BW_EQUAL &&
                holds_along_map(&k, equation, free + i);
    }
    return holds && branch_holds(&k, BW_TRUNK);
}
