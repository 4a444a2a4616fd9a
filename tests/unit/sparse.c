/* Large sparse models: their factors, damped steps, and proofs. */
#include "core/linalg/factor.h"
#include "tests/support/labels.h"
#include "tests/support/random.h"

enum { SIZE = 40 };

/* Small integers, so that sums of rows are exact. Row r alone has an entry in column 2 r. */
static void draw_rows(rng *r, double dense[SIZE][2 * SIZE])
{
    memset(dense, 0, sizeof(double) * SIZE * 2 * SIZE);
    for (size_t i = 0; i < SIZE; i++) {
        dense[i][2 * i] = 1 + random_below(r, 3);
        for (int k = 0; k < 3; k++)
            dense[i][2 * random_below(r, SIZE) + 1] = random_below(r, 9) - 4;
    }
}

/* `columns` may be NULL for all. Rows that it marks as dependent are left out, as their columns. */
static void compress(double dense[SIZE][2 * SIZE], const int *columns, bw_sparse *m)
{
    assert_true(bw_sparse_reset(m, SIZE, 2 * (size_t)SIZE, 2 * (size_t)SIZE * SIZE));
    for (int i = 0; i < SIZE; i++) {
        if (columns && columns[i] == BW_DEPENDENT_ROW)
            continue;
        bw_sparse_add_row(m);
        size_t place = 0;
        for (int k = 0; k < (columns ? SIZE : 2 * SIZE); k++) {
            const int j = columns ? columns[k] : k;
            if (j != BW_DEPENDENT_ROW && dense[i][j] != 0)
                bw_sparse_add_entry(m, place, dense[i][j]);
            place += j != BW_DEPENDENT_ROW;
        }
        m->columns = (int)place;
    }
}

static void assert_solves(rng *r, bw_factors *factors, const bw_sparse *m)
{
    double x[SIZE] = {0}, side[SIZE] = {0};
    for (int j = 0; j < m->rows; j++)
        x[j] = random_between(r, -1, 1);
    for (int i = 0; i < m->rows; i++)
        BW_EACH_ENTRY (e, m, i)
            side[i] += m->values[e] * x[m->indices[e]];
    assert_true(bw_factor(factors, m));
    bw_solve(factors, side);
    for (int j = 0; j < m->rows; j++)
        assert_true(fabs(side[j] - x[j]) < 1e-6);
}

TEST(a_basis_has_the_rank_of_its_matrix_and_can_be_solved_with)
{
    rng r = {1};
    bw_sparse m = {0};
    bw_factors *lu = bw_lu_create();
    for (int round = 0; round < rounds(100); round++) {
        double dense[SIZE][2 * SIZE];
        draw_rows(&r, dense);
        const int dependent = random_below(&r, 6);
        for (int i = 0; i < dependent; i++) {
            const int a = 6 + random_below(&r, SIZE - 6), b = 6 + random_below(&r, SIZE - 6);
            for (int j = 0; j < 2 * SIZE; j++)
                dense[i][j] = dense[a][j] - (i % 2 + 1) * dense[b][j];
        }
        int columns[SIZE];
        compress(dense, NULL, &m);
        assert_true(bw_pick_basis(&m, BW_NEGLIGIBLE, columns));
        compress(dense, columns, &m);
        assert_int_equal(m.rows, SIZE - dependent);
        assert_solves(&r, lu, &m);
    }
    bw_factors_free(lu);
    bw_sparse_free(&m);
}

/* A random sparse system whose root is known: x(i) = (i mod 7 + 1)/10, which are no doubles. With
 * a small `own` factor, its diagonal does not dominate. The last `spare` variables get no equation.
 */
static bw_model *plant_system(rng *r, int size, int spare, int own, const char *domain)
{
    char *text = NULL;
    size_t length;
    FILE *out = open_memstream(&text, &length);
    fputs("variables ", out);
    for (int i = 0; i < size; i++)
        fprintf(out, "x%d in %d/10 + %s;\n", i, i % 7 + 1, domain);
    fputs("constraints\n", out);
    for (int i = 0; i < size - spare; i++) {
        const int j = (i + 1 + random_below(r, 5)) % size, k = (i + size - 1) % size;
        fprintf(out, "%d*x%d + 3*x%d^2 - x%d*x%d = (%d*%d + 3*%d^2 - %d*%d)/100;\n", own, i, j, k,
                i, 10 * own, i % 7 + 1, j % 7 + 1, k % 7 + 1, i % 7 + 1);
    }
    fputs("end\n", out);
    fclose(out);
    bw_model *model = parse(text);
    free(text);
    return model;
}

/* Exactly: a double is at most n/10 if ten times it is at most n, and long doubles hold that. */
static bool holds_planted_root(const double *row, int size)
{
    bool holds = true;
    for (int i = 0; i < size; i++)
        holds &= 10.0L * row[1 + 2 * i] <= i % 7 + 1 && i % 7 + 1 <= 10.0L * row[2 + 2 * i];
    return holds;
}

