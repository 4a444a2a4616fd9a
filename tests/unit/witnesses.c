/* What proves "there exists" through equations: affine forms against MPFI, and the checker of
 * certificates against boxes that it must refuse. */
#include "core/base/rounding.h"
#include "core/model/reference.h"
#include "core/quantifier/affine.h"
#include "core/quantifier/quantifier.h"
#include "core/verify/certificate.h"
#include "tests/support/random.h"
#include "tests/support/test.h"

enum { COLUMNS = 2, MOST_NODES = 400, BITS = 400 };

static void add_linear_part(mpfi_ptr sum, const bw_affine_form *form, const double *w)
{
    mpfi_t product;
    mpfi_init2(product, BITS);
    for (int a = 0; a < COLUMNS; a++) {
        mpfi_set_d(product, form->coefficients[a]);
        mpfi_mul_d(product, product, w[a]);
        mpfi_add(sum, sum, product);
    }
    mpfi_clear(product);
}

static bool meets(mpfi_srcptr a, mpfi_srcptr b)
{
    return mpfr_lessequal_p(&a->left, &b->right) && mpfr_lessequal_p(&b->left, &a->right);
}

/* A node that has a form must be defined, and lie in it. Returns how many have one. */
static int check_forms_at(const bw_affine_forms *f, const double *w, const char *text)
{
    const bw_graph *graph = &f->body->problem->model->graph;
    const bw_walk *walk = &f->plan->walk;
    static mpfi_t values[MOST_NODES];
    bool is_defined[MOST_NODES];
    mpfi_t bound;
    mpfi_init2(bound, BITS);
    int checked = 0;
    for (size_t i = 0; i < walk->order.count; i++) {
        const bw_node *node = &graph->nodes.at[walk->order.at[i]];
        mpfi_init2(values[i], BITS);
        is_defined[i] = true;
        if (node->op == BW_VARIABLE) {
            bw_reference_set(values[i], f->variables[node->arg[0]].rest);
            add_linear_part(values[i], &f->variables[node->arg[0]], w);
        } else if (node->op == BW_CONSTANT) {
            bw_reference_set(values[i], graph->constants.at[node->arg[0]].range);
        } else {
            mpfi_srcptr operands[3];
            for (int k = 0; k < bw_ops[node->op].arity; k++) {
                operands[k] = values[walk->place.at[node->arg[k]]];
                is_defined[i] &= is_defined[walk->place.at[node->arg[k]]];
            }
            is_defined[i] =
                is_defined[i] && bw_reference_apply(values[i], node->op, operands, node->arg[1]);
        }
        const bw_affine_form *form = &f->nodes[i];
        if (bw_is_empty(form->range) || (!is_defined[i] && node->op == BW_CHI))
            continue;
        if (!is_defined[i]) /* allowed only above a chi, whose other branch may be undefined */
            assert_true(strstr(text, "chi") || strstr(text, "if"));
        bw_reference_set(bound, form->rest);
        add_linear_part(bound, form, w);
        const bool is_in_form = meets(values[i], bound);
        bw_reference_set(bound, form->range);
        if (is_defined[i] && !(is_in_form && meets(values[i], bound)))
            fail_msg("%s: node %zu leaves its form", text, i);
        checked += bw_ops[node->op].arity > 0;
    }
    for (size_t i = 0; i < walk->order.count; i++)
        mpfi_clear(values[i]);
    mpfi_clear(bound);
    return checked;
}

static int check_random_map(rng *r, bw_affine_forms *f, const char *text)
{
    const double extents[COLUMNS] = {1, ldexp(1, -random_below(r, 20))},
                 size = ldexp(1, -random_below(r, 30));
    f->columns = COLUMNS;
    f->extents = extents;
    const bw_rounding saved = bw_round_upward();
    for (int v = 0; v < 3; v++) {
        for (int a = 0; a < COLUMNS; a++)
            f->variables[v].coefficients[a] = random_between(r, -size, size);
        f->variables[v].rest = bw_point(random_between(r, -3, 3));
        bw_finish_form(f, &f->variables[v], bw_entire());
    }
    bw_find_forms(f);
    bw_round_restore(saved);
    int checked = 0;
    for (int point = 0; point < 6; point++) {
        double w[COLUMNS];
        for (int a = 0; a < COLUMNS; a++) /* the four corners come first */
            w[a] = extents[a] * (point < 4 ? 2 * (point >> a & 1) - 1 : random_between(r, -1, 1));
        checked += check_forms_at(f, w, text);
    }
    return checked;
}

