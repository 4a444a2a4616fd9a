#include "io/text.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/array.h"
#include "core/base/error.h"

bool bw_fail_too_long(bw_error *error, const char *name)
{
    return bw_fail(error, BW_BAD_INPUT,
                   "%.300s: a model may be at most %d MB long, as written and in Minibex", name,
                   BW_MAX_TEXT_BYTES >> 20);
}

bool bw_fail_model(bw_error *error, const char *name, bw_failure failure)
{
    return failure == BW_LACKS_MEMORY ? bw_fail_memory(error)
                                      : bw_fail(error, BW_BAD_INPUT, "%.300s: %s", name,
                                                bw_describe_failure(failure).text);
}

char *bw_text_read(const char *path, size_t *size, bw_error *error)
{
    enum { BLOCK = 1 << 16 };
    bool is_stdin = !strcmp(path, "-");
    FILE *file = is_stdin ? stdin : fopen(path, "rbe");
    if (!file) {
        bw_fail_system(error, "read", path, errno);
        return NULL;
    }
    BW_ARRAY(char) bytes = {0};
    bool ok = true;
    do {
        if (!BW_RESERVE(bytes, BLOCK))
            ok = bw_fail_memory(error);
        else
            bytes.count += fread(bytes.at + bytes.count, 1, BLOCK, file);
        if (ok && ferror(file))
            ok = bw_fail_system(error, "read", path, errno);
        if (ok && bytes.count > BW_MAX_TEXT_BYTES)
            ok = bw_fail_too_long(error, is_stdin ? "<stdin>" : path);
    } while (ok && !feof(file));
    if (!is_stdin)
        fclose(file);
    *size = bytes.count;
    if (ok)
        return bytes.at;
    free(bytes.at);
    return NULL;
}

static int continuation_count(unsigned char lead)
{
    return (lead >= 0xc0) + (lead >= 0xe0) + (lead >= 0xf0);
}

uint32_t bw_text_next(const char **text)
{
    const unsigned char *at = (const unsigned char *)*text;
    int more = continuation_count(at[0]);
    uint32_t character = more ? at[0] & (0x3fU >> more) : at[0];
    for (int i = 1; i <= more; i++)
        character = character << 6 | (at[i] & 0x3fU);
    *text += more + 1;
    return character;
}

int bw_text_cut(const char *text, size_t most)
{
    size_t length = strnlen(text, most);
    while (length && (text[length] & 0xc0) == 0x80)
        length--;
    return (int)length;
}

static char *put_utf8(char *out, uint32_t character)
{
    int more = (character >= 0x80) + (character >= 0x800) + (character >= 0x10000);
    *out++ = (char)(more ? 0xff80U >> more | character >> 6 * more : character);
    while (more--)
        *out++ = (char)(0x80 | (character >> 6 * more & 0x3f));
    return out;
}

/* Latin-1 as Windows saves it, with dashes, quotes and a few letters in place of control codes. */
static uint32_t from_latin1(unsigned char byte)
{
    static const uint16_t windows[] = u"€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";
    return byte >= 0x80 && byte < 0xa0 ? windows[byte - 0x80] : byte;
}

/* A byte that starts no valid UTF-8 sequence is taken as Latin-1. */
static uint32_t next_of_bytes(const unsigned char **at, const unsigned char *end)
{
    static const uint32_t least[] = {0, 0x80, 0x800, 0x10000};
    int more = continuation_count(**at);
    bool is_valid = more && more < end - *at && **at < 0xf5;
    for (int i = 1; is_valid && i <= more; i++)
        is_valid = ((*at)[i] & 0xc0) == 0x80;
    const char *after = (const char *)*at;
    uint32_t character = is_valid ? bw_text_next(&after) : 0;
    if (!is_valid || character < least[more] || character > 0x10ffff || character >> 11 == 0x1b)
        return from_latin1(*(*at)++);
    *at += more + 1;
    return character;
}

static uint32_t next_of_utf16(const unsigned char **at, const unsigned char *end, int high_byte)
{
    uint32_t units[2] = {0, 0};
    for (int i = 0; i < 2 && end - *at >= 2 * i + 2; i++)
        units[i] = (uint32_t)(*at)[2 * i + high_byte] << 8 | (*at)[2 * i + 1 - high_byte];
    bool is_pair = units[0] >> 10 == 0x36 && units[1] >> 10 == 0x37;
    *at += is_pair ? 4 : end - *at < 2 ? 1 : 2;
    if (is_pair)
        return 0x10000 + ((units[0] & 0x3ff) << 10 | (units[1] & 0x3ff));
    return units[0] >> 11 == 0x1b ? 0xfffd : units[0];
}

char *bw_text_decode(const char *bytes, size_t size)
{
    const unsigned char *at = (const unsigned char *)bytes, *end = at + size;
    /* Without a byte-order mark, a first character in ASCII gives UTF-16 away. */
    bool is_little = size >= 2 && ((at[0] == 0xff && at[1] == 0xfe) || (at[0] && !at[1]));
    bool is_big = size >= 2 && ((at[0] == 0xfe && at[1] == 0xff) || (!at[0] && at[1]));
    enum { LONGEST_CHARACTER = 4 };
    BW_ARRAY(char) text = {0};
    bool ok = BW_RESERVE(text, size) && BW_RESERVE(text, LONGEST_CHARACTER + 1);
    for (uint32_t previous = 0; ok && at < end; ok = BW_RESERVE(text, LONGEST_CHARACTER + 1)) {
        uint32_t character = is_little || is_big ? next_of_utf16(&at, end, is_little)
                             : *at < 0x80        ? *at++
                                                 : next_of_bytes(&at, end);
        bool is_dropped = character == 0xfeff || (character == '\n' && previous == '\r') ||
                          (character == 0x1a && at == end); /* the end mark of DOS */
        previous = character;
        character = character == '\r' ? '\n' : character ? character : 1;
        if (!is_dropped)
            text.count = (size_t)(put_utf8(text.at + text.count, character) - text.at);
    }
    if (!ok) {
        free(text.at);
        return NULL;
    }
    text.at[text.count] = '\0';
    return text.at;
}

void bw_text_point_at(char *message, size_t size, const char *name, const char *text, size_t offset,
                      const char *what)
{
    enum { BEFORE = 60, SHOWN = 100 };
    const char *start = text, *place = text + offset;
    size_t line = 1, column = 1;
    for (const char *at = text; at < place; at++)
        if (*at == '\n') {
            line++;
            start = at + 1;
        }
    for (const char *at = start; at < place; column++)
        bw_text_next(&at);
    size_t hidden = column > BEFORE ? column - BEFORE : 0;
    for (size_t i = 0; i < hidden; i++)
        bw_text_next(&start);
    char excerpt[4 * SHOWN + 1], *out = excerpt;
    for (int i = 0; i < SHOWN && *start && *start != '\n'; i++) {
        uint32_t character = bw_text_next(&start);
        bool is_control = character < ' ' || (character >= 0x7f && character <= 0xa0);
        out = put_utf8(out, is_control ? ' ' : character);
    }
    *out = '\0';
    snprintf(message, size, "%.300s:%zu:%zu: %s\n  %s%s%s\n  %*s^", name, line, column, what,
             hidden ? "..." : "", excerpt, *start && *start != '\n' ? "..." : "",
             (int)(column - 1 - hidden) + (hidden ? 3 : 0), "");
}
