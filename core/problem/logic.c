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

/* The alternative of the choice that a comparison below it stands in. */
static uint32_t alternative_with(const bw_model *model, uint32_t choice, size_t comparison)
{
    const bw_branch *branches = model->branches.at;
    uint32_t a = model->comparisons.at[comparison].guard;
    while (branches[a].parent != choice)
        a = branches[branches[a].parent].parent;
    return a;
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
            return alternative_with(model, choice, 64 * word + (size_t)__builtin_ctzll(bits));
    }
    return 0;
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

typedef struct {
    const bw_model *model;
    bw_lanes *live, *open;
    bw_indices *open_choices;
} survey;

/* Over the listed comparisons from `c` to `past`, which are all those below the choice. Outer
 * choices come first, so an inner one sees only the lanes in which they are closed. */
static void survey_choice(const survey *s, uint32_t choice, const uint32_t *c, const uint32_t *past)
{
    const bw_branch *branches = s->model->branches.at;
    bw_lanes once = 0, twice = 0;
    for (const uint32_t *next = c; next < past;) {
        const uint32_t limit = branches[alternative_with(s->model, choice, *next)].past;
        bw_lanes alive = 0;
        for (; next < past && *next < limit; next++)
            alive |= s->live[*next];
        twice |= once & alive;
        once |= alive;
    }
    if (!twice)
        return;
    s->open[choice] = twice;
    s->open_choices->at[s->open_choices->count++] = choice;
    for (; c < past; c++)
        s->live[*c] &= ~twice;
}

/* Surveys the choices around comparison `*c`, from the outside in, that it is the first to meet. */
static void survey_around(const survey *s, uint32_t alternative, const uint32_t *c,
                          const bw_indices *listed)
{
    const bw_branch *branches = s->model->branches.at;
    const uint32_t choice = branches[alternative].parent, *past = c;
    if (alternative == BW_TRUNK || (c > listed->at && c[-1] >= branches[choice].first))
        return;
    survey_around(s, branches[choice].parent, c, listed);
    while (past < listed->at + listed->count && *past < branches[choice].past)
        past++;
    survey_choice(s, choice, c, past);
}

void bw_find_open_choices(const bw_model *model, bw_lanes *live, const bw_indices *listed,
                          bw_lanes *open, bw_indices *open_choices)
{
    while (open_choices->count)
        open[open_choices->at[--open_choices->count]] = 0;
    const survey s = {model, live, open, open_choices};
    for (const uint32_t *c = listed->at; c < listed->at + listed->count; c++)
        survey_around(&s, model->comparisons.at[*c].guard, c, listed);
}

const uint32_t *bw_first_listed(const bw_indices *listed, const bw_branch *branch)
{
    size_t first = 0, past = listed->count;
    while (first < past) {
        const size_t middle = (first + past) / 2;
        if (listed->at[middle] < branch->first)
            first = middle + 1;
        else
            past = middle;
    }
    return listed->at + first;
}

void bw_keep_only(const bw_model *model, const bw_shape *shape, bw_box *box, uint32_t alternative)
{
    const bw_branch *kept = &model->branches.at[alternative],
                    *choice = &model->branches.at[kept->parent];
    bw_drop(shape, box, &(bw_branch){.first = choice->first, .past = kept->first});
    bw_drop(shape, box, &(bw_branch){.first = kept->past, .past = choice->past});
}
