#include "cli/answers.h"

#include <fenv.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "cli/listing.h"

/* On one line, without its // comments, and cut short if it is long. */
static void print_text(FILE *out, const bw_model *model, size_t constraint)
{
    enum { LONGEST = 200 };
    size_t length, printed = 0;
    const char *text = bw_model_constraint_text(model, constraint, &length), *end = text + length;
    for (bool needs_space = false, is_quoted = false; text < end; text++) {
        if (printed >= LONGEST && ((unsigned char)*text & 0xc0) != 0x80) {
            fputs(" ...", out);
            break;
        }
        is_quoted ^= *text == '"';
        const char *comment_end =
            !is_quoted && text[0] == '/' && text[1] == '/' ? strchr(text, '\n') : NULL;
        text = comment_end ? comment_end : text;
        /* Not by the locale, which could take a byte of UTF-8 for a control character. */
        if ((unsigned char)*text <= ' ' || *text == 0x7f) {
            needs_space = true;
            continue;
        }
        printed += (size_t)fprintf(out, needs_space ? " %c" : "%c", *text);
        needs_space = false;
    }
}

void print_constraint(FILE *out, const bw_model *model, size_t constraint)
{
    fprintf(out, "%s: ", bw_model_constraint_name(model, constraint));
    print_text(out, model, constraint);
}

void print_causes(FILE *out, const bw_model *model, const bw_answer *answer)
{
    enum { MOST_BOUNDS = 20 };
    for (const bw_cause *cause = answer->causes; cause < answer->causes + answer->cause_count;
         cause++) {
        char place[32] = "added";
        if (cause->line)
            snprintf(place, sizeof place, "line %u", cause->line);
        fprintf(out, "  %-9s %s: ", place, cause->name);
        print_text(out, model, cause->constraint);
        if (cause->all_passes > 1)
            fprintf(out, "   (%zu of the loop's %zu)", cause->passes, cause->all_passes);
        fputc('\n', out);
    }
    for (size_t i = 0; i < answer->bound_count && i < MOST_BOUNDS; i++)
        fprintf(out, "%s%s %s %.15g", i ? ", " : "  domains   ",
                bw_model_variable_name(model, answer->bounds[i].variable),
                answer->bounds[i].is_upper ? "<=" : ">=", answer->bounds[i].value);
    if (answer->bound_count > MOST_BOUNDS)
        fprintf(out, ", and %zu more", answer->bound_count - MOST_BOUNDS);
    fputs(answer->bound_count ? "\n" : "", out);
}

static void print_solution(FILE *out, const bw_model *model, const bw_answer *answer)
{
    if (!answer->box)
        return;
    fputs("\n  a solution:", out);
    print_box(out, model, answer->box);
}

static void print_conflict(FILE *out, const bw_model *model, const bw_answer *answer,
                           const char *what)
{
    const size_t count = answer->cause_count;
    fprintf(out, "Infeasible: %s %s.\n\n",
            count == 0   ? "the domains alone rule"
            : count == 1 ? "this constraint rules"
                         : "together, these constraints rule",
            what);
    print_causes(out, model, answer);
    if (count > 1 || (count && !answer->is_minimal))
        fputs(answer->is_minimal ? "\nThis conflict is minimal: without any one of them, the "
                                   "others have a solution.\n"
                                 : "\nThis conflict may not be minimal: some of them could not be "
                                   "shown to be needed.\n",
              out);
}

static const char undecided[] =
    "Unknown: no solution was proved, and none was ruled out. A limit was reached, or "
    "the\nconstraints touch too closely for doubles to tell.\n";

void print_why(FILE *out, const bw_model *model, const bw_answer *answer, bool has_assumptions)
{
    if (answer->status == BW_HAS_NO_SOLUTION) {
        print_conflict(out, model, answer, has_assumptions ? "that out" : "out every solution");
    } else if (answer->status == BW_HAS_SOLUTION) {
        fputs(has_assumptions ? "Feasible: nothing rules that out.\n"
                              : "Feasible: there is no conflict.\n",
              out);
        print_solution(out, model, answer);
    } else {
        fputs(undecided, out);
    }
}

void print_correction(FILE *out, const bw_model *model, const bw_answer *answer)
{
    if (answer->status != BW_HAS_SOLUTION) {
        print_why(out, model, answer, false);
        fputs(answer->status == BW_HAS_NO_SOLUTION
                  ? "None of them is soft, so nothing can be dropped.\n"
                  : "",
              out);
        return;
    }
    if (answer->cause_count)
        fprintf(out, "Feasible without these soft constraints, at a cost of %.15g. %s\n\n",
                answer->cost,
                answer->is_minimal ? "No cheaper set will do."
                                   : "A cheaper set was not ruled out.");
    else
        fputs("Feasible as it is: nothing need be dropped.\n", out);
    print_causes(out, model, answer);
    print_solution(out, model, answer);
}

void print_bound_reason(FILE *out, const bw_model *model, const bw_answer *answer, size_t variable,
                        bool is_upper)
{
    if (answer->status == BW_HAS_NO_SOLUTION) {
        fputs("Infeasible, so no value is left. Propagation finds a contradiction in:\n", out);
        print_causes(out, model, answer);
        return;
    }
    fprintf(out, "%s %s ", bw_model_variable_name(model, variable), is_upper ? "<=" : ">=");
    print_bound(out, answer->box[1 + 2 * variable + is_upper], is_upper ? FE_UPWARD : FE_DOWNWARD,
                false);
    fputs(answer->cause_count ? ", because of:\n" : ", as declared.\n", out);
    if (answer->cause_count)
        print_causes(out, model, answer);
}

static int by_usage(const void *a, const void *b, void *usage)
{
    const size_t i = *(const size_t *)a, k = *(const size_t *)b;
    const uint64_t x = ((const uint64_t *)usage)[i], y = ((const uint64_t *)usage)[k];
    return x != y ? (x < y) - (x > y) : (i > k) - (i < k);
}

size_t *rank_by_usage(const bw_model *model, const uint64_t *usage)
{
    const size_t count = bw_model_constraint_count(model);
    size_t *order = calloc(count + 1, sizeof *order);
    for (size_t k = 0; order && k < count; k++)
        order[k] = k;
    if (order && usage)
        qsort_r(order, count, sizeof *order, by_usage, (void *)usage);
    return order;
}

void print_usage(FILE *out, const bw_model *model, const uint64_t *usage)
{
    enum { MOST_SHOWN = 30 };
    size_t *order = rank_by_usage(model, usage), shown = 0;
    fputs("\nContradictions that each constraint took part in:\n", out);
    for (; order && usage && shown < bw_model_constraint_count(model) && shown < MOST_SHOWN &&
           usage[order[shown]];
         shown++)
        fprintf(out, "  %11" PRIu64 "  %s\n", usage[order[shown]],
                bw_model_constraint_name(model, order[shown]));
    fputs(shown ? "" : order ? "  there were none\n" : "  (out of memory)\n", out);
    free(order);
}
