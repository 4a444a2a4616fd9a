#include "core/contract/separator.h"

extern const bw_separator bw_comparison_separator, bw_and_separator, bw_or_separator;

const bw_separator *const bw_separators[BW_SUBFORMULA_KINDS] = {
    [BW_SUBFORMULA_COMPARISON] = &bw_comparison_separator,
    [BW_SUBFORMULA_AND] = &bw_and_separator,
    [BW_SUBFORMULA_OR] = &bw_or_separator,
};

void bw_join_variables(const bw_indices *variables, bw_box *const *hulls, bw_box *const *parts,
                       bw_lanes lanes, bw_lanes joined)
{
    bw_copy_variables(variables, hulls, parts, lanes & ~joined);
    BW_EACH_LANE (lane, lanes & joined)
        for (size_t i = 0; i < variables->count; i++) {
            bw_interval *x = &hulls[lane]->x[variables->at[i]];
            *x = bw_hull(*x, parts[lane]->x[variables->at[i]]);
        }
}
