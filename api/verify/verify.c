/* bw_verify: every inner and certified box of a run file, proved again on all threads. */
#include <errno.h>
#include <omp.h>
#include <stdio.h>
#include <stdlib.h>

#include "api/solver/solver.h"
#include "api/verify/recheck.h"
#include "api/verify/witness_table.h"
#include "core/base/error.h"
#include "core/base/rounding.h"
#include "io/decimal.h"
#include "parallel/machine/machine.h"
#include "parallel/machine/team.h"

typedef struct {
    const bw_model *model;
    int threads;
    bw_rechecker *checkers;
    size_t columns;
    BW_ARRAY(double) waiting; /* rows that came too few at a time to keep the threads busy */
    bw_witness_table witnesses;
    bw_verification result;
    _Atomic bool lacks_memory;
} verifier;

static void note_failure(verifier *v, const double *row)
{
    char *text = v->result.first_failure;
    const size_t size = sizeof v->result.first_failure;
    if (v->result.failed++)
        return;
    snprintf(text, size, "%s", bw_kind_name((bw_kind)row[0]));
    for (size_t i = 0; i < v->model->variables.count && strlen(text) + 1 < size; i++)
        snprintf(text + strlen(text), size - strlen(text), "%s %s in [%s, %s]", i ? "," : ":",
                 v->model->variables.at[i].name, bw_numeral_of(row[1 + 2 * i]).text,
                 bw_numeral_of(row[2 + 2 * i]).text);
}

static const double *witnesses_of(const verifier *v, const double *row)
{
    return bw_witness_table_find(&v->witnesses, bw_witness_key(row, v->model->variables.count));
}

static void take_witnesses(void *context, const double *numbers, size_t count)
{
    bw_witness_table_add(&((verifier *)context)->witnesses, numbers, count);
}

static void check_rows(verifier *v, const double *rows, size_t count)
{
    uint8_t failures[1024];
    for (size_t done = 0; done < count; done += sizeof failures) {
        const size_t block = count - done < sizeof failures ? count - done : sizeof failures;
        const double *first = rows + done * v->columns;
#pragma omp parallel num_threads(v->threads)
        {
            bw_rechecker *checker = &v->checkers[omp_get_thread_num()];
            const bw_rounding callers = bw_round_nearest();
            const bw_mpfr_state state = bw_reference_enter();
#pragma omp for schedule(dynamic)
            for (size_t i = 0; i < block; i++) {
                const double *row = first + i * v->columns;
                errno = 0;
                failures[i] =
                    row[0] <= BW_CERTIFIED && !bw_recheck(checker, row, witnesses_of(v, row));
                if (failures[i] && errno == ENOMEM) /* no fault of the box */
                    v->lacks_memory = true;
            }
            mpfr_free_cache2(MPFR_FREE_LOCAL_CACHE);
            bw_reference_leave(state);
            bw_round_restore(callers);
        }
        for (size_t i = 0; i < block; i++)
            if (failures[i])
                note_failure(v, first + i * v->columns);
            else if (first[i * v->columns] <= BW_CERTIFIED)
                ++*(first[i * v->columns] == BW_INNER ? &v->result.inner : &v->result.certified);
    }
}

static void check_waiting(verifier *v)
{
    if (v->waiting.count)
        check_rows(v, v->waiting.at, v->waiting.count / v->columns);
    v->waiting.count = 0;
}

static void take_rows(void *context, const double *rows, size_t count)
{
    verifier *v = context;
    if (!BW_RESERVE(v->waiting, count * v->columns)) {
        v->lacks_memory = true;
        return;
    }
    memcpy(v->waiting.at + v->waiting.count, rows, count * v->columns * sizeof *rows);
    v->waiting.count += count * v->columns;
    if (v->waiting.count >= 16 * (size_t)v->threads * v->columns)
        check_waiting(v);
}

/* An MPFR built without thread-local storage shares its caches. */
static int count_threads(const bw_options *options)
{
    if (!mpfr_buildopt_tls_p())
        return 1;
    return bw_team_size(options && options->plan.threads ? (int)options->plan.threads
                                                         : bw_usable_cpus());
}

bool bw_verify(const char *path, const bw_options *options, bw_verification *result,
               bw_error *error)
{
    bw_solver *solver = bw_solver_export_boxes(path, error);
    if (!solver)
        return false;
    const bw_rounding callers = bw_round_nearest();
    const bw_mpfr_state state = bw_reference_enter();
    const int threads = count_threads(options);
    verifier v = {bw_solver_model(solver), threads, calloc((size_t)threads, sizeof(bw_rechecker)),
                  .columns = solver->run.delivery.columns,
                  .witnesses.length = bw_witness_entry_length(&solver->run.problem)};
    int made = 0;
    bool ok = v.checkers != NULL;
    while (ok && made < threads)
        ok = bw_rechecker_init(&v.checkers[made++], &solver->run);
    bw_solver_on_boxes(solver, take_rows, &v);
    solver->run.delivery.take_witnesses = take_witnesses;
    ok = ok ? bw_solver_run(solver, error) : bw_fail_memory(error);
    if (ok)
        check_waiting(&v);
    ok = ok && (!v.lacks_memory || bw_fail_memory(error));
    *result = v.result;
    while (made--)
        bw_rechecker_free(&v.checkers[made]);
    free(v.checkers);
    free(v.waiting.at);
    bw_witness_table_free(&v.witnesses);
    bw_solver_free(solver);
    bw_reference_leave(state);
    bw_round_restore(callers);
    return ok;
}
