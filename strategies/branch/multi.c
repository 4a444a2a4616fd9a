#include "strategies/branch/multi.h"

#include <stdlib.h>

#include "core/base/random.h"
#include "core/contract/separator.h"
#include "strategies/branch/split.h"
#include "strategies/contract/backoff.h"

enum { LONGEST_BACKOFF = 8 };

bool bw_multi_init(bw_multi *m, const bw_problem *problem, const bw_strategy *strategy)
{
    enum { RANGE_BYTES = 1 << 22, MOST_CHOICES = 1 << 16 };
    const bw_model *model = problem->model;
    const bool is_asked = strategy->split == BW_SPLIT_AUTO || strategy->split >= BW_SPLIT_MULTI;
    *m = (bw_multi){strategy, .is_used = is_asked && problem->choice_depth &&
                                         model->branches.count < MOST_CHOICES};
    if (!(m->sizes = bw_allocate(m->is_used ? model->branches.count : 0, sizeof *m->sizes)))
        return false;
    size_t most = 0;
    for (uint32_t k = 0; m->is_used && k < model->branches.count; k++) {
        size_t count = 0;
        BW_EACH_BRANCH (a, model, k)
            count += model->branches.at[k].is_choice;
        m->sizes[k] = (uint32_t)count;
        most = count > most ? count : most;
        count *= problem->choice_variables[k].count;
        m->box_stride = count > m->box_stride ? count : m->box_stride;
    }
    const size_t fit = RANGE_BYTES / sizeof(bw_interval) / (m->box_stride + 1);
    m->group = fit > BW_BATCH ? BW_BATCH : fit ? (int)fit : 1;
    m->ranges = bw_allocate((size_t)m->group * m->box_stride, sizeof *m->ranges);
    m->alternatives = bw_allocate(most, sizeof *m->alternatives);
    return m->ranges && m->alternatives &&
           bw_cutter_init(&m->cutter, most, strategy->split == BW_SPLIT_AUTO);
}

void bw_multi_free(bw_multi *m)
{
    free(m->ranges);
    free(m->alternatives);
    free(m->sizes);
    bw_cutter_free(&m->cutter);
}

/* In (0, 1], from the box alone. Adding 0 makes -0 and 0 one value. */
static double random_key(const bw_box *box, uint32_t choice, uint32_t v)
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
        holes += bw_capped_width(bw_between(m->cutter.pieces[i - 1].hi, m->cutter.pieces[i].lo));
    switch (m->strategy->split) {
    case BW_SPLIT_MULTI: return random_key(box, choice, v);
    case BW_SPLIT_MULTI_HOLES: return holes > 0 ? holes : 1e-200 * random_key(box, choice, v);
    default: return count + holes / bw_capped_width(box->x[v]);
    }
}

/* Fills in what each alternative leaves of each variable, and how many survive in each box. */
static void find_ranges(bw_multi *m, bw_propagator *p, uint32_t choice, bw_box *const *boxes,
                        bw_lanes lanes, int *survivors)
{
    const bw_indices *variables = &p->problem->choice_variables[choice];
    const size_t stride = m->sizes[choice];
    BW_EACH_LANE (lane, lanes)
        survivors[lane] = 0;
    const bw_model *model = p->problem->model;
    const bw_shape *shape = &p->problem->shape;
    const bw_descent in_choice = {p, boxes, .depth = 1}; /* which records nothing in the boxes */
    bw_box **parts = bw_borrow_boxes(p, BW_BATCH);
    for (uint32_t a = 0; (a = bw_next_alternative(model, shape, boxes, lanes, choice, a));) {
        const bw_subformula alternative = bw_subformula_of_branch(model, a);
        bw_lanes left = bw_subformula_alive(p->problem, alternative, boxes, lanes);
        if (left)
            left &= ~bw_narrow_to_solutions(&in_choice, alternative, boxes, parts, left).refuted;
        BW_EACH_LANE (lane, left) {
            bw_interval *ranges = m->ranges + lane * m->box_stride + survivors[lane];
            m->alternatives[survivors[lane]++] = a; /* of use when there is one box */
            for (size_t i = 0; i < variables->count; i++)
                ranges[i * stride] = parts[lane]->x[variables->at[i]];
        }
    }
    bw_return_boxes(p, parts);
}

