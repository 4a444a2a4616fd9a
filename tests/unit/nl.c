/* The .nl reader: the text that it gives, and damaged files. */
#include <fenv.h>
#include <float.h>
#include <math.h>

#include "tests/support/test.h"

#define COUNTS \
    "3 1 1 0\n 2 1 1 0 0\n 1 1\n 0 0\n 1 1 1\n 0 0 1 1\n 0 1 0 0 0\n 1 1\n 0 0\n 1 0 0 0 0\n"
#define ZERO "\0\0\0\0"
#define ONE "\1\0\0\0"
#define TWO "\2\0\0\0"
#define REAL_ONE ZERO "\0\0\xf0\x3f"
#define TENTH "\x9a\x99\x99\x99\x99\x99\xb9\x3f"

static const char TEXT[] = "g" COUNTS "V2 0 0\no2\nv0\nn0.1\nC0\no2\nv2\nv2\nO0 1\nv0\nr\n1 1\n"
                           "b\n3\n4 1\nJ0 1\n1 1\nG0 1\n1 0.1\n";
static const char BINARY[] = "b" COUNTS "V" TWO ZERO ZERO "o" TWO "v" ZERO "n" TENTH "C" ZERO
                             "o" TWO "v" TWO "v" TWO "O" ZERO ONE "v" ZERO "r1" REAL_ONE
                             "b34" REAL_ONE "J" ZERO ONE ONE REAL_ONE "G" ZERO ONE ONE TENTH;

static const struct {
    const char *bytes;
    size_t size;
} files[] = {{TEXT, sizeof TEXT - 1}, {BINARY, sizeof BINARY - 1}};

/* From a block of just that size, so that a sanitizer sees any read past it. */
static bw_model *parse_damaged(size_t file, size_t size, size_t place, char byte, bw_error *error)
{
    char *copy = malloc(size ? size : 1);
    assert_non_null(copy);
    memcpy(copy, files[file].bytes, size);
    if (place < size)
        copy[place] = byte;
    bw_model *model = bw_model_parse_as("m.nl", copy, size, "nl", error);
    free(copy);
    return model;
}

TEST(both_forms_have_one_text_in_any_rounding_mode)
{
    for (size_t file = 0; file < BW_COUNT(files); file++) {
        fesetround(FE_DOWNWARD);
        bw_model *model = parse_damaged(file, files[file].size, SIZE_MAX, 0, NULL);
        const int mode_after = fegetround();
        fesetround(FE_TONEAREST);
        assert_int_equal(mode_after, FE_DOWNWARD);
        assert_non_null(model);
        assert_string_equal(bw_model_text(model), "// Printed by Boxwood.\n"
                                                  "variables\n"
                                                  "  v0 in [-oo, oo];\n"
                                                  "  v1 integer in [1, 1];\n"
                                                  "  \"#5\" = 0.1*v0;\n"
                                                  "maximize 0.1*v1 + v0;\n"
                                                  "constraints\n"
                                                  "  C0: \"#5\"^2 + v1 <= 1;\n"
                                                  "end\n");
        bw_model_free(model);
    }
}

TEST(the_exact_format_keeps_the_doubles)
{
    for (size_t file = 0; file < BW_COUNT(files); file++) {
        bw_model *model =
            bw_model_parse_as("m.nl", files[file].bytes, files[file].size, "nl-exact", NULL);
        assert_non_null(strstr(bw_model_text(model), "#3fb999999999999a/*0.1*/*v0;"));
        bw_model_free(model);
    }
}

TEST(a_double_means_what_takes_fewest_digits)
{
    static const struct {
        double value;
        const char *meant;
    } cases[] = {{0.1, "0.1"},
                 {-1.0 / 3, "-1/3"},
                 {0.0125, "0.0125"},
                 {0.333333333333333, "0.333333333333333"},
                 {1e-300, "1e-300"},
                 {1e23, "1e23"},
                 {1 / 3e10, "1/30000000000"},
                 {1 / 3e11, ""},
                 {0.30000000000000004, ""},
                 {M_PI, ""},
                 {0x1p73, ""}, /* though 9.44473296573929e21 rounds to it */
                 {0x1p53 - 1, ""},
                 {DBL_MAX, ""},
                 {5e-324, ""},
                 {0, ""},
                 {INFINITY, ""},
                 {NAN, ""}};
    for (size_t i = 0; i < BW_COUNT(cases); i++) {
        char text[BW_NUMBER_BYTES];
        fesetround(FE_UPWARD);
        const bool is_other = bw_number_meant(cases[i].value, text);
        fesetround(FE_TONEAREST);
        assert_string_equal(text, cases[i].meant);
        assert_int_equal(is_other, *text != 0);
    }
}

static void assert_refusal(const bw_error *error)
{
    assert_int_equal(error->code, BW_BAD_INPUT);
    assert_memory_equal(error->message, "m.nl:", 5);
}

TEST(a_file_cut_anywhere_is_refused_or_warned_of)
{
    for (size_t file = 0; file < BW_COUNT(files); file++)
        for (size_t size = 0; size < files[file].size; size++) {
            bw_error error;
            bw_model *model = parse_damaged(file, size, SIZE_MAX, 0, &error);
            const bool is_in_last_number =
                files[file].bytes == TEXT && size >= sizeof TEXT - strlen("0.1\n");
            assert_int_equal(model != NULL, is_in_last_number);
            if (model)
                assert_non_null(strstr(bw_model_warning(model, 0), "cut short"));
            else
                assert_refusal(&error);
            bw_model_free(model);
        }
}

TEST(a_changed_byte_gives_a_model_or_a_refusal)
{
    static const char bytes[] = "\0\1\x0b\x36\x40\x4a\x7f\xff\n -059novVLS";
    for (size_t file = 0; file < BW_COUNT(files); file++)
        for (size_t place = 0; place < files[file].size; place++)
            for (size_t i = 0; i + 1 < sizeof bytes; i++) {
                bw_error error;
                bw_model *model = parse_damaged(file, files[file].size, place, bytes[i], &error);
                if (!model)
                    assert_refusal(&error);
                bw_model_free(model);
            }
}

RUN_TESTS(CASE(the_exact_format_keeps_the_doubles), CASE(a_double_means_what_takes_fewest_digits),
          CASE(both_forms_have_one_text_in_any_rounding_mode),
          CASE(a_file_cut_anywhere_is_refused_or_warned_of),
          CASE(a_changed_byte_gives_a_model_or_a_refusal))
