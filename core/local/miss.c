#include "core/local/miss.h"

#include "core/contract/comparison.h"
#include "core/problem/logic.h"

#define FAR_OFF 1e100

double bw_miss_of_comparison(bw_propagator *p, bw_box *point, size_t c)
{
    const bw_condition *condition = &p->problem->conditions[c];
    const bw_interval target = condition->target.possible;
    bw_interval value;
    if (condition->quantified)
        return bw_test_condition(p, condition, &point, 1).refuted ? 1 : 0;
    if (p->problem->kernel->evaluate(&p->scratch, &condition->tape, &point, 1, &value).undefined)
        return FAR_OFF;
    const double miss = -bw_min(value.hi + target.neg_lo, target.hi + value.neg_lo);
    return miss == 0 && condition->target.is_strict ? DBL_MIN : bw_min(bw_max(miss, 0), FAR_OFF);
}

double bw_miss_of_branch(bw_propagator *p, bw_box *point, uint32_t branch)
{
    const bw_model *model = p->problem->model;
    const bw_shape *shape = &p->problem->shape;
    const bool is_choice = model->branches.at[branch].is_choice;
    double miss = is_choice ? INFINITY : 0;
    BW_EACH_OWN (c, model, branch)
        miss += bw_box_is_live(shape, point, c) ? bw_miss_of_comparison(p, point, c) : 0;
    BW_EACH_BRANCH (child, model, branch) {
        if (!bw_is_alive(shape, point, &model->branches.at[child]))
            continue;
        const double own = bw_miss_of_branch(p, point, child);
        miss = is_choice ? bw_min(own, miss) : miss + own;
    }
    return miss;
}
