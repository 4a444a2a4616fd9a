#include "core/problem/witnesses.h"

#include "core/base/random.h"
#include "core/problem/quantified.h"

size_t bw_witness_entry_length(const bw_problem *problem)
{
    size_t values = 0;
    for (size_t i = 0; i < problem->model->quantifiers.count; i++)
        values +=
            problem->quantified[i].stated->kind == BW_EXISTS ? problem->quantified[i].bound : 0;
    return values + (values > 0);
}

/* A whole number, which a double holds exactly. */
double bw_witness_key(const double *row, size_t variables)
{
    uint64_t key = 0;
    for (size_t i = 1; i <= 2 * variables; i++)
        key = bw_mix(key + ((const bw_bits *)row)[i] + i);
    return (double)(key >> 11);
}

bool bw_write_witness_entry(const bw_problem *problem, const bw_box *box, const double *row,
                            double *entry)
{
    bool has_any = false;
    *entry++ = bw_witness_key(row, problem->stated);
    for (size_t k = 0; k < problem->model->quantifiers.count; k++) {
        const bw_quantified *q = &problem->quantified[k];
        if (q->stated->kind != BW_EXISTS)
            continue;
        const bw_search_note *note = bw_search_note_of(problem, q, box);
        for (size_t i = 0; i < q->bound; i++)
            *entry++ = note->has_witness ? bw_noted_witness(q, note)[i] : NAN;
        has_any |= note->has_witness;
    }
    return has_any;
}
