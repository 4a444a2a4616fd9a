#include "core/quantifier/affine.h"

#include <stdlib.h>

/* Below this, no product of two numbers overflows. */
#define LARGEST 1e100

bool bw_affine_forms_init(bw_affine_forms *f, const bw_expansion_plan *plan, bw_propagator *body,
                          size_t most_columns)
{
    const size_t variables = body->problem->shape.variables,
                 count = variables + plan->walk.order.count;
    const bw_shape pair = bw_shape_of(2, 0);
    *f = (bw_affine_forms){
        plan, body,
        bw_allocate_lazily(count, sizeof(bw_affine_form) + most_columns * sizeof(double)),
        .operands = bw_boxes_create(&pair, 2)};
    if (!f->variables)
        return false;
    f->nodes = f->variables + variables;
    for (size_t i = 0; i < count; i++)
        f->variables[i].coefficients = (double *)(f->variables + count) + i * most_columns;
    return f->operands != NULL;
}

void bw_affine_forms_free(bw_affine_forms *f)
{
    free(f->variables);
    free(f->operands);
}

void bw_finish_form(const bw_affine_forms *f, bw_affine_form *form, bw_interval bounds)
{
    double spread = 0, size = 0;
    for (size_t a = 0; a < f->columns; a++) {
        spread += fabs(form->coefficients[a]) * f->extents[a];
        size += fabs(form->coefficients[a]);
    }
    form->spread = spread;
    form->range = size + spread + fabs(form->rest.neg_lo) + fabs(form->rest.hi) < LARGEST
                      ? bw_meet(bw_add(form->rest, (bw_interval){spread, spread}), bounds)
                      : bw_empty();
}

/* An operator about one point: its value there, plus slope * (operand - point) for each operand,
 * plus a remainder. */
typedef struct {
    const bw_affine_form *operands[2];
    double points[2], slopes[2];
    bw_interval value, remainder, bounds;
} tangent;

static void assign_blame(const bw_affine_forms *f, const tangent *t, double error)
{
    const double unit = error / (t->operands[0]->spread + t->operands[1]->spread + DBL_MIN);
    for (size_t a = 0; a < f->columns; a++)
        f->blame[a] +=
            unit * f->extents[a] *
            (fabs(t->operands[0]->coefficients[a]) + fabs(t->operands[1]->coefficients[a]));
}

/* A coefficient is two products and a sum, each within 2^-52 of its size, or else tiny. */
static void follow_tangent(const bw_affine_forms *f, bw_affine_form *z, const tangent *t)
{
    if (f->blame && bw_width(t->remainder) > 0)
        assign_blame(f, t, bw_width(t->remainder));
    const double size = f->slack * bw_magnitude(t->remainder);
    z->rest = bw_add(t->value, f->slack > 0 ? (bw_interval){size, size} : t->remainder);
    for (int i = 0; i < 2; i++) {
        const double rounding = 0x1p-50 * fabs(t->slopes[i]) * t->operands[i]->spread + 1e-200;
        z->rest =
            bw_add(bw_add(z->rest, (bw_interval){rounding, rounding}),
                   bw_scale(t->slopes[i], bw_sub(t->operands[i]->rest, bw_point(t->points[i]))));
    }
    for (size_t a = 0; a < f->columns; a++)
        z->coefficients[a] = t->slopes[0] * t->operands[0]->coefficients[a] +
                             t->slopes[1] * t->operands[1]->coefficients[a];
    bw_finish_form(f, z, t->bounds);
}

static void set_constant(const bw_affine_forms *f, bw_affine_form *z, bw_interval value)
{
    memset(z->coefficients, 0, f->columns * sizeof *z->coefficients);
    z->rest = value;
    bw_finish_form(f, z, value);
}

static void copy_form(const bw_affine_forms *f, bw_affine_form *z, const bw_affine_form *x)
{
    double *coefficients = memcpy(z->coefficients, x->coefficients, f->columns * sizeof(double));
    *z = *x;
    z->coefficients = coefficients;
}

static double radius_of(const tangent *t, size_t i)
{
    return bw_radius_about(t->operands[i]->range, t->points[i]);
}

/* By Taylor's theorem, from the derivatives at the point and over the ranges. Returns false where
 * they may not exist. */
