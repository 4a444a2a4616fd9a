#include "tests/differential/specimen.h"

#include <stdlib.h>

#include "tests/differential/redundancy.h"

specimen *specimen_create(void)
{
    specimen *s = calloc(1, sizeof *s);
    if (!s)
        abort();
    for (int v = 0; v < MAX_VARIABLES; v++)
        number_init(&s->planted[v]);
    return s;
}

void specimen_free(specimen *s)
{
    for (int v = 0; v < MAX_VARIABLES; v++)
        number_clear(&s->planted[v]);
    term_pool_free(&s->pool.terms);
    free(s->text);
    free(s);
}

/* Round numbers meet ties and jumps; thirds and tenths lie between two doubles. */
static void plant_real(rng *r, number *x)
{
    static const unsigned denominators[] = {1, 1, 2, 4, 16, 3, 10};
    const int denominator = (int)denominators[random_below(r, BW_COUNT(denominators))];
    if (random_below(r, 3))
        number_set_ratio(x, random_below(r, 4 * denominator + 1) - 3 * denominator / 2,
                         (unsigned)denominator);
    else
        number_set_double(x, random_below(r, 5) ? random_between(r, -1, 2) : random_double(r));
}

/* An upper bound for x, which it often touches. */
static double room_above(rng *r, double x)
{
    switch (random_below(r, 24)) {
    case 0: return INFINITY;
    case 1: return fmax(x, fabs(random_double(r)));
    case 2: return nextafter(x, INFINITY);
    case 3:
    case 4:
    case 5:
    case 6: return x;
    case 7:
    case 8: return x + fabs(x) * random_between(r, 0, 0.5);
    default: return ceil(x) + random_below(r, 3);
    }
}

static void declare(specimen *s, rng *r, int v, bool is_discrete)
{
    declaration *d = &s->domains[v];
    number *x = &s->planted[v];
    *d = (declaration){.is_integer = is_discrete && random_below(r, 2)};
    if (d->is_integer) {
        const int value = random_below(r, 6) - 2, below = random_below(r, 4);
        number_set_ratio(x, value, 1);
        d->range = bw_between(value - below, value + random_below(r, random_below(r, 8) ? 4 : 200));
    } else if (is_discrete) {
        static const unsigned denominators[] = {1, 4, 10};
        const unsigned denominator = denominators[random_below(r, BW_COUNT(denominators))];
        d->range = bw_entire();
        d->member_count = 1 + random_below(r, MAX_MEMBERS);
        for (int i = 0, numerator = -4; i < d->member_count; i++) {
            d->members[i] = new_constant(&s->pool.terms);
            numerator += 1 + random_below(r, 4);
            number_set_ratio(&d->members[i]->planted, numerator, denominator);
        }
        number_copy(x, &d->members[random_below(r, d->member_count)]->planted);
    } else {
        plant_real(r, x);
        d->range.neg_lo = room_above(r, number_doubles(x).neg_lo);
        d->range.hi = room_above(r, number_doubles(x).hi);
    }
    s->pool.terms.is_whole[v] = is_discrete;
    for (int i = 0; i < d->member_count; i++)
        s->pool.terms.is_whole[v] &= !mpz_cmp_ui(mpq_denref(d->members[i]->planted.exact), 1);
}

/* Each end becomes infinite or huge, or stays. */
static void widen(declaration *d, rng *r)
{
    static const double ends[] = {INFINITY, INFINITY, INFINITY, 1e8, 1e20, 1e300, -INFINITY};
    if (d->member_count)
        return;
    d->range.neg_lo = fmax(d->range.neg_lo, ends[random_below(r, BW_COUNT(ends))]);
    d->range.hi = fmax(d->range.hi, ends[random_below(r, BW_COUNT(ends))]);
}

static term *random_side(specimen *s, rng *r)
{
    const term_kind kind = random_below(r, 3) ? DEFINED : POLYNOMIAL;
    return random_term(&s->pool.terms, r, kind, 1 + random_below(r, s->variables > 6 ? 2 : 3));
}

static void require(specimen *s, claim *c) { s->constraints[s->constraint_count++] = c; }

/* Adding a variable of its own to each equation makes most systems regular, and keeps the equation
 * from reducing to a constant. Returns whether it did. */
static bool require_equation(specimen *s, rng *r, int v)
{
    term_pool *terms = &s->pool.terms;
    term *t = random_side(s, r), *sum = new_operation(terms, "(@ + @)", t, new_variable(terms, v));
    const bool is_added = random_below(r, 6) && bw_is_bounded(number_doubles(&sum->planted));
    require(s, true_comparison(&s->pool, r, is_added ? sum : t, EQUAL));
    return is_added;
}

/* A term that is nowhere less than at the planted point. */
static term *least_at_planted(specimen *s, rng *r)
{
    term_pool *terms = &s->pool.terms;
    term *t = random_side(s, r), *level = new_double(terms, number_doubles(&t->planted).hi);
    if (!t->planted.is_exact)
        return new_operation(terms, "max(@, @)", t, level);
    number_copy(&level->planted, &t->planted);
    return new_operation(terms, random_below(r, 2) ? "abs(@)" : "sqr(@)",
                         new_operation(terms, "(@ - @)", t, level), NULL);
}

