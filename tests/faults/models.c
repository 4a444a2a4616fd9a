/* Each reader, and the builder. A model that is made despite a fault is the same model. */
#include <math.h>
#include <unistd.h>

#include "core/model/model.h"
#include "tests/faults/files.h"
#include "tests/faults/scenarios.h"

static const char MINIBEX[] =
    "constants g = 9.81; third = 1/3; k in [0.9, 1.1]; M[2][2] = ((1, 2); (3, 4));\n"
    "variables a, t in [0, oo]; p[3] in [-10, 10]; n integer in [1, 3]; m in [0, 4];\n"
    "  d in {0.207, 0.225, 1e-30}; \"flow[1]\" in <1.5, 0.5>; \u03b8 in [-pi, pi];\n"
    "function norm2(v[2]) w = v'*v; return w + sqrt(2); end\n"
    "minimize sum(i = 1:3, p(i)^2) + element(n, (0.5, 1.25, 2)) + trace(M*M');\n"
    "constraints\n"
    "  integer(m); s = sin(\u03b8)^2^2 + exp(third);\n"
    "  reach: norm2(M*p(1:2)) \u2264 25*k;\n"
    "  for i = 1:2; for j = 1:2; soft(2) fall: p(i) + g*t^j/2 in [0, 0.5]; end end\n"
    "  t <= 1 or (t >= 2 and not n = 2) => d != 0.225;\n"
    "  cross(p, (1; 2; 3)) != (0; 0; 0); a in {1, 2.5}; integer(2*a);\n"
    "  diff(s*t^3 + atan2(t, a), t) >= chi(a, min(a, t, 1), mid(k)) + sinc(a) + t^0.5 + "
    "#3ff0000000000000;\n"
    "end\n";

static const char REALPAVER[] = "Constants reach = 2^3^2/256;\n"
                                "Variables x in [0, +inf] tol(1e-3, 0), y real in {[0, 1], [2, "
                                "3]}, n integer in [1, 4], on binary;\n"
                                "Functions dist(a, b) = sqrt(a^2 + b^2); Aliases r = dist(x, y);\n"
                                "Constraints on == 1 -> r <= reach, table({n, on}, {1, 0, 4, 1}),\n"
                                "  piecewise(x, {[0, 1]: y == x, [1, 5]: |y - 2| <= 0.5});\n"
                                "Objectives MAX r;\n";

static const char ABSOLUTE[] =
    "constants { r = 2; } init { real x = [-5; 5]; real y = [-5; +oo]; int n = {1; 2}; }\n"
    "objective { x^2 } constraints { x notin [-1; 1] || !(y < n && y > -r);\n"
    "  convex({x = 0; y = 0}, {x = 4; y = 0.1}, {x = 1; y = 1}, {x = 1; y = 4}); }\n"
    "solutions { {x = 1; y = 1; n = 1} }\n";

static const char NL[] =
    "g3 1 1 0\n 2 2 1 0 0 1\n 0 0\n 0 0\n 2 2 2\n 0 0 0 1\n 0 0 1 0 0\n 4 1\n 0 0\n 1 0 0 0 0\n"
    "S4 1 scale\n0 2.5\nV2 1 0\n1 2\nv0\nC0\no54\n3\no5\nv0\nv1\nv2\no35\no22\nv0\nv1\nv0\nn0.1\n"
    "C1\nn0\nL0\no20\no22\nv0\nv1\no74\n2\nv0\nv1\nO0 0\no5\no0\nv2\nl-7\nn2\nx1\n0 1.5\n"
    "r\n1 5\n0 0.5 4\nb\n0 -10 10\n0 0 9\nk1\n2\nJ0 2\n0 0\n1 1\nJ1 2\n0 1\n1 -0.125\nG0 1\n0 "
    "0.25\n";

static void describe(FILE *out, const bw_model *model)
{
    fprintf(out, "%s %d %zu %zu\n", bw_model_text(model), bw_model_sense(model),
            model->graph.nodes.count, model->comparisons.count);
    for (size_t v = 0; v < bw_model_variable_count(model); v++)
        fprintf(out, "%s %d %a %a\n", bw_model_variable_name(model, v),
                bw_model_is_discrete(model, v), model->variables.at[v].domain.neg_lo,
                model->variables.at[v].domain.hi);
    for (size_t k = 0; k < bw_model_constraint_count(model); k++)
        fprintf(out, "%s\n", bw_model_constraint_name(model, k));
    for (size_t i = 0; i < model->parts.count; i++)
        fprintf(out, "%s\n", model->parts.at[i].counters ? model->parts.at[i].counters : "");
    for (size_t i = 0; bw_model_warning(model, i); i++)
        fprintf(out, "%s\n", bw_model_warning(model, i));
}

