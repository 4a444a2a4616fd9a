/* What a new user is told of a typo. */
#include "tests/support/test.h"

#define MINIBEX "variables x in [0, 9]; y; radius; v[2]; constraints\n%s; end"
#define REALPAVER "Variables x in [0, 9], y in [0, 9]; Constraints\n%s;"
#define ABSOLUTE "init { real x = [0; 9]; } constraints {\n%s }"
#define POINT "decimals are written with a point"

/* Each case is a text to put in the frame, then the start of the refusal or the warning after the
 * file's name, then another part of it. With no message due, the last two are NULL. */
static void check(const char *format, const char *frame, const char *const (*cases)[3],
                  size_t count)
{
    for (size_t i = 0; i < count; i++) {
        char text[400];
        const char *gap = strstr(frame, "%s");
        snprintf(text, sizeof text, "%.*s%s%s", (int)(gap - frame), frame, cases[i][0], gap + 2);
        bw_error error;
        bw_model *model = bw_model_parse_as("m", text, strlen(text), format, &error);
        const char *message = model ? bw_model_warning(model, 0) : error.message;
        message = model && bw_model_warns_of_unused(model, 0) ? NULL : message;
        const bool is_right =
            !cases[i][1]
                ? !message
                : message && !strncmp(message + 2, cases[i][1], strlen(cases[i][1])) &&
                      strstr(message, cases[i][2]) && !model == !strstr(cases[i][1], "warning");
        if (!is_right)
            fail_msg("%s\ngave: %s", text, message ? message : "no message");
        bw_model_free(model);
    }
}

TEST(a_decimal_comma_is_named)
{
    static const char *const minibex[][3] = {{"x = 0,5", "2:6:", POINT},
                                             {"x in [0,5; 1]", "2:10:", POINT},
                                             {"x in [0,5, 1,5]", "2:10:", POINT},
                                             {"sin(0,5) = x", "2:1:", POINT},
                                             {"2*(x + 0,5) <= 3", "2:9: warning", POINT},
                                             {"max(x, 0,5) = 1", "2:9: warning", POINT},
                                             {"x in {0,5, 1,5}", "2:8: warning", POINT},
                                             {"x in {1,2,3}"},
                                             {"x in {1,2,3, 4,5,6}"},
                                             {"(1,2)*v = x"},
                                             {"v' = (1,2)"},
                                             {"max(0,1) = x"}};
    static const char *const realpaver[][3] = {
        {"x == 0,5*y", "2:7:", POINT},
        {"0,5*x == 1", "2:2:", POINT},
        {"x == 0,5*y == 1"},
        {"x == 1; Variables z in {0,5, 1}", "2:26: warning", POINT}};
    static const char *const absolute[][3] = {{"x = 0,5", "2:6:", POINT},
                                              {"x in [0,5; 1]", "2:8:", POINT},
                                              {"x in [0,5]", "2:8:", "parted by ';'"}};
    static const char *const nl[][3] = {{"0,5", "12:5:", POINT}};
    check("minibex", MINIBEX, minibex, BW_COUNT(minibex));
    check("realpaver", REALPAVER, realpaver, BW_COUNT(realpaver));
    check("absolute", ABSOLUTE, absolute, BW_COUNT(absolute));
    check("nl", "g\n1 0 0\n0 0\n0 0\n0 0 0\n0 0\n0 0\n0 0\n0 0\n0 0 0\nb\n0 0 %s\n", nl,
          BW_COUNT(nl));
}

