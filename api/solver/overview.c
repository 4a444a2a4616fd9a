#include "api/solver/overview.h"

#include <stdlib.h>

#include "api/solver/causes.h"
#include "core/base/error.h"

static const struct {
    const char *name, *text, *advice;
} obstacles[] = {
    [BW_OBSTACLE_UNKNOWN] = {"unknown", "no cause was found", "A smaller --eps may decide it."},
    [BW_OBSTACLE_BOUNDARY] = {"boundary", "the boundary of the solution set",
                              "A smaller --eps makes it thinner."},
    [BW_OBSTACLE_MULTIPLE_ROOT] =
        {"multiple-root", "a multiple root, where slopes vanish or curves touch",
         "Rounding cannot tell that from a near miss; --tolerance 1e-6 proves a near solution."},
    [BW_OBSTACLE_CLOSE_ROOTS] = {"close-roots", "roots closer together than eps",
                                 "A smaller --eps would tell them apart."},
    [BW_OBSTACLE_DEPENDENT] =
        {"dependent-equations", "equations that depend on each other",
         "Drop one that the others imply, or let each hold within --tolerance 1e-6."},
    [BW_OBSTACLE_EDGE] = {"edge", "a root on the edge of a domain or of an inequality",
                          "Move that bound out a little, so that the root lies inside."},
    [BW_OBSTACLE_POLE] = {"pole", "a pole, such as a division by zero",
                          "Multiply the divisor out, or add a constraint that keeps away from it."},
    [BW_OBSTACLE_JUMP] = {"jump", "a jump, as of floor, sign or a condition",
                          "Write the two sides of the jump as cases, joined by 'or'."},
    [BW_OBSTACLE_OVERFLOW] =
        {"overflow", "overflow, with terms beyond the range of doubles",
         "Narrow the domains, divide by the largest term, or take logarithms."},
    [BW_OBSTACLE_CANCELLATION] =
        {"cancellation", "cancellation, with terms that differ by less than their rounding errors",
         "Rewrite the difference so that the large terms drop out, or narrow the domains."},
    [BW_OBSTACLE_FAR] = {"far", "a region that reaches to infinity, or very far out",
                         "Give the variables bounds, as in 'x in [-1e6, 1e6]'."},
    [BW_OBSTACLE_INTERVAL_CONSTANT] =
        {"interval-constant", "an interval constant, whose values do not all give the same answer",
         "Make that constant a variable, or narrow it."},
};

static bool is_obstacle(bw_obstacle obstacle) { return (size_t)obstacle < BW_COUNT(obstacles); }

const char *bw_obstacle_name(bw_obstacle o) { return is_obstacle(o) ? obstacles[o].name : NULL; }
const char *bw_obstacle_text(bw_obstacle o) { return is_obstacle(o) ? obstacles[o].text : NULL; }
const char *bw_obstacle_advice(bw_obstacle o)
{
    return is_obstacle(o) ? obstacles[o].advice : NULL;
}

void bw_overview_free(bw_kept_overview *kept)
{
    free(kept->proved.at);
    free(kept->table.records.at);
    free(kept->clusters.at);
    *kept = (bw_kept_overview){0};
}

static bool has_few_proved(const bw_summary *summary)
{
    return summary->boxes[BW_INNER] + summary->boxes[BW_CERTIFIED] <= BW_FEW_PROVED;
}

static bool list_proved(bw_kept_overview *kept, const bw_digest *digest, const bw_summary *summary)
{
    size_t columns = digest->lists[0].columns;
    const bool is_listed[] = {[BW_LIST_INNER] = has_few_proved(summary),
                              [BW_LIST_CERTIFIED] = digest->problem->is_square ||
                                                    summary->boxes[BW_CERTIFIED] <= BW_FEW_PROVED};
    for (size_t list = 0; list < BW_COUNT(is_listed); list++)
        for (size_t i = 0; is_listed[list] && i < bw_table_size(&digest->lists[list]); i++) {
            if (!BW_RESERVE(kept->proved, columns))
                return false;
            memcpy(kept->proved.at + kept->proved.count,
                   bw_table_at(&digest->lists[list], i) + BW_CLUSTER_HULL,
                   columns * sizeof(double));
            kept->proved.count += columns;
        }
    kept->public.proved = kept->proved.at;
    kept->public.proved_count = kept->proved.count / columns;
    if (kept->proved.count)
        qsort_r(kept->proved.at, kept->public.proved_count, columns * sizeof(double),
                bw_compare_rows, &columns);
    return true;
}

