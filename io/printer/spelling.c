#include "io/printer/spelling.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "core/model/fold.h"
#include "io/meant.h"
#include "io/minibex/reader.h"

void bw_begin_word(bw_words *words)
{
    words->text.has_failed |= !BW_PUSH(words->starts, (uint32_t)words->text.text.count);
}

void bw_end_word(bw_words *words) { bw_text_buffer_add(&words->text, "", 1); }

void bw_words_free(bw_words *words)
{
    free(words->text.text.at);
    free(words->starts.at);
}

static bool needs_quotes(const char *name, size_t length)
{
    static const char *const keywords[] = {
        "constants", "variables", "constraints", "function", "minimize", "maximize", "return",
        "end",       "for",       "in",          "and",      "or",       "holds",    "\u221e"};
    if (bw_is_digit(*name) || *bw_past_name(name))
        return true;
    for (size_t i = 0; i < BW_COUNT(keywords); i++)
        if (bw_is_spelt(name, length, keywords[i]))
            return true;
    return bw_is_reserved(name, length);
}

void bw_spell_name(bw_text_buffer *text, const char *name)
{
    const size_t length = strlen(name), quotes = needs_quotes(name, length);
    bw_text_buffer_add(text, "\"", quotes);
    bw_text_buffer_add(text, name, length);
    bw_text_buffer_add(text, "\"", quotes);
}

static int by_name(const void *a, const void *b, void *names)
{
    const uint32_t i = *(const uint32_t *)a, k = *(const uint32_t *)b;
    const int order = strcmp(bw_word_at(names, i), bw_word_at(names, k));
    return order ? order : (i > k) - (i < k);
}

/* By name: whether an earlier one is the same. NULL if memory runs out. */
static bool *find_repeats(const bw_words *names)
{
    const size_t count = names->starts.count;
    uint32_t *order = bw_allocate(count, sizeof *order);
    bool *is_repeat = order ? bw_allocate(count, sizeof *is_repeat) : NULL;
    for (uint32_t i = 0; is_repeat && i < count; i++)
        order[i] = i;
    if (is_repeat)
        qsort_r(order, count, sizeof *order, by_name, (void *)names);
    for (size_t i = 1; is_repeat && i < count; i++)
        is_repeat[order[i]] = !strcmp(bw_word_at(names, order[i - 1]), bw_word_at(names, order[i]));
    free(order);
    return is_repeat;
}

void bw_spell_names(bw_words *spelt, const bw_words *names, size_t longest)
{
    bool *is_repeat = names->text.has_failed ? NULL : find_repeats(names);
    spelt->text.has_failed |= !is_repeat;
    spelt->text.is_too_long |= names->text.is_too_long;
    for (size_t i = 0; is_repeat && i < names->starts.count; i++) {
        const char *name = bw_word_at(names, i);
        const size_t length = strlen(name);
        bw_begin_word(spelt);
        if (length > longest || (length && is_repeat[i])) {
            bw_text_buffer_print(&spelt->text, "\"%.*s~%zu\"", bw_text_cut(name, longest - 10),
                                 name, i);
        } else if (length) {
            bw_spell_name(&spelt->text, name);
        }
        bw_end_word(spelt);
    }
    free(is_repeat);
}

static bool is_whole(double x) { return fabs(x) <= BW_LARGEST_INTEGER && x == floor(x); }

/* Whether the numeral, which is a decimal or a fraction, is exactly this value. */
static bool is_numeral_of(const char *numeral, mpq_srcptr value)
{
    mpq_t written;
    mpq_init(written);
    bw_numeral_value(numeral, written);
    const bool is_equal = mpq_equal(written, value);
    mpq_clear(written);
    return is_equal;
}

/* A decimal in Minibex is exact. So most doubles go by their bits, with the decimal as a note. */
static void spell_double(bw_text_buffer *text, double x)
{
    const char *sign = x < 0 ? "-" : "";
    const double size = fabs(x);
    if (isinf(x)) {
        bw_text_buffer_print(text, "%soo", sign);
        return;
    }
    if (is_whole(x)) {
        bw_text_buffer_print(text, "%s%" PRIu64, sign, (uint64_t)size);
        return;
    }
    const bw_numeral shortest = bw_numeral_of(size);
    uint64_t bits;
    memcpy(&bits, &size, sizeof bits);
    mpq_t value;
    mpq_init(value);
    mpq_set_d(value, size);
    if (is_numeral_of(shortest.text, value))
        bw_text_buffer_print(text, "%s%s", sign, shortest.text);
    else
        bw_text_buffer_print(text, "%s#%016" PRIx64 "/*%s*/", sign, bits, shortest.text);
    mpq_clear(value);
}

typedef struct {
    bw_meant meant;
    bw_interval range; /* that it reads as; not a number if there is none */
} short_number;

