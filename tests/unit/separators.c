/* The tree of separators: its three answers against MPFI, and contractors that run
 * inside others. */
#include "core/base/rounding.h"
#include "core/contract/box_consistency.h"
#include "core/contract/separator.h"
#include "core/contract/shave.h"
#include "core/newton/newton.h"
#include "core/relax/relax.h"
#include "strategies/contract/eliminate.h"
#include "tests/support/formula.h"
#include "tests/support/test.h"

#define ALL (~(bw_lanes)0)

/* A model, and a batch of boxes, each drawn around a point. */
typedef struct {
    bw_model *model;
    bw_problem problem;
    bw_propagator propagator;
    bw_box **boxes;
    double points[BW_BATCH][3];
} trial;

static void draw_box(rng *r, trial *t, int lane)
{
    bw_box *box = t->boxes[lane];
    bw_initial_box(&t->problem, box);
    random_domain_point(r, t->model, NULL, t->points[lane]);
    const double reach = ldexp(4, -random_below(r, 6));
    for (size_t v = 0; v < 3; v++) {
        const double x = t->points[lane][v],
                     below = random_below(r, 6) ? random_between(r, 0, reach) : 0,
                     above = random_below(r, 6) ? random_between(r, 0, reach) : 0;
        box->x[v] = bw_meet(box->x[v], bw_between(x - below, x + above));
    }
}

static void begin(trial *t, rng *r, const char *text, size_t levels)
{
    t->model = parse(text);
    assert_true(bw_problem_init(&t->problem, t->model, bw_kernel_for(BW_ISA_AUTO)));
    assert_true(bw_propagator_init_nested(&t->propagator, &t->problem, levels));
    assert_non_null(t->boxes = bw_batch_create(&t->problem.shape));
    for (int lane = 0; lane < BW_BATCH; lane++)
        draw_box(r, t, lane);
    const bw_rounding saved = bw_round_upward();
    const bw_lanes left = bw_snap_all(&t->propagator, t->boxes, ALL);
    bw_round_restore(saved);
    assert_true(left == ALL);
}

static void begin_random(trial *t, rng *r, size_t levels)
{
    static formula f;
    static char text[sizeof f.text + 200];
    random_formula(r, &f, 1 + random_below(r, 4), false);
    snprintf(text, sizeof text, "%s constraints %s end", random_declarations(r), f.text);
    formula_free(&f);
    begin(t, r, text, levels);
}

static void end(trial *t)
{
    assert_ptr_equal(t->propagator.spare, t->propagator.boxes);
    assert_ptr_equal(t->propagator.next_frame, t->propagator.frames);
    free(t->boxes);
    bw_propagator_free(&t->propagator);
    bw_problem_free(&t->problem);
    bw_model_free(t->model);
}

static bw_box **copy_of_boxes(const trial *t)
{
    bw_box **copy = bw_batch_create(&t->problem.shape);
    assert_non_null(copy);
    memcpy(copy[0], t->boxes[0], BW_BATCH * t->problem.shape.bytes);
    return copy;
}

typedef enum { IS_FALSE, IS_UNDEFINED, IS_TRUE, IS_UNSURE } truth;

/* Kleene's logic: one false operand decides an `and`, and one true operand an `or`. */
static truth combine(truth a, truth b, truth decisive)
{
    return a == decisive || b == decisive     ? decisive
           : a == IS_UNSURE || b == IS_UNSURE ? IS_UNSURE
           : a == b                           ? a
                                              : IS_UNDEFINED;
}

