#include "strategies/multi.h"

#include <stdlib.h>

#include "core/contract/choice.h"
#include "core/logic.h"
#include "core/random.h"
#include "strategies/rest.h"
#include "strategies/split.h"

/* A piece that keeps every alternative must be below this share of the width. So each multi-split
 * gains something in each piece, and the search ends. */
#define LEAST_GAIN 0.75

enum { LONGEST_REST = 8 };

typedef struct bw_piece {
    double lo, hi;
    int alternatives;
} piece;

bool bw_multi_init(bw_multi *m, const bw_problem *problem, const bw_strategy *strategy)
{
    enum { SHADOW_BYTES = 1 << 22, MOST_CHOICES = 1 << 16 };
    const bw_model *model = problem->model;
    const bool is_asked = strategy->split == BW_SPLIT_AUTO || strategy->split >= BW_SPLIT_MULTI;
    *m = (bw_multi){strategy, .is_used = is_asked && problem->choice_depth &&
                                         model->branches.count < MOST_CHOICES};
    size_t most = 0;
    for (uint32_t k = 0; m->is_used && k < model->branches.count; k++) {
        size_t count = 0;
        BW_EACH_BRANCH (a, model, k)
            count += model->branches.at[k].is_choice;
        most = count > most ? count : most;
        count *= problem->choice_variables[k].count;
        m->box_stride = count > m->box_stride ? count : m->box_stride;
    }
    const size_t fit = SHADOW_BYTES / sizeof(bw_interval) / (m->box_stride + 1);
    m->group = fit > BW_BATCH ? BW_BATCH : fit ? (int)fit : 1;
    m->shadows = bw_allocate((size_t)m->group * m->box_stride, sizeof *m->shadows);
    m->starts = bw_allocate(2 * most, sizeof *m->starts);
    m->ends = m->starts + most;
    m->alternatives = bw_allocate(most, sizeof *m->alternatives);
    m->pieces = bw_allocate(3 * most, sizeof *m->pieces);
    return m->shadows && m->starts && m->alternatives && m->pieces;
}

void bw_multi_free(bw_multi *m)
{
    free(m->shadows);
    free(m->starts);
    free(m->alternatives);
    free(m->pieces);
}

static uint32_t choice_of(const bw_box *box)
{
    const uint8_t *bytes = box->memory + BW_CHOICE;
    return bytes[0] | (uint32_t)bytes[1] << 8;
}

