#include "parallel/board.h"

#include <stdlib.h>

bool bw_board_init(bw_board *board, size_t words)
{
    *board = (bw_board){words, calloc(BW_BOARD_PLACES * (1 + words), sizeof *board->cells), 0};
    return board->cells != NULL;
}

void bw_board_free(bw_board *board) { free(board->cells); }

static _Atomic uint64_t *place_of(bw_board *board, uint64_t ticket)
{
    return board->cells + ticket % BW_BOARD_PLACES * (1 + board->words);
}

/* The words are released, so a reader that sees one of them sees the odd number before it. */
void bw_board_pin(bw_board *board, const bw_nogood *nogood)
{
    const uint64_t ticket = atomic_fetch_add_explicit(&board->pinned, 1, memory_order_relaxed);
    _Atomic uint64_t *place = place_of(board, ticket);
    uint64_t sequence = atomic_load(place);
    if (sequence % 2 || sequence > 2 * ticket ||
        !atomic_compare_exchange_strong(place, &sequence, 2 * ticket + 1))
        return;
    for (size_t i = 0; i < board->words; i++) {
        uint64_t word;
        memcpy(&word, (const char *)nogood + i * sizeof word, sizeof word);
        atomic_store_explicit(&place[1 + i], word, memory_order_release);
    }
    atomic_store_explicit(place, 2 * ticket + 2, memory_order_release);
}

bool bw_board_read(bw_board *board, uint64_t *cursor, bw_nogood *nogood)
{
    const uint64_t pinned = atomic_load_explicit(&board->pinned, memory_order_relaxed);
    if (pinned > *cursor + BW_BOARD_PLACES)
        *cursor = pinned - BW_BOARD_PLACES;
    while (*cursor < pinned) {
        const uint64_t ticket = (*cursor)++;
        _Atomic uint64_t *place = place_of(board, ticket);
        if (atomic_load_explicit(place, memory_order_acquire) != 2 * ticket + 2)
            continue;
        for (size_t i = 0; i < board->words; i++) {
            const uint64_t word = atomic_load_explicit(&place[1 + i], memory_order_acquire);
            memcpy((char *)nogood + i * sizeof word, &word, sizeof word);
        }
        if (atomic_load_explicit(place, memory_order_relaxed) == 2 * ticket + 2)
            return true;
    }
    return false;
}
