#include "core/logic.h"

bw_lanes bw_alive_lanes(const bw_shape *shape, bw_box *const *boxes, bw_lanes lanes,
                        const bw_branch *branch)
{
    bw_lanes alive = 0;
    for (size_t word = branch->first / 64; 64 * word < branch->past; word++) {
        const uint64_t bits = bw_branch_bits(branch, word);
        BW_EACH_LANE (lane, lanes & ~alive)
            alive |= (bw_lanes)((bw_box_live(shape, boxes[lane])[word] & bits) != 0) << lane;
    }
    return alive;
}

void bw_settle_upward(const bw_model *model, const bw_shape *shape, bw_box *box,
                      uint32_t alternative)
{
    const bw_branch *branches = model->branches.at;
    while (alternative != BW_TRUNK && !bw_is_alive(shape, box, &branches[alternative])) {
        const bw_branch *choice = &branches[branches[alternative].parent];
        bw_drop(shape, box, choice);
        alternative = choice->parent;
    }
}

/* Parents come first, so an inner choice sees only the lanes in which the outer ones are closed. */
void bw_find_open_choices(const bw_model *model, bw_lanes *live, bw_lanes *open)
{
    const bw_branch *branches = model->branches.at;
    for (uint32_t k = 0; k < model->branches.count; k++) {
        if (!branches[k].is_choice)
            continue;
        bw_lanes once = 0, twice = 0;
        BW_EACH_BRANCH (a, model, k) {
            bw_lanes alive = 0;
            for (uint32_t c = branches[a].first; c < branches[a].past; c++)
                alive |= live[c];
            twice |= once & alive;
            once |= alive;
        }
        open[k] = twice;
        for (uint32_t c = branches[k].first; twice && c < branches[k].past; c++)
            live[c] &= ~twice;
    }
}

void bw_keep_only(const bw_model *model, const bw_shape *shape, bw_box *box, uint32_t alternative)
{
    BW_EACH_BRANCH (other, model, model->branches.at[alternative].parent)
        if (other != alternative)
            bw_drop(shape, box, &model->branches.at[other]);
}
