#include "api/solver/outliers.h"

#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

#include "core/base/rounding.h"
#include "core/quantifier/quantifier.h"

typedef struct {
    const bw_quantified *q;
    bw_indices suspects; /* as the templates count the terms */
    int32_t *numbers;
    char *name;
    bw_outliers result;
} suspicion;

struct bw_outlier_finder {
    pthread_mutex_t lock;
    bw_propagator propagator;
    BW_ARRAY(suspicion) counts;
    bw_box **boxes; /* a batch, and then a region in which all the suspects fail */
    bool has_boxes, has_region, has_suspects;
};

bool bw_has_counts(const bw_model *model)
{
    for (const bw_quantifier *q = model->quantifiers.at; q < BW_PAST(model->quantifiers); q++)
        if (q->kind == BW_COUNTING)
            return true;
    return false;
}

static bool add_count(bw_outlier_finder *f, const bw_quantified *q, const bw_model *names,
                      const bw_part *part)
{
    const size_t terms = q->count.terms.count;
    if (!BW_PUSH(f->counts, (suspicion){.q = q}))
        return false;
    suspicion *s = &f->counts.at[f->counts.count - 1];
    if (!BW_RESERVE(s->suspects, terms) || !(s->numbers = bw_allocate(terms, sizeof *s->numbers)))
        return false;
    for (; s->suspects.count < terms; s->suspects.count++)
        s->suspects.at[s->suspects.count] = (uint32_t)s->suspects.count;
    char *name;
    if (asprintf(&name, part->counters ? "%s(%s)" : "%s",
                 names->constraints.at[part->constraint].name, part->counters) < 0)
        return false;
    s->name = name;
    return true;
}

bw_outlier_finder *bw_outlier_finder_create(const bw_problem *problem, const bw_model *names)
{
    bw_outlier_finder *f = bw_allocate(1, sizeof *f);
    if (!f)
        return NULL;
    f->lock = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
    f->has_suspects = true;
    bool ok = bw_propagator_init(&f->propagator, problem) &&
              (f->boxes = bw_boxes_create(&problem->shape, BW_BATCH + 1));
    for (size_t c = 0; ok && c < problem->shape.comparisons; c++) {
        const bw_quantified *q = problem->conditions[c].quantified;
        if (q && q->stated->kind == BW_COUNTING)
            ok = add_count(f, q, names, &names->parts.at[problem->model->comparisons.at[c].part]);
    }
    if (ok)
        return f;
    bw_outlier_finder_free(f);
    return NULL;
}

void bw_outlier_finder_free(bw_outlier_finder *f)
{
    if (!f)
        return;
    for (suspicion *s = f->counts.at; s < BW_PAST(f->counts); s++) {
        free(s->suspects.at);
        free(s->numbers);
        free(s->name);
    }
    free(f->counts.at);
    free(f->boxes);
    bw_propagator_free(&f->propagator);
    pthread_mutex_destroy(&f->lock);
    free(f);
}

/* Returns whether every suspect fails in all these boxes. With `clears`, the others are cleared. */
static bool test(bw_outlier_finder *f, bw_lanes lanes, bool clears)
{
    bool has_suspects = false, all_fail = true;
    for (suspicion *s = f->counts.at; s < BW_PAST(f->counts); s++) {
        for (size_t i = s->suspects.count; i-- > 0 && (clears || all_fail);) {
            if (bw_refute_term(&f->propagator, s->q, s->suspects.at[i], f->boxes, lanes) == lanes)
                continue;
            all_fail = false;
            if (clears)
                s->suspects.at[i] = s->suspects.at[--s->suspects.count];
        }
        has_suspects |= s->suspects.count > 0;
    }
    f->has_suspects = has_suspects;
    return all_fail;
}

/* After the boxes themselves, tries their hull with the region, which then grows to that. */
static void test_batch(bw_outlier_finder *f, int count)
{
    const bw_shape *shape = &f->propagator.problem->shape;
    bw_box *hull = f->boxes[0], *region = f->boxes[BW_BATCH];
    test(f, bw_first_lanes(count), true);
    for (int i = 1; i < count + f->has_region; i++)
        for (size_t v = 0; v < shape->variables; v++)
            hull->x[v] = bw_hull(hull->x[v], (i < count ? f->boxes[i] : region)->x[v]);
    if (test(f, 1, false)) {
        bw_box_copy(shape, region, hull);
        f->has_region = true;
    }
}

void bw_test_suspects(bw_outlier_finder *f, const double *rows, size_t count)
{
    const size_t variables = f->propagator.problem->stated;
    pthread_mutex_lock(&f->lock);
    const bw_rounding callers = bw_round_upward();
    int taken = 0;
    f->has_boxes |= count > 0;
    for (; count && f->has_suspects; count--, rows += 1 + 2 * variables) {
        bool is_in_region = f->has_region;
        for (size_t v = 0; v < variables; v++) {
            f->boxes[taken]->x[v] = bw_between(rows[1 + 2 * v], rows[2 + 2 * v]);
            is_in_region &= bw_is_subset(f->boxes[taken]->x[v], f->boxes[BW_BATCH]->x[v]);
        }
        taken += !is_in_region;
        if (taken == BW_BATCH || (taken && count == 1)) {
            test_batch(f, taken);
            taken = 0;
        }
    }
    bw_round_restore(callers);
    pthread_mutex_unlock(&f->lock);
}

static int by_number(const void *a, const void *b)
{
    return (*(const int32_t *)a > *(const int32_t *)b) -
           (*(const int32_t *)a < *(const int32_t *)b);
}

const bw_outliers *bw_outliers_found(bw_outlier_finder *f, size_t index)
{
    if (!f || !f->has_boxes || index >= f->counts.count)
        return NULL;
    suspicion *s = &f->counts.at[index];
    if (s->result.constraint)
        return &s->result;
    for (size_t i = 0; i < s->suspects.count; i++)
        s->numbers[i] =
            s->q->stated->first_term + (int32_t)s->q->count.terms.at[s->suspects.at[i]].part;
    qsort(s->numbers, s->suspects.count, sizeof *s->numbers, by_number);
    s->result = (bw_outliers){s->name, s->numbers, s->suspects.count, s->q->count.terms.count,
                              s->q->stated->has_negated_terms};
    return &s->result;
}
