/* Terms to the model's nodes and formulas. Terms may nest to any depth, so nothing recurses.
 *
 * Writers of .nl files bracket a sum in any way, and put a sign before a whole product. Here a sum
 * is added up from the left, and a sign goes to the first factor, where it mostly folds into a
 * number: a + (b - c) is (a + b) - c, and -(2*x) is (-2)*x. A shared term stays whole. */
#include "core/model/powers.h"
#include "io/meant.h"
#include "io/nl/reader.h"

struct bw_nl_frame {
    bw_nl_id term;
    bw_node_id sum; /* that its value is to be added to, or BW_NO_NODE */
    bool is_negated;
    uint8_t done; /* how many of its operands have their images */
    uint32_t images[3];
};

bw_meant bw_nl_meant(bw_nl_reader *r, double value)
{
    bw_meant itself = {.kind = BW_MEANS_ITSELF};
    if (r->keeps_doubles || isinf(value) ||
        (fabs(value) <= BW_LARGEST_INTEGER && value == floor(value)))
        return itself;
    return bw_meant_by(value, bw_numeral_of(value));
}

bw_node_id bw_nl_constant(bw_nl_reader *r, double value)
{
    const bw_meant meant = bw_nl_meant(r, value);
    if (meant.kind == BW_MEANS_ITSELF)
        return bw_graph_number(&r->model->graph, value);
    mpq_t exact;
    mpq_init(exact);
    bw_numeral_value(meant.numeral.text, exact);
    const bw_node_id id = bw_graph_rational(&r->model->graph, exact);
    mpq_clear(exact);
    return id;
}

static bw_formula_id make_formula(bw_formulas *f, bw_nl_connective op, const uint32_t *x)
{
    static const bw_relation relations[] = {BW_BELOW, BW_AT_MOST, BW_EQUAL, BW_AT_LEAST, BW_ABOVE};
    switch (op) {
    case BW_NL_NE: return bw_formula_differ(f, x[0], x[1]);
    case BW_NL_BETWEEN: return bw_formula_between(f, x[0], x[1], x[2]);
    case BW_NL_NOT: return bw_formula_not(f, x[0]);
    case BW_NL_AND: return bw_formula_join(f, BW_AND, x[0], x[1]);
    case BW_NL_OR: return bw_formula_join(f, BW_OR, x[0], x[1]);
    default: return bw_formula_compare(f, x[0], relations[op - BW_NL_LT], x[1]);
    }
}

static uint32_t make_image(bw_nl_reader *r, bw_nl_id id, const uint32_t *x)
{
    const bw_nl_term *term = &r->terms.at[id];
    bw_graph *graph = &r->model->graph;
    if (term->comparisons)
        return make_formula(&r->formulas, term->op, x);
    switch (term->op) {
    case BW_CONSTANT: return bw_nl_constant(r, term->value);
    case BW_VARIABLE: return bw_graph_variable(graph, id - 1);
    case BW_POW: return bw_graph_raise(graph, x[0], x[1], &r->formulas.failure);
    case BW_CHI: return bw_graph_chi(graph, x[0], x[1], x[2]);
    default:
        return bw_ops[term->op].arity == 1 ? bw_graph_unary(graph, term->op, x[0])
                                           : bw_graph_binary(graph, term->op, x[0], x[1]);
    }
}

static void push(bw_nl_reader *r, bw_nl_id term, bw_node_id sum, bool is_negated)
{
    if (!BW_PUSH(r->frames, (struct bw_nl_frame){term, sum, .is_negated = is_negated}))
        bw_nl_refuse_memory(r);
}

/* Whether the frame hands its sum, or its sign, on to its first operand. */
static bool passes_sum(const bw_nl_term *term, const struct bw_nl_frame *frame)
{
    return (term->op == BW_ADD || term->op == BW_SUB) && !term->image && !frame->is_negated;
}

static bool passes_sign(const bw_nl_term *term)
{
    return (term->op == BW_MUL || term->op == BW_DIV || term->op == BW_NEG) && !term->image;
}

static void push_next_operand(bw_nl_reader *r, const bw_nl_term *term, struct bw_nl_frame frame)
{
    if (frame.done == 0)
        push(r, term->operands[0], passes_sum(term, &frame) ? frame.sum : BW_NO_NODE,
             passes_sign(term) && frame.is_negated != (term->op == BW_NEG));
    else
        push(r, term->operands[frame.done], term->op == BW_ADD ? frame.images[0] : BW_NO_NODE,
             false);
}

/* Once its operands are done. Those of a sum or a sign have done its work already. */
static uint32_t finish(bw_nl_reader *r, const bw_nl_term *term, const struct bw_nl_frame *frame)
{
    uint32_t image = term->image          ? term->image - 1
                     : term->op == BW_ADD ? frame->images[1]
                     : term->op == BW_NEG ? frame->images[0]
                                          : make_image(r, frame->term, frame->images);
    if (frame->is_negated && !passes_sign(term))
        image = bw_graph_unary(&r->model->graph, BW_NEG, image);
    if (frame->sum != BW_NO_NODE && !passes_sum(term, frame))
        image = bw_graph_binary(&r->model->graph, BW_ADD, frame->sum, image);
    return image;
}

uint32_t bw_nl_lower(bw_nl_reader *r, bw_nl_id root)
{
    for (push(r, root, BW_NO_NODE, false);;) {
        const struct bw_nl_frame *top = &r->frames.at[r->frames.count - 1];
        bw_nl_term *term = &r->terms.at[top->term];
        if (!term->image && top->done < BW_COUNT(term->operands) && term->operands[top->done]) {
            push_next_operand(r, term, *top);
            continue;
        }
        const uint32_t image = finish(r, term, top);
        if (--r->frames.count == 0 || term->comparisons)
            term->image = image + 1;
        if (r->frames.count == 0)
            return image;
        struct bw_nl_frame *user = &r->frames.at[r->frames.count - 1];
        user->images[user->done++] = image;
    }
}
