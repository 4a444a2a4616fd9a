/* The cheapest soft constraints to drop: a minimum correction set, by implicit hitting sets. Every
 * correction set has a member of each conflict, or core. So the cheapest set that hits the cores
 * known is a lower bound, and if the rest has a solution it is the answer; if not, that gives one
 * more core. */
#include <stdlib.h>

#include "api/session/answer.h"
#include "api/session/decide.h"
#include "api/session/shrink.h"
#include "api/session/why.h"

#define END_OF_CORE UINT32_MAX

typedef struct {
    bw_inquiry q;
    bool unfolds;
    size_t count; /* of units (bw_unit_of), by which these arrays go */
    bool *is_dropped, *is_barred, *cheapest, *best;
    bool *marks;       /* room to work in */
    bw_indices cores;  /* the soft constraints of each conflict, then END_OF_CORE */
    double least;      /* the cost of `cheapest` */
    double best_cost;  /* of the best set with a proved solution */
    double least_open; /* of any set that could not be decided */
    uint64_t steps;
} correction_search;

static double cost_of(const correction_search *r, size_t k)
{
    const bw_model *model = r->q.model;
    return model->constraints.at[r->unfolds ? model->parts.at[k].constraint : k].cost;
}

static uint32_t unit_of(const correction_search *r, size_t part)
{
    return (uint32_t)bw_unit_of(&r->q, part, r->unfolds);
}

static double total_cost(const correction_search *r)
{
    double sum = 0;
    for (size_t k = 0; k < r->count; k++)
        sum += r->is_dropped[k] ? cost_of(r, k) : 0;
    return sum;
}

/* The unhit core with the fewest members left to choose; NULL if all are hit. Adds to `cost` the
 * cheapest member of each of some cores that share none. */
static const uint32_t *next_core(correction_search *r, double *cost)
{
    const uint32_t *smallest = NULL;
    size_t fewest = SIZE_MAX;
    bool *is_counted = memset(r->marks, 0, r->count * sizeof(bool));
    for (const uint32_t *core = r->cores.at, *k = core; core && core < BW_PAST(r->cores);
         core = ++k) {
        bool is_hit = false, is_apart = true;
        size_t free_members = 0;
        double cheapest = INFINITY;
        for (; *k != END_OF_CORE; k++) {
            is_hit |= r->is_dropped[*k];
            is_apart &= r->is_barred[*k] || !is_counted[*k];
            free_members += !r->is_barred[*k];
            cheapest = r->is_barred[*k] ? cheapest : bw_min(cost_of(r, *k), cheapest);
        }
        if (is_hit)
            continue;
        for (const uint32_t *member = core; is_apart && member < k; member++)
            is_counted[*member] = true;
        *cost += is_apart ? cheapest : 0;
        smallest = free_members < fewest ? core : smallest;
        fewest = free_members < fewest ? free_members : fewest;
    }
    return smallest;
}

/* Branch and bound: each member of a core in turn is dropped, and then barred. */
static void hit_cores(correction_search *r, double cost, int depth)
{
    enum { MAX_DEPTH = 10000 };
    if (r->least == 0) /* nothing is cheaper, or the search was given up */
        return;
    double bound = cost;
    const uint32_t *core = next_core(r, &bound);
    if (depth > MAX_DEPTH || (++r->steps % 32 == 0 && bw_inquiry_is_over(&r->q)))
        r->least = r->least_open = 0;
    if (!(bound < r->least))
        return;
    if (!core) {
        r->least = cost;
        memcpy(r->cheapest, r->is_dropped, r->count * sizeof(bool));
        return;
    }
    const uint32_t *k = core;
    while (*k != END_OF_CORE && r->is_barred[*k])
        k++;
    r->is_dropped[*k] = true;
    hit_cores(r, cost + cost_of(r, *k), depth + 1);
    r->is_dropped[*k] = false;
    r->is_barred[*k] = true;
    hit_cores(r, cost, depth + 1);
    r->is_barred[*k] = false;
}

static void keep_undropped(correction_search *r)
{
    const bw_model *model = r->q.model;
    for (size_t i = 0; i < model->parts.count; i++) {
        const bw_part *part = &model->parts.at[i];
        r->q.is_kept[i] = part->first < part->past && !r->is_dropped[unit_of(r, i)] &&
                          !bw_session_is_retracted(r->q.session, part->constraint);
        r->q.is_suspect[i] = r->q.is_kept[i] && cost_of(r, unit_of(r, i)) > 0;
    }
}

/* The soft constraints that are kept. Returns the cheapest, or END_OF_CORE if there is none. */
static uint32_t add_core(correction_search *r)
{
    bool *is_member = memset(r->marks, 0, r->count * sizeof(bool));
    uint32_t cheapest = END_OF_CORE;
    for (size_t i = 0; i < r->q.model->parts.count; i++) {
        const uint32_t k = unit_of(r, i);
        if (!r->q.is_kept[i] || cost_of(r, k) == 0 || is_member[k])
            continue;
        is_member[k] = true;
        r->q.session->lacks_memory |= !BW_PUSH(r->cores, k);
        cheapest = cheapest == END_OF_CORE || cost_of(r, k) < cost_of(r, cheapest) ? k : cheapest;
    }
    r->q.session->lacks_memory |= !BW_PUSH(r->cores, END_OF_CORE);
    return cheapest;
}

/* Whether the units that are not dropped have a solution. If so, they are the best set so far. */
static bw_feasibility decide_rest(correction_search *r, bw_effort effort)
{
    keep_undropped(r);
    r->q.keeps_solution = true;
    const bw_feasibility verdict = bw_decide(&r->q, effort);
    r->q.keeps_solution = false;
    if (verdict == BW_HAS_SOLUTION) {
        r->best_cost = total_cost(r);
        memcpy(r->best, r->is_dropped, r->count * sizeof(bool));
    }
    return verdict;
}

