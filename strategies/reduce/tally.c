/* Counts the reported boxes of each kind, and sums their volumes over the real variables. */
#include "strategies/reduce/reducer.h"

typedef struct {
    uint64_t boxes[BW_PENDING];
    long double volume[BW_PENDING];
} tally;

static bool suits(const bw_task *task)
{
    (void)task;
    return true;
}

static void add(const bw_task *task, void *share, const double *rows, size_t count)
{
    const bw_problem *problem = task->problem;
    const size_t variables = problem->stated;
    tally *t = share;
    /* Rows take turns among several sums, so that none waits for the store of the one before. */
    enum { TURNS = 4 };
    double volumes[TURNS][BW_PENDING] = {0};
    uint64_t counts[TURNS][BW_PENDING] = {0};
    const bool has_discretes = problem->discretes.count;
    for (; count--; rows += 1 + 2 * variables) {
        double volume = 1;
        for (size_t v = 0; v < variables; v++)
            volume *=
                has_discretes && problem->discrete_of[v] ? 1 : rows[2 + 2 * v] - rows[1 + 2 * v];
        /* A flat box has none, even if unbounded. */
        volumes[count % TURNS][(int)rows[0]] += bw_max(volume, 0);
        counts[count % TURNS][(int)rows[0]]++;
    }
    for (int kind = 0; kind < BW_PENDING; kind++)
        for (int turn = 0; turn < TURNS; turn++) {
            t->volume[kind] += volumes[turn][kind];
            t->boxes[kind] += counts[turn][kind];
        }
}

static void summarise(const bw_shares *shares, bw_box_source pending, bw_summary *summary)
{
    (void)pending;
    for (int kind = 0; kind < BW_PENDING; kind++) {
        long double volume = 0;
        for (int i = 0; i < shares->count; i++) {
            const tally *t = bw_share_at(shares, i);
            summary->boxes[kind] += t->boxes[kind];
            volume += t->volume[kind];
        }
        summary->volume[kind] += (double)volume;
    }
}

static void merge(bw_summary *sum, const bw_summary *part)
{
    for (int kind = 0; kind < BW_PENDING; kind++) {
        sum->boxes[kind] += part->boxes[kind];
        sum->volume[kind] += part->volume[kind];
    }
}

const bw_reducer bw_tally_reducer = {suits, sizeof(tally), .add = add, .summarise = summarise,
                                     .merge = merge};
