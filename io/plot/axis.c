#include "io/plot/axis.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "core/base/error.h"

/* Beyond this a bound counts as infinite, so that no range overflows. */
#define FAR 1e300

/* Blanks and double quotes around the name are dropped. */
static bool find(const bw_model *model, const char *name, const char *end, size_t *variable)
{
    while (name < end && *name == ' ')
        name++;
    while (name < end && end[-1] == ' ')
        end--;
    if (end - name >= 2 && *name == '"' && end[-1] == '"') {
        name++;
        end--;
    }
    const size_t length = (size_t)(end - name);
    for (*variable = 0; *variable < model->variables.count; ++*variable) {
        const char *known = model->variables.at[*variable].name;
        if (!strncmp(known, name, length) && !known[length])
            return true;
    }
    return false;
}

static bool refuse_names(const bw_model *model, const char *names, bw_error *error)
{
    char known[500] = "";
    size_t v = 0;
    for (size_t used = 0; v < model->variables.count && used < 200; v++, used = strlen(known))
        snprintf(known + used, sizeof known - used, "%s%s", v ? ", " : "",
                 model->variables.at[v].name);
    return bw_fail(
        error, BW_BAD_INPUT,
        "--vars: '%.410s' does not name one variable or two, as in x,y; the model has %s%s", names,
        known, v < model->variables.count ? ", ..." : "");
}

bool bw_axes_choose(const bw_model *model, const char *names, size_t chosen[2], bw_error *error)
{
    if (!model->variables.count)
        return bw_fail(error, BW_BAD_INPUT, "the model has no variable to draw");
    chosen[0] = 0;
    chosen[1] = model->variables.count > 1 ? 1 : BW_KIND_AXIS;
    if (!names)
        return true;
    /* A name may hold commas, so each comma is tried. */
    const char *end = names + strlen(names);
    for (const char *comma = strchr(names, ','); comma; comma = strchr(comma + 1, ','))
        if (find(model, names, comma, &chosen[0]) && find(model, comma + 1, end, &chosen[1]))
            return chosen[0] != chosen[1] ||
                   bw_fail(error, BW_BAD_INPUT, "--vars: '%s' is named twice",
                           model->variables.at[chosen[0]].name);
    chosen[1] = BW_KIND_AXIS;
    return find(model, names, end, &chosen[0]) || refuse_names(model, names, error);
}

bw_axis bw_axis_of(const bw_model *model, size_t variable)
{
    if (variable == BW_KIND_AXIS)
        return (bw_axis){"kind of box", .is_integer = true, .hull = {-0.4, BW_KIND_COUNT - 0.6}};
    const bw_variable *v = &model->variables.at[variable];
    return (bw_axis){v->name,
                     1 + 2 * variable,
                     2 + 2 * variable,
                     v->is_integer,
                     {bw_lo(v->domain), v->domain.hi},
                     .hull = {INFINITY, -INFINITY}};
}

static void include_bound(bw_axis *axis, double x)
{
    if (x < -FAR) {
        axis->is_open_below = true;
    } else if (x > FAR) {
        axis->is_open_above = true;
    } else {
        axis->hull.lo = x < axis->hull.lo ? x : axis->hull.lo;
        axis->hull.hi = x > axis->hull.hi ? x : axis->hull.hi;
    }
}

void bw_axis_include(bw_axis *axis, bw_span span)
{
    include_bound(axis, span.lo);
    include_bound(axis, span.hi);
}

void bw_axis_settle(bw_axis *axis)
{
    bw_span hull = axis->hull;
    if (hull.lo > hull.hi) {
        bw_axis declared = *axis;
        bw_axis_include(&declared, axis->domain);
        hull = declared.hull.lo <= declared.hull.hi ? declared.hull : (bw_span){0, 0};
    }
    if (axis->is_integer && hull.hi - hull.lo < 1) /* or one value would fill the frame */
        hull = (bw_span){hull.lo - 1, hull.hi + 1};
    const double size = fmax(fabs(hull.lo), fabs(hull.hi));
    double width = hull.hi - hull.lo;
    const double unit = fmax(fmin(axis->domain.hi - axis->domain.lo, 1), 1e-270),
                 noise = 1e-14 * unit;
    if (width <= 1e-12 * size || width < noise) /* a point, but for rounding */
        width = size < noise ? 25 * unit : 2.5 * size;
    axis->range = (bw_span){hull.lo - width * (axis->is_open_below ? 0.25 : 0.04),
                            hull.hi + width * (axis->is_open_above ? 0.25 : 0.04)};
}

/* One, two or five times a power of ten. */
static double round_step(double least)
{
    const double power = pow(10, floor(log10(least))), ratio = least / power;
    return power * (ratio <= 1 ? 1 : ratio <= 2 ? 2 : ratio <= 5 ? 5 : 10);
}

size_t bw_axis_ticks(const bw_axis *axis, bw_tick ticks[BW_MOST_TICKS])
{
    const bw_span range = axis->range;
    const double size = fmax(fabs(range.lo), fabs(range.hi)), width = range.hi - range.lo;
    const double room =
        size > 1e4 * width || size >= 1e5 || size < 1e-2 ? 5 : 9; /* long labels need more of it */
    const double step = fmax(round_step(width / room), axis->is_integer ? 1 : 0);
    const int digits = (int)fmin(fmax(ceil(log10(size / step)) + 1, 6), 17);
    size_t count = 0;
    for (; count < BW_MOST_TICKS; count++) {
        bw_tick *tick = &ticks[count];
        tick->value = (ceil(range.lo / step) + (double)count) * step + 0.0;
        if (tick->value > range.hi)
            break;
        if (bw_axis_shows_kinds(axis))
            snprintf(tick->label, sizeof tick->label, "%s", bw_kind_name((bw_kind)tick->value));
        else
            snprintf(tick->label, sizeof tick->label, "%.*g", digits, tick->value);
    }
    return count;
}
