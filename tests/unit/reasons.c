/* Explained propagation: each reason implies its bound by itself, and is as precise as it should
 * be. */
#include "core/base/rounding.h"
#include "core/explain/deduce.h"
#include "strategies/trail/nogood.h"
#include "tests/support/formula.h"
#include "tests/support/test.h"

enum { CONSTRAINTS = 3, DECISIONS = 4, POINTS = 150 };

typedef struct {
    formula formulas[CONSTRAINTS];
    bw_model *model;
    bw_problem problem;
    bw_deducer deducer;
    bw_literal decisions[DECISIONS];
    int decision_count;
    double points[POINTS][3];
    answer holds[POINTS][CONSTRAINTS];
} trial;

static void start(trial *t, const char *text, bw_filter filter)
{
    t->model = parse(text);
    t->decision_count = 0;
    assert_true(bw_problem_init(&t->problem, t->model, bw_kernel_for(BW_ISA_AUTO)));
    assert_true(bw_deducer_init(&t->deducer, &t->problem,
                                bw_layout_of(t->model->parts.count, t->model->variables.count),
                                filter, 0.3));
    bw_box *root = bw_allocate(1, t->problem.shape.bytes);
    bw_initial_box(&t->problem, root);
    bw_deduce_from(&t->deducer, root);
    free(root);
}

static void end(trial *t)
{
    bw_deducer_free(&t->deducer);
    bw_problem_free(&t->problem);
    bw_model_free(t->model);
}

static bool deduce(trial *t)
{
    const bw_rounding nearest = bw_round_upward();
    const bool ok = bw_deduce(&t->deducer);
    bw_round_restore(nearest);
    return ok;
}

static double at_end(const double *point, size_t end)
{
    return end % 2 ? point[end / 2] : -point[end / 2];
}

static bool meets_reason(const trial *t, int p, const uint64_t *reason)
{
    const bw_reason_store *l = &t->deducer.reasons;
    bool meets = true;
    for (size_t k = 0; k < CONSTRAINTS; k++)
        meets &= !bw_has_bit(reason, bw_part_bit(&l->layout, k)) || t->holds[p][k] == YES;
    for (size_t e = 0; e < 6; e++)
        meets &= !bw_has_bit(reason, bw_bound_bit(&l->layout, e)) ||
                 at_end(t->points[p], e) <= bw_ends(l->base)[e];
    for (int i = 0; i < t->decision_count; i++)
        meets &= !bw_has_bit(reason, bw_decision_bit(&l->layout, (size_t)i)) ||
                 at_end(t->points[p], t->decisions[i].end) <= t->decisions[i].value;
    return meets;
}

static bool breaks_event(const trial *t, int p, size_t slot, const bw_event *event)
{
    const bw_reason_store *l = &t->deducer.reasons;
    if (slot < 6)
        return at_end(t->points[p], slot) > event->value;
    const bw_discrete *d = t->problem.discrete_of[bw_variable_of(l, slot)];
    const int64_t place = (int64_t)(slot - 6) % 64;
    return t->points[p][d->variable] == bw_span_of(d, (bw_places){place, place}).hi;
}

static void check_reasons(const trial *t, bool is_consistent)
{
    const bw_reason_store *l = &t->deducer.reasons;
    for (int p = 0; p < POINTS; p++) {
        const double *x = t->points[p];
        if (!is_consistent && meets_reason(t, p, t->deducer.conflict))
            fail_msg("(%a, %a, %a) escapes the conflict of %s", x[0], x[1], x[2], t->model->source);
        for (size_t slot = 0; slot < l->slots; slot++)
            for (uint32_t e = l->tops[slot]; e; e = bw_event_at(l, e)->below)
                if (breaks_event(t, p, slot, bw_event_at(l, e)) &&
                    meets_reason(t, p, bw_event_at(l, e)->reason))
                    fail_msg("(%a, %a, %a) escapes slot %zu of %s", x[0], x[1], x[2], slot,
                             t->model->source);
    }
}

/* Real variables also go outside their domains, since a reason may leave those out. */
static void draw_points(rng *r, trial *t)
{
    for (int p = 0; p < POINTS; p++) {
        random_domain_point(r, t->model, NULL, t->points[p]);
        for (size_t v = 0; v < 3; v++)
            if (!t->problem.discrete_of[v] && random_below(r, 3) == 0)
                t->points[p][v] *= random_below(r, 2) ? -3 : 2;
        for (int k = 0; k < CONSTRAINTS; k++)
            t->holds[p][k] = formula_holds(&t->formulas[k], t->points[p]);
    }
}

static bool decide(rng *r, trial *t)
{
    const bw_reason_store *l = &t->deducer.reasons;
    const size_t e = (size_t)random_below(r, 6);
    const double cut = random_point_in(r, l->box->x[e / 2]);
    uint64_t reason[16] = {0};
    bw_set_bit(reason, bw_decision_bit(&l->layout, (size_t)t->decision_count));
    t->decisions[t->decision_count++] = (bw_literal){e, e % 2 ? cut : -cut};
    t->deducer.reasons.epoch++;
    const bw_rounding nearest = bw_round_upward();
    const bool ok = bw_post(&t->deducer, e, e % 2 ? cut : -cut, reason);
    bw_round_restore(nearest);
    return ok && deduce(t);
}