TEST(affine_forms_enclose_every_node)
{
    rng r = {20};
    int checked = 0;
    for (int round = 0; round < rounds(300); round++) {
        char text[4000] = "variables x; y; z; constraints x + ";
        append_random_expression(&r, text, sizeof text - 20, 1 + round % 3);
        snprintf(text + strlen(text), 20, " <= 0; end");
        bw_model *model = parse(text);
        bw_problem problem;
        bw_expansion_plan plan;
        bw_propagator propagator;
        bw_affine_forms forms;
        assert_true(bw_problem_init(&problem, model, bw_kernel_for(BW_ISA_AUTO)));
        assert_true(bw_expansion_plan_init(&plan, &problem));
        assert_true(bw_propagator_init_nested(&propagator, &problem, 1));
        assert_true(bw_affine_forms_init(&forms, &plan, &propagator, COLUMNS));
        for (int map = 0; map < 6 && plan.walk.order.count <= MOST_NODES; map++)
            checked += check_random_map(&r, &forms, text);
        bw_affine_forms_free(&forms);
        bw_propagator_free(&propagator);
        bw_expansion_plan_free(&plan);
        bw_problem_free(&problem);
        bw_model_free(model);
    }
    assert_true(checked > 30 * rounds(300));
}

/* The arm reaches the ring between the radii 1 and 3, and nothing else. */
static bool has_corner_outside_ring(const bw_interval *x)
{
    bool is_outside = false;
    for (int k = 0; k < 4; k++) {
        const double radius = hypot(k & 1 ? x[0].hi : bw_lo(x[0]), k & 2 ? x[1].hi : bw_lo(x[1]));
        is_outside |= radius < 1 - 1e-9 || radius > 3 + 1e-9;
    }
    return is_outside;
}

TEST(a_certificate_serves_its_own_box_and_no_false_one)
{
    bw_model *model = parse("variables x in [-4, 4]; y in [-4, 4]; constraints exists a in [-4, 4],"
                            "b in [-4, 4]: 2*cos(a) + cos(a + b) = x and "
                            "2*sin(a) + sin(a + b) = y; end");
    bw_problem problem;
    bw_propagator propagator;
    bw_checker body;
    assert_true(bw_problem_init(&problem, model, bw_kernel_for(BW_ISA_AUTO)));
    assert_true(bw_propagator_init_nested(&propagator, &problem, 1));
    assert_true(bw_checker_init(&body, model->quantifiers.at[0].body));
    bw_certificate_checker checker = {.body = &body};
    rng r = {21};
    int accepted = 0, refused = 0;
    for (int round = 0; round < rounds(300); round++) {
        const double x = random_between(&r, -3, 3), y = random_between(&r, -3, 3),
                     size = ldexp(1, -random_below(&r, 8));
        bw_interval box[4] = {bw_between(x, x + size), bw_between(y, y + size)};
        const bw_rounding saved = bw_round_upward();
        const bw_certificate *found =
            bw_propose_certificate(&propagator, problem.quantified, box, NULL, 4);
        bw_round_restore(saved);
        if (!found)
            continue;
        assert_false(has_corner_outside_ring(box));
        accepted += bw_check_certificate(&checker, found, box, 2);
        /* For a box that leaves the ring: as it is, and then with a map that is stretched too. */
        for (double reach = size; !has_corner_outside_ring(box); reach *= 1.5)
            box[0] = bw_between(x - reach, x + size + reach);
        assert_false(bw_check_certificate(&checker, found, box, 2));
        for (size_t k = 0; k < 2 + found->equations.count; k++)
            found->radii[k] *= bw_width(box[0]) / size;
        assert_false(bw_check_certificate(&checker, found, box, 2));
        refused++;
    }
    assert_true(accepted > rounds(300) / 10 && refused >= accepted);
    bw_certificate_checker_free(&checker);
    bw_checker_free(&body);
    bw_propagator_free(&propagator);
    bw_problem_free(&problem);
    bw_model_free(model);
}

RUN_TESTS(CASE(affine_forms_enclose_every_node),
          CASE(a_certificate_serves_its_own_box_and_no_false_one))
