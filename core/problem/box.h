/* A box of the search, with all the state that decides what happens to it. Nothing else does:
 * that is why a finished paving is the same at any thread count. */
#ifndef BW_BOX_H
#define BW_BOX_H

#include <stdalign.h>
#include <stdint.h>
#include <string.h>

#include "boxwood.h"
#include "core/base/interval.h"

/* A set of lanes: bit i stands for the i-th box of a batch. */
typedef uint64_t bw_lanes;
enum { BW_BATCH = 64 };

static inline bw_lanes bw_lane(int lane) { return (bw_lanes)1 << lane; }
static inline bw_lanes bw_first_lanes(int count)
{
    return count < BW_BATCH ? bw_lane(count) - 1 : ~(bw_lanes)0;
}
static inline int bw_lane_count(bw_lanes lanes) { return __builtin_popcountll(lanes); }

#define BW_EACH_LANE(lane, lanes)                                                       \
    for (bw_lanes rest_##lane = (lanes), lane; /* NOLINT(bugprone-macro-parentheses) */ \
         rest_##lane && ((lane) = (bw_lanes)__builtin_ctzll(rest_##lane), true);        \
         rest_##lane &= rest_##lane - 1)

typedef enum {
    /* Finished, and labelled with the bw_kind of the same value. */
    BW_STAGE_INNER = BW_INNER,
    BW_STAGE_CERTIFIED = BW_CERTIFIED,
    BW_STAGE_UNDECIDED = BW_UNDECIDED,
    BW_STAGE_FRESH, /* to be contracted */
    BW_STAGE_OPEN,  /* contracted, to be split */
    BW_STAGE_HELD,  /* finished, and held back by a reducer until the run ends */
    BW_STAGE_EMPTY  /* holds no solution */
} bw_stage;

/* Why a finished box is held back until the run ends (strategies/reduce). */
typedef enum {
    BW_NO_ROLE,
    BW_ROLE_ROOT,
    BW_ROLE_NEAR_OPTIMUM,
    BW_ROLE_INCUMBENT,
    BW_ROLE_UNRESOLVED /* the search has given up on it */
} bw_role;

enum { BW_BACKOFF_LINEAR, BW_BACKOFF_SHAVING, BW_BACKOFF_NEWTON, BW_BACKOFF_COUNT };

/* What the strategies know of a box. Its children inherit it, and the initial box has zeros. A new
 * member needs a row in io/run/box_codec.c to last through a snapshot. */
typedef struct {
    union {
        uint16_t choice; /* of an open box: the one to multi-split by, or 0 */
        uint16_t cut;    /* in a model with no choices: see strategies/branch/cut_at.h */
    };
    uint8_t backoff[BW_BACKOFF_COUNT]; /* of each expensive contractor */
    union {
        uint8_t multi_backoff;    /* with choices: of the search for a multi-split */
        uint8_t is_nearly_linear; /* with equations alone: as the mean-value form last found them */
    };
    uint8_t generation;   /* counted only while the box is young */
    uint8_t extra_splits; /* below eps, to tell roots near 0 apart */
    uint8_t role;         /* a bw_role */
    struct {
        uint8_t visits : 2;        /* of the search for bounds, to a box that had none */
        uint8_t is_bounded : 1;    /* so that search is over */
        uint8_t is_searchable : 1; /* it lies far out, but a trial search of it has ended */
        uint8_t strikes : 4;       /* signs that splitting leads nowhere */
    } far;
} bw_box_state;

typedef struct bw_box {
    /* The variable to split if open, else the one split last. */
    uint32_t split;
    uint16_t stage; /* a bw_stage */
    bw_box_state state;
    /* One interval a variable; then one bit a comparison, set while it is live: it matters, and is
     * not known to hold throughout the box; then the holes of discrete variables; then the notes
     * of quantifiers (core/problem/quantified.h). */
    alignas(sizeof(bw_interval)) bw_interval x[];
} bw_box;

typedef struct {
    size_t variables, comparisons;
    size_t words, hole_words, note_words;
    size_t bytes; /* of a whole box: a multiple of an interval's size */
} bw_shape;

static inline bw_shape bw_shape_with(size_t variables, size_t comparisons, size_t hole_words,
                                     size_t note_words)
{
    const size_t words = (comparisons + 63) / 64,
                 pairs = variables + (words + hole_words + note_words + 1) / 2;
    return (bw_shape){variables,  comparisons, words,
                      hole_words, note_words,  sizeof(bw_box) + pairs * sizeof(bw_interval)};
}

static inline bw_shape bw_shape_of(size_t variables, size_t comparisons)
{
    return bw_shape_with(variables, comparisons, 0, 0);
}

/* The bits share their storage with intervals when a box is copied. */
typedef uint64_t __attribute__((may_alias)) bw_bits;

static inline bw_bits *bw_box_live(const bw_shape *shape, const bw_box *box)
{
    return (bw_bits *)(box->x + shape->variables);
}

static inline bw_bits *bw_box_notes(const bw_shape *shape, const bw_box *box)
{
    return bw_box_live(shape, box) + shape->words + shape->hole_words;
}

static inline bool bw_box_is_live(const bw_shape *shape, const bw_box *box, size_t comparison)
{
    return bw_box_live(shape, box)[comparison / 64] >> comparison % 64 & 1;
}

static inline void bw_box_settle(const bw_shape *shape, bw_box *box, size_t comparison)
{
    bw_box_live(shape, box)[comparison / 64] &= ~((uint64_t)1 << comparison % 64);
}

static inline bool bw_box_is_settled(const bw_shape *shape, const bw_box *box)
{
    uint64_t any = 0;
    for (size_t i = 0; i < shape->words && !any; i++)
        any |= bw_box_live(shape, box)[i];
    return !any;
}

static inline bool bw_box_is_finished(const bw_box *box) { return box->stage < BW_STAGE_FRESH; }

static inline void bw_box_copy(const bw_shape *shape, bw_box *copy, const bw_box *box)
{
    memcpy(copy, box, shape->bytes);
}

/* Forgets what was found to hold in the box, as one must before it grows or moves. */
static inline void bw_box_wake_all(const bw_shape *shape, bw_box *box)
{
    if (shape->note_words)
        memset(bw_box_notes(shape, box), 0, shape->note_words * sizeof(bw_bits));
    for (size_t i = 0; i < shape->words; i++)
        bw_box_live(shape, box)[i] =
            bw_first_lanes(shape->comparisons - 64 * i < 64 ? (int)(shape->comparisons % 64) : 64);
}

/* The same, and its holes too. */
static inline void bw_box_forget(const bw_shape *shape, bw_box *box)
{
    for (size_t i = 0; i < shape->hole_words; i++)
        bw_box_live(shape, box)[shape->words + i] = 0;
    bw_box_wake_all(shape, box);
}

/* Returns whether anything is left. */
static inline bool bw_box_meet(const bw_shape *shape, bw_box *box, const bw_interval *by)
{
    bool is_inhabited = true;
    for (size_t v = 0; v < shape->variables; v++) {
        box->x[v] = bw_meet(box->x[v], by[v]);
        is_inhabited &= !bw_is_empty(box->x[v]);
    }
    return is_inhabited;
}

/* Returns false if the box is unbounded, and has none. */
static inline bool bw_box_centre(const bw_shape *shape, bw_box *centre, const bw_box *box)
{
    bool is_bounded = true;
    for (size_t v = 0; v < shape->variables; v++) {
        centre->x[v] = bw_point(bw_middle(box->x[v]));
        is_bounded &= bw_is_bounded(box->x[v]);
    }
    return is_bounded;
}

/* Sets the intervals from a row, which is as bw_box_callback describes it. */
static inline void bw_box_from_row(const bw_shape *shape, bw_box *box, const double *row)
{
    for (size_t v = 0; v < shape->variables; v++)
        box->x[v] = bw_between(row[1 + 2 * v], row[2 + 2 * v]);
}

/* Boxes to work in, followed by NULL. Huge boxes come a few at a time, and the pages of the others
 * are never touched. Free the result with free(). */
bw_box **bw_boxes_create(const bw_shape *shape, size_t count);

static inline bw_box **bw_batch_create(const bw_shape *shape)
{
    return bw_boxes_create(shape, BW_BATCH);
}

typedef void bw_box_visitor(void *context, const bw_box *box);

#endif
