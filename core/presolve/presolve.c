#include "core/presolve/presolve.h"

#include <errno.h>
#include <stdlib.h>

#include "core/presolve/rules.h"

bool bw_presolve(const bw_model *model, bw_model **presolved)
{
    /* Beyond this, the analysis would add too much to the time before the first node. */
    enum { MOST_NODES = 1 << 19 };
    *presolved = NULL;
    /* The rules cannot look into a quantifier, nor rewrite its arguments. */
    if (model->graph.nodes.count > MOST_NODES || model->quantifiers.count)
        return true;
    bw_presolver p = {bw_model_copy(model, NULL), .has_changed = false};
    if (!p.model)
        return false;
    errno = 0;
    const bool is_done = bw_merge_inequalities(&p) && bw_substitute_variables(&p) &&
                         bw_drop_dependent_equations(&p) && bw_shorten_equations(&p) &&
                         bw_fix_variables(&p),
               ok = is_done || errno != ENOMEM; /* at a limit, the model stays as it is */
    bw_graph_free(&p.scratch);
    bw_walk_free(&p.walk);
    free(p.addends.at);
    if (is_done && p.has_changed)
        *presolved = p.model;
    else
        bw_model_destroy(p.model);
    return ok;
}
