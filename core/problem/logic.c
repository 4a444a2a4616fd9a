#include "core/problem/logic.h"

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

uint32_t bw_next_alternative(const bw_model *model, const bw_shape *shape, bw_box *const *boxes,
                             bw_lanes lanes, uint32_t choice, uint32_t after)
{
    enum { FEW_COMPARISONS = 16 };
    bw_branch rest = model->branches.at[choice];
    const uint32_t next = after ? model->branches.at[after].end : choice + 1;
    if (next == rest.end || !lanes)
        return 0;
    if (rest.past - rest.first <= FEW_COMPARISONS)
        return next;
    rest.first = model->branches.at[next].first;
    for (size_t word = rest.first / 64; 64 * word < rest.past; word++) {
        uint64_t bits = 0;
        BW_EACH_LANE (lane, lanes)
            bits |= bw_box_live(shape, boxes[lane])[word];
        bits &= bw_branch_bits(&rest, word);
        if (bits)
            return bw_alternative_with(model, choice, 64 * word + (size_t)__builtin_ctzll(bits));
    }
    return 0;
}

bw_lanes bw_open_lanes(const bw_model *model, const bw_shape *shape, bw_box *const *boxes,
                       bw_lanes lanes, uint32_t choice)
{
    bw_lanes once = 0, twice = 0;
    for (uint32_t a = 0;
         (a = bw_next_alternative(model, shape, boxes, lanes & ~twice, choice, a));) {
        const bw_lanes alive = bw_alive_lanes(shape, boxes, lanes & ~twice, &model->branches.at[a]);
        twice |= once & alive;
        once |= alive;
    }
    return twice;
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

void bw_keep_only(const bw_model *model, const bw_shape *shape, bw_box *box, uint32_t alternative)
{
    const bw_branch *kept = &model->branches.at[alternative],
                    *choice = &model->branches.at[kept->parent];
    bw_drop(shape, box, &(bw_branch){.first = choice->first, .past = kept->first});
    bw_drop(shape, box, &(bw_branch){.first = kept->past, .past = choice->past});
}
