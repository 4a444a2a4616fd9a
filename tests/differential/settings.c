#include "tests/differential/settings.h"

#include <string.h>

#include "core/kernel/kernel.h"

#define APPEND(text, ...) snprintf((text) + strlen(text), SETTINGS_TEXT - strlen(text), __VA_ARGS__)
#define NO_PRESOLVE " no-presolve" /* the last word of a strategy */
#define ONE_OF(r, list) (list)[random_below(r, BW_COUNT(list))]

static void choose_contractors(rng *r, settings *how)
{
    static const char *const names[] = {"hc4", "box", "acid", "newton", "linear"};
    const int set = random_below(r, 2) ? random_below(r, 1 << BW_COUNT(names)) : 0;
    for (size_t i = 0; i < BW_COUNT(names); i++)
        if (set >> i & 1)
            APPEND(how->strategy, "%s%s", set & ((1 << i) - 1) ? "," : " contract=", names[i]);
}

/* A seed means the same on every processor, which runs the best that it has of a set it lacks. */
static const char *choose_isa(rng *r)
{
    static const char *const names[] = {
        [BW_ISA_AVX512] = "avx512", [BW_ISA_AVX2] = "avx2", [BW_ISA_PORTABLE] = "portable"};
    bw_isa isa = (bw_isa)(BW_ISA_AVX512 + random_below(r, 3));
    while (!bw_kernel_for(isa))
        isa++;
    return names[isa];
}

static void choose_schedule(rng *r, settings *how)
{
    static const char *const plain[] = {"auto", "auto", "dfs", "bfs", "mdfs", "dmdfs"};
    static const char *const explained[] = {"dfs", "backjump", "dbt", "repair"};
    static const char *const filters[] = {"all", "similar", "regular", "splitting", "semantic"};
    static const int threads[] = {2, 2, 3, 4, 7};
    *how->schedule = '\0';
    APPEND(how->schedule, "threads=%d", how->is_threaded ? ONE_OF(r, threads) : 1);
    if (how->is_explained)
        APPEND(how->schedule, " explain=%s", ONE_OF(r, filters));
    if (how->is_explained || !how->is_sampling || random_below(r, 3) == 0)
        APPEND(how->schedule, " search=%s",
               how->is_explained ? ONE_OF(r, explained) : ONE_OF(r, plain));
    if (random_below(r, 4) == 0)
        APPEND(how->schedule, " batch=%d", 1 + random_below(r, BW_BATCH));
}

settings random_settings(rng *r, const specimen *s)
{
    static const double widths[] = {2, 1, 0.5, 0.5, 0.2, 0.1, 1e-3, 1e-8, 1e-300};
    settings how = {0};
    how.is_sampling = random_below(r, 10) == 0;
    how.is_explained = random_below(r, 5) == 0;
    how.is_threaded = random_below(r, 64) == 0;
    const bool is_fine = s->is_square || s->cost || how.is_sampling;
    APPEND(how.strategy, "isa=%s", choose_isa(r));
    if (!is_fine || random_below(r, 3) == 0)
        APPEND(how.strategy, " eps=%g", ONE_OF(r, widths));
    if (random_below(r, 2))
        APPEND(how.strategy, " split=%s", random_choice(r, "split"));
    choose_contractors(r, &how);
    if (random_below(r, 5) == 0)
        APPEND(how.strategy, " no-eliminate");
    if (random_below(r, 8) == 0)
        APPEND(how.strategy, " eps-max=2");
    if (s->cost && random_below(r, 3) == 0)
        APPEND(how.strategy, " gap=%g", random_below(r, 2) ? 0.1 : 1e-12);
    if (how.is_sampling)
        APPEND(how.strategy, " samples=%d", 1 + random_below(r, 4));
    how.is_widened = !s->cost && random_below(r, 12) == 0;
    if (how.is_widened)
        APPEND(how.strategy, " tolerance=%g", random_below(r, 2) ? 1e-6 : 0.1);
    if (random_below(r, 8) == 0)
        APPEND(how.strategy, NO_PRESOLVE);
    choose_schedule(r, &how);
    /* Most runs are short, so that many models fit; a few go deep. */
    APPEND(how.limits, "max-nodes=%d", 1 + random_below(r, random_below(r, 100) ? 100 : 2000));
    if (random_below(r, 16) == 0)
        APPEND(how.limits, " max-boxes=%d", 1 + random_below(r, 8));
    return how;
}

settings with_presolve_toggled(const settings *first)
{
    settings how = *first;
    char *off = strstr(how.strategy, NO_PRESOLVE);
    if (off)
        *off = '\0';
    else
        APPEND(how.strategy, NO_PRESOLVE);
    return how;
}

settings rescheduled(rng *r, const settings *first)
{
    settings how = *first;
    how.is_threaded = true;
    choose_schedule(r, &how);
    strcpy(how.limits, "max-nodes=5000");
    return how;
}