static truth truth_at(const bw_model *model, bw_subformula f, const double *point)
{
    if (f.kind == BW_SUBFORMULA_COMPARISON) {
        answer is_defined;
        const answer holds = oracle_satisfies(model, f.index, point, &is_defined);
        return is_defined == NO  ? IS_UNDEFINED
               : holds == UNSURE ? IS_UNSURE
               : holds == YES    ? IS_TRUE
                                 : IS_FALSE;
    }
    const truth decisive = f.kind == BW_SUBFORMULA_OR ? IS_TRUE : IS_FALSE;
    truth all = decisive == IS_TRUE ? IS_FALSE : IS_TRUE;
    BW_EACH_OWN (c, model, f.index)
        all = combine(all, truth_at(model, bw_subformula_of_comparison(c), point), decisive);
    BW_EACH_BRANCH (child, model, f.index)
        all = combine(all, truth_at(model, bw_subformula_of_branch(model, child), point), decisive);
    return all;
}

typedef enum { JUDGE, TO_SOLUTIONS, TO_SOLUTIONS_IN_PLACE, TO_VIOLATORS, QUESTIONS } question;

typedef struct {
    bw_verdict verdict;
    bw_box **owners, **narrowed;
} reply;

/* Asks `step` lanes at a time. */
static reply ask(trial *t, question q, bw_subformula f, int step)
{
    reply a = {.owners = copy_of_boxes(t), .narrowed = copy_of_boxes(t)};
    bw_descent d = bw_descent_into(&t->propagator, a.owners);
    d.depth = f.kind == BW_SUBFORMULA_AND;
    const bw_rounding saved = bw_round_upward();
    for (int first = 0; first < BW_BATCH; first += step) {
        const bw_lanes lanes = bw_first_lanes(step) << first;
        const bw_verdict own =
            q == JUDGE ? bw_judge(&d, f, a.owners, lanes)
            : q == TO_VIOLATORS
                ? bw_narrow_to_violators(&d, f, a.owners, a.narrowed, lanes)
                : bw_narrow_to_solutions(&d, f, q == TO_SOLUTIONS ? a.owners : a.narrowed,
                                         a.narrowed, lanes);
        a.verdict.refuted |= own.refuted;
        a.verdict.entailed |= own.entailed;
        a.verdict.doubtful |= own.doubtful;
    }
    bw_round_restore(saved);
    return a;
}

static bool has_point(const trial *t, const bw_box *box, const double *point)
{
    for (size_t v = 0; v < 3; v++) {
        const bw_discrete *d = t->problem.discrete_of[v];
        if (!bw_is_subset(bw_point(point[v]), box->x[v]) ||
            (d && d->hole_word != BW_NO_HOLES &&
             *bw_holes(&t->problem.shape, d, box) &
                 bw_bits_of(bw_places_in(d, bw_point(point[v])))))
            return false;
    }
    return true;
}

static bool is_sound(const trial *t, question q, const reply *a, size_t lane, truth value)
{
    const bool is_refuted = a->verdict.refuted >> lane & 1,
               is_entailed = a->verdict.entailed >> lane & 1,
               is_kept = has_point(t, a->narrowed[lane], t->points[lane]);
    if (value == IS_UNSURE)
        return true;
    if (value == IS_TRUE)
        return !is_refuted && (q == TO_VIOLATORS || is_kept) &&
               has_point(t, a->owners[lane], t->points[lane]);
    return !is_entailed && (q != TO_VIOLATORS || is_kept) &&
           (value == IS_FALSE || a->verdict.doubtful >> lane & 1);
}

/* How often each truth came up, and each answer that says something. */
typedef struct {
    int truths[IS_UNSURE + 1], refuted, entailed, defined, narrowed;
} tally;

