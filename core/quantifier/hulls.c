/* A note has room for only a few boxes. Slices that touch share one, and beyond that the nearest
 * two are joined. */
#include "core/quantifier/search.h"

/* 0 if they touch. */
static double distance(const bw_quantified *q, const bw_problem *body, const bw_interval *a,
                       const bw_interval *b)
{
    double sum = 0;
    for (size_t i = 0; i < q->bound; i++) {
        const bw_interval shared = bw_meet(a[i], b[i]);
        if (bw_is_empty(shared))
            sum += bw_relative_width(&body->model->variables.at[q->free + i],
                                     (bw_interval){-shared.hi, -shared.neg_lo});
    }
    return sum;
}

static void join(const bw_quantified *q, bw_interval *hull, const bw_interval *other)
{
    for (size_t i = 0; i < q->bound; i++)
        hull[i] = bw_hull(hull[i], other[i]);
}

void bw_add_to_hulls(const bw_quantified *q, const bw_problem *body, bw_box_search *s,
                     const bw_interval *slice)
{
    const size_t n = q->bound;
    for (size_t k = s->hull_count; k-- > 0;)
        if (distance(q, body, s->hulls + k * n, slice) == 0) {
            join(q, s->hulls + k * n, slice);
            return;
        }
    memcpy(s->hulls + s->hull_count++ * n, slice, n * sizeof *slice);
    if (s->hull_count <= q->most_hulls)
        return;
    size_t first = 0, second = 1;
    double least = INFINITY;
    for (size_t b = 1; b < s->hull_count; b++)
        for (size_t a = 0; a < b; a++) {
            const double own = distance(q, body, s->hulls + a * n, s->hulls + b * n);
            if (own < least) {
                least = own;
                first = a;
                second = b;
            }
        }
    join(q, s->hulls + first * n, s->hulls + second * n);
    memmove(s->hulls + second * n, s->hulls + --s->hull_count * n, n * sizeof *slice);
}
