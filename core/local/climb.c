/* Some point of the box satisfies every kept clause that is not waiting. A move changes one
 * coordinate of that point, so the other clauses that read it must wait to be proved again. */
#include "core/local/climb.h"

#include <stdlib.h>

#include "core/local/local.h"

typedef struct {
    bw_mender *mender;
    const bool *is_kept;
    uint32_t *stack; /* the last one woken goes first, so a move runs down a chain at once */
    size_t count;
    bool *is_waiting;
} agenda;

static void wake(agenda *a, size_t comparison)
{
    const uint32_t clause = a->mender->clause_of[comparison];
    if (a->is_waiting[clause] ||
        !a->is_kept[a->mender->propagator.problem->model->comparisons.at[clause].part])
        return;
    a->is_waiting[clause] = true;
    a->stack[a->count++] = clause;
}

/* A far bound is replaced by a value of modest size. Returns false if a domain is empty. */
static bool go_to_corner(bw_mender *m, bool is_lower)
{
    const bw_problem *problem = m->propagator.problem;
    for (size_t v = 0; v < problem->shape.variables; v++) {
        const bw_interval domain = problem->model->variables.at[v].domain;
        const bw_discrete *d = problem->discrete_of[v];
        const bw_places places = d ? bw_places_in(d, domain) : (bw_places){0, 0};
        if (bw_is_empty(domain) || places.last < places.first)
            return false;
        const double bound = is_lower ? bw_lo(domain) : domain.hi;
        const double modest = fabs(bound) < 1e9 ? bound : bw_typical_point(domain);
        if (d && bw_has_tail(d))
            m->box->x[v] = bw_point(bw_min(bw_max(floor(modest), bw_lo(d->hull)), d->hull.hi));
        else
            m->box->x[v] =
                d ? bw_value_at(d, is_lower ? places.first : places.last, 0) : bw_point(modest);
        if (!d && !(bw_is_bounded(m->box->x[v]) && bw_is_subset(m->box->x[v], domain)))
            return false;
    }
    return true;
}

/* By its last variable that will do: a model mostly declares a variable after its inputs. */
static bool mend_clause(agenda *a, uint32_t clause, bool moves_up)
{
    const bw_problem *problem = a->mender->propagator.problem;
    const bw_indices *variables = bw_clause_variables(a->mender, clause);
    for (size_t i = variables->count; i-- > 0;) {
        const uint32_t v = variables->at[i];
        if (!bw_mend(a->mender, clause, v, moves_up))
            continue;
        for (size_t k = problem->first_reader[v]; k < problem->first_reader[v + 1]; k++)
            wake(a, problem->readers[k]);
        return true;
    }
    return false;
}

static bool climb(bw_mender *m, const bool *is_kept, bool moves_up, bw_interrupt interrupt)
{
    enum { MOVES_FOR_A_CLAUSE = 4, CHECKS_FOR_A_CLAUSE = 64 };
    const size_t comparisons = m->propagator.problem->shape.comparisons;
    agenda a = {m, is_kept, bw_allocate(comparisons, sizeof(uint32_t)), 0,
                bw_allocate(comparisons, sizeof(bool))};
    bool ok = a.stack && a.is_waiting && go_to_corner(m, moves_up);
    for (size_t c = comparisons; ok && c-- > 0;)
        wake(&a, c);
    size_t moves = MOVES_FOR_A_CLAUSE * a.count, checks = CHECKS_FOR_A_CLAUSE * a.count;
    while (ok && a.count) {
        const uint32_t clause = a.stack[--a.count];
        ok = checks-- && !bw_is_due(&interrupt) &&
             (bw_clause_holds(m, clause) || (moves-- && mend_clause(&a, clause, moves_up)));
        a.is_waiting[clause] = false; /* only now, so that its own move did not wake it */
    }
    free(a.stack);
    free(a.is_waiting);
    return ok;
}

bool bw_climb(bw_mender *m, const bool *is_kept, bw_interrupt interrupt)
{
    return climb(m, is_kept, true, interrupt) || climb(m, is_kept, false, interrupt);
}
