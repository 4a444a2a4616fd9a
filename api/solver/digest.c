#include "api/solver/digest.h"

#include <stdlib.h>
#include <string.h>

#include "strategies/branch/split.h"

enum { MOST_RECORDS = 1000, MOST_NUMBERS = 1 << 18, LONGEST_BOUNDARY = 20000 };

static void close_list(bw_digest *digest, bw_list list)
{
    atomic_fetch_or(&digest->closed, 1U << list);
}

void bw_digest_begin(bw_digest *digest, const bw_problem *problem, const bw_strategy *strategy,
                     bool is_sampling)
{
    *digest = (bw_digest){problem, strategy, .lock = PTHREAD_MUTEX_INITIALIZER};
    const size_t columns = 1 + 2 * problem->stated, room = MOST_NUMBERS / columns,
                 capacity = room > MOST_RECORDS ? MOST_RECORDS
                            : room > 4          ? room
                                                : 4;
    for (bw_list list = 0; list < BW_LIST_COUNT; list++)
        digest->lists[list] =
            (bw_cluster_table){columns, capacity, .gap = strategy->units ? 0 : strategy->eps};
    /* Samples are all kept, among the first boxes. */
    for (bw_list list = 0; is_sampling && list < BW_LIST_WIDE; list++)
        close_list(digest, list);
}

void bw_digest_free(bw_digest *digest)
{
    for (bw_list list = 0; list < BW_LIST_COUNT; list++)
        free(digest->lists[list].records.at);
    free(digest->deferred.at);
    if (digest->problem)
        pthread_mutex_destroy(&digest->lock);
}

/* A variable that nothing reads need not be split, so its width is no sign of trouble. */
static bool is_wide(const bw_digest *digest, const double *row)
{
    const bw_problem *problem = digest->problem;
    for (size_t v = 0; v < problem->stated; v++) {
        const bw_interval x = bw_between(row[1 + 2 * v], row[2 + 2 * v]);
        if (bw_can_split(x, digest->strategy->eps * bw_width_unit(digest->strategy, v)) &&
            problem->first_reader[v] < problem->first_reader[v + 1] &&
            !(problem->discrete_of[v] && problem->discrete_of[v]->members))
            return true;
    }
    return false;
}

/* Nearly every undecided box passes this test, which has no branch. */
static bool is_surely_narrow(const bw_digest *digest, const double *row)
{
    bool is_narrow = !digest->strategy->units;
    const double eps = digest->strategy->eps;
    for (size_t v = 0, variables = digest->problem->stated; v < variables; v++)
        is_narrow &= row[2 + 2 * v] - row[1 + 2 * v] <= eps;
    return is_narrow;
}

static bw_list list_of(const bw_digest *digest, const double *row)
{
    return row[0] == BW_INNER                                       ? BW_LIST_INNER
           : row[0] == BW_CERTIFIED                                 ? BW_LIST_CERTIFIED
           : !is_surely_narrow(digest, row) && is_wide(digest, row) ? BW_LIST_WIDE
                                                                    : BW_LIST_NARROW;
}

/* Closing lists early is what keeps the lock out of a paving's way. */
static void close_full_lists(bw_digest *digest)
{
    const bool is_square = digest->problem->is_square;
    const bw_cluster_table *roots = &digest->lists[BW_LIST_CERTIFIED];
    const size_t inner = bw_table_size(&digest->lists[BW_LIST_INNER]),
                 certified = bw_table_size(roots);
    if (inner > BW_FEW_PROVED || inner >= roots->capacity)
        close_list(digest, BW_LIST_INNER);
    if ((certified > BW_FEW_PROVED && !is_square) || certified >= roots->capacity)
        close_list(digest, BW_LIST_CERTIFIED);
    if (!is_square &&
        (inner + certified > BW_FEW_PROVED || digest->narrow_count > LONGEST_BOUNDARY))
        close_list(digest, BW_LIST_NARROW);
}

void bw_digest_complete(bw_digest *digest)
{
    bw_cluster_table *narrow = &digest->lists[BW_LIST_NARROW];
    for (size_t at = 0; at < digest->deferred.count && !bw_digest_is_closed(digest, BW_LIST_NARROW);
         at += narrow->columns)
        bw_table_add_box(narrow, digest->deferred.at + at, false);
    digest->deferred.count = 0;
}

static void add_narrow_box(bw_digest *digest, const double *row)
{
    const size_t columns = digest->lists[0].columns;
    digest->narrow_count++;
    if (digest->deferred.count + columns <= MOST_NUMBERS && BW_RESERVE(digest->deferred, columns)) {
        memcpy(BW_PAST(digest->deferred), row, columns * sizeof *row);
        digest->deferred.count += columns;
        return;
    }
    bw_digest_complete(digest);
    bw_table_add_box(&digest->lists[BW_LIST_NARROW], row, false);
}

/* All that a paving asks of most of its blocks, so it has no branch on a row's kind. */
static bool may_have_wide_box(const bw_digest *digest, const double *rows, size_t count)
{
    bool has_one = false;
    for (; count--; rows += digest->lists[0].columns)
        has_one |= (rows[0] == BW_UNDECIDED) & !is_surely_narrow(digest, rows);
    return has_one;
}

void bw_digest_add(bw_digest *digest, const double *rows, size_t count)
{
    const size_t columns = digest->lists[0].columns;
    const unsigned all_but_wide = (1U << BW_LIST_WIDE) - 1;
    if ((atomic_load_explicit(&digest->closed, memory_order_relaxed) & all_but_wide) ==
            all_but_wide &&
        !may_have_wide_box(digest, rows, count))
        return;
    bool is_locked = false;
    for (const double *row = rows; digest->problem && row < rows + count * columns;
         row += columns) {
        const bw_list list = list_of(digest, row);
        if (bw_digest_is_closed(digest, list))
            continue;
        if (!is_locked)
            pthread_mutex_lock(&digest->lock);
        is_locked = true;
        if (bw_digest_is_closed(digest, list)) /* while it waited for the lock */
            continue;
        if (list == BW_LIST_NARROW)
            add_narrow_box(digest, row);
        else
            bw_table_add_box(&digest->lists[list], row, list == BW_LIST_WIDE);
        close_full_lists(digest);
    }
    if (is_locked)
        pthread_mutex_unlock(&digest->lock);
}

void bw_digest_add_record(bw_digest *digest, const double *record)
{
    const bw_list list = record[BW_CLUSTER_HULL] != BW_UNDECIDED
                             ? list_of(digest, record + BW_CLUSTER_HULL)
                         : record[BW_CLUSTER_WIDE_BOXES] > 0 ? BW_LIST_WIDE
                                                             : BW_LIST_NARROW;
    if (bw_digest_is_closed(digest, list))
        return;
    bw_table_add_record(&digest->lists[list], record);
    digest->narrow_count += list == BW_LIST_NARROW ? (size_t)record[BW_CLUSTER_BOXES] : 0;
    close_full_lists(digest);
}
