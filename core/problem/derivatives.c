#include "core/problem/derivatives.h"

#include <stdlib.h>

#include <mpfr.h>

/* At most one for each equation: the widest, and never its last free variable. */
static bool find_auxiliaries(bw_derivatives *derivatives, const bw_model *model)
{
    const bw_jacobian *equations = &derivatives->equations;
    const bw_variable *variables = model->variables.at;
    uint32_t *uses = bw_allocate(model->variables.count, sizeof *uses);
    derivatives->is_auxiliary = bw_allocate(model->variables.count, sizeof(bool));
    bool ok = uses && derivatives->is_auxiliary;
    for (size_t i = 0; ok && i < equations->entries.count; i++)
        uses[equations->entries.at[i].variable]++;
    for (size_t row = 0; ok && row < equations->rows; row++) {
        const bw_derivative *best = NULL;
        BW_EACH_SLOPE (entry, equations, row)
            if (uses[entry->variable] == 1 && !bw_has_zero(entry->constant) &&
                (!best || bw_width(variables[entry->variable].domain) >=
                              bw_width(variables[best->variable].domain)))
                best = entry;
        if (best && equations->first_entry[row + 1] - equations->first_entry[row] > 1) {
            derivatives->is_auxiliary[best->variable] = true;
            derivatives->auxiliary_count++;
        }
    }
    free(uses);
    return ok;
}

static void make_room_for(bw_derivatives *derivatives, const bw_tape *tape)
{
    if (tape->slot_count > derivatives->most_slots)
        derivatives->most_slots = tape->slot_count;
}

static bool differentiate(bw_derivatives *derivatives, bw_jacobian *jacobian, const bw_model *model,
                          bw_graph *graph, bw_walk *walk, const uint32_t *comparisons, size_t rows)
{
    bool ok = bw_jacobian_init(jacobian, model, graph, walk, comparisons, rows);
    make_room_for(derivatives, &jacobian->slopes);
    /* The mean-value form needs these beside the slopes' (core/kernel/mean_value.h). */
    const size_t others = jacobian->values.slot_count + jacobian->values.variables.count;
    derivatives->most_slots = others > derivatives->most_slots ? others : derivatives->most_slots;
    if (jacobian->slopes.outputs.count > derivatives->most_outputs)
        derivatives->most_outputs = jacobian->slopes.outputs.count;
    return ok;
}

static bool index_rows(bw_derivatives *derivatives, const bw_model *model)
{
    bw_row_place *places = derivatives->places =
        bw_allocate(model->comparisons.count, sizeof *places);
    for (size_t i = 0; places && i < derivatives->singles.count; i++)
        places[derivatives->singles.at[i].comparisons[0]] =
            (bw_row_place){&derivatives->singles.at[i], 0};
    for (size_t row = 0; places && row < derivatives->equations.rows; row++)
        places[derivatives->equations.comparisons[row]] =
            (bw_row_place){&derivatives->equations, row};
    return places != NULL;
}

bw_row_kind bw_row_kind_of(const bw_model *model, size_t c)
{
    const bw_comparison *comparison = &model->comparisons.at[c];
    if (bw_graph_constant(&model->graph, comparison->expression))
        return BW_ROW_NONE;
    return comparison->relation == BW_EQUAL && comparison->guard == BW_TRUNK ? BW_ROW_OF_EQUATIONS
                                                                             : BW_ROW_SINGLE;
}

bool bw_derivatives_init(bw_derivatives *derivatives, const bw_model *model, bool lifts)
{
    *derivatives = (bw_derivatives){0};
    bw_graph graph;
    bw_walk walk = {0};
    BW_ARRAY(uint32_t) equations = {0};
    bool ok = bw_graph_copy(&graph, &model->graph);
    for (uint32_t c = 0; ok && c < model->comparisons.count; c++) {
        const bw_row_kind kind = bw_row_kind_of(model, c);
        if (kind == BW_ROW_OF_EQUATIONS)
            ok = BW_PUSH(equations, c);
        else if (kind == BW_ROW_SINGLE)
            ok = BW_RESERVE(derivatives->singles, 1) &&
                 differentiate(derivatives, &derivatives->singles.at[derivatives->singles.count++],
                               model, &graph, &walk, &c, 1);
    }
    ok = ok &&
         differentiate(derivatives, &derivatives->equations, model, &graph, &walk, equations.at,
                       equations.count) &&
         index_rows(derivatives, model) && find_auxiliaries(derivatives, model) &&
         (!lifts || bw_lifting_init(&derivatives->lifting, model, &graph, &walk));
    make_room_for(derivatives, &derivatives->lifting.ranges);
    make_room_for(derivatives, &derivatives->lifting.curves);
    free(equations.at);
    bw_walk_free(&walk);
    bw_graph_free(&graph);
    mpfr_free_cache2(MPFR_FREE_LOCAL_CACHE);
    return ok;
}

void bw_derivatives_free(bw_derivatives *derivatives)
{
    bw_lifting_free(&derivatives->lifting);
    bw_jacobian_free(&derivatives->equations);
    for (size_t i = 0; i < derivatives->singles.count; i++)
        bw_jacobian_free(&derivatives->singles.at[i]);
    free(derivatives->singles.at);
    free(derivatives->places);
    free(derivatives->is_auxiliary);
}
