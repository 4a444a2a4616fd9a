/* The search keeps this true: some point of the mender's box, within the domains, satisfies every
 * kept clause but those listed as broken. A move changes one coordinate of that point. So clauses
 * that do not read it stay as they were, and those that do must be proved anew. */
#include "api/session/rotate.h"

#include <stdlib.h>

#include "core/base/rounding.h"

enum {
    MOST_BROKEN = 8,
    MOST_DETOURS = 3 /* moves in a row that reach no new unit */
};

/* A point of the depth-first search. */
typedef struct {
    uint32_t broken[MOST_BROKEN], count;
    uint32_t detours;
    uint32_t next_move; /* for the first broken clause: twice a variable's place, and 1 for up */
    uint32_t moved;     /* the variable whose move led here */
    bw_interval before; /* its interval until then */
} state;

typedef struct {
    bw_inquiry *q;
    bw_mender *mender;
    const bw_problem *problem;
    bool unfolds;
    bool *is_reached; /* by unit: a point was found that breaks only it */
    BW_ARRAY(state) path;
} rotation;

static size_t unit_of_clause(const rotation *r, uint32_t clause)
{
    return bw_unit_of(r->q, r->problem->model->comparisons.at[clause].part, r->unfolds);
}

/* Lists a kept clause as broken unless it holds. Returns false if too many are. */
static bool judge(rotation *r, state *s, uint32_t clause)
{
    if (!r->q->is_kept[r->problem->model->comparisons.at[clause].part] ||
        bw_clause_holds(r->mender, clause))
        return true;
    if (s->count == MOST_BROKEN)
        return false;
    s->broken[s->count++] = clause;
    return true;
}

/* Lists what is broken once `next->moved` has mended the first broken clause. Those that were
 * broken before go first, so that a unit is mended whole before the search turns to another. */
static bool list_broken(rotation *r, const state *last, state *next)
{
    const bw_problem *problem = r->problem;
    bool ok = true;
    for (uint32_t i = 1; ok && i < last->count; i++)
        ok = judge(r, next, last->broken[i]);
    uint32_t previous = UINT32_MAX;
    for (size_t k = problem->first_reader[next->moved];
         ok && k < problem->first_reader[next->moved + 1]; k++) {
        const uint32_t clause = r->mender->clause_of[problem->readers[k]];
        bool is_judged = clause == previous;
        for (uint32_t i = 0; i < last->count; i++)
            is_judged |= clause == last->broken[i];
        ok = is_judged || judge(r, next, clause);
        previous = clause;
    }
    return ok && next->count;
}

/* Returns whether all that is broken belongs to one unit, and that was not reached before. */
static bool reach_unit(rotation *r, const state *s)
{
    const size_t unit = unit_of_clause(r, s->broken[0]);
    for (uint32_t i = 1; i < s->count; i++)
        if (unit_of_clause(r, s->broken[i]) != unit)
            return false;
    const bool is_new = !r->is_reached[unit];
    r->is_reached[unit] = true;
    return is_new;
}

/* Tries the next move from the end of the path, or steps back if there is none. Returns whether it
 * reached a unit. */
static bool advance(rotation *r)
{
    bw_interval *x = r->mender->box->x;
    state *last = &r->path.at[r->path.count - 1];
    const bw_indices *variables = bw_clause_variables(r->mender, last->broken[0]);
    if (last->next_move == 2 * variables->count) {
        if (--r->path.count)
            x[last->moved] = last->before;
        return false;
    }
    const uint32_t move = last->next_move++, v = variables->at[move / 2];
    state next = {.moved = v, .before = x[v]};
    if (!bw_mend(r->mender, last->broken[0], v, move % 2))
        return false;
    const bool is_listed = list_broken(r, last, &next), is_new = is_listed && reach_unit(r, &next);
    next.detours = is_new ? 0 : last->detours + 1;
    /* A variable that moves twice in a row has mostly just undone its first move. */
    const bool goes_on = is_new || (is_listed && next.detours <= MOST_DETOURS && v != last->moved);
    if (!goes_on || !BW_PUSH(r->path, next))
        x[v] = next.before;
    return is_new;
}

/* Each unit that is reached pays for more evaluations, so a rotation that fails costs little. */
static void explore(rotation *r, size_t unit)
{
    enum { CREDIT = 4000, STEPS_BETWEEN_CHECKS = 16 };
    state first = {.moved = UINT32_MAX};
    for (uint32_t c = 0; c < r->problem->shape.comparisons; c++)
        if (r->mender->clause_of[c] == c && unit_of_clause(r, c) == unit && !judge(r, &first, c))
            return;
    r->path.count = 0;
    if (!first.count || !BW_PUSH(r->path, first))
        return;
    uint64_t budget = r->mender->evaluations + CREDIT + r->problem->shape.comparisons;
    for (size_t step = 0; r->path.count && r->mender->evaluations < budget; step++) {
        if (step % STEPS_BETWEEN_CHECKS == 0 && bw_inquiry_is_over(r->q))
            return;
        budget += advance(r) ? CREDIT : 0;
    }
}

void bw_rotate(bw_shortcut *s, bw_inquiry *q, size_t unit, bool unfolds)
{
    if (!s->is_ready || q->solution[0] != BW_CERTIFIED)
        return;
    rotation r = {q, &s->mender, &s->problem, unfolds,
                  .is_reached = bw_allocate(bw_unit_count(q), sizeof(bool))};
    if (!r.is_reached)
        return;
    r.is_reached[unit] = true;
    bw_box_from_row(&s->problem.shape, s->mender.box, q->solution);
    const bw_rounding callers = bw_round_upward();
    explore(&r, unit);
    bw_round_restore(callers);
    for (size_t i = 0; i < q->model->parts.count; i++)
        q->is_suspect[i] &= !r.is_reached[bw_unit_of(q, i, unfolds)];
    free(r.is_reached);
    free(r.path.at);
}
