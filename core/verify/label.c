#include "core/verify/checker.h"

static bool is_in_domain(const bw_model *model, const double *row)
{
    for (size_t v = 0; v < model->variables.count; v++) {
        const bw_variable *variable = &model->variables.at[v];
        const bw_interval x = bw_between(row[1 + 2 * v], row[2 + 2 * v]);
        bool is_allowed =
            !variable->value_count && bw_is_subset(x, variable->domain) &&
            (!variable->is_integer || (x.hi == floor(x.hi) && x.neg_lo == floor(x.neg_lo)));
        for (uint32_t i = 0; i < variable->value_count; i++)
            is_allowed |= bw_is_subset(
                x, bw_graph_constant(&model->graph, model->values.at[variable->first_value + i])
                       ->range);
        if (!is_allowed)
            return false;
    }
    return true;
}

bool bw_check_label(bw_checker *checker, const double *row)
{
    return is_in_domain(checker->model, row) &&
           (row[0] == BW_INNER ? bw_check_inner : bw_check_certified)(checker, row);
}
