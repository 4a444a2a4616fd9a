/* The one table of options, from which parsing and help both derive. */
#include "api/options.h"

#include <errno.h>
#include <inttypes.h>
#include <locale.h>
#include <stdio.h>
#include <stdlib.h>

#include "core/base/error.h"
#include "core/base/rounding.h"
#include "core/presolve/presolve.h"
#include "parallel/machine/machine.h"

typedef enum {
    SWITCH, /* bool */
    REAL,   /* double, positive */
    MARGIN, /* double, from 0 */
    COUNT,  /* uint64_t, from 1 to `most` */
    SEED,   /* uint64_t, from 0 */
    NAMES,  /* char[BW_LONGEST_LIST] */
    SIZE,   /* uint64_t, with a unit */
    CHOICE, /* unsigned: an index of `choices` */
    LIST    /* unsigned: a bit for each of `choices` */
} option_type;

typedef struct {
    bw_option public;
    option_type type;
    size_t offset;
    double most;
    bool is_kept; /* in a run file; the others belong to one process */
} option;

#define AT(member) offsetof(bw_options, member)
#define UNLIMITED 0x1p62

/* The line of a run file that says which presolve its pending boxes refer to. */
#define PRESOLVED "presolve=1"
#define PROJECTED "projected="
#define UNUSED_PINNED "unused-pinned"
#define WHOLE_POWERS "whole-powers" /* and the one that says what x^n means in it */
_Static_assert(BW_PRESOLVE_REVISION == 1, "runs of the earlier presolve need a migration");

/* In the order of their enumerations. */
static const char *const orders[] = {"auto",     "dfs", "bfs",    "mdfs", "dmdfs",
                                     "backjump", "dbt", "repair", NULL};
static const char *const splits[] = {"auto",    "largest", "round-robin", "smear",
                                     "trisect", "multi",   "multi-holes", NULL};
static const char *const contractors[] = {"auto", "hc4", "box", "acid", "newton", "linear", NULL};
static const char *const filters[] = {"auto",    "none",      "all",      "similar",
                                      "regular", "splitting", "semantic", NULL};
static const char *const isas[] = {"auto", "avx512", "avx2", "portable", NULL};

