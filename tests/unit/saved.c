/* Models as people save and type them, in each text format. */
#include <iconv.h>

#include "core/model/model.h"
#include "tests/support/test.h"

enum { ROOM = 4000 };

static const struct {
    const char *format, *text;
    const char *place; /* of the fault, once "sqrt" is misspelt or an operator's code is */
} samples[] = {
    {"minibex",
     "// café\nconstants é = 25e-2;\nvariables\n x in [-2, 2]; n integer in [0, 3];\nconstraints\n"
     " for i = 1:2; x - é*n <= sqrt(i) or not n != 1; end\n x >= -1;\nend\n",
     "m:6:26: "},
    {"realpaver",
     "# café\nConstants é = 25e-2;\nVariables\n x real in [-inf, 2], n integer in [0, 3];\n"
     "Constraints\n x - é*n <= sqrt(2), log(x) >= -1, table({n}, {1, 2});\nObjectives MAX x;\n",
     "m:6:13: "},
    {"absolute",
     "// café\nconstants { é = 25e-2; }\ninit {\n real x = [-2; 2]; int n = [0; 3]; }\n"
     "constraints {\n x - é*n <= sqrt(2) || n != 1; x >= -1; x notin [0; 1] }\n",
     "m:6:13: "},
    {"nl",
     "g3 1 1 0 # café\n 1 1 0 0 0\n 1 0\n 0 0\n 1 0 0\n 0 0 0 1\n 0 0 0 0 0\n 0 0\n 0 0\n 0 0 0\n"
     "C0\n o39\nv0\nr\n0 -1 25e-2\nb\n0 -2 2\n",
     "m:12:2: "}};

/* In place. Returns whether there was any. */
static bool replace(char *text, const char *old, const char *new)
{
    char result[ROOM], *out = result;
    const char *at = text;
    for (const char *found; (found = strstr(at, old)); at = found + strlen(old))
        out = stpcpy(mempcpy(out, at, (size_t)(found - at)), new);
    snprintf(out, ROOM - (size_t)(out - result), "%s", at);
    snprintf(text, ROOM, "%s", result);
    return at != text;
}

static bw_model *parse_saved(const char *format, char *text, const char *encoding, bw_error *error)
{
    char bytes[2 * ROOM], *out = bytes;
    size_t left = strlen(text), room = sizeof bytes;
    iconv_t converter = iconv_open(encoding, "UTF-8");
    assert_int_equal(iconv(converter, &text, &left, &out, &room), 0);
    iconv_close(converter);
    return bw_model_parse_as("m", bytes, (size_t)(out - bytes), format, error);
}

static void assert_same_model(const bw_model *a, const bw_model *b)
{
    assert_int_equal(a->variables.count, b->variables.count);
    assert_int_equal(a->comparisons.count, b->comparisons.count);
    assert_int_equal(a->graph.nodes.count, b->graph.nodes.count);
    assert_int_equal(a->graph.constants.count, b->graph.constants.count);
    assert_int_equal(a->sense, b->sense);
    for (size_t c = 0; c < a->comparisons.count; c++) /* without the padding */
        assert_memory_equal(&a->comparisons.at[c], &b->comparisons.at[c],
                            offsetof(bw_comparison, opens_band) + sizeof(bool));
    assert_memory_equal(a->graph.nodes.at, b->graph.nodes.at,
                        a->graph.nodes.count * sizeof(bw_node));
    for (size_t i = 0; i < a->graph.constants.count; i++)
        assert_memory_equal(&a->graph.constants.at[i].range, &b->graph.constants.at[i].range,
                            sizeof(bw_interval));
    for (size_t v = 0; v < a->variables.count; v++) {
        assert_memory_equal(&a->variables.at[v].domain, &b->variables.at[v].domain,
                            sizeof(bw_interval));
        assert_int_equal(a->variables.at[v].is_integer, b->variables.at[v].is_integer);
    }
}

