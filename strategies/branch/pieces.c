#include "strategies/branch/pieces.h"

#include <stdlib.h>

#include "strategies/branch/split.h"

/* A piece that keeps every alternative must be below this share of the width. So each multi-split
 * gains something in each piece, and the search ends. */
#define LEAST_GAIN 0.75

typedef bw_piece piece;

bool bw_cutter_init(bw_cutter *cutter, size_t most_ranges, bool cuts_at_holes_only)
{
    *cutter = (bw_cutter){bw_allocate(most_ranges, sizeof(double)),
                          bw_allocate(most_ranges, sizeof(double)),
                          bw_allocate(3 * most_ranges, sizeof(piece)), cuts_at_holes_only};
    return cutter->starts && cutter->ends && cutter->pieces;
}

void bw_cutter_free(bw_cutter *cutter)
{
    free(cutter->starts);
    free(cutter->ends);
    free(cutter->pieces);
}

static int by_size(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static void sort(double *x, int count)
{
    if (count > 24)
        qsort(x, (size_t)count, sizeof *x, by_size);
    for (int i = 1; i < count && count <= 24; i++) {
        const double next = x[i];
        int k = i;
        for (; k > 0 && x[k - 1] > next; k--)
            x[k] = x[k - 1];
        x[k] = next;
    }
}

/* The stretches between the ranges' bounds that some range covers, rising. A range that is a
 * point gets a piece of its own. */
static int list_pieces(bw_cutter *cutter, const bw_interval *ranges, int count)
{
    for (int i = 0; i < count; i++) {
        cutter->starts[i] = bw_lo(ranges[i]);
        cutter->ends[i] = ranges[i].hi;
    }
    sort(cutter->starts, count);
    sort(cutter->ends, count);
    int pieces = 0;
    double last = -INFINITY;
    for (int started = 0, ended = 0; ended < count;) {
        const double at = started < count ? bw_min(cutter->starts[started], cutter->ends[ended])
                                          : cutter->ends[ended];
        const int before = started - ended;
        while (started < count && cutter->starts[started] == at)
            started++;
        const int touching = started - ended;
        while (ended < count && cutter->ends[ended] == at)
            ended++;
        if (before)
            cutter->pieces[pieces++] = (piece){last, at, before};
        bool has_point = false;
        for (int i = 0; i < count && touching > before && touching > started - ended; i++)
            has_point |= bw_lo(ranges[i]) == at && ranges[i].hi == at;
        if (has_point)
            cutter->pieces[pieces++] = (piece){at, at, 1};
        last = at;
    }
    return pieces;
}

static double width_of(piece p) { return bw_capped_width(bw_between(p.lo, p.hi)); }

/* Joins neighbours until they fit, those first that add the least: a hole, or the smaller piece. */
static int join_pieces(piece *pieces, int count, int most, int alternatives)
{
    for (; count > most; count--) {
        int best = 0;
        double least = INFINITY;
        for (int i = 0; i + 1 < count; i++) {
            const double loss =
                pieces[i].hi < pieces[i + 1].lo
                    ? DBL_MAX / 2 + width_of((piece){pieces[i].lo, pieces[i + 1].hi, 0}) / 4
                    : width_of((piece){pieces[i].lo, pieces[i + 1].hi, 0}) / 4;
            best = loss < least ? i : best;
            least = bw_min(loss, least);
        }
        const int sum = pieces[best].alternatives + pieces[best + 1].alternatives;
        pieces[best] =
            (piece){pieces[best].lo, pieces[best + 1].hi, sum < alternatives ? sum : alternatives};
        memmove(pieces + best + 1, pieces + best + 2, (size_t)(count - best - 2) * sizeof *pieces);
    }
    return count;
}

/* Leaves only the cuts at holes, so that no alternative lands in two pieces. */
static int join_touching(piece *pieces, int count, int alternatives)
{
    int kept = 0;
    for (int i = 0; i < count; i++)
        if (kept && pieces[kept - 1].hi == pieces[i].lo)
            pieces[kept - 1].hi = pieces[i].hi;
        else
            pieces[kept++] = pieces[i];
    for (int i = 0; i < kept; i++)
        pieces[i].alternatives = alternatives - (kept > 1);
    return kept;
}

/* Joins runs of equal length, so that a choice of any size is taken apart in a few generations. */
static int join_evenly(piece *pieces, int count, int most)
{
    for (int k = 0; k < most; k++) {
        const int64_t first = (int64_t)k * count / most, past = (int64_t)(k + 1) * count / most;
        pieces[k] = (piece){pieces[first].lo, pieces[past - 1].hi, pieces[first].alternatives};
    }
    return most;
}

int bw_plan_pieces(bw_cutter *cutter, const bw_interval *ranges, int alternatives, bw_interval x)
{
    int count = list_pieces(cutter, ranges, alternatives);
    if (cutter->cuts_at_holes_only)
        count = join_touching(cutter->pieces, count, alternatives);
    int holes = 0;
    for (int i = 1; i < count; i++)
        holes += cutter->pieces[i - 1].hi < cutter->pieces[i].lo;
    if (holes >= BW_MAX_CHILDREN)
        return join_evenly(cutter->pieces, join_touching(cutter->pieces, count, alternatives),
                           BW_MAX_CHILDREN);
    const bool is_joined = count > BW_MAX_CHILDREN;
    count = join_pieces(cutter->pieces, count, BW_MAX_CHILDREN, alternatives);
    for (int i = 0; i < count && !(holes && is_joined); i++)
        if (cutter->pieces[i].alternatives == alternatives &&
            !(width_of(cutter->pieces[i]) < LEAST_GAIN * bw_capped_width(x)))
            return 0;
    return count > 1 ? count : 0;
}

/* The one piece that keeps a point: its own, or if that was joined to others, one that holds it. */
static int home_of(double point, const piece *pieces, int count)
{
    int home = 0;
    for (int k = 0; k < count; k++)
        if (pieces[k].lo <= point && point <= pieces[k].hi &&
            !(pieces[home].lo == point && pieces[home].hi == point))
            home = k;
    return home;
}

/* Where a wide range only touches the piece, the piece next to it keeps the alternative. */
bool bw_reaches(bw_interval range, const piece *pieces, int count, int k)
{
    if (bw_is_point(range))
        return home_of(range.hi, pieces, count) == k;
    return bw_width(bw_meet(range, bw_between(pieces[k].lo, pieces[k].hi))) > 0;
}
