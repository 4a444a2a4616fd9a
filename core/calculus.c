#include "core/calculus.h"

#include <stdlib.h>

#include <mpfr.h>

/* At most one for each equation: the widest, and never its last free variable. */
static bool find_auxiliaries(bw_calculus *calculus, const bw_model *model)
{
    const bw_jacobian *equations = &calculus->equations;
    const bw_variable *variables = model->variables.at;
    uint32_t *uses = bw_allocate(model->variables.count, sizeof *uses);
    calculus->is_auxiliary = bw_allocate(model->variables.count, sizeof(bool));
    bool ok = uses && calculus->is_auxiliary;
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
            calculus->is_auxiliary[best->variable] = true;
            calculus->auxiliary_count++;
        }
    }
    free(uses);
    return ok;
}

static void make_room_for(bw_calculus *calculus, const bw_tape *tape)
{
    if (tape->slot_count > calculus->most_slots)
        calculus->most_slots = tape->slot_count;
}

static bool differentiate(bw_calculus *calculus, bw_jacobian *jacobian, const bw_model *model,
                          bw_graph *graph, bw_walk *walk, const uint32_t *comparisons, size_t rows)
{
    bool ok = bw_jacobian_init(jacobian, model, graph, walk, comparisons, rows);
    make_room_for(calculus, &jacobian->slopes);
    if (jacobian->slopes.outputs.count > calculus->most_outputs)
        calculus->most_outputs = jacobian->slopes.outputs.count;
    return ok;
}

static bool index_rows(bw_calculus *calculus, const bw_model *model)
{
    bw_row_place *places = calculus->places = bw_allocate(model->comparisons.count, sizeof *places);
    for (size_t i = 0; places && i < calculus->singles.count; i++)
        places[calculus->singles.at[i].comparisons[0]] =
            (bw_row_place){&calculus->singles.at[i], 0};
    for (size_t row = 0; places && row < calculus->equations.rows; row++)
        places[calculus->equations.comparisons[row]] = (bw_row_place){&calculus->equations, row};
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

bool bw_calculus_init(bw_calculus *calculus, const bw_model *model, bool lifts)
{
    *calculus = (bw_calculus){0};
    bw_graph graph;
    bw_walk walk = {0};
    BW_ARRAY(uint32_t) equations = {0};
    bool ok = bw_graph_copy(&graph, &model->graph);
    for (uint32_t c = 0; ok && c < model->comparisons.count; c++) {
        const bw_row_kind kind = bw_row_kind_of(model, c);
        if (kind == BW_ROW_OF_EQUATIONS)
            ok = BW_PUSH(equations, c);
        else if (kind == BW_ROW_SINGLE)
            ok = BW_RESERVE(calculus->singles, 1) &&
                 differentiate(calculus, &calculus->singles.at[calculus->singles.count++], model,
                               &graph, &walk, &c, 1);
    }
    ok = ok &&
         differentiate(calculus, &calculus->equations, model, &graph, &walk, equations.at,
                       equations.count) &&
         index_rows(calculus, model) && find_auxiliaries(calculus, model) &&
         (!lifts || bw_lifting_init(&calculus->lifting, model, &graph, &walk));
    make_room_for(calculus, &calculus->lifting.ranges);
    make_room_for(calculus, &calculus->lifting.curves);
    free(equations.at);
    bw_walk_free(&walk);
    bw_graph_free(&graph);
    mpfr_free_cache2(MPFR_FREE_LOCAL_CACHE);
    return ok;
}

void bw_calculus_free(bw_calculus *calculus)
{
    bw_lifting_free(&calculus->lifting);
    bw_jacobian_free(&calculus->equations);
    for (size_t i = 0; i < calculus->singles.count; i++)
        bw_jacobian_free(&calculus->singles.at[i]);
    free(calculus->singles.at);
    free(calculus->places);
    free(calculus->is_auxiliary);
}
