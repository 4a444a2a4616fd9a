#include "strategies/goal/goal.h"

#define ADDRESS_OF(name) &(name),
static const bw_goal *const goals[] = {BW_GOALS(ADDRESS_OF)};

const bw_goal *bw_goal_for(const bw_model *model, const bw_strategy *strategy)
{
    size_t i = 0;
    while (i + 1 < BW_COUNT(goals) && !goals[i]->suits(model, strategy))
        i++;
    return goals[i];
}
