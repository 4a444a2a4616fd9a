/* Equations that share a long sum, as where each adds up all the variables. Propagation bounds that
 * sum anew in each, and cannot see that it is one number. The difference of two such equations is
 * short, and together with one of them says the same as both. */
#include <stdlib.h>

#include "core/presolve/forms.h"

enum { LONG_SUM = 12, MOST_PARTNERS = 4 };

static bool is_far_shorter(size_t terms, bw_form form)
{
    return 2 * terms <= form.past - form.first;
}

static bw_node_id difference_of(bw_graph *graph, const bw_comparison *comparison)
{
    return bw_graph_binary(graph, BW_SUB, comparison->expression, comparison->bound);
}

/* Subtracts the partner times a constant of the scratch graph. A term that cancels is still in the
 * partner, so the two are defined where they were. */
static bool subtract(bw_presolver *p, bw_form form, bw_form partner, bw_node_id ratio)
{
    bw_graph *graph = &p->model->graph;
    bw_comparison *own = &p->model->comparisons.at[form.comparison];
    const bw_node_id factor = bw_graph_copy_constant(graph, bw_graph_constant(&p->scratch, ratio)),
                     taken = difference_of(graph, &p->model->comparisons.at[partner.comparison]),
                     rest = bw_graph_binary(graph, BW_SUB, difference_of(graph, own),
                                            bw_graph_binary(graph, BW_MUL, factor, taken));
    if (!bw_flatten(graph, &p->walk, rest, &p->addends))
        return false;
    bw_node_id sum = BW_ZERO_NODE;
    for (const bw_addend *a = p->addends.at; a < BW_PAST(p->addends); a++)
        sum = bw_graph_add_product(graph, sum, a->factor, a->atom);
    if (is_far_shorter(p->addends.count, form) && !bw_graph_constant(graph, sum)) {
        own->expression = sum;
        own->bound = BW_ZERO_NODE;
        p->has_changed = true;
    }
    return !graph->failed;
}

/* If most terms cancel, one of a few that are spread over the form will do to find the ratio. */
static bool try_partner(bw_presolver *p, bw_forms *f, bw_form form, bw_form partner, bool *is_done)
{
    const size_t listed = f->terms.count;
    for (size_t quarter = 1; quarter < 4; quarter++) {
        const bw_term own = f->terms.at[form.first + (form.past - form.first) * quarter / 4],
                      *other = bw_find_term(f, partner, own.atom);
        if (other->atom != own.atom || !other->residue || !own.residue)
            continue;
        const bw_node_id divisor = other->factor;
        bw_form rest = form;
        if (!bw_cancel_atom(f, &rest, partner, own.atom, NULL))
            return false;
        f->terms.count = listed;
        if (!is_far_shorter(rest.past - rest.first, form) ||
            !bw_graph_constant(&p->scratch, divisor)->is_rational ||
            !bw_graph_constant(&p->scratch, own.factor)->is_rational)
            continue;
        *is_done = true;
        const bw_node_id ratio = bw_graph_binary(&p->scratch, BW_DIV, own.factor, divisor);
        return !p->scratch.failed && subtract(p, form, partner, ratio);
    }
    return true;
}

/* The partners are the last long equations that stayed as they were. */
bool bw_shorten_equations(bw_presolver *p)
{
    bw_forms f = {0};
    bw_form partners[MOST_PARTNERS];
    size_t partner_count = 0;
    bool ok = bw_list_forms(p, true, &f);
    for (size_t k = 0; ok && k < f.forms.count; k++) {
        const bw_form form = f.forms.at[k];
        bool is_done = form.past - form.first < LONG_SUM;
        for (size_t i = 0; ok && !is_done && i < partner_count && i < MOST_PARTNERS; i++)
            ok = try_partner(p, &f, form, partners[i], &is_done);
        if (!is_done)
            partners[partner_count++ % MOST_PARTNERS] = form;
    }
    bw_forms_free(&f);
    return ok;
}
