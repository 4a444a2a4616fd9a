/* Records and their fields. In text a record is a line; in binary it has no end mark. */
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/error.h"
#include "io/minibex/typos.h"
#include "io/nl/reader.h"

/* The message, after the place of the record being read. */
static void locate(const bw_nl_reader *r, bw_error *out, const char *prefix, const char *what)
{
    size_t line = 1, column = 1;
    for (size_t i = 0; i < r->place; i++) {
        line += r->start[i] == '\n';
        column = r->start[i] == '\n' ? 1 : column + ((r->start[i] & 0xc0) != 0x80);
    }
    if (r->is_binary)
        bw_fail(out, BW_BAD_INPUT, "%.300s: byte %zu: %s%s", r->model->source_name, r->place,
                prefix, what);
    else
        bw_fail(out, BW_BAD_INPUT, "%.300s:%zu:%zu: %s%s", r->model->source_name, line, column,
                prefix, what);
}

void bw_nl_refuse(bw_nl_reader *r, const char *format, ...)
{
    char what[512];
    va_list values;
    va_start(values, format);
    vsnprintf(what, sizeof what, format, values);
    va_end(values);
    locate(r, r->error, "", what);
    longjmp(r->escape, 1);
}

void bw_nl_warn_here(bw_nl_reader *r, const char *what)
{
    bw_error warning;
    locate(r, &warning, "warning: ", what);
    if (!bw_model_add_warning(r->model, warning.message))
        bw_nl_refuse_memory(r);
}

void bw_nl_refuse_memory(bw_nl_reader *r)
{
    bw_fail_memory(r->error);
    longjmp(r->escape, 1);
}

void bw_nl_warn(bw_nl_reader *r, const char *format, ...)
{
    char text[1024];
    const int used = snprintf(text, sizeof text, "%.300s: warning: ", r->model->source_name);
    va_list values;
    va_start(values, format);
    vsnprintf(text + used, sizeof text - (size_t)used, format, values);
    va_end(values);
    if (!bw_model_add_warning(r->model, text))
        bw_nl_refuse_memory(r);
}

void *bw_nl_allocate(bw_nl_reader *r, size_t count, size_t size)
{
    void *items = calloc(count + 1, size);
    if (!items)
        bw_nl_refuse_memory(r);
    return items;
}

static void need(bw_nl_reader *r, size_t bytes)
{
    if ((size_t)(r->end - r->at) < bytes)
        bw_nl_refuse(r, "the file ends too soon; was it cut short?");
}

static bool is_blank(char c) { return c == ' ' || c == '\t' || c == '\r'; }

static bool ends_field(char c) { return is_blank(c) || c == '\n' || c == '#'; }

bool bw_nl_has_field(bw_nl_reader *r)
{
    while (r->at < r->end && is_blank(*r->at))
        r->at++;
    return r->at < r->end && !ends_field(*r->at);
}

bool bw_nl_has_record(bw_nl_reader *r)
{
    while (!r->is_binary && !bw_nl_has_field(r) && r->at < r->end) {
        const char *newline = memchr(r->at, '\n', (size_t)(r->end - r->at));
        r->at = newline ? newline + 1 : r->end;
    }
    r->place = (size_t)(r->at - r->start);
    return r->at < r->end;
}

/* Makes the next refusal point at the field of this length that was just read. */
static void blame_field(bw_nl_reader *r, size_t length)
{
    r->place = (size_t)(r->at - r->start) - length;
}

void bw_nl_end_record(bw_nl_reader *r)
{
    if (!r->is_binary && bw_nl_has_field(r)) {
        blame_field(r, 0);
        bw_nl_refuse(r, "this line has too many fields");
    }
    /* A file cut inside its last number reads as another model, which nothing else can show. */
    if (!r->is_binary && r->at == r->end && !ends_field(r->at[-1]))
        bw_nl_warn(
            r,
            "the last line has no line end; if the file was cut short, its last number is wrong");
    bw_nl_has_record(r);
}

char bw_nl_letter(bw_nl_reader *r)
{
    need(r, 1);
    return *r->at++;
}

static uint64_t read_bits(bw_nl_reader *r, size_t bytes)
{
    need(r, bytes);
    uint64_t bits = 0;
    for (size_t i = 0; i < bytes; i++)
        bits = bits << 8 | (unsigned char)r->at[r->is_big_endian ? i : bytes - 1 - i];
    r->at += bytes;
    return bits;
}

/* Copies what fits, with '?' for what a message should not show. Returns the whole length. */
static size_t read_field(bw_nl_reader *r, char *field, size_t size)
{
    size_t length = 0;
    if (r->is_binary) {
        length = read_bits(r, 4);
        need(r, length);
    } else {
        const bool has_field = bw_nl_has_field(r);
        need(r, 1);
        if (!has_field)
            bw_nl_refuse(r, "this line has too few fields");
        while (r->at + length < r->end && !ends_field(r->at[length]))
            length++;
    }
    size_t kept = 0;
    for (; kept < length && kept + 1 < size; kept++)
        field[kept] = (char)(r->at[kept] >= ' ' && r->at[kept] <= '~' ? r->at[kept] : '?');
    field[kept] = '\0';
    r->at += length;
    return length;
}

void bw_nl_word(bw_nl_reader *r, char *word, size_t size) { read_field(r, word, size); }

double bw_nl_real(bw_nl_reader *r)
{
    double value;
    if (r->is_binary) {
        const uint64_t bits = read_bits(r, sizeof value);
        memcpy(&value, &bits, sizeof value);
    } else {
        char field[1100], *end; /* holds any double in full */
        const size_t length = read_field(r, field, sizeof field);
        value = strtod_l(field, &end, r->plain);
        if ((size_t)(end - field) != length) {
            blame_field(r, length);
            bw_nl_refuse(r, "expected a number, found '%.40s'%s", field,
                         *end == ',' ? "; " BW_DECIMAL_COMMA : "");
        }
    }
    if (isnan(value))
        bw_nl_refuse(r, "expected a number, found NaN");
    return value;
}

double bw_nl_integer(bw_nl_reader *r, size_t bytes)
{
    if (r->is_binary)
        return bytes == 2 ? (int16_t)read_bits(r, 2) : (int32_t)read_bits(r, 4);
    char field[24], *end;
    const size_t length = read_field(r, field, sizeof field);
    const double value = (double)strtoll_l(field, &end, 10, r->plain);
    if ((size_t)(end - field) != length || fabs(value) >= BW_LARGEST_INTEGER) {
        blame_field(r, length);
        bw_nl_refuse(r, "expected an integer below 2^53, found '%s'", field);
    }
    return value;
}

uint32_t bw_nl_index(bw_nl_reader *r, size_t count, const char *what)
{
    const long long index = (long long)bw_nl_integer(r, 4);
    if (index < 0 || (size_t)index >= count)
        bw_nl_refuse(r, "there is no %s %lld", what, index);
    return (uint32_t)index;
}

uint32_t bw_nl_count(bw_nl_reader *r, const char *what)
{
    const long long count = (long long)bw_nl_integer(r, 4);
    if (count < 0 || count > r->end - r->at)
        bw_nl_refuse(r, "the rest of the file cannot hold %lld %s", count, what);
    return (uint32_t)count;
}
