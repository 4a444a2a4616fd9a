#include "core/linalg/interior.h"

#include <stdlib.h>

#include "core/base/interval.h"

/* Keeps the system regular where the rows leave a direction free. */
#define DAMPING 1e-10
/* A step goes at most this share of the way to where a miss or a slack would be 0. */
#define TO_BOUNDARY 0.99

/* [damping G'; G -(1 + slack / miss)], which needs no pivoting. */
static bool write_system(bw_interior *m)
{
    const bw_sparse *g = m->rows;
    const size_t columns = (size_t)g->columns, size = columns + (size_t)g->rows;
    if (!bw_sparse_reset(&m->system, size, size, size + (size_t)bw_sparse_entries(g)))
        return false;
    for (size_t j = 0; j < columns; j++) {
        bw_sparse_add_row(&m->system);
        bw_sparse_add_entry(&m->system, j, DAMPING);
    }
    for (int i = 0; i < g->rows; i++) {
        bw_sparse_add_row(&m->system);
        BW_EACH_ENTRY (e, g, i)
            bw_sparse_add_entry(&m->system, (size_t)g->indices[e], g->values[e]);
        bw_sparse_add_entry(&m->system, columns + (size_t)i, -1 - m->slacks[i] / m->misses[i]);
    }
    return true;
}

bool bw_interior_init(bw_interior *m, const bw_sparse *rows, const double *limits)
{
    const size_t columns = (size_t)rows->columns, count = (size_t)rows->rows;
    *m = (bw_interior){rows, limits, bw_allocate(2 * columns + 3 * count, sizeof(double)),
                       .centring = 0.1};
    if (!m->point)
        return false;
    m->misses = m->point + columns;
    m->slacks = m->misses + count;
    m->side = m->slacks + count;
    /* Along a chain the misses add up to the way that the point must go. With smaller slacks than
     * that, every step would be short. */
    double way = 1;
    for (size_t i = 0; i < count; i++)
        way += bw_max(-limits[i], 0);
    const double product = way * way;
    /* Every row starts with that product of its miss and its slack, and h between the two. */
    for (size_t i = 0; i < count; i++) {
        const double larger = (fabs(limits[i]) + sqrt(limits[i] * limits[i] + 4 * product)) / 2;
        m->misses[i] = limits[i] < 0 ? larger : product / larger;
        m->slacks[i] = product / m->misses[i];
    }
    return write_system(m) && (m->factors = bw_ldl_create(&m->system));
}

void bw_interior_free(bw_interior *m)
{
    free(m->point);
    bw_sparse_free(&m->system);
    bw_factors_free(m->factors);
}

/* Of Newton's step towards G'y = 0 and miss * slack = aim. Returns whether a row is missed. */
static bool write_side(bw_interior *m, double aim)
{
    const bw_sparse *g = m->rows;
    bool is_missed = false;
    for (int j = 0; j < g->columns; j++)
        m->side[j] = 0;
    for (int i = 0; i < g->rows; i++) {
        double room = m->limits[i];
        BW_EACH_ENTRY (e, g, i) {
            room -= g->values[e] * m->point[g->indices[e]];
            m->side[g->indices[e]] -= g->values[e] * m->misses[i];
        }
        m->side[g->columns + i] = room + m->misses[i] - aim / m->misses[i];
        is_missed |= room <= 0;
    }
    return is_missed;
}

static double slack_change(const bw_interior *m, int i, double aim)
{
    return (aim - m->slacks[i] * m->side[m->rows->columns + i]) / m->misses[i] - m->slacks[i];
}

bool bw_interior_step(bw_interior *m)
{
    const int columns = m->rows->columns, rows = m->rows->rows;
    double aim = 0;
    for (int i = 0; i < rows; i++)
        aim += m->centring * m->misses[i] * m->slacks[i] / rows;
    if (!(aim > 1e-30) || !write_side(m, aim) || !write_system(m) ||
        !bw_factor(m->factors, &m->system))
        return false;
    bw_solve(m->factors, m->side);
    const double *miss_changes = m->side + columns;
    double fastest_fall = TO_BOUNDARY;
    for (int i = 0; i < rows; i++)
        fastest_fall =
            bw_max(bw_max(-miss_changes[i] / m->misses[i], -slack_change(m, i, aim) / m->slacks[i]),
                   fastest_fall);
    const double share = TO_BOUNDARY / fastest_fall;
    for (int j = 0; j < columns; j++)
        m->point[j] += share * m->side[j];
    for (int i = 0; i < rows; i++) {
        m->slacks[i] += share * slack_change(m, i, aim);
        m->misses[i] += share * miss_changes[i];
    }
    m->centring = share > 0.9 ? 0.03 : share > 0.5 ? 0.1 : 0.5;
    return share > 1e-9;
}