static void check_question(trial *t, question q, bw_subformula f, const truth *truths, tally *seen)
{
    const size_t bytes = t->problem.shape.bytes;
    const reply a = ask(t, q, f, BW_BATCH), alone = ask(t, q, f, 1);
    const bw_lanes meaningless = q == TO_VIOLATORS ? a.verdict.entailed : a.verdict.refuted;
    assert_memory_equal(&a.verdict, &alone.verdict, sizeof a.verdict);
    assert_memory_equal(a.owners[0], alone.owners[0], BW_BATCH * bytes);
    BW_EACH_LANE (lane, ALL)
        if (!is_sound(t, q, &a, lane, truths[lane]))
            fail_msg("question %d on subformula %d/%u, at (%a, %a, %a), of %s", q, f.kind, f.index,
                     t->points[lane][0], t->points[lane][1], t->points[lane][2], t->model->source);
    BW_EACH_LANE (lane, ~meaningless) {
        assert_memory_equal(a.narrowed[lane]->x, alone.narrowed[lane]->x, 3 * sizeof(bw_interval));
        seen->narrowed += !bw_is_subset(t->boxes[lane]->x[0], a.narrowed[lane]->x[0]);
    }
    seen->refuted += bw_lane_count(a.verdict.refuted);
    seen->entailed += bw_lane_count(a.verdict.entailed);
    seen->defined += bw_lane_count(~a.verdict.doubtful);
    free(a.owners);
    free(a.narrowed);
    free(alone.owners);
    free(alone.narrowed);
}

static void check_subformula(trial *t, bw_subformula f, tally *seen)
{
    truth truths[BW_BATCH];
    BW_EACH_LANE (lane, ALL)
        seen[f.kind].truths[truths[lane] = truth_at(t->model, f, t->points[lane])]++;
    for (question q = 0; q < QUESTIONS; q++)
        check_question(t, q, f, truths, &seen[f.kind]);
}

TEST(no_point_is_lost_from_the_true_side_the_false_side_or_the_undefined_lanes)
{
    rng r = {41};
    tally seen[BW_SUBFORMULA_KINDS] = {0};
    for (int round = 100 + rounds(500); round--;) {
        trial t;
        begin_random(&t, &r, 1);
        for (uint32_t c = 0; c < t.model->comparisons.count; c++)
            check_subformula(&t, bw_subformula_of_comparison(c), seen);
        for (uint32_t k = BW_TRUNK + 1; k < t.model->branches.count; k++)
            check_subformula(&t, bw_subformula_of_branch(t.model, k), seen);
        end(&t);
    }
    for (const tally *s = seen; s < seen + BW_SUBFORMULA_KINDS; s++)
        assert_true(s->truths[IS_FALSE] && s->truths[IS_UNDEFINED] && s->truths[IS_TRUE] &&
                    s->refuted && s->entailed && s->defined && s->narrowed);
}

/* What the contractors own, beside the propagator that the outer and the inner ones share. */
typedef struct {
    trial *trial;
    bw_newton newton;
    bw_relaxation relaxation;
    bw_eliminator eliminator;
    bw_budget budget;
    bw_store store;
} contractors;

static void contractors_init(contractors *c, trial *t)
{
    *c = (contractors){t, .budget.limit = SIZE_MAX / 2};
    bw_store_init(&c->store, t->problem.shape.bytes, &c->budget);
    assert_true(bw_newton_init(&c->newton, &t->propagator) &&
                bw_relaxation_init(&c->relaxation, &t->problem) &&
                bw_eliminator_init(&c->eliminator, &t->problem.shape, true) &&
                bw_store_reserve(&c->store, (size_t)BW_BATCH * BW_MAX_PIECES));
}

static void contractors_free(contractors *c)
{
    bw_newton_free(&c->newton);
    bw_relaxation_free(&c->relaxation);
    bw_eliminator_free(&c->eliminator);
    bw_store_free(&c->store);
}

/* An interrupt is asked for in the middle of all long work: under any depth of choices, inside
 * shaving, and between the rows of a Newton step. So it is a way to nest at all those places. */
static void ask_the_interrupt(bw_propagator *p) { bw_is_interrupted(p, 1 << 20); }

/* Nests between the kernel's answer and the propagation that reads it. */
static bw_verdict revise_then_ask(bw_propagator *p, const bw_condition *condition,
                                  bw_box *const *boxes, bw_lanes lanes, bw_gain *gain)
{
    const bw_verdict verdict = bw_hc4_revise(p, condition, boxes, lanes, gain);
    ask_the_interrupt(p);
    return verdict;
}

