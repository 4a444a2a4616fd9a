/* Equations that follow from earlier ones by Gaussian elimination. They make the Jacobian singular
 * everywhere, so that nothing could be proved.
 *
 * Exact elimination can be slow, because the rationals grow. So a first pass works on residues, and
 * the exact one takes only the equations that took part in a cancellation. */
#include <stdlib.h>
#include <string.h>

#include "core/presolve/forms.h"

enum { MOST_TERMS = 1 << 21, MOST_ARITHMETIC = 1 << 20 };

typedef struct {
    bw_form form; /* less multiples of the earlier rows */
    bw_node_id pivot;
    size_t first_used, past_used;
    bool is_wanted;
} row;

typedef struct {
    bw_presolver *presolver;
    bw_forms f;
    row *rows;        /* by form */
    uint32_t *uses;   /* by atom: the forms that have it */
    uint32_t *row_of; /* by atom: the row whose pivot it is, from 1 */
    bw_indices used;  /* the rows that were subtracted from each */
    bw_graph *graph;  /* NULL in the pass on residues */
} elimination;

static bool has_budget(const elimination *e)
{
    return e->f.terms.count < MOST_TERMS && e->presolver->scratch.arithmetic < MOST_ARITHMETIC;
}

/* The earliest row with a pivot among the form's atoms, from 1. No later row has that atom. */
static uint32_t next_to_subtract(const elimination *e, bw_form form)
{
    uint32_t earliest = 0;
    for (size_t i = form.first; i < form.past; i++) {
        const uint32_t own = e->row_of[e->f.terms.at[i].atom];
        earliest = own && (!earliest || own < earliest) ? own : earliest;
    }
    return earliest;
}

static bool is_nonzero(const elimination *e, const bw_term *term)
{
    return e->graph ? !bw_has_zero(bw_graph_constant(e->graph, term->factor)->range)
                    : term->residue != 0;
}

/* The rarest atom makes the least fill. */
static void choose_pivot(elimination *e, row *r)
{
    r->pivot = BW_NO_NODE;
    for (size_t i = r->form.first; i < r->form.past; i++) {
        const bw_term *t = &e->f.terms.at[i];
        if (t->atom != BW_ONE_NODE && is_nonzero(e, t) &&
            (r->pivot == BW_NO_NODE || e->uses[t->atom] <= e->uses[r->pivot]))
            r->pivot = t->atom;
    }
    if (r->pivot != BW_NO_NODE)
        e->row_of[r->pivot] = (uint32_t)(r - e->rows) + 1;
}

/* What is left of the equation holds wherever it and the earlier ones do. That may be a false
 * equation between constants. */
static void conclude(elimination *e, bw_form form)
{
    bw_comparison *comparison = &e->presolver->model->comparisons.at[form.comparison];
    const bw_term *left = form.first < form.past ? &e->f.terms.at[form.first] : NULL;
    if (!left) {
        bw_drop_comparison(e->presolver, comparison);
    } else if (form.past == form.first + 1 && left->atom == BW_ONE_NODE && is_nonzero(e, left)) {
        bw_drop_comparison(e->presolver, comparison);
        comparison->relation = BW_EQUAL;
        comparison->expression = bw_graph_enclosed(
            &e->presolver->model->graph, bw_graph_constant(e->graph, left->factor)->range);
    }
}

static bool reduce(elimination *e, row *r)
{
    r->form = e->f.forms.at[r - e->rows];
    r->first_used = e->used.count;
    uint32_t next;
    while ((next = next_to_subtract(e, r->form)) && has_budget(e))
        if (!BW_PUSH(e->used, next - 1) || !bw_cancel_atom(&e->f, &r->form, e->rows[next - 1].form,
                                                           e->rows[next - 1].pivot, e->graph))
            return false;
    r->past_used = e->used.count;
    if (!next)
        choose_pivot(e, r);
    r->is_wanted = !next && r->pivot == BW_NO_NODE;
    if (r->is_wanted && e->graph)
        conclude(e, r->form);
    return true;
}

static bool eliminate(elimination *e)
{
    bool ok = true;
    for (row *r = e->rows; ok && r < e->rows + e->f.forms.count; r++)
        ok = !r->is_wanted || reduce(e, r);
    return ok && !e->presolver->model->graph.failed;
}

/* An equation with an atom of its own takes part in no cancellation. */
static void want_those_that_share_all(elimination *e)
{
    for (size_t i = 0; i < e->f.terms.count; i++)
        e->uses[e->f.terms.at[i].atom]++;
    for (size_t k = 0; k < e->f.forms.count; k++) {
        e->rows[k].is_wanted = true;
        for (size_t i = e->f.forms.at[k].first; i < e->f.forms.at[k].past; i++)
            e->rows[k].is_wanted &=
                e->f.terms.at[i].atom == BW_ONE_NODE || e->uses[e->f.terms.at[i].atom] > 1;
    }
}

static void want_those_that_were_used(elimination *e)
{
    for (size_t k = e->f.forms.count; k-- > 0;)
        for (size_t i = e->rows[k].first_used; e->rows[k].is_wanted && i < e->rows[k].past_used;
             i++)
            e->rows[e->used.at[i]].is_wanted = true;
}

bool bw_drop_dependent_equations(bw_presolver *p)
{
    elimination e = {p, .graph = NULL};
    bool ok = bw_list_forms(p, true, &e.f);
    const size_t atoms = p->scratch.nodes.count, terms = e.f.terms.count;
    ok = ok && (e.rows = bw_allocate(e.f.forms.count, sizeof *e.rows)) &&
         (e.uses = bw_allocate(2 * atoms, sizeof *e.uses));
    if (ok) {
        e.row_of = e.uses + atoms;
        want_those_that_share_all(&e);
        ok = eliminate(&e);
    }
    if (ok) {
        want_those_that_were_used(&e);
        memset(e.row_of, 0, atoms * sizeof *e.row_of);
        e.f.terms.count = terms;
        e.graph = &p->scratch;
        e.graph->arithmetic = 0;
        ok = eliminate(&e);
    }
    free(e.rows);
    free(e.uses);
    free(e.used.at);
    bw_forms_free(&e.f);
    return ok;
}