/* clang-format off */
static const option table[] = {
    {{"eps", "E", "width at which a box is no longer split (1e-3; square or objective 1e-8; sample 1e-6)", NULL},
     REAL, AT(strategy.eps), DBL_MAX, true},
    {{"eps-max", "W", "a certified piece of a manifold may stay this wide (eps)", NULL},
     REAL, AT(strategy.eps_max), DBL_MAX, true},
    {{"gap", "G", "relative width at which an optimum is tight enough; absolute below 1 (1e-4; volume, ranges 1e-2)", NULL},
     REAL, AT(strategy.gap), 1, true},
    {{"tolerance", "T", "each equation need only hold within T (0)", NULL},
     MARGIN, AT(tolerance), DBL_MAX, true},
    {{"samples", "N", "how many samples; -n for short", NULL},
     COUNT, AT(samples), UNLIMITED, true},
    {{"volume", NULL, "enclose the volume, as the command of that name does", NULL},
     SWITCH, AT(strategy.wants_volume), 0, true},
    {{"ranges", NULL, "enclose the least and greatest values; the command 'ranges' sets it", NULL},
     SWITCH, AT(strategy.wants_ranges), 0, true},
    {{"vars", "A,B,C", "project on these variables; in sample, spread over them; in ranges, report them", NULL},
     NAMES, AT(vars), 0, true},
    {{"scale", NULL, "measure widths, or distances between samples, in units of the domains", NULL},
     SWITCH, AT(scale), 0, true},
    {{"components", NULL, "cluster the boxes, as the command of that name does", NULL},
     SWITCH, AT(components), 0, true},
    {{"seed", "N", "of the sampler's random draws (0)", NULL},
     SEED, AT(strategy.seed), 0, true},
    {{"threads", "N", "workers (the cores that this process may use)", NULL},
     COUNT, AT(plan.threads), 1024, false},
    {{"search", "ORDER", "which box is next", orders},
     CHOICE, AT(plan.order), 0, true},
    {{"split", "RULE", "how a box is split", splits},
     CHOICE, AT(strategy.split), 0, true},
    {{"contract", "LIST", "how a box is narrowed, with commas between", contractors},
     LIST, AT(strategy.contract), 0, true},
    {{"no-eliminate", NULL, "find inner boxes by the plain test only", NULL},
     SWITCH, AT(strategy.no_eliminate), 0, true},
    {{"no-simplify", NULL, "give the halves of a bisection the whole formula again; a baseline for benchmarks", NULL},
     SWITCH, AT(strategy.no_simplify), 0, true},
    {{"no-presolve", NULL, "search the constraints as they are written", NULL},
     SWITCH, AT(no_presolve), 0, false},
    {{"explain", "FILTER", "keep explanations, and which of them apart", filters},
     CHOICE, AT(strategy.explain), 0, true},
    {{"explain-threshold", "D", "the move of a bound that --explain regular keeps apart (1)", NULL},
     REAL, AT(strategy.explain_threshold), DBL_MAX, true},
    {{"no-share", NULL, "keep each thread's nogoods to itself", NULL},
     SWITCH, AT(plan.no_share), 0, false},
    {{"isa", "SET", "vector instructions", isas},
     CHOICE, AT(isa), 0, false},
    {{"batch", "N", "boxes that a worker takes at once (up to 64); 1 is the textbook order", NULL},
     COUNT, AT(plan.batch), BW_BATCH, false},
    {{"time-limit", "S", "stop after S seconds", NULL},
     REAL, AT(plan.time_limit), DBL_MAX, false},
    {{"max-boxes", "N", "stop after N finished boxes", NULL},
     COUNT, AT(plan.max_boxes), UNLIMITED, false},
    {{"max-nodes", "N", "stop after contracting N boxes", NULL},
     COUNT, AT(plan.max_nodes), UNLIMITED, false},
    {{"memory-limit", "SIZE", "stop at this much, as in 500M or 2G (most of what is free)", NULL},
     SIZE, AT(plan.memory_limit), UNLIMITED, false},
    {{"disk-limit", "SIZE", "stop before the files written pass this size (most of what is free)", NULL},
     SIZE, AT(disk_limit), UNLIMITED, false},
    {{"snapshot-every", "S", "seconds between snapshots (10)", NULL},
     REAL, AT(snapshot_every), DBL_MAX, true},
};
/* clang-format on */

const bw_option *bw_option_at(size_t index)
{
    return index < BW_COUNT(table) ? &table[index].public : NULL;
}
bw_options *bw_options_new(void) { return calloc(1, sizeof(bw_options)); }
void bw_options_free(bw_options *options) { free(options); }

void bw_options_start_clock(bw_options *options) { options->clock_start = bw_now(); }
double bw_options_time_limit(const bw_options *options) { return options->plan.time_limit; }
uint64_t bw_options_memory_limit(const bw_options *options) { return options->plan.memory_limit; }

void bw_options_use_transport(bw_options *options, const bw_transport *transport)
{
    options->transport = transport && transport->ranks > 1 ? transport : NULL;
    options->plan.sharers = transport ? transport->ranks_here - 1 : 0;
}

/* The number that starts the text, whatever the locale. NaN if there is none. */
static double read_number(const char *text, const char **rest)
{
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    char *end = (char *)text;
    double number = plain ? strtod_l(text, &end, plain) : NAN;
    if (plain)
        freelocale(plain);
    *rest = end;
    return end == text ? NAN : number;
}

/* K, M, G or T, then perhaps B or iB. Moves past it. */
static double read_unit(const char **text)
{
    static const char units[] = "kmgt";
    const char *unit = **text ? strchr(units, **text | 0x20) : NULL;
    *text += unit != NULL;
    *text += unit && (*text)[0] == 'i' && (*text)[1] == 'B';
    *text += (**text | 0x20) == 'b';
    return unit ? ldexp(1, 10 * (int)(unit - units + 1)) : 1;
}

static const char *what_it_needs(const option *o)
{
    if (o->type == MARGIN)
        return "a number that is not negative";
    if (o->type != REAL)
        return o->type == COUNT ? "a positive whole number" : "a size such as 500M or 2G";
    if (!strcmp(o->public.argument, "S"))
        return "a positive number of seconds";
    return o->most == 1 ? "a positive number up to 1" : "a positive number";
}

