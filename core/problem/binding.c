#include "core/problem/binding.h"

#include <endian.h>
#include <stdlib.h>

#include "core/problem/logic.h"

bool bw_binding_init(bw_binding *b, const bw_problem *problem)
{
    const size_t comparisons = problem->shape.comparisons,
                 branches = problem->model->branches.count;
    *b = (bw_binding){.binds = bw_allocate_lazily(comparisons, sizeof(bw_lanes)),
                      .open = bw_allocate_lazily(branches, sizeof(bw_lanes)),
                      .live.at = bw_allocate_lazily(comparisons, sizeof(uint32_t)),
                      .open_choices.at = bw_allocate_lazily(branches, sizeof(uint32_t))};
    return b->binds && b->open && b->live.at && b->open_choices.at;
}

void bw_binding_free(bw_binding *b)
{
    free(b->binds);
    free(b->open);
    free(b->live.at);
    free(b->open_choices.at);
}

/* Bit k of each of the bytes, as lanes. The product moves the low bits of eight bytes into one. */
static bw_lanes lanes_with_bit(const uint64_t bytes[BW_BATCH / 8], int k)
{
    bw_lanes found = 0;
    for (int i = 0; i < BW_BATCH / 8; i++)
        found |= (le64toh(bytes[i]) >> k & 0x0101010101010101) * 0x0102040810204080 >> 56 << 8 * i;
    return found;
}

enum { BLOCK_WORDS = BW_CACHE_LINE / sizeof(uint64_t) };

/* The lanes with a live bit in the block that starts at this word: few, under a large choice. */
static bw_lanes lanes_in_block(const bw_shape *shape, bw_box *const *boxes, bw_lanes lanes,
                               size_t word)
{
    bw_lanes found = 0;
    BW_EACH_LANE (lane, lanes) {
        const bw_bits *bits = bw_box_live(shape, boxes[lane]) + word;
        uint64_t even = 0, odd = 0;
#pragma GCC unroll 4
        for (size_t i = 0; i < BLOCK_WORDS; i += 2) {
            even |= bits[i];
            odd |= bits[i + 1];
        }
        found |= (bw_lanes)((even | odd) != 0) << lane;
    }
    return found;
}

static inline __attribute__((always_inline)) void list_word(const bw_shape *shape,
                                                            bw_box *const *boxes, bw_lanes lanes,
                                                            size_t word, bw_lanes *live,
                                                            bw_indices *listed)
{
    uint64_t everywhere = ~(uint64_t)0, somewhere = 0, bits[BW_BATCH];
    BW_EACH_LANE (lane, lanes) {
        bits[lane] = bw_box_live(shape, boxes[lane])[word];
        everywhere &= bits[lane];
        somewhere |= bits[lane];
    }
    BW_EACH_LANE (k, somewhere) {
        live[64 * word + k] = lanes;
        listed->at[listed->count++] = (uint32_t)(64 * word + k);
    }
    for (uint64_t mixed = somewhere & ~everywhere; mixed;) {
        const int first = __builtin_ctzll(mixed);
        uint64_t bytes[BW_BATCH / 8] = {0};
        BW_EACH_LANE (lane, lanes)
            ((uint8_t *)bytes)[lane] = (uint8_t)(bits[lane] >> first);
        BW_EACH_LANE (k, mixed >> first & 0xff)
            live[64 * word + (size_t)first + k] = lanes_with_bit(bytes, (int)k);
        mixed &= ~((uint64_t)0xff << first);
    }
}

/* Fills live[c] with the lanes in which comparison c is live. It is 0 outside the list, on entry
 * too, so only what was listed needs clearing. */
static void list_live(const bw_shape *shape, bw_box *const *boxes, bw_lanes lanes, bw_lanes *live,
                      bw_indices *listed)
{
    while (listed->count)
        live[listed->at[--listed->count]] = 0;
    if (shape->words == 1) { /* the usual case, which a dive meets several times a node */
        list_word(shape, boxes, lanes, 0, live, listed);
        return;
    }
    for (size_t word = 0; word < shape->words; word += BLOCK_WORDS) {
        const bool is_whole = word + BLOCK_WORDS <= shape->words;
        const bw_lanes holders = is_whole ? lanes_in_block(shape, boxes, lanes, word) : lanes;
        for (size_t w = word; holders && w < word + BLOCK_WORDS && w < shape->words; w++)
            list_word(shape, boxes, holders, w, live, listed);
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
        const uint32_t limit = branches[bw_alternative_with(s->model, choice, *next)].past;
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

/* Lists the open choices, and takes their lanes out of `live` for the comparisons below them. */
static void list_open_choices(const bw_model *model, bw_lanes *live, const bw_indices *listed,
                              bw_lanes *open, bw_indices *open_choices)
{
    while (open_choices->count)
        open[open_choices->at[--open_choices->count]] = 0;
    const survey s = {model, live, open, open_choices};
    for (const uint32_t *c = listed->at; c < BW_PAST(*listed); c++)
        survey_around(&s, model->comparisons.at[*c].guard, c, listed);
}

void bw_find_binding(bw_binding *b, const bw_problem *problem, bw_box *const *boxes, bw_lanes lanes)
{
    list_live(&problem->shape, boxes, lanes, b->binds, &b->live);
    if (problem->choice_depth)
        list_open_choices(problem->model, b->binds, &b->live, b->open, &b->open_choices);
}

const uint32_t *bw_first_live(const bw_binding *b, const bw_branch *branch)
{
    const bw_indices *listed = &b->live;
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