static bool may_go_on(const correction_search *r)
{
    return !bw_inquiry_is_over(&r->q) && !r->q.session->lacks_memory;
}

/* Tries the dropped set, and drops more until the rest has a solution or the cost is too high.
 * Returns the last verdict. A set that cannot be decided is treated like a conflict. */
static bw_feasibility try_dropping(correction_search *r)
{
    bw_inquiry *q = &r->q;
    bw_feasibility verdict = BW_NOT_KNOWN;
    while (total_cost(r) < r->best_cost && may_go_on(r)) {
        if ((verdict = decide_rest(r, BW_HIGH_EFFORT)) == BW_HAS_SOLUTION)
            break;
        if (verdict == BW_HAS_NO_SOLUTION)
            bw_shrink_conflict(q, r->unfolds, BW_LOW_EFFORT);
        else
            r->least_open = bw_min(total_cost(r), r->least_open);
        const uint32_t cheapest = add_core(r);
        if (cheapest == END_OF_CORE)
            break;
        r->is_dropped[cheapest] = true;
    }
    return verdict;
}

/* A core of a fit has one bad reading and some good ones, all at one cost, so good ones get dropped
 * too. Once the bad ones are gone, those can come back. */
static void take_back_needless(correction_search *r)
{
    for (size_t k = 0; k < r->count && may_go_on(r); k++) {
        if (!r->best[k])
            continue;
        memcpy(r->is_dropped, r->best, r->count * sizeof(bool));
        r->is_dropped[k] = false;
        decide_rest(r, BW_LOW_EFFORT);
    }
}

/* Looks for cores that share no member, one for each unit of the best set. If each has one, that
 * set is proved the cheapest, where cores that overlap would have to be far more. They go first in
 * the list, so that they are the ones that next_core counts. */
static void add_disjoint_cores(correction_search *r)
{
    const bw_indices earlier = r->cores;
    r->cores = (bw_indices){0};
    memcpy(r->is_dropped, r->best, r->count * sizeof(bool));
    for (size_t k = 0; k < r->count && may_go_on(r); k++) {
        if (!r->best[k])
            continue;
        r->is_dropped[k] = false;
        keep_undropped(r);
        if (bw_decide(&r->q, BW_LOW_EFFORT) == BW_HAS_NO_SOLUTION) {
            const size_t first = r->cores.count;
            bw_shrink_conflict(&r->q, r->unfolds, BW_LOW_EFFORT);
            add_core(r);
            for (size_t i = first; i + 1 < r->cores.count; i++)
                r->is_dropped[r->cores.at[i]] = true;
        }
        r->is_dropped[k] = true;
    }
    for (const uint32_t *k = earlier.at; k < BW_PAST(earlier); k++)
        r->q.session->lacks_memory |= !BW_PUSH(r->cores, *k);
    free(earlier.at);
}

static bw_feasibility find_cheapest(correction_search *r)
{
    bw_inquiry *q = &r->q;
    const bw_feasibility first = try_dropping(r);
    if (first != BW_HAS_SOLUTION)
        return bw_inquiry_is_over(q) && add_core(r) != END_OF_CORE ? BW_NOT_KNOWN : first;
    for (double polished = INFINITY; !q->session->lacks_memory;) {
        if (r->unfolds && r->best_cost < polished) {
            take_back_needless(r);
            add_disjoint_cores(r);
            polished = r->best_cost;
            continue;
        }
        memset(r->is_dropped, 0, r->count * sizeof(bool));
        r->least = r->best_cost * (1 - 1e-12);
        hit_cores(r, 0, 0);
        if (r->least == 0 || r->least == r->best_cost * (1 - 1e-12))
            break;
        if (bw_inquiry_is_over(q)) {
            r->least_open = 0;
            break;
        }
        memcpy(r->is_dropped, r->cheapest, r->count * sizeof(bool));
        try_dropping(r);
    }
    return BW_HAS_SOLUTION;
}

static const bw_answer *relax(bw_session *s, bool unfolds, bw_error *error)
{
    const size_t count = unfolds ? s->model->parts.count : s->model->constraints.count;
    correction_search r = {.unfolds = unfolds,
                           .count = count,
                           .is_dropped = bw_allocate(5 * count, sizeof(bool)),
                           .best_cost = INFINITY,
                           .least_open = INFINITY};
    bw_feasibility status = BW_NOT_KNOWN;
    if (bw_inquiry_begin(&r.q, s, s->model, error) && !(s->lacks_memory = !r.is_dropped)) {
        r.is_barred = r.is_dropped + count;
        r.cheapest = r.is_barred + count;
        r.best = r.cheapest + count;
        r.marks = r.best + count;
        status = find_cheapest(&r);
    }
    if (status == BW_HAS_SOLUTION) {
        for (size_t i = 0; i < s->model->parts.count; i++)
            r.q.is_suspect[i] = r.best[unit_of(&r, i)];
        bw_answer_causes(s, r.q.is_suspect, unfolds);
        s->answer.cost = r.best_cost;
        s->answer.is_minimal = r.best_cost <= r.least_open;
    } else if (status == BW_HAS_NO_SOLUTION) {
        bw_answer_conflict(&r.q, unfolds);
    }
    free(r.is_dropped);
    free(r.cores.at);
    return bw_inquiry_end(&r.q, status);
}

const bw_answer *bw_session_relax(bw_session *s, bw_error *error) { return relax(s, false, error); }

const bw_answer *bw_session_relax_unfolded(bw_session *s, bw_error *error)
{
    return relax(s, true, error);
}