TEST(the_near_name_is_suggested)
{
    static const char *const minibex[][3] = {{"raduis + x = 1", "2:1:", "mean 'radius'?"},
                                             {"X + 1 = y", "2:1:", "mean 'x'?"},
                                             {"radus = 1", "2:1: warning", "mean 'radius'?"},
                                             {"sinn(x) = 1", "2:1:", "mean 'sin'?"},
                                             {"summ(i = 1:2, v(i)) = 1", "2:1:", "mean 'sum'?"},
                                             {"arctan(x) = 1", "2:1:", "mean 'atan'?"},
                                             {"e^x = 1", "2:1:", "exp(x)"},
                                             {"z + x = 1", "2:1:", "unknown name 'z'\n"},
                                             {"fro i = 1:2; x = i end", "2:1:", "mean 'for'?"},
                                             {"x = 1 adn y = 2", "2:7:", "mean 'and'?"}};
    static const char *const files[][3] = {
        {"varaibles x;", "1:1:", "mean 'variables'?"},
        {"constants a = 1; varibles x;", "1:18:", "mean 'variables'?"},
        {"variables x; contraint\n x = 1; end", "1:14:", "mean 'constraints'?"},
        {"variables x; minimise x^2;", "1:14:", "mean 'minimize'?"},
        {"variables n interger;", "1:13:", "mean 'integer'?"},
        {"variables constraint; constraints constraint 1", "1:46:", "expected an operator"}};
    static const char *const realpaver[][3] = {
        {"sqtr(x) == 1", "2:1:", "mean 'sqrt'?"},
        {"tabel({x}, {1})", "2:1:", "mean 'table'?"},
        {"x == 1; Objective MIN x", "2:9:", "mean 'Objectives'?"}};
    static const char *const absolute[][3] = {{"x notn [0; 1]", "2:3:", "mean 'notin'?"}};
    check("minibex", MINIBEX, minibex, BW_COUNT(minibex));
    check("minibex", "%s", files, BW_COUNT(files));
    check("realpaver", REALPAVER, realpaver, BW_COUNT(realpaver));
    check("absolute", ABSOLUTE, absolute, BW_COUNT(absolute));
}

TEST(habits_from_paper_and_other_languages_are_named)
{
    static const char *const anywhere[][3] = {
        {"2x <= 1", "2:2:", "needs '*' after 2"},
        {"x² <= 1", "2:2:", "(U+00B2); a power is written with '^'"},
        {"𝑥 <= 1", "2:1:", "styled letter"},
        {"x <= ∞"}};
    static const char *const minibex[][3] = {
        {"2 x = 1", "2:3:", "is a '*' missing?"},
        {"x(y + 1) = 1", "2:2:", "needs '*'"},
        {"x(1) = 1"},
        {"sin x = 1", "2:5:", "found 'x'\n"},
        {"x = 1\ny = 2", "2:6:", "';' at the end of this line"},
        {"x =< 1", "2:3:", "written '<='"},
        {"x =<1, 2>"},
        {"x <> 1", "2:4:", "written '!='"},
        {"x = 1 && y = 2", "2:7:", "'and'"},
        {"|x| = 1", "2:1:", "abs(x)"},
        {"# note", "2:1:", "start with //"},
        {"x in (0, 1)", "2:6: warning", "written [a, b]"},
        {"x in [0, 1[", "2:11:", "ends with ']'"},
        {"minimize x", "2:1:", "the order is"}};
    static const char *const files[][3] = {
        {"variables x = [0, 1];", "1:13:", "'x in [0, oo];'"},
        {"variables x in (0, 1);", "1:16:", "written [a, b]"},
        {"variables x; y = [0, 1];", "1:14: warning", "no variable"},
        {"variables x; x^2 <= 1;", "1:14:", "the word 'constraints'"},
        {"variables x; min x^2;", "1:14:", "'minimize e;'"},
        {"variables int n in [0, 1];", "1:11:", "'n integer in"},
        {"variables x in [1, 0];", "1:16:", "reversed"}};
    check("minibex", MINIBEX, anywhere, BW_COUNT(anywhere));
    check("realpaver", REALPAVER, anywhere, BW_COUNT(anywhere));
    check("absolute", ABSOLUTE, anywhere, BW_COUNT(anywhere));
    check("minibex", MINIBEX, minibex, BW_COUNT(minibex));
    check("minibex", "%s", files, BW_COUNT(files));
    check("realpaver", REALPAVER, (const char *const[][3]){{"x in [2, 1]", "2:6:", "reversed"}}, 1);
    check("absolute", ABSOLUTE, (const char *const[][3]){{"x in [2; 1]", "2:6:", "reversed"}}, 1);
}

RUN_TESTS(CASE(a_decimal_comma_is_named), CASE(the_near_name_is_suggested),
          CASE(habits_from_paper_and_other_languages_are_named))