static bool set_number(const option *o, void *target, const char *value, bw_error *error)
{
    const char *rest, *name = o->public.name;
    double number = read_number(value, &rest);
    if (o->type == SIZE)
        number = ceil(number * read_unit(&rest));
    const bool is_real = o->type == REAL || o->type == MARGIN,
               is_valid = !*rest && (number > 0 || (number == 0 && o->type == MARGIN)) &&
                          number <= o->most && (is_real || number == floor(number));
    if (!is_valid && o->type == COUNT && o->most < UNLIMITED)
        return bw_fail(error, BW_BAD_INPUT, "--%s needs a whole number from 1 to %.0f, not '%s'",
                       name, o->most, value);
    if (!is_valid)
        return bw_fail(error, BW_BAD_INPUT, "--%s needs %s, not '%s'", name, what_it_needs(o),
                       value);
    if (is_real)
        *(double *)target = fabs(number);
    else
        *(uint64_t *)target = (uint64_t)number;
    return true;
}

static bool set_seed(uint64_t *target, const char *value, bw_error *error)
{
    char *end;
    errno = 0;
    const uint64_t seed = strtoull(value, &end, 10);
    if (*value < '0' || *value > '9' || *end || errno)
        return bw_fail(error, BW_BAD_INPUT,
                       "--seed needs a whole number from 0 to 2^64 - 1, not '%s'", value);
    *target = seed;
    return true;
}

static bool set_names(const option *o, char *target, const char *value, bw_error *error)
{
    if (strlen(value) >= BW_LONGEST_LIST || !value[strspn(value, " \t\r\n")])
        return bw_fail(
            error, BW_BAD_INPUT,
            "--%s needs a list of names, of under %d bytes; a vector's name stands for all of it",
            o->public.name, BW_LONGEST_LIST);
    for (; *value; value++)
        if ((unsigned char)*value > ' ')
            *target++ = *value;
    *target = '\0';
    return true;
}

static bool find_choice(const option *o, const char *word, size_t length, unsigned *index,
                        bw_error *error)
{
    char all[200] = "";
    for (*index = 0; o->public.choices[*index]; ++*index) {
        const char *choice = o->public.choices[*index];
        if (strlen(choice) == length && !strncmp(choice, word, length))
            return true;
        snprintf(all + strlen(all), sizeof all - strlen(all), "%s%s", *index ? ", " : "", choice);
    }
    return bw_fail(error, BW_BAD_INPUT, "--%s has no '%.*s'; choose from %s", o->public.name,
                   (int)length, word, all);
}

static bool set_choice(const option *o, unsigned *target, const char *value, bw_error *error)
{
    unsigned index = 0, set = 0;
    for (const char *word = value;; word++) {
        size_t length = strcspn(word, o->type == LIST ? "," : "");
        if (!find_choice(o, word, length, &index, error))
            return false;
        set |= 1U << index;
        word += length;
        if (!*word)
            break;
    }
    if (set & 1 && set != 1)
        return bw_fail(error, BW_BAD_INPUT, "--%s takes 'auto' or a list, not both",
                       o->public.name);
    *target = o->type == LIST ? set : index;
    return true;
}

static const option *option_named(const char *name)
{
    for (const option *o = table; o < table + BW_COUNT(table); o++)
        if (!strcmp(o->public.name, name))
            return o;
    return NULL;
}

bool bw_options_has(const bw_options *options, const char *name)
{
    return options->given >> (option_named(name) - table) & 1;
}

bool bw_options_set(bw_options *options, const char *name, const char *value, bw_error *error)
{
    const option *o = option_named(name);
    if (!o)
        return bw_fail(error, BW_BAD_INPUT, "unknown option --%s", name);
    if ((o->type == SWITCH) != (value == NULL))
        return bw_fail(error, BW_BAD_INPUT, "--%s %s", name,
                       value ? "takes no value" : "needs a value");
    void *target = (char *)options + o->offset;
    bw_rounding callers = bw_round_nearest();
    bool ok = !value              ? (*(bool *)target = true)
              : o->type == SEED   ? set_seed(target, value, error)
              : o->type == NAMES  ? set_names(o, target, value, error)
              : o->public.choices ? set_choice(o, target, value, error)
                                  : set_number(o, target, value, error);
    bw_round_restore(callers);
    options->given |= (uint64_t)ok << (o - table);
    return ok;
}