static short_number short_number_near(double x)
{
    short_number number = {bw_meant_by(x, bw_numeral_of(x)), {NAN, NAN}};
    if (number.meant.kind == BW_MEANS_ITSELF || isinf(x))
        return number;
    mpq_t value;
    mpq_init(value);
    bw_numeral_value(number.meant.numeral.text, value);
    number.range = bw_enclose_rational(value);
    mpq_clear(value);
    return number;
}

static void spell_short_number(bw_text_buffer *text, const short_number *number)
{
    bw_text_buffer_print(text, number->meant.kind == BW_MEANS_FRACTION ? "(%s)" : "%s",
                         number->meant.numeral.text);
}

/* A bound such as 0.1 was rounded outward to x, so the double nearest to it is x or the next
 * inward: one of these two is tried, and then the other. cli/ampl.c reads such short numbers back,
 * to keep a point within the bounds of an .nl file. */
static void spell_bound(bw_text_buffer *text, double x, bool is_upper, const double nearest[2])
{
    for (size_t i = 0; i < 2 && isfinite(x) && !is_whole(x); i++) {
        const short_number number = short_number_near(nearest[i]);
        if (x == (is_upper ? number.range.hi : bw_lo(number.range))) {
            spell_short_number(text, &number);
            return;
        }
    }
    spell_double(text, x);
}

static void spell_interval_of_doubles(bw_text_buffer *text, bw_interval x)
{
    bw_text_buffer_add(text, "[", 1);
    spell_double(text, bw_lo(x));
    bw_text_buffer_add(text, ", ", 2);
    spell_double(text, x.hi);
    bw_text_buffer_add(text, "]", 1);
}

void bw_spell_domain(bw_text_buffer *text, bw_interval x)
{
    if (bw_is_point(x)) {
        spell_interval_of_doubles(text, x);
        return;
    }
    const double lower[] = {nextafter(bw_lo(x), INFINITY), bw_lo(x)},
                 upper[] = {nextafter(x.hi, -INFINITY), x.hi};
    bw_text_buffer_add(text, "[", 1);
    spell_bound(text, bw_lo(x), false, lower);
    bw_text_buffer_add(text, ", ", 2);
    /* In the same gap, the two must be tried in the same order, or the bounds could cross. */
    spell_bound(text, x.hi, true, lower[0] == x.hi ? lower : upper);
    bw_text_buffer_add(text, "]", 1);
}

void bw_spell_enclosure(bw_text_buffer *text, bw_interval x)
{
    if (bw_is_point(x))
        spell_double(text, x.hi);
    else
        bw_spell_domain(text, x);
}

/* An end that is known to lie in x. */
static void spell_end(bw_text_buffer *text, bw_interval x)
{
    const double nearest[] = {bw_lo(x), x.hi};
    for (size_t i = 0; i < BW_COUNT(nearest); i++) {
        const short_number number = short_number_near(nearest[i]);
        if (number.range.neg_lo == x.neg_lo && number.range.hi == x.hi) {
            spell_short_number(text, &number);
            return;
        }
    }
    if (bw_is_point(x))
        spell_double(text, x.hi);
    else
        spell_interval_of_doubles(text, x);
}

void bw_spell_bound_domain(bw_text_buffer *text, bw_interval outer, bw_interval inner)
{
    bw_text_buffer_add(text, "[", 1);
    spell_end(text, bw_between(bw_lo(outer), bw_lo(inner)));
    bw_text_buffer_add(text, ", ", 2);
    spell_end(text, bw_between(inner.hi, outer.hi));
    bw_text_buffer_add(text, "]", 1);
}

static void spell_fraction(bw_text_buffer *text, mpq_srcptr value)
{
    /* Past this, the reader may not work the sign and the quotient out exactly. */
    enum { MOST_LIMBS = 4096 / GMP_LIMB_BITS };
    char *digits = malloc(bw_limbs(value) * GMP_LIMB_BITS / 3 + 8);
    if (digits)
        bw_text_buffer_print(text, "%s(%s)", bw_limbs(value) > MOST_LIMBS ? "#" : "",
                             mpq_get_str(digits, 10, value));
    text->has_failed |= !digits;
    free(digits);
}

void bw_spell_constant(bw_text_buffer *text, const bw_constant *constant)
{
    if (!constant->is_rational) {
        /* Short bounds could be equal, and so make it rational. */
        spell_interval_of_doubles(text, constant->range);
        return;
    }
    if (bw_is_point(constant->range)) {
        spell_double(text, constant->range.hi);
        return;
    }
    const double ends[] = {bw_lo(constant->range), constant->range.hi};
    for (size_t i = 0; i < BW_COUNT(ends) && bw_is_bounded(constant->range); i++) {
        const bw_numeral shortest = bw_numeral_of(ends[i]);
        if (is_numeral_of(shortest.text, constant->rational)) {
            bw_text_buffer_add(text, shortest.text, strlen(shortest.text));
            return;
        }
    }
    spell_fraction(text, constant->rational);
}
