/* The convex hull of points in a plane, as half-planes. Its corners are found in rationals, since
 * rounding could drop one, and the solutions near it. */
#include <stdlib.h>
#include <string.h>

#include "io/dialect/translator.h"
#include "io/minibex/characters.h"

static bool is_same_name(const bw_lexeme *a, const bw_lexeme *b)
{
    return a->length == b->length && !memcmp(a->text, b->text, a->length);
}

/* The first point names the axes. */
static void read_point(bw_translator *t, const bw_lexeme *axes[2])
{
    bw_literal point[2] = {{NULL, false}, {NULL, false}};
    const bw_lexeme *start = t->next;
    bw_require(t, "{", "");
    do {
        const bw_lexeme *name = bw_next_name(t, "the name of a variable");
        const int axis = axes[0] && !is_same_name(axes[0], name);
        axes[axis] = axes[axis] ? axes[axis] : name;
        if (!is_same_name(axes[axis], name) || point[axis].digits)
            bw_reject(t, name, "'convex' is supported for points in the same two variables");
        bw_require(t, "=", "");
        point[axis].is_negative = bw_respell(t, "-", "");
        if (t->next->kind != BW_LEXEME_NUMBER)
            bw_reject_next(t, "a number");
        point[axis].digits = t->next++;
    } while (bw_respell(t, ";", "") && !bw_spells(t->next, "}"));
    bw_require(t, "}", "");
    if (!point[0].digits || !point[1].digits)
        bw_reject(t, start, "'convex' is supported for points in the same two variables");
    if (!BW_PUSH(t->coordinates, point[0]) || !BW_PUSH(t->coordinates, point[1]))
        bw_reject_memory(t);
}

typedef struct {
    mpq_t at[2];
    uint32_t index;
} point;

static int compare_points(const void *left, const void *right)
{
    const point *a = left, *b = right;
    const int order = mpq_cmp(a->at[0], b->at[0]);
    return order ? order : mpq_cmp(a->at[1], b->at[1]);
}

static bool turns_left(const point *a, const point *b, const point *c)
{
    mpq_t products[2], factor;
    mpq_inits(products[0], products[1], factor, NULL);
    for (int k = 0; k < 2; k++) {
        mpq_sub(products[k], b->at[k], a->at[k]);
        mpq_sub(factor, c->at[1 - k], a->at[1 - k]);
        mpq_mul(products[k], products[k], factor);
    }
    const bool is_left = mpq_cmp(products[0], products[1]) > 0;
    mpq_clears(products[0], products[1], factor, NULL);
    return is_left;
}

/* Andrew's monotone chain: the corners anticlockwise, with the first again at the end. `extremes`
 * are the points of least and greatest x, then y. */
static void find_corners(bw_indices *corners, point *points, size_t count, uint32_t extremes[4])
{
    qsort(points, count, sizeof *points, compare_points);
    uint32_t *stack = corners->at;
    size_t size = 0, floor = 1, lowest = 0, highest = 0;
    for (size_t step = 0; step < 2 * count - 1; step++) {
        const size_t i = step < count ? step : 2 * count - 2 - step;
        floor = step == count ? size : floor;
        while (size > floor &&
               !turns_left(&points[stack[size - 2]], &points[stack[size - 1]], &points[i]))
            size--;
        stack[size++] = (uint32_t)i;
        lowest = mpq_cmp(points[i].at[1], points[lowest].at[1]) < 0 ? i : lowest;
        highest = mpq_cmp(points[i].at[1], points[highest].at[1]) > 0 ? i : highest;
    }
    for (size_t k = 0; k < size; k++)
        stack[k] = points[stack[k]].index;
    corners->count = size;
    extremes[0] = points[0].index;
    extremes[1] = points[count - 1].index;
    extremes[2] = points[lowest].index;
    extremes[3] = points[highest].index;
}

/* Returns the number that passes a limit, or NULL. */
static const bw_lexeme *make_point(bw_translator *t, point *p, size_t index)
{
    enum { COST_A_LIMB = 16 }; /* of sorting, and of the turns */
    p->index = (uint32_t)index;
    mpq_inits(p->at[0], p->at[1], NULL);
    for (size_t axis = 0; axis < 2; axis++) {
        const bw_literal *literal = &t->coordinates.at[2 * index + axis];
        if (!bw_decimal_value(literal->digits->text, p->at[axis]) ||
            !bw_graph_spend(&t->model->graph, COST_A_LIMB * bw_limbs(p->at[axis])))
            return literal->digits;
        if (literal->is_negative)
            mpq_neg(p->at[axis], p->at[axis]);
    }
    return NULL;
}

static void find_hull(bw_translator *t, uint32_t extremes[4])
{
    const size_t count = t->coordinates.count / 2;
    t->corners.count = 0;
    point *points = BW_RESERVE(t->corners, 2 * count) ? bw_allocate(count, sizeof *points) : NULL;
    if (!points)
        bw_reject_memory(t);
    const bw_lexeme *refused = NULL;
    size_t made = 0;
    for (; made < count && !refused; made++)
        refused = make_point(t, &points[made], made);
    if (!refused)
        find_corners(&t->corners, points, count, extremes);
    for (size_t i = 0; i < made; i++)
        mpq_clears(points[i].at[0], points[i].at[1], NULL);
    free(points);
    if (t->model->graph.failed)
        bw_reject(t, t->next, BW_ARITHMETIC_LIMIT);
    if (refused)
        bw_reject(t, refused, BW_NUMBER_LIMITS);
}

static void say_coordinate(bw_translator *t, const char *before, uint32_t index, int axis)
{
    const bw_literal *literal = &t->coordinates.at[2 * (size_t)index + (size_t)axis];
    bw_say(t, before);
    bw_repeat(t, literal->is_negative ? "-" : "", literal->digits);
}

/* The bounds settle a hull that is a segment or a point, and contract better than the edges. */
void bw_translate_hull(bw_translator *t)
{
    const bw_lexeme *axes[2] = {NULL, NULL};
    uint32_t extremes[4];
    t->coordinates.count = 0;
    bw_require(t, "(", "(");
    do
        read_point(t, axes);
    while (bw_respell(t, ",", ""));
    find_hull(t, extremes);
    for (int i = 0; i < 4; i++) {
        bw_repeat(t, i ? " and " : "", axes[i / 2]);
        say_coordinate(t, i % 2 ? " <= " : " >= ", extremes[i], i / 2);
    }
    for (size_t k = 1; k < t->corners.count; k++)
        for (int axis = 0; axis < 2; axis++) {
            const uint32_t from = t->corners.at[k - 1], to = t->corners.at[k];
            say_coordinate(t, axis ? " >= (" : " and (", to, axis);
            say_coordinate(t, " - ", from, axis);
            bw_repeat(t, ")*(", axes[1 - axis]);
            say_coordinate(t, " - ", from, 1 - axis);
            bw_say(t, ")");
        }
    bw_require(t, ")", ")");
}
