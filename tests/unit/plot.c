/* Grids cover every box, and pictures of rows refuse what is not a box. */
#include <fenv.h>
#include <math.h>

#include "io/plot/grid.h"
#include "io/plot/markup.h"
#include "io/run/history.h"
#include "tests/support/test.h"

enum { SIDE = 64 };

static void paint(bool cells[SIDE][SIDE], bw_patch p, size_t scale)
{
    for (size_t y = p.bottom * scale; y < p.top * scale; y++)
        for (size_t x = p.left * scale; x < p.right * scale; x++)
            cells[y][x] = true;
}

static void check_cover(unsigned seed, size_t most)
{
    bool touched[SIDE][SIDE] = {{0}}, covered[SIDE][SIDE] = {{0}};
    bw_grid grid;
    assert_true(bw_grid_init(&grid, SIDE));
    for (int i = 0; i < 60; i++) {
        const int x = rand_r(&seed) % SIDE, y = rand_r(&seed) % SIDE;
        const bw_patch box = {x, x + 1 + rand_r(&seed) % 9 % (SIDE - x), y,
                              y + 1 + rand_r(&seed) % 9 % (SIDE - y)};
        bw_grid_add(&grid, box);
        paint(touched, box, 1);
    }
    assert_true(bw_grid_finish(&grid, most));
    assert_in_range(grid.patches.count, 1, most);
    for (size_t i = 0; i < grid.patches.count; i++)
        paint(covered, grid.patches.at[i], SIDE / grid.side);
    for (int y = 0; y < SIDE; y++)
        for (int x = 0; x < SIDE; x++)
            assert_true(grid.side == SIDE ? covered[y][x] == touched[y][x]
                                          : covered[y][x] >= touched[y][x]);
    bw_grid_free(&grid);
}

TEST(patches_cover_the_boxes_within_any_budget)
{
    for (unsigned seed = 0; seed < 100; seed++) {
        check_cover(seed, (size_t)SIDE * SIDE);
        check_cover(seed, 1 + seed);
    }
}

TEST(any_bytes_become_text)
{
    char text[200] = "";
    FILE *out = fmemopen(text, sizeof text, "w");
    bw_put_text(out, "<'\xc3\xa9\x01\xff\xef\xbf\xbf\xe2");
    fclose(out);
    assert_string_equal(text, "&#60;&#39;\xc3\xa9&#65533;&#65533;&#65533;&#65533;&#65533;&#65533;");
}

TEST(a_long_run_has_a_short_history)
{
    bw_history history = {0};
    for (uint64_t second = 0; second < 1000000; second++)
        assert_true(bw_history_add(&history, (bw_moment){.mark = {(double)second, second}}));
    assert_in_range(history.count, 100, 1000);
    free(history.at);
}

TEST(rows_are_drawn_alike_in_any_rounding_mode)
{
    bw_model *model = parse(FLOWER);
    const double rows[] = {BW_INNER, 0.1, 0.7,        -1,        0.3, BW_CERTIFIED, 1,      1,
                           1,        1,   BW_PENDING, -INFINITY, 0,   -1.7e308,     1.7e308};
    char *nearest = bw_plot_boxes(model, rows, 3, false, "y,x", NULL);
    fesetround(FE_DOWNWARD);
    char *downward = bw_plot_boxes(model, rows, 3, false, "y,x", NULL);
    const int after = fegetround();
    fesetround(FE_TONEAREST);
    assert_int_equal(after, FE_DOWNWARD);
    assert_string_equal(nearest, downward);
    assert_non_null(strstr(nearest, "<circle"));
    assert_null(strstr(nearest, "nan"));
    bw_plot_free(nearest);
    bw_plot_free(downward);
    bw_model_free(model);
}

TEST(bad_rows_are_refused)
{
    bw_model *model = parse(FLOWER);
    const double rows[][5] = {
        {4, 0, 1, 0, 1}, {0.5, 0, 1, 0, 1}, {NAN, 0, 1, 0, 1}, {0, 1, 0, 0, 1}, {0, 0, 1, NAN, 1}};
    for (size_t i = 0; i < BW_COUNT(rows); i++) {
        bw_error error;
        assert_null(bw_plot_boxes(model, rows[i], 1, false, NULL, &error));
        assert_non_null(strstr(error.message, "row 0"));
    }
    char *svg = bw_plot_boxes(model, NULL, 0, true, NULL, NULL);
    assert_non_null(strstr(svg, "No boxes"));
    bw_plot_free(svg);
    bw_model_free(model);
}

/* Specks that never touch are the worst case for a grid. */
TEST(scattered_boxes_make_a_small_file)
{
    enum { ACROSS = 400, COUNT = ACROSS * ACROSS };
    bw_model *model = parse(FLOWER);
    double(*rows)[5] = calloc(COUNT, sizeof *rows);
    assert_non_null(rows);
    for (int i = 0; rows && i < COUNT; i++) {
        const int x = i % ACROSS, y = i / ACROSS;
        memcpy(rows[i], (double[]){i % BW_KIND_COUNT, x, x, y, y}, sizeof *rows);
    }
    char *svg = bw_plot_boxes(model, (double *)rows, COUNT, false, NULL, NULL);
    assert_in_range(strlen(svg), 1000, 5000000);
    assert_non_null(strstr(svg, "40,000 pending"));
    bw_plot_free(svg);
    free(rows);
    bw_model_free(model);
}

RUN_TESTS(CASE(patches_cover_the_boxes_within_any_budget), CASE(any_bytes_become_text),
          CASE(a_long_run_has_a_short_history), CASE(rows_are_drawn_alike_in_any_rounding_mode),
          CASE(bad_rows_are_refused), CASE(scattered_boxes_make_a_small_file))
