#include "cli/listing.h"

#include <fenv.h>
#include <inttypes.h>
#include <math.h>

enum { MAX_VARIABLES = 12, IN_ONE_LINE = 2, MAX_LINES = 50, MAX_CLUSTERS = 10 };

figure grouped(uint64_t count)
{
    char digits[24];
    int length = snprintf(digits, sizeof digits, "%" PRIu64, count), used = 0;
    figure result = {""};
    for (int i = 0; i < length; i++) {
        if (i > 0 && (length - i) % 3 == 0)
            result.text[used++] = ',';
        result.text[used++] = digits[i];
    }
    return result;
}

/* Rounded outward, so that the printed box still holds the real one. An inner box must only
 * shrink, so it gets all its digits instead. */
figure rounded(double x, int digits, int direction)
{
    figure result;
    fesetround(direction);
    snprintf(result.text, sizeof result.text, "%.*g", digits, x);
    fesetround(FE_TONEAREST);
    return result;
}

void print_bound(FILE *out, double bound, int direction, bool is_inner)
{
    fputs(rounded(bound, is_inner ? 17 : 10, is_inner ? FE_TONEAREST : direction).text, out);
}

void print_interval(FILE *out, double lo, double hi, bool is_inner)
{
    fputc('[', out);
    print_bound(out, lo, FE_DOWNWARD, is_inner);
    fputs(", ", out);
    print_bound(out, hi, FE_UPWARD, is_inner);
    fputc(']', out);
}

/* One value of a discrete variable goes by its shortest name. */
static bool print_value(FILE *out, const bw_model *model, size_t v, double lo, double hi)
{
    if (!bw_model_is_discrete(model, v) || hi - lo > fmin(0.5, 1e-14 * fabs(hi)))
        return false;
    fprintf(out, lo == floor(lo) && lo == hi ? " = %.17g" : " = %.15g", lo);
    return true;
}

void print_box(FILE *out, const bw_model *model, const double *row)
{
    size_t variables = bw_model_variable_count(model);
    for (size_t v = 0; v < variables && v < MAX_VARIABLES; v++) {
        fprintf(out, "%s%s",
                variables > IN_ONE_LINE ? "\n    "
                : v                     ? ", "
                                        : " ",
                bw_model_variable_name(model, v));
        const double lo = row[1 + 2 * v], hi = row[2 + 2 * v];
        if (print_value(out, model, v, lo, hi))
            continue;
        if (row[0] == BW_INNER && lo == hi) {
            fprintf(out, " = %.17g", lo);
        } else {
            fputs(" in ", out);
            print_interval(out, lo, hi, row[0] == BW_INNER);
        }
    }
    if (variables > MAX_VARIABLES)
        fprintf(out, "\n    and %zu more variables", variables - MAX_VARIABLES);
    fputc('\n', out);
}

static void list_rows(FILE *out, const bw_model *model, const double *rows, size_t count,
                      bool has_undecided)
{
    const size_t columns = 1 + 2 * bw_model_variable_count(model);
    for (const double *row = rows; count--; row += columns)
        if (has_undecided || row[0] != BW_UNDECIDED) {
            fprintf(out, "  %s:", bw_kind_name((bw_kind)row[0]));
            print_box(out, model, row);
        }
}

static void list_proved(FILE *out, const bw_solver *solver, const bw_overview *overview)
{
    const bw_model *model = bw_solver_model(solver);
    const size_t variables = bw_model_variable_count(model), count = overview->proved_count,
                 most = variables <= IN_ONE_LINE ? MAX_LINES : MAX_LISTED,
                 shown = count <= most ? count : MAX_LISTED / 2;
    list_rows(out, model, overview->proved, shown, false);
    uint64_t certified = bw_solver_summary(solver)->boxes[BW_CERTIFIED];
    for (size_t i = 0; i < shown; i++)
        certified -= overview->proved[i * (1 + 2 * variables)] == BW_CERTIFIED;
    if (shown && certified)
        fprintf(out, "  and %s more certified\n", grouped(certified).text);
}

static bool are_all_clustered(const bw_solver *solver, const bw_overview *overview)
{
    uint64_t count = 0;
    for (size_t i = 0; i < overview->cluster_count; i++)
        count += overview->clusters[i].boxes;
    return count == bw_solver_summary(solver)->boxes[BW_UNDECIDED];
}

static bool have_same_cause(const bw_box_cluster *a, const bw_box_cluster *b)
{
    return a->cause == b->cause && a->constraint == b->constraint;
}

static void print_cause(FILE *out, const bw_box_cluster *cluster)
{
    if (cluster->cause == BW_OBSTACLE_BOUNDARY)
        return;
    if (cluster->cause)
        fprintf(out, "    Likely cause%s%s: %s.\n", cluster->constraint ? ", in " : "",
                cluster->constraint ? cluster->constraint : "", bw_obstacle_text(cluster->cause));
    fprintf(out, "    %s\n", bw_obstacle_advice(cluster->cause));
}

/* Of those from `first` on that share its cause. Returns how many it left out. */
static size_t list_alike(FILE *out, const bw_model *model, const bw_box_cluster *first,
                         const bw_box_cluster *end, size_t most)
{
    size_t count = 0;
    for (const bw_box_cluster *c = first; c < end; c++) {
        if (!have_same_cause(c, first) || count++ >= most)
            continue;
        if (c->boxes > 1)
            fprintf(out, "  a cluster of %s undecided boxes:", grouped(c->boxes).text);
        else
            fputs("  undecided:", out);
        print_box(out, model, c->hull);
    }
    return count > most ? count - most : 0;
}

void list_clusters(FILE *out, const bw_solver *solver, const bw_overview *overview)
{
    const size_t count = overview->cluster_count;
    const bw_box_cluster *all = overview->clusters;
    size_t groups = 0;
    for (size_t i = 0; i < count; i++) {
        size_t first = 0;
        while (!have_same_cause(all + first, all + i))
            first++;
        if (first < i || groups++ >= MAX_CLUSTERS)
            continue;
        const size_t left = list_alike(out, bw_solver_model(solver), all + i, all + count,
                                       count <= MAX_CLUSTERS ? count : 3);
        if (left)
            fprintf(out, "  and %s%s more like these\n",
                    are_all_clustered(solver, overview) ? "" : "at least ", grouped(left).text);
        print_cause(out, all + i);
    }
    if (groups > MAX_CLUSTERS)
        fputs("  and more, which --json lists\n", out);
}

void list_answer(FILE *out, const bw_solver *solver, const bw_overview *overview)
{
    const bw_model *model = bw_solver_model(solver);
    const bw_summary *summary = bw_solver_summary(solver);
    size_t samples;
    const double *rows = bw_solver_first_boxes(solver, &samples);
    samples = summary->samples && samples <= MAX_LISTED ? samples : 0;
    if (!samples && !overview->proved_count && !overview->cluster_count)
        return;
    fputc('\n', out);
    list_rows(out, model, rows, samples, !are_all_clustered(solver, overview));
    list_proved(out, solver, overview);
    list_clusters(out, solver, overview);
    fputc('\n', out);
}