static bool expand_by_rule(const bw_affine_forms *f, const bw_hessian *rule, tangent *t)
{
    bw_propagator *p = f->body;
    const size_t pairs = rule->pairs.count, outputs = rule->tape.outputs.count;
    if (p->problem->kernel->evaluate(&p->scratch, &rule->tape, f->operands, 3, p->outputs).rough)
        return false;
    const bw_interval *over_ranges = p->outputs, *at_point = p->outputs + outputs + pairs;
    for (size_t k = 0; k < 2 * outputs; k++)
        if (!(bw_magnitude(p->outputs[k]) < LARGEST))
            return false;
    t->value = at_point[0];
    t->bounds = over_ranges[pairs];
    BW_EACH_SLOPE (entry, &rule->gradient, 0) {
        const bw_interval slope = at_point[1 + entry->variable];
        const double middle = t->slopes[entry->variable] = bw_middle(slope),
                     error = bw_radius_about(slope, middle) * radius_of(t, entry->variable);
        t->value = bw_add(t->value, (bw_interval){error, error});
    }
    for (size_t k = 0; k < pairs; k++) {
        const bw_variable_pair pair = rule->pairs.at[k];
        t->remainder =
            bw_add(t->remainder, bw_bend(pair, over_ranges[k],
                                         radius_of(t, pair.first) * radius_of(t, pair.second)));
    }
    return true;
}

/* At a kink, the form keeps only the range. */
static void apply_rule(const bw_affine_forms *f, bw_affine_form *z, const bw_hessian *rule,
                       tangent *t)
{
    bw_propagator *p = f->body;
    for (size_t i = 0; i < 2; i++) {
        f->operands[0]->x[i] = t->operands[i]->range;
        f->operands[1]->x[i] = bw_point(t->points[i]);
    }
    if (expand_by_rule(f, rule, t)) {
        follow_tangent(f, z, t);
    } else if (!p->problem->kernel
                    ->evaluate(&p->scratch, &rule->gradient.values, f->operands, 1, p->outputs)
                    .rough) {
        set_constant(f, z, p->outputs[0]);
        if (f->blame && !bw_is_empty(z->range))
            assign_blame(f, t, bw_width(z->range));
    }
}

static void apply(const bw_affine_forms *f, bw_affine_form *z, const bw_node *node)
{
    const bw_affine_form *x = bw_form_of(f, node->arg[0]),
                         *y = bw_form_of(f, node->arg[bw_ops[node->op].arity == 2]);
    if (bw_is_empty(x->range) || bw_is_empty(y->range) || node->op == BW_OPAQUE)
        return;
    tangent t = {{x, y}, .bounds = bw_entire()};
    if (node->op == BW_CHI) {
        if (x->range.hi <= 0 || x->range.neg_lo < 0)
            copy_form(f, z, bw_form_of(f, node->arg[x->range.hi <= 0 ? 1 : 2]));
    } else if (node->op == BW_ONE) {
        set_constant(f, z, bw_point(1));
    } else if (node->op == BW_ADD || node->op == BW_SUB || node->op == BW_NEG) {
        t.slopes[0] = node->op != BW_NEG;
        t.slopes[1] = node->op == BW_ADD ? 1 : -1;
        t.bounds = bw_add(bw_scale(t.slopes[0], x->range), bw_scale(t.slopes[1], y->range));
        follow_tangent(f, z, &t);
    } else {
        t.points[0] = bw_middle(x->range);
        t.points[1] = bw_middle(y->range);
        if (node->op != BW_MUL && node->op != BW_SQR) {
            apply_rule(f, z, bw_rule_for(f->plan, node), &t);
            return;
        }
        const double product = radius_of(&t, 0) * radius_of(&t, 1);
        t.slopes[0] = t.points[1];
        t.slopes[1] = t.points[0];
        t.value = bw_scale(t.points[0], bw_point(t.points[1]));
        t.remainder = (bw_interval){x == y ? 0 : product, product};
        t.bounds =
            bw_meet(bw_mul(x->range, y->range), (bw_interval){x == y ? 0 : INFINITY, INFINITY});
        follow_tangent(f, z, &t);
    }
}

void bw_find_forms(bw_affine_forms *f)
{
    const bw_graph *graph = &f->body->problem->model->graph;
    for (size_t i = 0; i < f->plan->walk.order.count; i++) {
        const bw_node *node = &graph->nodes.at[f->plan->walk.order.at[i]];
        bw_affine_form *z = &f->nodes[i];
        z->range = bw_empty();
        if (node->op == BW_CONSTANT)
            set_constant(f, z, graph->constants.at[node->arg[0]].range);
        else if (node->op == BW_VARIABLE)
            copy_form(f, z, &f->variables[node->arg[0]]);
        else
            apply(f, z, node);
    }
}
