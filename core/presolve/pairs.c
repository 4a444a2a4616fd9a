/* An equation that is written as two inequalities. No point can be proved to meet both of those,
 * while Newton's method proves a solution of the equation. */
#include <stdlib.h>

#include "core/base/random.h"
#include "core/presolve/forms.h"

typedef struct {
    uint64_t hash; /* the same for all multiples of the form */
    bw_form form;
} entry;

static uint64_t hash_of(const bw_forms *f, bw_form form)
{
    const uint32_t last = f->terms.at[form.past - 1].residue;
    uint64_t hash = 0;
    for (const bw_term *term = f->terms.at + form.first; term < f->terms.at + form.past; term++)
        hash = bw_mix(hash + ((uint64_t)term->atom << 32 | bw_residue_ratio(term->residue, last)));
    return hash;
}

static int by_hash(const void *a, const void *b)
{
    const entry *x = a, *y = b;
    return x->hash != y->hash ? (x->hash > y->hash) - (x->hash < y->hash)
                              : (x->form.first > y->form.first) - (x->form.first < y->form.first);
}

/* 1 if the comparison bounds its last atom from above, -1 if from below, and 0 if unknown. */
static int side_of(const bw_presolver *p, const bw_forms *f, bw_form form)
{
    const bw_interval factor =
        bw_graph_constant(&p->scratch, f->terms.at[form.past - 1].factor)->range;
    return bw_side_of(p->model->comparisons.at[form.comparison].relation) *
           ((bw_lo(factor) > 0) - (factor.hi < 0));
}

/* If one form is a multiple of the other, and they bound it from opposite sides, both are 0. */
static bool try_pair(bw_presolver *p, bw_forms *f, bw_form first, bw_form second)
{
    const bw_node_id atom = f->terms.at[first.past - 1].atom;
    if (atom != f->terms.at[second.past - 1].atom || atom == BW_ONE_NODE ||
        side_of(p, f, first) * side_of(p, f, second) >= 0)
        return true;
    if (!bw_cancel_atom(f, &second, first, atom, &p->scratch))
        return false;
    if (second.first == second.past) {
        p->model->comparisons.at[first.comparison].relation = BW_EQUAL;
        bw_drop_comparison(p, &p->model->comparisons.at[second.comparison]);
    }
    return true;
}

bool bw_merge_inequalities(bw_presolver *p)
{
    bw_forms f = {0};
    entry *entries = bw_list_forms(p, false, &f) ? bw_allocate(f.forms.count, sizeof(entry)) : NULL;
    size_t count = 0;
    for (size_t i = 0; entries && i < f.forms.count; i++)
        if (f.forms.at[i].first < f.forms.at[i].past)
            entries[count++] = (entry){hash_of(&f, f.forms.at[i]), f.forms.at[i]};
    bool ok = entries != NULL;
    if (ok)
        qsort(entries, count, sizeof *entries, by_hash);
    for (size_t first = 0, i = 1; ok && i < count; i++)
        if (entries[i].hash != entries[first].hash)
            first = i;
        else
            ok = try_pair(p, &f, entries[first].form, entries[i].form);
    free(entries);
    bw_forms_free(&f);
    return ok;
}