TEST(every_reason_implies_its_bound_under_every_filter)
{
    rng r = {11};
    trial *t = malloc(sizeof *t);
    for (int round = rounds(600); round--;) {
        char text[50000];
        for (int k = 0; k < CONSTRAINTS; k++)
            random_formula(&r, &t->formulas[k], random_below(&r, 3), false);
        snprintf(text, sizeof text, "%s constraints %s; %s; %s end", random_declarations(&r),
                 t->formulas[0].text, t->formulas[1].text, t->formulas[2].text);
        start(t, text, (bw_filter)(BW_EXPLAIN_ALL + round % 5));
        t->deducer.uses_slices = round % 3 == 0;
        t->deducer.uses_hull = round % 6 != 0;
        draw_points(&r, t);
        bool is_consistent = deduce(t);
        while (is_consistent && t->decision_count < DECISIONS)
            is_consistent = decide(&r, t);
        check_reasons(t, is_consistent);
        end(t);
        for (int k = 0; k < CONSTRAINTS; k++)
            formula_free(&t->formulas[k]);
    }
    free(t);
}

/* The declared bounds in the reason for one end of z, as in "xY" for x's lower and y's upper one.
 */
static void assert_grounds(const char *domains, const char *constraint, bool is_upper,
                           const char *expected)
{
    char text[300], found[8] = "";
    snprintf(text, sizeof text, "variables %s; z; constraints %s end", domains, constraint);
    trial *t = malloc(sizeof *t);
    start(t, text, BW_EXPLAIN_ALL);
    assert_true(deduce(t));
    const bw_reason_store *l = &t->deducer.reasons;
    uint64_t reason[16] = {0};
    bw_add_reason(l, bw_end_of(2, is_upper), bw_ends(l->box)[bw_end_of(2, is_upper)], reason);
    for (size_t e = 0; e < 4; e++)
        if (bw_has_bit(reason, bw_bound_bit(&l->layout, e)))
            found[strlen(found)] = "xXyY"[e];
    if (strcmp(found, expected) != 0)
        fail_msg("%s: %s", text, found);
    end(t);
    free(t);
}

TEST(reasons_name_only_the_bounds_that_they_need)
{
    const char *positive = "x in [1, 2]; y in [4, 5]", *mixed = "x in [-1, 2]; y in [4, 5]",
               *negative = "x in [-2, -1]; y in [4, 5]", *both = "x in [-1, 2]; y in [-4, 5]";
    assert_grounds(positive, "z = x + y", false, "xy");
    assert_grounds(positive, "z = x - y", true, "Xy");
    assert_grounds(positive, "z = x*y", false, "xy");
    assert_grounds(mixed, "z = x*y", false, "xyY");
    assert_grounds(negative, "z = x*y", true, "Xy");
    assert_grounds(both, "z = x*y", true, "xXyY");
    assert_grounds(positive, "z = x/y", true, "Xy");
    assert_grounds(positive, "z*y = x", false, "xyY");
    assert_grounds(positive, "z = exp(x) + ln(y)", true, "XY");
    assert_grounds(positive, "exp(z) = x", false, "x");
    assert_grounds(mixed, "z = x^2", false, "");
    assert_grounds(both, "z = sin(x*y*9)", true, "");
    assert_grounds(positive, "z = x or z = y", true, "XY");
    assert_grounds(positive, "z = x or y <= 3", true, "Xy");
}

TEST(a_rule_is_justified_by_the_first_bound_that_gave_the_sign)
{
    trial *t = malloc(sizeof *t);
    start(t,
          "variables x in [-9, 2]; y in [-9, 5]; z; constraints x >= 0; y >= 0; x >= 1; y >= 1; z "
          "= x*y end",
          BW_EXPLAIN_ALL);
    assert_true(deduce(t));
    uint64_t reason[16] = {0};
    bw_add_reason(&t->deducer.reasons, bw_end_of(2, true), 10, reason);
    assert_true(reason[0] == 0x11 || reason[0] == 0x12);
    end(t);
    free(t);
}

TEST(a_bound_that_passes_holes_takes_their_reasons)
{
    trial *t = malloc(sizeof *t);
    start(t,
          "variables n integer in [1, 6]; v in [0, 1]; z; constraints n != 2; n != 5; v = "
          "element(n, (0, 0, 7, 1, 0, 0)); n >= 2 end",
          BW_EXPLAIN_ALL);
    assert_true(deduce(t));
    uint64_t reason[16] = {0};
    assert_true(bw_lo(t->deducer.reasons.box->x[0]) == 4);
    bw_add_reason(&t->deducer.reasons, 0, -4, reason);
    assert_int_equal(reason[0], 0xd);
    end(t);
    free(t);
}

RUN_TESTS(CASE(every_reason_implies_its_bound_under_every_filter),
          CASE(reasons_name_only_the_bounds_that_they_need),
          CASE(a_rule_is_justified_by_the_first_bound_that_gave_the_sign),
          CASE(a_bound_that_passes_holes_takes_their_reasons))
