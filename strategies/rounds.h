/* A volume is found in rounds. Each searches the whole domain depth first, down to a threshold on
 * the gap of a box, and keeps only sums. So memory stays flat. The thresholds fall so that a round
 * takes a few times as long as the one before, and the last just reaches the gap that is wanted.
 *
 * The plan depends on the sums alone, so all is the same at any thread count. Run files keep these
 * structs as they are in memory. */
#ifndef BW_ROUNDS_H
#define BW_ROUNDS_H

#include "core/measure/exact_sum.h"

typedef struct {
    double threshold;
    double unit;  /* of the variance, which might otherwise underflow */
    double draws; /* of points in a box that is sampled */
} bw_round;

/* Over the boxes that a round has closed. */
typedef struct {
    bw_exact_sum lower, upper, estimate, variance;
    uint64_t closed;
    uint64_t refinable; /* those that a lower threshold would split */
} bw_round_sums;

void bw_merge_round_sums(bw_round_sums *sums, const bw_round_sums *part);

typedef struct {
    double threshold, gap, closed, refinable;
} bw_round_outcome;

typedef struct {
    uint64_t finished; /* rounds */
    uint64_t is_under_way;
    bw_round round; /* the one under way, or the last */
    bw_round_sums sums;
    /* Of the finished rounds: the last two, and what all of them prove together. */
    bw_round_outcome before, last;
    bw_interval enclosure;
    double estimate, standard_error;
} bw_rounds;

void bw_rounds_init(bw_rounds *rounds);

/* These need upward rounding. */
void bw_finish_round(bw_rounds *rounds);
bool bw_has_reached_gap(const bw_rounds *rounds, double gap);
/* Puts the next round under way, unless the gap is reached or no round would help. `may_stall`
 * tells that some of the gap may be beyond any search, and `seems_flat` that the set may well have
 * no volume. */
bool bw_begin_round(bw_rounds *rounds, double gap, bool may_stall, bool seems_flat);

#endif
