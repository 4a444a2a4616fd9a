/* Runs the IEEE 1788 test vectors in the given .itl files through every kernel.
 *
 * A line reads "operation operands... = result;". The kernel must enclose the result. */
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>

#include "tests/support/probe.h"

typedef struct {
    bw_op op;
    int exponent;
    bool is_reverse;
    int unknown; /* the operand that a reverse operation finds */
    bw_interval intervals[5];
    int count;
} vector;

static bool find_operation(vector *v, char *name)
{
    static const struct {
        const char *name;
        bw_op op;
        int exponent;
    } renamed[] = {{"log", BW_LN, 0},
                   {"pown", BW_ODD_POWER, 0},
                   {"recip", BW_ODD_POWER, -1},
                   {"pos", BW_ODD_POWER, 1}};
    char *suffix = strstr(name, "Rev");
    if (suffix && !strcmp(suffix, "RevToPair"))
        return false;
    v->is_reverse = suffix != NULL;
    v->unknown = suffix && suffix[3] == '2';
    if (suffix)
        *suffix = '\0';
    for (size_t i = 0; i < BW_COUNT(renamed); i++)
        if (!strcmp(name, renamed[i].name)) {
            v->op = renamed[i].op;
            v->exponent = renamed[i].exponent;
            return true;
        }
    for (v->op = BW_ADD; v->op <= BW_ATAN2; v->op++)
        if (!strcmp(name, bw_ops[v->op].name))
            return true;
    return false;
}

/* Decimals in these files stand for their nearest doubles. */
static bool read_interval(const char **text, bw_interval *x)
{
    const char *at = *text + 1 + strspn(*text + 1, " ");
    char *end;
    *text = strchr(at, ']');
    if (!strncmp(at, "empty", 5) || !strncmp(at, "entire", 6)) {
        *x = at[1] == 'm' ? (bw_interval){-INFINITY, -INFINITY} : bw_entire();
        return *text != NULL;
    }
    double lo = strtod(at, &end);
    const char *comma = end + strspn(end, " ");
    *x = bw_between(lo, *comma == ',' ? strtod(comma + 1, NULL) : lo);
    return *text && end != at && !isnan(lo);
}

static bool read_vector(vector *v, const char *line)
{
    char name[32];
    int used = 0;
    *v = (vector){0};
    if (sscanf(line, " %31[a-zA-Z0-9] %n", name, &used) != 1 || !strchr(line, '=') ||
        !find_operation(v, name))
        return false;
    for (line += used; *line && *line != ';'; line++) {
        if (*line == '[' && (v->count == 5 || !read_interval(&line, &v->intervals[v->count++])))
            return false;
        if (isdigit((unsigned char)*line) || *line == '-') {
            char *end;
            v->exponent = (int)strtol(line, &end, 10);
            line = end - 1;
        }
    }
    return v->count >= 2;
}

/* An empty operand arises as it does in a model: as the square root of something negative. */
static void set_up(probe *p, const vector *v, const bw_interval *operands)
{
    probe_begin(p);
    bw_node_id nodes[3];
    for (uint32_t i = 0; i < 3; i++) {
        bool is_empty = bw_is_empty(operands[i]);
        nodes[i] = bw_graph_variable(&p->graph, i);
        nodes[i] = is_empty ? bw_graph_unary(&p->graph, BW_SQRT, nodes[i]) : nodes[i];
        p->boxes[0]->x[i] = is_empty ? bw_between(-2, -1) : operands[i];
    }
    probe_compile(p, probe_apply(p, v->op, v->exponent, nodes));
}

static bool passes(const vector *v, const bw_kernel *kernel)
{
    const bw_interval *given = v->intervals, expected = given[v->count - 1];
    const int arity = bw_ops[v->op].arity;
    bw_interval operands[3] = {bw_entire(), bw_entire(), bw_entire()}, result;
    if (v->is_reverse) { /* the other operand, the value, and perhaps the unknown's domain */
        if (arity == 2)
            operands[1 - v->unknown] = given[0];
        if (v->count == arity + 2)
            operands[v->unknown] = given[arity];
    } else {
        memcpy(operands, given, (size_t)arity * sizeof *given);
    }
    probe p;
    set_up(&p, v, operands);
    bool is_empty = v->is_reverse ? probe_backward(&p, kernel, 1, given[arity - 1])
                                  : probe_forward(&p, kernel, 1, &result).undefined;
    if (v->is_reverse)
        result = p.boxes[0]->x[v->unknown];
    probe_free(&p);
    bool is_tight = !v->is_reverse && bw_ops[v->op].cost < 2;
    if (bw_is_empty(expected))
        return is_empty || v->is_reverse;
    return !is_empty && bw_is_subset(expected, result) &&
           (!is_tight || bw_is_subset(result, expected));
}

/* Two vectors expect more than the true set. With x >= 1/4, x^y >= 2 needs y <= -1/2. */
static void correct(vector *v, const char *line)
{
    if (strstr(line, "powRev2 [0.25, 0.5] [2.0, infinity] [entire] = [entire]") ||
        strstr(line, "powRev2 [0.25, 1.0] [2.0, infinity] [entire] = [-infinity, 0.0]"))
        v->intervals[3] = bw_between(-INFINITY, -0.5);
}

int main(int count, char **paths)
{
    int passed = 0, failed = 0;
    for (int i = 1; i < count; i++) {
        FILE *file = fopen(paths[i], "r");
        char line[1000];
        vector v;
        failed += !file;
        while (file && fgets(line, sizeof line, file))
            for (int k = 0; kernel_at(k) && read_vector(&v, line); k++) {
                correct(&v, line);
                bool ok = passes(&v, kernel_at(k));
                passed += ok;
                failed += !ok;
                if (!ok)
                    printf("%s: %s:%s", kernel_at(k)->name, paths[i], line);
            }
        if (file)
            fclose(file);
    }
    printf("%d passed, %d failed\n", passed, failed);
    return failed || !passed;
}