static bool is_gap_closed(const bw_summary *summary)
{
    const double lo = summary->optimum[0], hi = summary->optimum[1];
    return isfinite(hi - lo) && hi - lo <= summary->gap * bw_max(bw_max(lo, -hi), 1);
}

/* Returns false if memory runs out. */
static bool gather(bw_kept_overview *kept, const bw_digest *digest, const bw_summary *summary)
{
    const bw_cluster_table *narrow = &digest->lists[BW_LIST_NARROW],
                           *wide = &digest->lists[BW_LIST_WIDE];
    kept->table = (bw_cluster_table){wide->columns, SIZE_MAX, .gap = wide->gap};
    if (summary->ranges) /* its boxes are no picture of the solutions */
        return true;
    /* The boxes around an optimum call for a reason only if they kept the gap open. */
    if (summary->sense &&
        (summary->status != BW_COMPLETE || summary->is_unbounded || is_gap_closed(summary)))
        return true;
    const bool has_narrow = !bw_digest_is_closed(digest, BW_LIST_NARROW);
    if (!BW_RESERVE(kept->table.records, narrow->records.count + wide->records.count + 1))
        return false;
    for (size_t i = 0; has_narrow && i < bw_table_size(narrow); i++)
        bw_table_add_record(&kept->table, bw_table_at(narrow, i));
    for (size_t i = 0; i < bw_table_size(wide); i++)
        bw_table_add_record(&kept->table, bw_table_at(wide, i));
    bw_table_merge(&kept->table);
    return true;
}

static const char *constraint_of(const bw_run *run, long comparison)
{
    const bw_model *searched = run->problem.model;
    if (comparison == BW_NO_CULPRIT || (size_t)comparison >= bw_stated_comparisons(searched))
        return NULL;
    const uint32_t part = searched->comparisons.at[comparison].part;
    return run->model->constraints.at[run->model->parts.at[part].constraint].name;
}

static bool explain(bw_kept_overview *kept, const bw_run *run, const bw_summary *summary,
                    bool may_guess)
{
    enum { MOST_NODES = 1 << 17 };
    const bw_problem *problem = &run->problem;
    const size_t count = bw_table_size(&kept->table);
    may_guess &= count && summary->reason != BW_MEMORY_LIMIT &&
                 problem->model->graph.nodes.count <= MOST_NODES;
    bw_guesser guesser = {0};
    const bool ok = BW_RESERVE(kept->clusters, count + 1) &&
                    (!may_guess || bw_guesser_init(&guesser, problem, summary->eps,
                                                   summary->boxes[BW_INNER] > 0));
    for (size_t i = 0; ok && i < count; i++) {
        const double *record = bw_table_at(&kept->table, i);
        const bw_guess guess = may_guess
                                   ? bw_guess_cause(&guesser, record)
                                   : (bw_guess){bw_cause_by_place(problem, record), BW_NO_CULPRIT};
        if (guess.cause || !summary->sense)
            kept->clusters.at[kept->clusters.count++] =
                (bw_box_cluster){record + BW_CLUSTER_HULL, (uint64_t)record[BW_CLUSTER_BOXES],
                                 record[BW_CLUSTER_WIDE_BOXES] > 0, guess.cause,
                                 constraint_of(run, guess.comparison)};
    }
    bw_guesser_free(&guesser);
    kept->public.clusters = kept->clusters.at;
    kept->public.cluster_count = kept->clusters.count;
    return ok;
}

const bw_overview *bw_overview_of_run(bw_kept_overview *kept, bw_run *run,
                                      const bw_summary *summary, bool may_guess, bw_error *error)
{
    bw_digest *digest = &run->delivery.digest;
    if (kept->is_made || summary->status == BW_RUNNING)
        return &kept->public;
    bw_digest_complete(digest);
    kept->is_made = list_proved(kept, digest, summary) && gather(kept, digest, summary) &&
                    explain(kept, run, summary, may_guess);
    if (kept->is_made)
        return &kept->public;
    bw_overview_free(kept);
    bw_fail_memory(error);
    return NULL;
}
