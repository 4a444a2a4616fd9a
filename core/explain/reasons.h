/* A reason is a set of facts that together imply something: parts of the model's constraints,
 * bounds of the box that the work started from, and decisions. It is a row of bits in that order.
 *
 * In a very large model neighbouring facts share a bit. A reason then names more facts than it
 * needs, and still implies what it did. */
#ifndef BW_REASONS_H
#define BW_REASONS_H

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

/* An end is a bound of a variable: 2v for its lower one, and 2v + 1 for its upper one. As in
 * bw_interval, a lower bound is stored negated, so at either end a smaller value is a
 * tighter one. */
static inline size_t bw_end_of(size_t variable, bool is_upper) { return 2 * variable + is_upper; }

/* Which bit of a reason stands for which fact. A shift of k makes 2^k neighbours share one. */
typedef struct {
    size_t first_bound, first_decision, words; /* in words; the parts start at 0 */
    int part_shift, bound_shift;
} bw_layout;

static inline int bw_shift_to_fit(size_t count, size_t most)
{
    int shift = 0;
    while (count >> shift >= most)
        shift++;
    return shift;
}

static inline bw_layout bw_layout_of(size_t parts, size_t variables)
{
    const size_t most = variables <= 4096 ? 2048 : 256,
                 decisions = variables < 12 ? 64 * variables + 64 : 768;
    bw_layout l = {.part_shift = bw_shift_to_fit(parts, 2 * most),
                   .bound_shift = bw_shift_to_fit(2 * variables, 2 * most)};
    l.first_bound = (parts >> l.part_shift) / 64 + 1;
    l.first_decision = l.first_bound + (2 * variables >> l.bound_shift) / 64 + 1;
    l.words = l.first_decision + decisions / 64;
    return l;
}

static inline size_t bw_part_bit(const bw_layout *l, size_t part) { return part >> l->part_shift; }
static inline size_t bw_bound_bit(const bw_layout *l, size_t end)
{
    return 64 * l->first_bound + (end >> l->bound_shift);
}
static inline size_t bw_decision_bit(const bw_layout *l, size_t index)
{
    return 64 * l->first_decision + index;
}

static inline bool bw_has_bit(const uint64_t *reason, size_t bit)
{
    return reason[bit / 64] >> bit % 64 & 1;
}
static inline void bw_set_bit(uint64_t *reason, size_t bit)
{
    reason[bit / 64] |= (uint64_t)1 << bit % 64;
}
static inline void bw_clear_bit(uint64_t *reason, size_t bit)
{
    reason[bit / 64] &= ~((uint64_t)1 << bit % 64);
}

static inline uint64_t *bw_clear_reason(const bw_layout *l, uint64_t *reason)
{
    return memset(reason, 0, l->words * sizeof *reason);
}

static inline uint64_t *bw_copy_reason(const bw_layout *l, uint64_t *to, const uint64_t *from)
{
    return memcpy(to, from, l->words * sizeof *to);
}

static inline void bw_unite(uint64_t *to, const uint64_t *from, size_t words)
{
    for (size_t i = 0; i < words; i++)
        to[i] |= from[i];
}

/* Within the words from `first` up to `past`. */
static inline bool bw_reasons_meet(const uint64_t *a, const uint64_t *b, size_t first, size_t past)
{
    uint64_t common = 0;
    for (size_t i = first; i < past; i++)
        common |= a[i] & b[i];
    return common;
}

#endif