static size_t size_of(const option *o)
{
    return o->type == SWITCH   ? sizeof(bool)
           : o->type == NAMES  ? BW_LONGEST_LIST
           : o->public.choices ? sizeof(unsigned)
                               : sizeof(uint64_t);
}

void bw_options_overlay(bw_options *options, const bw_options *anew)
{
    for (const option *o = table; o < table + BW_COUNT(table); o++)
        if (anew->given >> (o - table) & 1)
            memcpy((char *)options + o->offset, (const char *)anew + o->offset, size_of(o));
    options->clock_start = anew->clock_start;
    bw_options_use_transport(options, anew->transport);
}

static void write_value(const option *o, const void *value, char *out, size_t size)
{
    if (o->type == REAL || o->type == MARGIN) {
        int exponent; /* exact, and with no decimal point for a locale to change */
        uint64_t digits = (uint64_t)ldexp(frexp(*(const double *)value, &exponent), DBL_MANT_DIG);
        snprintf(out, size, "=0x%" PRIx64 "p%d", digits, exponent - DBL_MANT_DIG);
    } else if (o->type == NAMES) {
        snprintf(out, size, "=%s", (const char *)value);
    } else if (o->type == COUNT || o->type == SEED) {
        snprintf(out, size, "=%" PRIu64, *(const uint64_t *)value);
    }
    for (unsigned i = 0; o->public.choices && o->public.choices[i]; i++) {
        const unsigned chosen = *(const unsigned *)value;
        if (o->type == LIST ? chosen >> i & 1 : chosen == i)
            snprintf(out + strlen(out), size - strlen(out), "%c%s", *out ? ',' : '=',
                     o->public.choices[i]);
    }
}

void bw_options_write(const bw_options *options, char text[BW_OPTIONS_TEXT])
{
    snprintf(text, BW_OPTIONS_TEXT, "%s%s%s", options->is_presolved ? PRESOLVED "\n" : "",
             options->pins_unused ? UNUSED_PINNED "\n" : "",
             options->has_whole_powers ? WHOLE_POWERS "\n" : "");
    if (*options->projection)
        snprintf(text + strlen(text), BW_OPTIONS_TEXT - strlen(text), PROJECTED "%s\n",
                 options->projection);
    for (const option *o = table; o < table + BW_COUNT(table); o++) {
        const char *value = (const char *)options + o->offset;
        if (!o->is_kept || !memcmp(value, &(uint64_t){0}, o->type == NAMES ? 1 : size_of(o)))
            continue;
        char written[BW_LONGEST_LIST + 1] = "";
        write_value(o, value, written, sizeof written);
        snprintf(text + strlen(text), BW_OPTIONS_TEXT - strlen(text), "%s%s\n", o->public.name,
                 written);
    }
}

bool bw_options_read(bw_options *options, const char *text, bw_error *error)
{
    char copy[BW_OPTIONS_TEXT], *rest;
    snprintf(copy, sizeof copy, "%s", text);
    for (char *line = strtok_r(copy, "\n", &rest); line; line = strtok_r(NULL, "\n", &rest)) {
        const bool is_presolved = !strcmp(line, PRESOLVED),
                   has_powers = !strcmp(line, WHOLE_POWERS),
                   pins_unused = !strcmp(line, UNUSED_PINNED);
        options->pins_unused |= pins_unused;
        options->is_presolved |= is_presolved;
        options->has_whole_powers |= has_powers;
        const bool is_projected = !strncmp(line, PROJECTED, strlen(PROJECTED));
        if (is_projected)
            snprintf(options->projection, BW_LONGEST_LIST, "%s", line + strlen(PROJECTED));
        if (is_presolved || has_powers || pins_unused || is_projected)
            continue;
        char *value = strchr(line, '=');
        if (value)
            *value++ = '\0';
        if (!bw_options_set(options, line, value, error))
            return false;
    }
    return true;
}
