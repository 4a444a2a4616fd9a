#include "tests/faults/files.h"

#include <sys/stat.h>
#include <unistd.h>

#include "tests/faults/sweep.h"

#define EARLIER "an earlier version\n"

void put_bytes(const char *name, const void *bytes, size_t size)
{
    FILE *file = fopen(name, "wb");
    assert_non_null(file);
    assert_int_equal(fwrite(bytes, 1, size, file), size);
    assert_int_equal(fclose(file), 0);
}

void put_text(const char *name, const char *text) { put_bytes(name, text, strlen(text)); }

const char *read_file(const char *name, size_t *size)
{
    static char bytes[1 << 22];
    FILE *file = fopen(name, "rb");
    if (!file)
        return NULL;
    *size = fread(bytes, 1, sizeof bytes - 1, file);
    bytes[*size] = '\0';
    assert_true(feof(file));
    fclose(file);
    return bytes;
}

void put_earlier_output(const char *name)
{
    put_text("linked", EARLIER);
    assert_int_equal(symlink("linked", name), 0);
}

const char *take_output(const char *name, size_t *size)
{
    struct stat status;
    expect(!lstat(name, &status) && S_ISLNK(status.st_mode), "the link %s is gone", name);
    const char *bytes = read_file(name, size);
    expect(bytes != NULL, "%s is gone", name);
    unlink(name);
    unlink("linked");
    return bytes && strcmp(bytes, EARLIER) != 0 ? bytes : NULL;
}