static void weigh_choice(bw_multi *m, bw_propagator *p, uint32_t choice, bw_box *const *boxes,
                         bw_lanes lanes, double *merits)
{
    const bw_indices *variables = &p->problem->choice_variables[choice];
    const size_t stride = m->sizes[choice];
    int survivors[BW_BATCH];
    find_ranges(m, p, choice, boxes, lanes, survivors);
    BW_EACH_LANE (lane, lanes)
        for (size_t i = 0; i < variables->count; i++) {
            const uint32_t v = variables->at[i];
            bw_box *box = boxes[lane];
            if (p->problem->discrete_of[v] ||
                !bw_can_split(box->x[v], m->strategy->eps * bw_width_unit(m->strategy, v)))
                continue;
            const int count =
                bw_plan_pieces(&m->cutter, m->ranges + lane * m->box_stride + i * stride,
                               survivors[lane], box->x[v]);
            const double merit = count ? merit_of(m, box, choice, v, count) : 0;
            if (merit > merits[lane]) {
                merits[lane] = merit;
                box->split = v;
                box->state.choice = (uint16_t)choice;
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
            count += box->stage == BW_STAGE_OPEN && bw_ends_backoff(&box->state.multi_backoff);
        }
        double merits[BW_BATCH] = {0};
        const bw_binding *binding = bw_enter_binding(p, group, bw_first_lanes(count));
        for (size_t i = 0; i < binding->open_choices.count; i++) {
            const uint32_t k = binding->open_choices.at[i];
            weigh_choice(m, p, k, group, binding->open[k], merits);
        }
        bw_leave_frame(p);
        for (int i = 0; i < count && m->strategy->split == BW_SPLIT_AUTO; i++) {
            uint8_t *backoff = &group[i]->state.multi_backoff;
            *backoff = merits[i] > 0 ? 0 : bw_longer_backoff(*backoff, LONGEST_BACKOFF);
        }
    }
}

int bw_multi_split(bw_multi *m, bw_propagator *p, bw_store *store, bw_box *box, bw_box **children)
{
    const bw_model *model = p->problem->model;
    const bw_shape *shape = &p->problem->shape;
    const uint32_t choice = box->state.choice, v = box->split;
    box->state.choice = 0;
    if (!m->is_used || choice >= model->branches.count || !model->branches.at[choice].is_choice)
        return 0;
    const bw_indices *variables = &p->problem->choice_variables[choice];
    size_t i = 0;
    while (i < variables->count && variables->at[i] != v)
        i++;
    int survivors = 0;
    find_ranges(m, p, choice, &box, i < variables->count, &survivors);
    const bw_interval *ranges = m->ranges + i * m->sizes[choice];
    const int count = bw_plan_pieces(&m->cutter, ranges, survivors, box->x[v]);
    for (int k = 0; k < count; k++) {
        bw_box *child = children[k] = k + 1 < count ? bw_store_clone(store, shape, box) : box;
        child->stage = BW_STAGE_FRESH;
        const bw_piece part = m->cutter.pieces[count - 1 - k];
        child->x[v] = bw_between(part.lo, part.hi);
        int next = 0;
        for (uint32_t a = 0; (a = bw_next_alternative(model, shape, &child, 1, choice, a));) {
            const bool survives = next < survivors && m->alternatives[next] == a;
            if (!survives || !bw_reaches(ranges[next], m->cutter.pieces, count, count - 1 - k))
                bw_drop(shape, child, &model->branches.at[a]);
            next += survives;
        }
    }
    return count;
}
