/* The convex hull of points in a plane, as half-planes. Its corners are found in rationals, since
 * rounding could drop one, and the solutions near it. */
#include <stdlib.h>

#include "io/dialect/grammar.h"

typedef struct {
    bw_node_id at[2]; /* rational constants */
} point;

#define SAME_TWO "'convex' is supported for points in the same two variables"

static mpq_srcptr coordinate(const bw_graph *graph, const point *p, int axis)
{
    return bw_graph_constant(graph, p->at[axis])->rational;
}

static bw_node_id read_coordinate(bw_reader *r)
{
    enum { COST_A_LIMB = 16 }; /* of sorting, and of the turns */
    const bool is_negative = bw_accept(r, '-');
    if (r->next->kind != BW_NUMBER)
        bw_refuse_next(r, "a number");
    const bw_node_id size = bw_take(r)->meaning;
    mpq_srcptr value = r->graph->constants.at[r->graph->nodes.at[size].arg[0]].rational;
    if (!bw_graph_spend(r->graph, COST_A_LIMB * bw_limbs(value)) || !is_negative)
        return size;
    mpq_t negative; /* folding the sign would round a very long number */
    mpq_init(negative);
    mpq_neg(negative, value);
    const bw_node_id id = bw_graph_rational(r->graph, negative);
    mpq_clear(negative);
    return id;
}

/* The first point names the axes. */
static point read_point(bw_reader *r, const bw_token *axes[2])
{
    point p = {{BW_NO_NODE, BW_NO_NODE}};
    const bw_token *start = r->next;
    bw_expect(r, '{');
    do {
        const bw_token *name = bw_expect_name(r, "the name of a variable");
        const int axis = axes[0] && axes[0]->meaning != name->meaning;
        axes[axis] = axes[axis] ? axes[axis] : name;
        if (axes[axis]->meaning != name->meaning || p.at[axis] != BW_NO_NODE)
            bw_refuse(r, name, SAME_TWO);
        bw_expect(r, '=');
        p.at[axis] = read_coordinate(r);
    } while (bw_accept(r, ';') && r->next->kind != '}');
    bw_expect(r, '}');
    if (p.at[0] == BW_NO_NODE || p.at[1] == BW_NO_NODE)
        bw_refuse(r, start, SAME_TWO);
    return p;
}

static int compare_on(const bw_graph *graph, const point *a, const point *b, int axis)
{
    return mpq_cmp(coordinate(graph, a, axis), coordinate(graph, b, axis));
}

static int compare_points(const void *a, const void *b, void *graph)
{
    const int order = compare_on(graph, a, b, 0);
    return order ? order : compare_on(graph, a, b, 1);
}

static bool turns_left(const bw_graph *graph, const point *a, const point *b, const point *c)
{
    mpq_t products[2], factor;
    mpq_inits(products[0], products[1], factor, NULL);
    for (int k = 0; k < 2; k++) {
        mpq_sub(products[k], coordinate(graph, b, k), coordinate(graph, a, k));
        mpq_sub(factor, coordinate(graph, c, 1 - k), coordinate(graph, a, 1 - k));
        mpq_mul(products[k], products[k], factor);
    }
    const bool is_left = mpq_cmp(products[0], products[1]) > 0;
    mpq_clears(products[0], products[1], factor, NULL);
    return is_left;
}

/* Andrew's monotone chain: the corners anticlockwise, with the first again at the end. Returns how
 * many it wrote. */
static size_t find_corners(bw_graph *graph, point *corners, point *points, size_t count)
{
    qsort_r(points, count, sizeof *points, compare_points, graph);
    size_t size = 0, floor = 1;
    for (size_t step = 0; step < 2 * count - 1; step++) {
        const point *next = &points[step < count ? step : 2 * count - 2 - step];
        floor = step == count ? size : floor;
        while (size > floor && !turns_left(graph, &corners[size - 2], &corners[size - 1], next))
            size--;
        corners[size++] = *next;
    }
    return size;
}

/* The bounds settle a hull that is a segment or a point, and contract better than the edges. */
static bw_formula_id within_bounds(bw_reader *r, const bw_node_id x[2], const point *points,
                                   size_t count)
{
    bw_formula_id all = BW_NO_FORMULA;
    for (int axis = 0; axis < 2; axis++) {
        const point *least = points, *most = points;
        for (const point *p = points; p < points + count; p++) {
            least = compare_on(r->graph, p, least, axis) < 0 ? p : least;
            most = compare_on(r->graph, p, most, axis) > 0 ? p : most;
        }
        all = bw_formula_join(
            &r->formulas, BW_AND, all,
            bw_formula_between(&r->formulas, x[axis], least->at[axis], most->at[axis]));
    }
    return all;
}

/* The cross product of the edge with the way to x is not negative. */
static bw_formula_id left_of_edge(bw_reader *r, const bw_node_id x[2], point from, point to)
{
    bw_node_id products[2];
    for (int axis = 0; axis < 2; axis++) {
        const bw_node_id edge = bw_graph_binary(r->graph, BW_SUB, to.at[axis], from.at[axis]),
                         way = bw_graph_binary(r->graph, BW_SUB, x[1 - axis], from.at[1 - axis]);
        products[axis] = bw_graph_binary(r->graph, BW_MUL, edge, way);
    }
    return bw_formula_compare(&r->formulas, products[0], BW_AT_LEAST, products[1]);
}

bw_formula_id bw_read_convex_hull(bw_reader *r)
{
    bw_expect(r, '(');
    size_t room = 1, count = 0;
    for (const bw_token *at = r->next; at->kind && at->kind != ')'; at++)
        room += at->kind == ',';
    point *points = bw_reader_allocate(r, 3 * room * sizeof *points), *corners = points + room;
    const bw_token *axes[2] = {NULL, NULL};
    do
        points[count++] = read_point(r, axes);
    while (bw_accept(r, ','));
    bw_expect(r, ')');
    const bw_token *after = r->next;
    bw_node_id x[2];
    for (int axis = 0; axis < 2; axis++) {
        r->next = axes[axis];
        x[axis] = bw_read_declared_name(r);
    }
    r->next = after;
    const size_t corner_count = find_corners(r->graph, corners, points, count);
    bw_formula_id all = within_bounds(r, x, points, count);
    for (size_t k = 1; k < corner_count; k++)
        all = bw_formula_join(&r->formulas, BW_AND, all,
                              left_of_edge(r, x, corners[k - 1], corners[k]));
    return all;
}
