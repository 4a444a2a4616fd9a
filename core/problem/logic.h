/* What is left of a model's logic in a box. A choice is an `or`, and each of its alternatives is an
 * `and` of comparisons and further choices (core/model/model.h).
 *
 * The box has a live bit for each comparison, and those say it all. An alternative that is refuted
 * loses all its bits. When one is found to hold, its whole choice does. So an alternative is alive
 * while it has a live bit, and a choice is open while two are alive. A comparison binds if it is
 * live and under no open choice: then every solution in the box satisfies it. */
#ifndef BW_LOGIC_H
#define BW_LOGIC_H

#include "core/model/model.h"
#include "core/problem/box.h"

/* The bits of word `word` that belong to the branch. */
static inline uint64_t bw_branch_bits(const bw_branch *branch, size_t word)
{
    const uint64_t all = ~(uint64_t)0;
    return (word == branch->first / 64 ? all << branch->first % 64 : all) &
           (word == branch->past / 64 ? ~(all << branch->past % 64) : all);
}

static inline bool bw_is_alive(const bw_shape *shape, const bw_box *box, const bw_branch *branch)
{
    uint64_t any = 0;
    for (size_t word = branch->first / 64; 64 * word < branch->past; word++)
        any |= bw_box_live(shape, box)[word] & bw_branch_bits(branch, word);
    return any;
}

static inline void bw_drop(const bw_shape *shape, bw_box *box, const bw_branch *branch)
{
    for (size_t word = branch->first / 64; 64 * word < branch->past; word++)
        bw_box_live(shape, box)[word] &= ~bw_branch_bits(branch, word);
}

bw_lanes bw_alive_lanes(const bw_shape *shape, bw_box *const *boxes, bw_lanes lanes,
                        const bw_branch *branch);

/* The alternative of the choice that a comparison below it stands in. */
static inline uint32_t bw_alternative_with(const bw_model *model, uint32_t choice,
                                           size_t comparison)
{
    const bw_branch *branches = model->branches.at;
    uint32_t a = model->comparisons.at[comparison].guard;
    while (branches[a].parent != choice)
        a = branches[branches[a].parent].parent;
    return a;
}

/* The next alternative of a choice after this one, or its first after 0; 0 if there is none. In a
 * large choice it passes over those that are dead in all the boxes, a word of bits at a time. */
uint32_t bw_next_alternative(const bw_model *model, const bw_shape *shape, bw_box *const *boxes,
                             bw_lanes lanes, uint32_t choice, uint32_t after);

/* The lanes in which the choice is open. */
bw_lanes bw_open_lanes(const bw_model *model, const bw_shape *shape, bw_box *const *boxes,
                       bw_lanes lanes, uint32_t choice);

/* Call when something in the alternative has been found to hold, and has lost its bits. If nothing
 * else was live there, the alternative holds. Then its choice loses its bits too, and so on up
 * the tree. */
void bw_settle_upward(const bw_model *model, const bw_shape *shape, bw_box *box,
                      uint32_t alternative);

/* Drops all but one alternative of a choice. */
void bw_keep_only(const bw_model *model, const bw_shape *shape, bw_box *box, uint32_t alternative);

#endif