static void set_choice(bw_box *box, uint32_t choice)
{
    for (int i = 0; i < 2; i++)
        box->memory[BW_CHOICE + i] = (uint8_t)(choice >> 8 * i);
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

/* The stretches between the shadows' bounds that some shadow covers, rising. A shadow that is a
 * point gets a piece of its own. */
static int list_pieces(bw_multi *m, const bw_interval *shadows, int count)
{
    for (int i = 0; i < count; i++) {
        m->starts[i] = bw_lo(shadows[i]);
        m->ends[i] = shadows[i].hi;
    }
    sort(m->starts, count);
    sort(m->ends, count);
    int pieces = 0;
    double last = -INFINITY;
    for (int started = 0, ended = 0; ended < count;) {
        const double at =
            started < count ? bw_min(m->starts[started], m->ends[ended]) : m->ends[ended];
        const int before = started - ended;
        while (started < count && m->starts[started] == at)
            started++;
        const int touching = started - ended;
        while (ended < count && m->ends[ended] == at)
            ended++;
        if (before)
            m->pieces[pieces++] = (piece){last, at, before};
        bool has_point = false;
        for (int i = 0; i < count && touching > before && touching > started - ended; i++)
            has_point |= bw_lo(shadows[i]) == at && shadows[i].hi == at;
        if (has_point)
            m->pieces[pieces++] = (piece){at, at, 1};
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

/* The pieces that the rule cuts, in m->pieces. Returns 0 if they gain too little. */
static int plan_pieces(bw_multi *m, const bw_interval *shadows, int alternatives, bw_interval x)
{
    int count = list_pieces(m, shadows, alternatives);
    if (m->strategy->split == BW_SPLIT_AUTO)
        count = join_touching(m->pieces, count, alternatives);
    bool has_hole = false;
    for (int i = 1; i < count; i++)
        has_hole |= m->pieces[i - 1].hi < m->pieces[i].lo;
    const bool is_joined = count > BW_MAX_CHILDREN;
    count = join_pieces(m->pieces, count, BW_MAX_CHILDREN, alternatives);
    for (int i = 0; i < count && !(has_hole && is_joined); i++)
        if (m->pieces[i].alternatives == alternatives &&
            !(width_of(m->pieces[i]) < LEAST_GAIN * bw_capped_width(x)))
            return 0;
    return count > 1 ? count : 0;
}

/* In (0, 1], from the box alone. Adding 0 makes -0 and 0 one value. */
static double lot_of(const bw_box *box, uint32_t choice, uint32_t v)
{
    const double bounds[2] = {box->x[v].neg_lo + 0.0, box->x[v].hi + 0.0};
    uint64_t bits[2];
    memcpy(bits, bounds, sizeof bits);
    return (double)((bw_mix(bw_mix(bw_mix(bits[0]) ^ bits[1]) ^ ((uint64_t)choice << 32 | v)) >>
                     11) +
                    1) *
           0x1p-53;
}

/* Larger is better, and a plain split has 0. */
static double merit_of(const bw_multi *m, const bw_box *box, uint32_t choice, uint32_t v, int count)
{
    double holes = 0;
    for (int i = 1; i < count; i++)
        holes += bw_capped_width(bw_between(m->pieces[i - 1].hi, m->pieces[i].lo));
    switch (m->strategy->split) {
    case BW_SPLIT_MULTI: return lot_of(box, choice, v);
    case BW_SPLIT_MULTI_HOLES: return holes > 0 ? holes : 1e-200 * lot_of(box, choice, v);
    default: return count + holes / bw_capped_width(box->x[v]);
    }
}

static int alternative_count(const bw_model *model, uint32_t choice)
{
    int count = 0;
    BW_EACH_BRANCH (a, model, choice)
        count++;
    return count;
}

/* Fills in the shadows of the boxes, and how many alternatives survive in each. */
static void cast_shadows(bw_multi *m, bw_propagator *p, uint32_t choice, bw_box *const *boxes,
                         bw_lanes lanes, int *survivors)
{
    const bw_indices *variables = &p->problem->choice_variables[choice];
    const size_t stride = (size_t)alternative_count(p->problem->model, choice);
    BW_EACH_LANE (lane, lanes)
        survivors[lane] = 0;
    BW_EACH_BRANCH (a, p->problem->model, choice) {
        bw_lanes left = lanes;
        bw_box *const *parts = bw_project_alternative(p, a, boxes, &left);
        BW_EACH_LANE (lane, left) {
            bw_interval *shadows = m->shadows + lane * m->box_stride + survivors[lane];
            m->alternatives[survivors[lane]++] = a; /* of use when there is one box */
            for (size_t i = 0; i < variables->count; i++)
                shadows[i * stride] = parts[lane]->x[variables->at[i]];
        }
    }
}

static void weigh_choice(bw_multi *m, bw_propagator *p, uint32_t choice, bw_box *const *boxes,
                         bw_lanes lanes, double *merits)
{
    const bw_indices *variables = &p->problem->choice_variables[choice];
    const size_t stride = (size_t)alternative_count(p->problem->model, choice);
    int survivors[BW_BATCH];
    cast_shadows(m, p, choice, boxes, lanes, survivors);
    BW_EACH_LANE (lane, lanes)
        for (size_t i = 0; i < variables->count; i++) {
            const uint32_t v = variables->at[i];
            bw_box *box = boxes[lane];
            if (p->problem->discrete_of[v] || !bw_can_split(box->x[v], m->strategy->eps))
                continue;
            const int count = plan_pieces(m, m->shadows + lane * m->box_stride + i * stride,
                                          survivors[lane], box->x[v]);
            const double merit = count ? merit_of(m, box, choice, v, count) : 0;
            if (merit > merits[lane]) {
                merits[lane] = merit;
                box->split = v;
                set_choice(box, choice);
            }
        }
}

void bw_choose_multi_splits(bw_multi *m, bw_propagator *p, bw_box *const *boxes, bw_lanes waiting)
{
    while (waiting) {
        bw_box *group[BW_BATCH];
        int count = 0;
        for (; waiting && count < m->group; waiting &= waiting - 1) {
            bw_box *box = group[count] = boxes[__builtin_ctzll(waiting)];
            count += box->stage == BW_STAGE_OPEN && bw_ends_rest(&box->memory[BW_REST_OF_MULTI]);
        }
        double merits[BW_BATCH] = {0};
        bw_find_binding(p, group, bw_first_lanes(count));
        for (uint32_t k = 0; k < p->problem->model->branches.count; k++)
            if (p->open[k])
                weigh_choice(m, p, k, group, p->open[k], merits);
        for (int i = 0; i < count && m->strategy->split == BW_SPLIT_AUTO; i++) {
            uint8_t *rest = &group[i]->memory[BW_REST_OF_MULTI];
            *rest = merits[i] > 0 ? 0 : bw_longer_rest(*rest, LONGEST_REST);
        }
    }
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

/* Where a wide shadow only touches the piece, the piece next to it keeps the alternative. */
static bool reaches(bw_interval shadow, const piece *pieces, int count, int k)
{
    if (bw_is_point(shadow))
        return home_of(shadow.hi, pieces, count) == k;
    return bw_width(bw_meet(shadow, bw_between(pieces[k].lo, pieces[k].hi))) > 0;
}

int bw_multi_split(bw_multi *m, bw_propagator *p, bw_store *store, bw_box *box, bw_box **children)
{
    const bw_model *model = p->problem->model;
    const bw_shape *shape = &p->problem->shape;
    const uint32_t choice = choice_of(box), v = box->split;
    set_choice(box, 0);
    if (!m->is_used || choice >= model->branches.count || !model->branches.at[choice].is_choice)
        return 0;
    const bw_indices *variables = &p->problem->choice_variables[choice];
    size_t i = 0;
    while (i < variables->count && variables->at[i] != v)
        i++;
    int survivors = 0;
    cast_shadows(m, p, choice, &box, i < variables->count, &survivors);
    const bw_interval *shadows = m->shadows + i * (size_t)alternative_count(model, choice);
    const int count = plan_pieces(m, shadows, survivors, box->x[v]);
    for (int k = 0; k < count; k++) {
        bw_box *child = children[k] = k + 1 < count ? bw_store_clone(store, shape, box) : box;
        child->stage = BW_STAGE_FRESH;
        const piece part = m->pieces[count - 1 - k];
        child->x[v] = bw_between(part.lo, part.hi);
        int next = 0;
        BW_EACH_BRANCH (a, model, choice) {
            const bool survives = next < survivors && m->alternatives[next] == a;
            if (!survives || !reaches(shadows[next], m->pieces, count, count - 1 - k))
                bw_drop(shape, child, &model->branches.at[a]);
            next += survives;
        }
    }
    return count;
}