TEST(a_root_of_thousands_of_equations_is_enclosed_and_proved)
{
    enum { MANY = 2500 };
    rng r = {3};
    for (int round = 0; round < 2; round++) {
        bw_model *model = plant_system(&r, MANY, 0, round ? 9 : 3, "[-1e-9, 2e-9]");
        paving p = solve_model(model, "threads=1 max-nodes=3");
        assert_true(p.count == 1 && p.summary.boxes[BW_CERTIFIED] == 1);
        assert_true(holds_planted_root(row_at(&p, 0), MANY));
        if (!round)
            assert_labels_hold(model, "", &p);
        paving_free(&p);
        bw_model_free(model);
    }
}

/* Too many entries for the dense check to have the last word. */
TEST(the_sparse_check_refuses_a_box_beside_its_root)
{
    enum { MANY = 600, SPARE = 20 };
    rng r = {5};
    for (int round = 0; round < rounds(5); round++) {
        bw_model *model = plant_system(&r, MANY, SPARE, 3 + round, "[-0.01, 0.02]");
        paving p = solve_model(model, "samples=2 threads=1");
        assert_int_equal(p.summary.boxes[BW_CERTIFIED], 2);
        assert_labels_hold(model, "samples=2", &p);
        double *x = p.numbers.at + 1 + 2 * (size_t)random_below(&r, MANY / 2);
        while (x[0] == x[1])
            x += 2;
        const double width = x[1] - x[0];
        x[0] = x[1];
        x[1] += width;
        assert_false(label_holds(model, "samples=2", p.numbers.at));
        paving_free(&p);
        bw_model_free(model);
    }
}

TEST(a_grid_is_sampled_all_over)
{
    bw_model *model = bw_model_load("examples/grid.mbx", NULL);
    assert_non_null(model);
    paving p = solve_model(model, "samples=40 scale threads=1");
    assert_true(p.summary.boxes[BW_CERTIFIED] == 40 && p.summary.spread > 0.45);
    assert_labels_hold(model, "samples=40", &p);
    paving_free(&p);
    bw_model_free(model);
}

/* Each pair of variables has a local minimum of its misses, which traps nearly half of all starts.
 * So no single search meets all the pairs, and only hops that keep what is solved can. */
TEST(hops_solve_independent_parts_one_by_one)
{
    paving p = solve("variables x[40] in [-3, 3]; y[40] in [-1, 1]; constraints for i = 1:40; "
                     "x(i)^3 - 3*x(i) + 3 + y(i)^2*sin(x(i))^2 = y(i)^3/9; end end",
                     "samples=3 threads=1 max-nodes=20000");
    assert_int_equal(p.summary.boxes[BW_CERTIFIED], 3);
    paving_free(&p);
}

TEST(the_pilot_keeps_the_relaxation_only_where_it_shrinks_the_tree)
{
    /* Three surfaces that nearly touch along a curve, and three that cross at wide angles. */
    static const char *const models[] = {
        "a^2 + b^2 + c^2 + d^2 = 2; a^2 + b^2 + c^2 + d^2 + (a*b - c)/200 = 2; "
        "a^2 + b^2 + c^2 + d^2 + (b*c + a - d)/200 = 2;",
        "a^2 + b^2 + c^2 + d^2 = 2; a*b + c - d = 0.3; a + b*c + d^2 = 1;"};
    for (int k = 0; k < 2; k++) {
        char text[400];
        snprintf(text, sizeof text,
                 "variables a in [-2, 2]; b in [-2, 2]; c in [-2, 2]; d in [-2, 2]; constraints %s "
                 "end",
                 models[k]);
        paving relaxed = solve(text, "eps=0.01 contract=hc4,linear,newton"),
               one = solve(text, "eps=0.01 threads=1 max-nodes=300000"),
               three = solve(text, "eps=0.01 threads=3 max-nodes=300000");
        assert_int_equal(one.summary.status, BW_COMPLETE);
        assert_int_equal(one.summary.nodes < 2 * relaxed.summary.nodes, k == 0);
        assert_same_boxes(&one, &three);
        paving_free(&relaxed);
        paving_free(&one);
        paving_free(&three);
    }
}

RUN_TESTS(CASE(a_basis_has_the_rank_of_its_matrix_and_can_be_solved_with),
          CASE(a_root_of_thousands_of_equations_is_enclosed_and_proved),
          CASE(the_sparse_check_refuses_a_box_beside_its_root), CASE(a_grid_is_sampled_all_over),
          CASE(hops_solve_independent_parts_one_by_one),
          CASE(the_pilot_keeps_the_relaxation_only_where_it_shrinks_the_tree))
