#include "tests/faults/outcome.h"

#include "tests/faults/sweep.h"

static const double *row_of(const outcome *o, size_t i) { return o->numbers + i * o->columns; }

static void collect(void *context, const double *rows, size_t count)
{
    outcome *o = context;
    o->has_overflowed |= (o->count + count) * o->columns > BW_COUNT(o->numbers);
    if (o->has_overflowed)
        return;
    memcpy(o->numbers + o->count * o->columns, rows, count * o->columns * sizeof *rows);
    o->count += count;
}

static void note_progress(void *context, const bw_summary *summary)
{
    ((outcome *)context)->summary = *summary;
}

bool run_into(outcome *result, bw_solver *solver, bw_error *error)
{
    result->columns = 1 + 2 * bw_model_variable_count(bw_solver_model(solver));
    result->count = 0;
    result->has_overflowed = false;
    bw_solver_on_boxes(solver, collect, result);
    bw_solver_on_progress(solver, note_progress, result);
    const bool ok = bw_solver_run(solver, error);
    result->summary = *bw_solver_summary(solver);
    return ok;
}

void expect_consistent(const outcome *result, bw_reason planned_stop)
{
    const bw_summary *summary = &result->summary;
    uint64_t boxes[BW_KIND_COUNT] = {[BW_PENDING] =
                                         summary->samples ? summary->boxes[BW_PENDING] : 0};
    for (size_t i = 0; i < result->count; i++)
        boxes[(int)row_of(result, i)[0]]++;
    expect(!result->has_overflowed, "too many boxes for this test");
    expect(!memcmp(boxes, summary->boxes, sizeof boxes), "the summary miscounts the boxes");
    const bool is_starved = has_struck() && planned_fault().kind == NO_MEMORY;
    expect(summary->status != BW_STOPPED || (planned_stop && summary->reason == planned_stop) ||
               (is_starved && summary->reason == BW_MEMORY_LIMIT),
           "stopped for the wrong reason: %s", bw_reason_name(summary->reason));
}

static bool meets_any(const outcome *o, const double *row)
{
    for (size_t i = 0; i < o->count; i++) {
        const double *other = row_of(o, i);
        size_t lo = 1;
        while (lo < o->columns && other[lo] <= row[lo + 1] && row[lo] <= other[lo + 1])
            lo += 2;
        if (lo >= o->columns)
            return true;
    }
    return false;
}

/* Whether each solution that one outcome proves is possible by the other. */
static bool is_covered(const outcome *proofs, const outcome *cover)
{
    for (size_t i = 0; i < proofs->count; i++) {
        double row[64];
        assert_true(proofs->columns <= BW_COUNT(row));
        memcpy(row, row_of(proofs, i), proofs->columns * sizeof *row);
        for (size_t lo = 1; row[0] == BW_INNER && lo < proofs->columns; lo += 2)
            row[lo + 1] = row[lo]; /* a corner, since its middle may be no integer */
        if (row[0] <= BW_CERTIFIED && !meets_any(cover, row))
            return false;
    }
    return true;
}

void expect_sound(const outcome *result, const outcome *whole)
{
    const bw_summary *ours = &result->summary, *theirs = &whole->summary;
    expect(ours->status == BW_STOPPED || ours->status == theirs->status, "the status is %s",
           bw_status_name(ours->status));
    if (ours->sense && theirs->status != BW_INFEASIBLE) {
        expect(ours->optimum[0] <= theirs->optimum[1] && theirs->optimum[0] <= ours->optimum[1],
               "the optimum is not in [%g, %g]", ours->optimum[0], ours->optimum[1]);
        bool has_optimal_box = false;
        for (size_t i = 0; i < whole->count; i++)
            has_optimal_box |= meets_any(result, row_of(whole, i));
        expect(has_optimal_box, "the optimal solution was lost");
        return;
    }
    expect(ours->samples || is_covered(whole, result), "a solution was lost");
    expect(is_covered(result, whole), "a box is labelled, but holds no solution");
}

static bool has_row(const outcome *o, const double *row)
{
    for (size_t i = 0; i < o->count; i++)
        if (!memcmp(row_of(o, i), row, o->columns * sizeof *row))
            return true;
    return false;
}

void expect_part_of(const outcome *result, const outcome *whole)
{
    expect_sound(result, whole);
    for (size_t i = 0; i < result->count; i++)
        expect(row_of(result, i)[0] == BW_PENDING || has_row(whole, row_of(result, i)),
               "a box that the undisturbed run lacks");
    for (size_t i = 0; i < whole->count; i++)
        expect(meets_any(result, row_of(whole, i)), "a box was lost");
    expect(result->summary.status == BW_STOPPED || result->count == whole->count,
           "%zu boxes, and not %zu", result->count, whole->count);
}
