/* Every item of a deque is taken exactly once, however owner and thieves interleave. */
#include <pthread.h>
#include <sched.h>

#include "parallel/pool/pool.h"
#include "tests/support/random.h"
#include "tests/support/test.h"

enum { THIEVES = 3 };

typedef struct {
    bw_deque deque;
    bw_box *items; /* an item's `split` counts its takers; not atomic, so a race shows too */
    _Atomic bool is_done;
    _Atomic long stolen;
} arena;

static void *thieve(void *context)
{
    arena *a = context;
    while (!atomic_load(&a->is_done)) {
        bw_box *box = bw_deque_thief_steal(&a->deque);
        if (box) {
            box->split += box->stage;
            a->stolen++;
        }
    }
    return NULL;
}

static void own(arena *a, long total)
{
    bw_budget budget = {0, SIZE_MAX};
    rng r = {7};
    bw_box *boxes[BW_BATCH];
    for (long next = 0; next < total || bw_deque_size(&a->deque);) {
        int count = 0;
        /* Mostly near empty, where the races are, with bursts that make the ring grow. */
        for (int wanted = random_below(&r, next % 50000 < 5000 ? BW_BATCH : 4);
             count < wanted && next < total; count++) {
            boxes[count] = &a->items[next++];
            boxes[count]->stage = 1;
        }
        assert_true(bw_deque_owner_reserve(&a->deque, &budget, (size_t)count));
        bw_deque_owner_push(&a->deque, boxes, count);
        while (!a->stolen && bw_deque_size(&a->deque))
            sched_yield();
        int most = 1 + random_below(&r, 4);
        count = (random_below(&r, 4) ? bw_deque_owner_pop_newest
                                     : bw_deque_owner_pop_oldest)(&a->deque, boxes, most);
        assert_in_range(count, 0, most);
        while (count--)
            boxes[count]->split++;
    }
}

TEST(each_item_is_taken_exactly_once)
{
    const long total = rounds(2000000);
    arena a = {.items = calloc((size_t)total, sizeof(bw_box))};
    pthread_t thieves[THIEVES];
    for (int i = 0; i < THIEVES; i++)
        assert_int_equal(pthread_create(&thieves[i], NULL, thieve, &a), 0);
    own(&a, total);
    atomic_store(&a.is_done, true);
    for (int i = 0; i < THIEVES; i++)
        pthread_join(thieves[i], NULL);
    for (long i = 0; i < total; i++)
        assert_int_equal(a.items[i].split, 1);
    assert_true(a.stolen > 0);
    bw_deque_free(&a.deque);
    free(a.items);
}

TEST(each_end_gives_its_own_items)
{
    bw_deque deque = {0};
    bw_budget budget = {0, SIZE_MAX};
    bw_box *items = calloc(6, sizeof *items), *boxes[6];
    for (int i = 0; i < 6; i++)
        boxes[i] = &items[i];
    assert_true(bw_deque_owner_reserve(&deque, &budget, 6));
    bw_deque_owner_push(&deque, boxes, 6);
    assert_ptr_equal(bw_deque_thief_steal(&deque), &items[0]);
    assert_true(bw_deque_owner_pop_newest(&deque, boxes, 2) == 2 && boxes[0] == &items[4] &&
                boxes[1] == &items[5]);
    assert_true(bw_deque_owner_pop_oldest(&deque, boxes, 1) == 1 && boxes[0] == &items[1]);
    assert_int_equal(bw_deque_owner_pop_newest(&deque, boxes, 6), 2);
    assert_null(bw_deque_thief_steal(&deque));
    bw_deque_free(&deque);
    free(items);
}

TEST(a_thief_takes_from_the_nearest_that_has_plenty_or_else_from_the_fullest)
{
    static const struct {
        int near, far, victim, count;
    } cases[] = {{0, 0, 0, 0}, {1, 0, 1, 1},   {3, 4, 2, 2},
                 {4, 4, 1, 2}, {23, 40, 2, 3}, {24, 40, 1, 3}};
    bw_box *items = calloc(3, 40 * sizeof *items), *boxes[3];
    for (size_t i = 0; i < BW_COUNT(cases); i++) {
        bw_pool pool;
        bw_budget budget = {.limit = 1 << 20};
        assert_true(bw_pool_init(&pool, 3));
        for (int w = 1; w < 3; w++) {
            assert_true(bw_deque_owner_reserve(&pool.deques[w], &budget, 40));
            for (int k = 0; k < (w == 1 ? cases[i].near : cases[i].far); k++)
                bw_deque_owner_push(&pool.deques[w], &(bw_box *){&items[40 * w + k]}, 1);
        }
        assert_int_equal(bw_pool_steal(&pool, (int[]){1, 2}, boxes, 3), cases[i].count);
        for (int k = 0; k < cases[i].count; k++)
            assert_ptr_equal(boxes[k], &items[40 * cases[i].victim + k]);
        bw_pool_free(&pool);
    }
    free(items);
}

RUN_TESTS(CASE(each_item_is_taken_exactly_once), CASE(each_end_gives_its_own_items),
          CASE(a_thief_takes_from_the_nearest_that_has_plenty_or_else_from_the_fullest))