/* Frees it. */
static void end_with_model(bw_model *model)
{
    end(model != NULL);
    if (!model)
        return;
    static char text[1 << 14];
    FILE *out = fmemopen(text, sizeof text, "w");
    assert_non_null(out);
    describe(out, model);
    assert_int_equal(fclose(out), 0);
    expect_as_rehearsed("the model", text, strlen(text));
    bw_model_free(model);
}

typedef struct {
    const char *name, *text;
} model_file;

static void load(const void *data)
{
    const model_file *file = data;
    put_text(file->name, file->text);
    put_text("m.col", "x[1]\nn\n");
    put_text("m.row", "first\nsecond\nlogic\ncost\n");
    end_with_model(bw_model_load(file->name, begin()));
    unlink(file->name);
    unlink("m.col");
    unlink("m.row");
}

/* The complaint may give way to one about memory, but not to another, nor to a model. */
static void refuse(const void *data)
{
    const model_file *file = data;
    bw_error *error = begin();
    bw_model *model = bw_model_parse_as(file->name, file->text, strlen(file->text), NULL, error);
    if (end(error->code == BW_BAD_INPUT))
        expect_as_rehearsed("the message", error->message, strcspn(error->message, ";\n"));
    expect(!model, "a bad model was accepted");
    bw_model_free(model);
}

static void make_objective_a_variable(const void *text)
{
    bw_model *model = parse(text);
    end_with_model(bw_model_objective_as_variable(model, begin()));
    bw_model_free(model);
}

static void build(const void *unused)
{
    (void)unused;
    bw_error *error = begin();
    bw_builder *b = bw_builder_new();
    const bw_expr x = bw_build_real(b, "x", -INFINITY, 0.1), n = bw_build_integer(b, "n [1]", 1, 9),
                  d = bw_build_one_of(b, "d", (const double[]){0.25, 0.1, 7}, 3),
                  sine = bw_build_unary(b, "sin", bw_build_binary(b, x, "*", n)),
                  least = bw_build_apply(b, "min", (const bw_expr[]){sine, sine, d}, 3),
                  low = bw_build_binary(b, least, "<=", bw_build_number(b, 0.3));
    bw_build_constraint(b, "low", low, 0);
    bw_build_constraint(b, NULL, bw_build_binary(b, low, "or", bw_build_binary(b, x, "=", d)), 2);
    bw_build_objective(b, BW_MAXIMIZE, sine);
    end_with_model(bw_build_model(b, error));
    bw_builder_free(b);
}

void sweep_models(void)
{
    static const model_file good[] = {
        {"m.mbx", MINIBEX}, {"m.rp", REALPAVER}, {"m.abs", ABSOLUTE}, {"m.nl", NL}};
    static const model_file bad[] = {
        {"bad.mbx",
         "variables radius in [0, 0.1]; constraints for i = 1:2; radus*0.3 = i; end end"},
        {"bad.rp", "Constraints radus == 0.1; Variables radius in [0, 1];"},
        {"bad.abs", "init{real x = [0; 1]} constraints{convex({x = 0.5})}"},
        {"bad.nl", "g3 1 1 0\n 1 1 0 0 0\n 0 0\n 0 0\n 1 0 0\n 0 0 0 1\n 0 0 0 0 0\n 1 0\n 0 0\n"
                   " 0 0 0 0 0\nC0\no2\nv0\nv7\n"}};
    for (size_t i = 0; i < BW_COUNT(good); i++)
        sweep(good[i].name, load, &good[i], USES_FILES);
    for (size_t i = 0; i < BW_COUNT(bad); i++)
        sweep(bad[i].name, refuse, &bad[i], 0);
    sweep("objective as a variable", make_objective_a_variable,
          "variables x; v[2] in [0, oo]; minimize x^2 + v(1); constraints x >= 0.1; end", 0);
    sweep("builder", build, NULL, 0);
}
