#include "io/plot/markup.h"

#include <inttypes.h>
#include <string.h>

#include "io/plot/scene.h"

/* Blue and orange stay apart in every common kind of colour blindness. The other two differ from
 * them in lightness. */
const bw_look *bw_look_of(bw_kind kind)
{
    static const bw_look looks[BW_KIND_COUNT] = {
        [BW_INNER] = {"#56b4e9", "#0072b2", "every point is a solution"},
        [BW_CERTIFIED] = {"#661144", "#661144", "holds a solution"},
        [BW_UNDECIDED] = {"#e69f00", "#d58000", "may hold solutions"},
        [BW_PENDING] = {"#dddddd", "#999999", "not yet explored"}};
    return &looks[kind];
}

/* The palette of Okabe and Ito, which suits colour-blind readers too. */
const char *bw_cluster_colour(size_t cluster)
{
    static const char *const colours[BW_CLUSTER_COLOURS] = {
        "#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#333333", "#f0e442"};
    return colours[cluster % BW_CLUSTER_COLOURS];
}

/* Lightness rises all the way, so the order shows without hue. */
unsigned bw_ramp_stop(int index)
{
    static const unsigned stops[BW_RAMP_STOPS] = {0x30104f, 0x33528b, 0x21918c, 0x6cc862, 0xf5dd30};
    return stops[index];
}

unsigned bw_ramp(double share)
{
    const double place = share * (BW_RAMP_STOPS - 1);
    const int below = share < 1 ? (int)place : BW_RAMP_STOPS - 2;
    unsigned colour = 0;
    for (int shift = 0; shift < 24; shift += 8) {
        const double from = bw_ramp_stop(below) >> shift & 255,
                     to = bw_ramp_stop(below + 1) >> shift & 255;
        colour |= (unsigned)(from + (to - from) * (place - below)) << shift;
    }
    return colour;
}

/* The bytes of the character here, or 0 if XML does not allow it. A file's name may be anything. */
static size_t character_size(const unsigned char *text)
{
    if (*text < 0x80)
        return *text >= ' ' || *text == '\n' || *text == '\t';
    const size_t size = *text >= 0xf0 ? 4 : *text >= 0xe0 ? 3 : 2;
    uint32_t code = *text & (0x7fu >> size);
    for (size_t i = 1; i < size; i++) {
        if ((text[i] & 0xc0) != 0x80)
            return 0;
        code = code << 6 | (text[i] & 0x3f);
    }
    const uint32_t least = size == 2 ? 0x80 : size == 3 ? 0x800 : 0x10000;
    const bool is_allowed = *text >= 0xc0 && *text < 0xf8 && code >= least && code <= 0x10ffff &&
                            (code < 0xd800 || code > 0xdfff) && code != 0xfffe && code != 0xffff;
    return is_allowed ? size : 0;
}

void bw_put_text(FILE *out, const char *text)
{
    while (*text) {
        const size_t size = character_size((const unsigned char *)text);
        if (!size)
            fputs("&#65533;", out);
        else if (strchr("<>&\"'", *text))
            fprintf(out, "&#%d;", *text);
        else
            fwrite(text, 1, size, out);
        text += size ? size : 1;
    }
}

void bw_put_count(FILE *out, uint64_t count)
{
    if (count >= 1000)
        bw_put_count(out, count / 1000);
    fprintf(out, count >= 1000 ? ",%03" PRIu64 : "%" PRIu64, count % 1000);
}

void bw_put_base64(FILE *out, const void *bytes, size_t size)
{
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    for (size_t at = 0; at < size; at += 3) {
        const size_t taken = size - at < 3 ? size - at : 3;
        uint32_t group = 0;
        for (size_t i = 0; i < taken; i++)
            group |= (uint32_t)((const unsigned char *)bytes)[at + i] << (16 - 8 * i);
        for (size_t i = 0; i < 4; i++)
            putc(i <= taken ? digits[group >> (18 - 6 * i) & 63] : '=', out);
    }
}