/* The text must read as its sample does, and a fault in it must be found at the same place. */
static void check(size_t sample, char *text, const char *encoding, bool keeps_columns)
{
    const char *format = samples[sample].format, *clean = samples[sample].text;
    bw_error error;
    bw_model *model = parse_saved(format, text, encoding, &error),
             *expected = bw_model_parse_as("m", clean, strlen(clean), format, NULL);
    if (!model)
        fail_msg("%s in %s: %s", format, encoding, error.message);
    else
        assert_same_model(model, expected);
    bw_model_free(model);
    bw_model_free(expected);
    if (!keeps_columns)
        return;
    assert_true(replace(text, "sqrt", "sqtr") || replace(text, "o39", "o99"));
    assert_null(parse_saved(format, text, encoding, &error));
    assert_memory_equal(error.message, samples[sample].place, strlen(samples[sample].place));
}

TEST(any_encoding_and_line_end_will_do)
{
    static const char *const forms[][2] = {
        {"UTF-8", ""},          {"UTF-8", "\ufeff"}, {"ISO-8859-1", ""},    {"UTF-16LE", ""},
        {"UTF-16LE", "\ufeff"}, {"UTF-16BE", ""},    {"UTF-16BE", "\ufeff"}};
    static const char *const ends[] = {"\n", "\r\n", "\r"};
    for (size_t s = 0; s < BW_COUNT(samples); s++)
        for (size_t f = 0; f < BW_COUNT(forms); f++)
            for (size_t e = 0; e < 2 * BW_COUNT(ends); e++) {
                char text[ROOM];
                snprintf(text, sizeof text, "%s%.*s", forms[f][1],
                         (int)(strlen(samples[s].text) - e % 2), samples[s].text);
                replace(text, "\n", ends[e / 2]);
                check(s, text, forms[f][0], true);
            }
}

TEST(pasted_signs_and_other_letters_will_do)
{
    static const struct {
        const char *plain, *pasted, *encoding;
    } cases[] = {
        {" ", "\t", "UTF-8"},     {" ", "\u00a0", "ISO-8859-1"}, {" ", "\u2009", "UTF-8"},
        {" ", "\u202f", "UTF-8"}, {" ", "\u205f", "UTF-8"},      {" ", "\u3000", "UTF-16LE"},
        {"-", "−", "UTF-8"},      {"-", "–", "WINDOWS-1252"},    {"*", "×", "ISO-8859-1"},
        {"*", "⋅", "UTF-8"},      {"*", "∗", "UTF-16BE"},        {"<=", "≤", "UTF-8"},
        {">=", "≧", "UTF-8"},     {"!=", "≠", "UTF-8"},          {";", "；", "UTF-8"},
        {"(", "（", "UTF-8"},     {"é", "θ", "UTF-8"},           {"é", "œ", "WINDOWS-1252"}};
    for (size_t s = 0; s < BW_COUNT(samples); s++)
        for (size_t i = 0; i < BW_COUNT(cases); i++) {
            char text[ROOM];
            snprintf(text, sizeof text, "%s", samples[s].text);
            replace(text, cases[i].plain, cases[i].pasted);
            check(s, text, cases[i].encoding, cases[i].plain[1] != '=');
        }
}

TEST(keywords_may_be_in_any_case)
{
    /* The letters of .nl are codes, whose case has a meaning. */
    for (size_t s = 0; strcmp(samples[s].format, "nl") != 0; s++)
        for (int is_upper = 0; is_upper < 2; is_upper++) {
            char text[ROOM];
            snprintf(text, sizeof text, "%s", samples[s].text);
            for (char *at = text; *at; at++)
                if ((*at | 0x20) >= 'a' && (*at | 0x20) <= 'z')
                    *at = (char)(is_upper ? *at & ~0x20 : *at | 0x20);
            check(s, text, "UTF-8", false);
        }
}

TEST(a_models_own_name_is_not_taken_for_a_keyword)
{
    static const char text[] = "Constants INF = 3; Variables x in [-INF, +inf];";
    bw_model *model = bw_model_parse_as("m", text, strlen(text), "realpaver", NULL);
    assert_true(bw_lo(model->variables.at[0].domain) == -3 &&
                model->variables.at[0].domain.hi == INFINITY);
    bw_model_free(model);
}

RUN_TESTS(CASE(any_encoding_and_line_end_will_do), CASE(pasted_signs_and_other_letters_will_do),
          CASE(keywords_may_be_in_any_case), CASE(a_models_own_name_is_not_taken_for_a_keyword))
