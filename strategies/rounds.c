#include "strategies/rounds.h"

#define GROWTH 3.5 /* of the work, from round to round */

void bw_merge_round_sums(bw_round_sums *sums, const bw_round_sums *part)
{
    bw_sum_merge(&sums->lower, &part->lower);
    bw_sum_merge(&sums->upper, &part->upper);
    bw_sum_merge(&sums->estimate, &part->estimate);
    bw_sum_merge(&sums->variance, &part->variance);
    sums->closed += part->closed;
    sums->refinable += part->refinable;
}

void bw_rounds_init(bw_rounds *r)
{
    *r = (bw_rounds){.enclosure = bw_between(0, INFINITY), .estimate = NAN, .standard_error = NAN};
}

void bw_finish_round(bw_rounds *r)
{
    const bw_round_sums *sums = &r->sums;
    const bw_interval own = {bw_max(bw_sum_enclose(&sums->lower).neg_lo, -DBL_MAX),
                             bw_sum_enclose(&sums->upper).hi};
    const bw_interval x = r->enclosure = bw_meet(r->enclosure, own);
    r->before = r->last;
    r->last = (bw_round_outcome){r->round.threshold, bw_width(own), (double)sums->closed,
                                 (double)sums->refinable};
    /* A later round may have drawn fewer points. */
    const double error = r->round.unit * sqrt(bw_sum_enclose(&sums->variance).hi);
    if (!(r->standard_error < error))
        r->estimate = bw_sum_enclose(&sums->estimate).hi;
    r->standard_error = r->standard_error < error ? r->standard_error : error;
    r->estimate = bw_min(bw_max(r->estimate, bw_lo(x)), x.hi);
    /* Where the proof is the sharper, the truth is taken to be anywhere in it. */
    const double uniform = bw_width(x) / sqrt(12);
    if (!(r->standard_error < uniform) || r->standard_error == 0) {
        r->estimate = x.hi < INFINITY ? bw_middle(x) : NAN;
        r->standard_error = x.hi < INFINITY ? uniform : NAN;
    }
    r->finished++;
    r->is_under_way = false;
}

/* The difference is rounded up and the tolerance down, so the gap is never overstated. */
bool bw_has_reached_gap(const bw_rounds *r, double gap)
{
    const bw_interval x = r->enclosure;
    return x.hi < INFINITY ? bw_width(x) <= -(-gap * x.hi) : bw_lo(x) >= 1e300;
}

static double clamp(double x, double lo, double hi) { return bw_min(bw_max(x, lo), hi); }

/* The work and the gap both go as powers of the threshold, which the last two rounds show. */
static double next_threshold(const bw_rounds *r, double gap)
{
    const bw_round_outcome *a = &r->before, *b = &r->last;
    const double threshold = bw_min(b->threshold, b->gap);
    if (b->closed < 1000 || a->closed < 50 || !(a->threshold < INFINITY))
        return threshold / (b->closed < 100 ? 16 : 4);
    const double fall = log(a->threshold / b->threshold),
                 work_power = clamp(log(b->closed / a->closed) / fall, 0.25, 1.5),
                 gap_power = clamp(log(a->gap / b->gap) / fall, 0.02, 1),
                 needed = bw_max(
                     log(b->gap / (0.96 * gap * bw_max(r->estimate, 0.5 * r->enclosure.hi))) /
                         gap_power,
                     0.1 / work_power),
                 steps = ceil(needed * work_power / log(GROWTH) - 0.4);
    return threshold * exp(-needed / bw_max(steps, 1));
}

bool bw_begin_round(bw_rounds *r, double gap, bool may_stall, bool seems_flat)
{
    const bw_round_outcome *last = &r->last;
    const bool is_stalled = (may_stall && last->closed > 1e5 && last->gap > 0.97 * r->before.gap) ||
                            (seems_flat && last->closed > 1e4 && bw_lo(r->enclosure) == 0);
    if (r->finished && (bw_has_reached_gap(r, gap) || last->refinable == 0 || is_stalled ||
                        r->enclosure.hi == INFINITY || last->gap < 1e-280))
        return false;
    /* While the enclosure is wide the estimate is the answer, and deserves more draws. */
    const double fewest_draws = last->gap > 0.2 * r->enclosure.hi ? 8 : 2;
    r->round = r->finished ? (bw_round){next_threshold(r, gap), r->enclosure.hi,
                                        ceil(clamp(1000 / last->closed, fewest_draws, 256))}
                           : (bw_round){INFINITY, 1, 256};
    r->sums = (bw_round_sums){0};
    r->is_under_way = true;
    return true;
}