/* Every contractor in turn, on copies of these lanes. The boxes that they refute become zeros. */
static bw_box **contract_copies(contractors *c, bw_lanes lanes)
{
    bw_propagator *p = &c->trial->propagator;
    bw_box **boxes = copy_of_boxes(c->trial), *pieces[BW_BATCH * BW_MAX_PIECES];
    lanes = bw_newton_contract(&c->newton, p, boxes, lanes);
    lanes = bw_propagate(p, revise_then_ask, boxes, lanes);
    lanes = bw_box_consistency(p, boxes, lanes);
    BW_EACH_LANE (lane, lanes)
        if (!bw_shave(p, boxes[lane], (const uint32_t[]){0, 1, 2}, 3) ||
            !bw_contract_by_lp(&c->relaxation, p, boxes[lane]))
            lanes ^= bw_lane((int)lane);
    lanes = bw_snap_all(p, boxes, lanes);
    lanes &= ~bw_test_inner(p, boxes, lanes);
    for (int count = bw_eliminate(&c->eliminator, p, &c->store, boxes, lanes, pieces); count--;)
        bw_store_release(&c->store, pieces[count]);
    BW_EACH_LANE (lane, ~lanes)
        memset(boxes[lane], 0, p->problem->shape.bytes);
    return boxes;
}

enum { OUTER_LANES = 0x00ff, INNER_LANES = 0x0700 };

typedef struct {
    contractors inner;
    bw_box **expected;
    bool is_inside;
    int runs, wrong_runs;
} intruder;

static bool intrude(void *context)
{
    intruder *i = context;
    bw_propagator *p = &i->inner.trial->propagator;
    if (i->is_inside)
        return false;
    i->is_inside = true;
    bw_box **boxes = contract_copies(&i->inner, INNER_LANES);
    i->runs++;
    i->wrong_runs += memcmp(boxes[0], i->expected[0], BW_BATCH * p->problem->shape.bytes) != 0;
    free(boxes);
    i->is_inside = false;
    p->work = 1 << 20; /* so that it is asked again at the next chance */
    return false;
}

/* Returns how often it nested. */
static int check_nesting(trial *t)
{
    contractors outer;
    intruder i = {0};
    contractors_init(&outer, t);
    contractors_init(&i.inner, t);
    const bw_rounding saved = bw_round_upward();
    bw_box **plain = contract_copies(&outer, OUTER_LANES);
    i.expected = contract_copies(&i.inner, INNER_LANES);
    t->propagator.interrupt = (bw_interrupt){intrude, &i};
    ask_the_interrupt(&t->propagator);
    bw_box **nested = contract_copies(&outer, OUTER_LANES);
    bw_round_restore(saved);
    if (i.wrong_runs || memcmp(plain[0], nested[0], BW_BATCH * t->problem.shape.bytes) != 0)
        fail_msg("nesting changed a result of %s", t->model->source);
    free(plain);
    free(nested);
    free(i.expected);
    contractors_free(&outer);
    contractors_free(&i.inner);
    end(t);
    return i.runs;
}

TEST(contractors_that_run_inside_each_other_get_the_same_results)
{
    rng r = {42};
    trial t;
    const int models = 10 + rounds(200);
    int runs = 0;
    for (int round = models; round--;) {
        begin_random(&t, &r, 2);
        runs += check_nesting(&t);
    }
    assert_true(runs > 3 * models);
    for (int round = 5 + rounds(20); round--;) {
        begin(&t, &r,
              "variables x in [0.5, 1.5]; y in [0.5, 1.5]; z in [0.5, 1.5]; "
              "constraints x^2 + y*z = 2; x*y - z^3 = 0; x + y^2 - z = 1 end",
              2);
        assert_true(check_nesting(&t) > 1);
    }
}

RUN_TESTS(CASE(no_point_is_lost_from_the_true_side_the_false_side_or_the_undefined_lanes),
          CASE(contractors_that_run_inside_each_other_get_the_same_results))