static void add_objective(specimen *s, rng *r)
{
    s->sense = random_below(r, 2) ? BW_MINIMIZE : BW_MAXIMIZE;
    s->is_optimal = random_below(r, 2);
    s->cost = s->is_optimal ? least_at_planted(s, r) : random_side(s, r);
    if (s->is_optimal && random_below(r, 2))
        s->cost = new_operation(&s->pool.terms, "(@ + @)", s->cost, least_at_planted(s, r));
}

static void write_declaration(FILE *out, const declaration *d, int v)
{
    fprintf(out, "  x%d %sin %c", v, d->is_integer ? "integer " : "", d->member_count ? '{' : '[');
    for (int i = 0; i < (d->member_count ? d->member_count : 2); i++) {
        fputs(i ? ", " : "", out);
        if (d->member_count)
            term_write(out, d->members[i]);
        else
            write_double(out, i ? d->range.hi : bw_lo(d->range));
    }
    fputs(d->member_count ? "};\n" : "];\n", out);
}

static void write_text(specimen *s)
{
    size_t size;
    free(s->text);
    FILE *out = open_memstream(&s->text, &size);
    if (!out)
        abort();
    fputs("variables\n", out);
    for (int v = 0; v < s->variables; v++)
        write_declaration(out, &s->domains[v], v);
    if (s->cost) {
        fputs(s->sense == BW_MINIMIZE ? "minimize " : "maximize -", out);
        term_write(out, s->cost);
        fputs(";\n", out);
    }
    fputs("constraints\n", out);
    for (int i = 0; i < s->constraint_count; i++) {
        fputs("  ", out);
        claim_write(out, s->constraints[i]);
        fputs(";\n", out);
    }
    fputs("end\n", out);
    fclose(out);
}

void specimen_grow(specimen *s, rng *r)
{
    static const int sizes[] = {1, 2, 2, 2, 2, 3, 3, 4};
    const int n = s->variables = random_below(r, 200) ? sizes[random_below(r, BW_COUNT(sizes))]
                                                      : 5 + random_below(r, MAX_VARIABLES - 4);
    s->pool.count = s->pool.terms.count = s->constraint_count = 0;
    s->pool.terms.variables = n;
    s->pool.terms.planted = s->planted;
    const bool has_discretes = random_below(r, 4) == 0, has_logic = random_below(r, 4) == 0;
    const int reals = has_discretes ? random_below(r, n) : n;
    for (int v = 0; v < n; v++)
        declare(s, r, v, v >= reals);
    for (int v = random_below(r, 5) ? n : 0; v < n; v++)
        widen(&s->domains[v], r);

    const int shape = random_below(r, 16);
    const int equations = shape < 6    ? 0
                          : shape < 11 ? reals
                          : shape < 15 ? 1 + random_below(r, n > 1 ? n - 1 : 1)
                                       : reals + 1;
    s->is_square = equations == n && !has_discretes && !has_logic;
    for (int k = 0; k < equations; k++)
        s->is_square &= require_equation(s, r, k < n ? k : 0);
    if (has_logic)
        require(s, true_formula(&s->pool, r, 1 + random_below(r, 3)));
    for (int k = s->constraint_count ? random_below(r, 3) / 2 : 1 + random_below(r, 2); k--;) {
        term *t = random_side(s, r);
        require(s, true_comparison(&s->pool, r, t, (relation)random_below(r, 4)));
    }
    s->redundancy = (redundancy)random_below(r, 4 * NO_REDUNDANCY);
    if (s->redundancy >= NO_REDUNDANCY || !add_redundancy(s, r, s->redundancy, reals))
        s->redundancy = NO_REDUNDANCY;
    s->is_square &= s->redundancy == NO_REDUNDANCY;
    s->cost = NULL;
    s->sense = BW_NO_OBJECTIVE;
    s->is_optimal = false;
    if (random_below(r, 6) == 0)
        add_objective(s, r);
    s->is_square &= !s->cost;
    write_text(s);
}

answer specimen_is_solved_by(const specimen *s, const number *point)
{
    answer all = YES;
    for (int i = 0; i < s->constraint_count && all != NO; i++) {
        const answer one = claim_holds(s->constraints[i], point);
        all = one == YES ? all : one;
    }
    return all;
}

static bool draw_member(const declaration *d, rng *r, bw_interval within, number *x)
{
    for (int i = 0, first = random_below(r, d->member_count); i < d->member_count; i++) {
        number_copy(x, &d->members[(first + i) % d->member_count]->planted);
        if (bw_is_subset(number_doubles(x), within))
            return true;
    }
    return false;
}

bool specimen_draw_point(const specimen *s, rng *r, const bw_interval *box, number *point)
{
    for (int v = 0; v < s->variables; v++) {
        const declaration *d = &s->domains[v];
        const bw_interval within = box ? bw_meet(d->range, box[v]) : d->range;
        if (bw_is_empty(within) || (d->member_count && !draw_member(d, r, within, &point[v])))
            return false;
        if (d->member_count)
            continue;
        const double x = random_point_in(r, within), whole = round(x);
        const bool is_whole_within = bw_is_subset(bw_point(whole), within);
        if (d->is_integer && !is_whole_within)
            return false;
        number_set_double(&point[v],
                          d->is_integer || (is_whole_within && !random_below(r, 4)) ? whole : x);
    }
    return true;
}
