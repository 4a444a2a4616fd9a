/* The derivatives of some comparisons of a model, as a sparse matrix on a tape. */
#ifndef BW_JACOBIAN_H
#define BW_JACOBIAN_H

#include "core/kernel/tape.h"
#include "core/model/model.h"

enum { BW_CONSTANT_ENTRY = INT32_MAX };

/* One entry: a row's derivative by a variable that it reads. */
typedef struct {
    uint32_t variable;
    uint32_t output; /* of `slopes`, or BW_CONSTANT_ENTRY */
    bw_interval constant;
} bw_derivative;

typedef struct {
    size_t rows;
    uint32_t *comparisons; /* by row */
    bw_interval *bounds;   /* by row: what the comparison compares with */
    size_t *first_entry;   /* by row, and one more */
    BW_ARRAY(bw_derivative) entries;
    bw_tape values; /* output r is the expression of row r */
    /* The same outputs first, and then the derivatives that vary. Where this tape is defined and
     * continuous on a box, they enclose the slopes of the rows (core/model/gradient.h). */
    bw_tape slopes;
} bw_jacobian;

/* `graph` is a copy of the model's, and grows. On failure the result must still be freed. */
bool bw_jacobian_init(bw_jacobian *jacobian, const bw_model *model, bw_graph *graph, bw_walk *walk,
                      const uint32_t *comparisons, size_t rows);
/* Likewise one row, which has no comparison and no bound. */
bool bw_jacobian_of_expression(bw_jacobian *jacobian, bw_graph *graph, bw_walk *walk,
                               bw_node_id expression);
void bw_jacobian_free(bw_jacobian *jacobian);

/* `outputs` are those of `slopes` for one box. */
static inline bw_interval bw_slope(const bw_derivative *entry, const bw_interval *outputs)
{
    return entry->output == BW_CONSTANT_ENTRY ? entry->constant : outputs[entry->output];
}

#define BW_EACH_SLOPE(entry, jacobian, row)                                                \
    for (const bw_derivative *                                                             \
             entry = /* NOLINT(bugprone-macro-parentheses) */                              \
         (jacobian)->entries.at + (jacobian)->first_entry[row],                            \
            *end_of_##entry = (jacobian)->entries.at + (jacobian)->first_entry[(row) + 1]; \
         (entry) != end_of_##entry; (entry)++)

#endif
