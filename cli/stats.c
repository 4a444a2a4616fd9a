#include "cli/stats.h"

#include <math.h>
#include <string.h>

typedef struct {
    char text[32];
} cell;

static cell cell_of(const bw_solver *solver, size_t worker, size_t index)
{
    const double value = bw_solver_statistic(solver, worker, index);
    const bw_unit unit = bw_statistic_at(index)->unit;
    cell result = {"-"};
    if (fabs(value) < 1e20)
        snprintf(result.text, sizeof result.text, "%.*f%s", unit == BW_UNIT_SECONDS ? 4 : 0,
                 unit == BW_UNIT_SHARE ? 100 * value : value, unit == BW_UNIT_SHARE ? "%" : "");
    return result;
}

static int width_of(const bw_solver *solver, size_t index)
{
    size_t width = strlen(bw_statistic_at(index)->name);
    for (size_t worker = 0; worker < bw_solver_worker_count(solver); worker++) {
        const size_t length = strlen(cell_of(solver, worker, index).text);
        width = length > width ? length : width;
    }
    return (int)width;
}

void print_stats(FILE *out, const bw_solver *solver)
{
    enum { MOST_COLUMNS = 64 };
    if (!bw_solver_worker_count(solver)) {
        fputs("This run file holds no statistics.\n", out);
        return;
    }
    int widths[MOST_COLUMNS];
    size_t columns = 0;
    fputs("\nworker", out);
    for (; columns < MOST_COLUMNS && bw_statistic_at(columns); columns++) {
        widths[columns] = width_of(solver, columns);
        fprintf(out, "  %*s", widths[columns], bw_statistic_at(columns)->name);
    }
    for (size_t worker = 0; worker < bw_solver_worker_count(solver); worker++) {
        fprintf(out, "\n%6zu", worker);
        for (size_t i = 0; i < columns; i++)
            fprintf(out, "  %*s", widths[i], cell_of(solver, worker, i).text);
    }
    fputs("\n\n", out);
    for (size_t i = 0; i < columns; i++)
        fprintf(out, "  %-12s %s%s\n", bw_statistic_at(i)->name,
                bw_statistic_at(i)->unit == BW_UNIT_SECONDS ? "seconds " : "",
                bw_statistic_at(i)->help);
    if (!isnan(bw_solver_serial_share(solver)))
        fprintf(out, "\nSerial share: %.3f%% of the work.\n", 100 * bw_solver_serial_share(solver));
}
