#include "core/presolve/forms.h"

#include <stdlib.h>

#include "core/base/random.h"

#define PRIME UINT64_C(4294967291)

static uint32_t product(uint32_t a, uint32_t b) { return (uint32_t)((uint64_t)a * b % PRIME); }

/* By Fermat's little theorem. */
uint32_t bw_residue_ratio(uint32_t dividend, uint32_t divisor)
{
    for (uint64_t exponent = divisor == 1 ? 0 : PRIME - 2; exponent; exponent /= 2) {
        dividend = exponent % 2 ? product(dividend, divisor) : dividend;
        divisor = product(divisor, divisor);
    }
    return dividend;
}

/* A constant that is not rational equals only itself, so any residue will do. */
static uint32_t residue_of(const bw_graph *graph, bw_node_id factor)
{
    const bw_constant *constant = bw_graph_constant(graph, factor);
    if (!constant->is_rational)
        return (uint32_t)(bw_mix(factor) % PRIME);
    return bw_residue_ratio((uint32_t)mpz_fdiv_ui(mpq_numref(constant->rational), PRIME),
                            (uint32_t)mpz_fdiv_ui(mpq_denref(constant->rational), PRIME));
}

static bool add_term(bw_forms *f, const bw_graph *graph, bw_node_id atom, bw_node_id factor)
{
    return factor == BW_ZERO_NODE ||
           BW_PUSH(f->terms, (bw_term){atom, factor, residue_of(graph, factor)});
}

/* After bw_flatten: whether each term that may be undefined has become an addend of its own. The
 * expression is then defined wherever the atoms are. */
static bool keeps_domain(const bw_presolver *p)
{
    const bw_walk *walk = &p->walk;
    bool *is_term = bw_allocate(walk->order.count, sizeof *is_term);
    if (!is_term)
        return false;
    is_term[walk->order.count - 1] = true;
    size_t missing = 0;
    for (size_t i = walk->order.count; i-- > 0;) {
        const bw_node node = p->scratch.nodes.at[walk->order.at[i]];
        if (!bw_is_linear_step(&p->scratch, node))
            missing += is_term[i] && node.is_partial;
        else
            for (int k = 0; k < bw_ops[node.op].arity; k++)
                is_term[walk->place.at[node.arg[k]]] |= is_term[i];
    }
    free(is_term);
    for (const bw_addend *addend = p->addends.at; addend < BW_PAST(p->addends); addend++)
        missing -= addend->factor != BW_ZERO_NODE && p->scratch.nodes.at[addend->atom].is_partial;
    return !missing;
}

/* Terms that cancel could hide where an expression is undefined, as in ln(x) - ln(x). Such an
 * expression is taken whole, or as the two sides of its comparison. */
static bool split_into_addends(bw_presolver *p, bw_node_id expression)
{
    const bw_node root = p->scratch.nodes.at[expression];
    if (!bw_flatten(&p->scratch, &p->walk, expression, &p->addends))
        return false;
    if (!root.is_partial || keeps_domain(p))
        return true;
    p->addends.count = 0;
    if (root.op != BW_SUB || root.arg[0] == root.arg[1])
        return BW_PUSH(p->addends, (bw_addend){expression, BW_ONE_NODE});
    const bw_addend sides[2] = {{root.arg[0], BW_ONE_NODE},
                                {root.arg[1], bw_graph_number(&p->scratch, -1)}};
    const bool is_falling = root.arg[0] > root.arg[1];
    return BW_PUSH(p->addends, sides[is_falling]) && BW_PUSH(p->addends, sides[!is_falling]);
}

static bool add_form(bw_presolver *p, uint32_t c, bw_forms *f)
{
    const bw_comparison *comparison = &p->model->comparisons.at[c];
    const size_t first = f->terms.count;
    if (!split_into_addends(p, comparison->expression))
        return false;
    const bw_addend *addends = p->addends.at;
    const bool has_constant = p->addends.count && addends[0].atom == BW_ONE_NODE;
    const bw_node_id own = has_constant ? addends[0].factor : BW_ZERO_NODE;
    bool ok = add_term(f, &p->scratch, BW_ONE_NODE,
                       bw_graph_binary(&p->scratch, BW_SUB, own, comparison->bound));
    for (size_t i = has_constant; ok && i < p->addends.count; i++)
        ok = add_term(f, &p->scratch, addends[i].atom, addends[i].factor);
    return ok && !p->scratch.failed && BW_PUSH(f->forms, (bw_form){c, first, f->terms.count});
}

static bool is_listed(const bw_model *model, const bw_comparison *comparison, bool of_equations)
{
    const bw_relation relation = comparison->relation;
    return bw_always_binds(model, comparison) &&
           (of_equations ? relation == BW_EQUAL
                         : relation == BW_AT_MOST || relation == BW_AT_LEAST);
}

bool bw_list_forms(bw_presolver *p, bool of_equations, bw_forms *f)
{
    enum { MOST_VISITS = 1 << 20 };
    const bw_model *model = p->model;
    bool has_graph = false;
    for (size_t c = 0, visits = 0; c < model->comparisons.count && visits < MOST_VISITS; c++) {
        if (!is_listed(model, &model->comparisons.at[c], of_equations))
            continue;
        if (!has_graph)
            bw_graph_free(&p->scratch);
        has_graph = has_graph || bw_graph_copy(&p->scratch, &model->graph);
        p->walk.order.count = 0;
        if (!has_graph || !add_form(p, (uint32_t)c, f))
            return false;
        visits += p->walk.order.count;
    }
    return true;
}

void bw_forms_free(bw_forms *f)
{
    free(f->terms.at);
    free(f->forms.at);
}

const bw_term *bw_find_term(const bw_forms *f, bw_form form, bw_node_id atom)
{
    while (form.first + 1 < form.past && f->terms.at[form.first].atom < atom)
        form.first++;
    return &f->terms.at[form.first];
}

bool bw_cancel_atom(bw_forms *f, bw_form *form, bw_form other, bw_node_id atom, bw_graph *graph)
{
    if (!BW_RESERVE(f->terms, form->past - form->first + other.past - other.first))
        return false;
    const bw_term own = *bw_find_term(f, *form, atom), pivot = *bw_find_term(f, other, atom);
    const uint32_t minus = (uint32_t)(PRIME - bw_residue_ratio(own.residue, pivot.residue));
    const bw_node_id ratio = !graph || own.factor == pivot.factor
                                 ? BW_ONE_NODE
                                 : bw_graph_binary(graph, BW_DIV, own.factor, pivot.factor);
    const size_t first = f->terms.count;
    const bw_term *terms = f->terms.at;
    for (size_t i = form->first, k = other.first; i < form->past || k < other.past;) {
        const bw_node_id left = i < form->past ? terms[i].atom : BW_NO_NODE,
                         right = k < other.past ? terms[k].atom : BW_NO_NODE;
        bw_term term = left <= right ? terms[i++] : (bw_term){right, BW_ZERO_NODE, 0};
        if (right <= left) {
            const bw_term taken = terms[k++];
            term.residue = (uint32_t)((term.residue + (uint64_t)minus * taken.residue) % PRIME);
            if (graph)
                term.factor = bw_graph_binary(graph, BW_SUB, term.factor,
                                              bw_graph_binary(graph, BW_MUL, ratio, taken.factor));
        }
        if (term.atom != atom && (graph ? term.factor != BW_ZERO_NODE : term.residue != 0))
            f->terms.at[f->terms.count++] = term;
    }
    form->first = first;
    form->past = f->terms.count;
    return !(graph && graph->failed);
}
