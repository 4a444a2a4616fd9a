"""--stats: in the output, and in run files."""
import ctypes
import struct

from program import ProgramTest, example

FLOWER = ["solve", example("flower"), "--eps", 0.003]
NAMES = ["rank", "nodes", "occupancy", "steals", "busy", "idle", "paused", "coordinator", "output",
         "repeated", "exclusive", "alone"]
STATISTICS = 6

hashed = ctypes.CDLL("libxxhash.so.0").XXH3_64bits_withSeed
hashed.argtypes = [ctypes.c_char_p, ctypes.c_size_t, ctypes.c_uint64]
hashed.restype = ctypes.c_uint64


def records(path):
    """The type and the payload of each, as docs/run-file.md describes them."""
    data, at, found = path.read_bytes(), 16, []
    while at < len(data):
        kind, size = struct.unpack_from("<QQ", data, at)
        found.append((kind, data[at + 32:at + 32 + size]))
        at += 32 + size
    return found


def rewrite(path, new_records):
    data = path.read_bytes()[:16]
    for kind, payload in new_records:
        frame = struct.pack("<QQQ", kind, len(payload), hashed(payload, len(payload), 0))
        data += frame + struct.pack("<Q", hashed(frame, len(frame), len(data))) + payload
    path.write_bytes(data)


class Output(ProgramTest):
    def test_the_rows_add_up_in_every_kind_of_search(self):
        for words in (FLOWER, [*FLOWER, "--search", "dmdfs"], ["solve", example("spring")],
                      ["solve", example("circle"), "--search", "backjump"],
                      ["sample", example("torus"), "-n", 200]):
            summary = self.summary(*words, "--threads", 3, "--stats")
            workers = summary["workers"]
            self.assertEqual([list(w) for w in workers], [NAMES] * 3)
            self.assertEqual(sum(w["nodes"] for w in workers), summary["nodes"])
            self.assertTrue(0 < summary["serial_share"] <= 1)
            spans = [w["busy"] + w["idle"] + w["paused"] for w in workers]
            for worker, span in zip(workers, spans):
                self.assertAlmostEqual(span, spans[0], 6)
                self.assertLessEqual(sum(worker[name] for name in NAMES[-5:]), worker["busy"])
                self.assertTrue(worker["occupancy"] is None or 0 < worker["occupancy"] <= 1)

    def test_a_worker_without_the_first_box_steals_to_get_any(self):
        words = [*FLOWER, "--search", "dfs", "--stats", "--threads"]
        for worker in self.summary(*words, 3)["workers"][1:]:
            self.assertEqual(worker["steals"] > 0, worker["nodes"] > 0)
            self.assertEqual(worker["coordinator"], 0)
        self.assertEqual(self.summary(*words, 1)["workers"][0]["steals"], 0)

    def test_larger_batches_fill_more_lanes(self):
        few, many = (self.summary(*FLOWER, "--stats", "--threads", 1, "--batch", batch)
                     ["workers"][0]["occupancy"] for batch in (1, 64))
        self.assertLess(few, many)

    def test_the_table_has_a_line_for_each_worker(self):
        lines = self.run_program(*FLOWER, "--threads", 2, "--stats").stdout.splitlines()
        head = [line.split() for line in lines].index(["worker", *NAMES])
        self.assertEqual([line.split()[:1] for line in lines[head + 1:head + 4]],
                         [["0"], ["1"], []])
        self.assertRegex(lines[-1], r"Serial share: \d+\.\d+%")

    def test_they_are_shown_only_when_asked_for_and_of_a_search(self):
        self.assertNotIn("workers", self.summary(*FLOWER))
        for command in ("why", "verify"):
            refusal = self.run_program(command, example("circle"), "--stats", status=2)
            self.assertIn("--stats goes with", refusal.stderr)


class Stored(ProgramTest):
    def setUp(self):
        super().setUp()
        self.path = self.folder / "run"
        self.stopped = self.summary(*FLOWER, "--threads", 3, "--max-nodes", 2000, "--stats",
                                    "--snapshot", "run")

    def exported(self):
        return self.summary("export", "run", "--stats")

    def replace_statistics(self, payload):
        rewrite(self.path, [(kind, payload if kind == STATISTICS else old)
                            for kind, old in records(self.path)])

    def test_export_shows_the_workers_of_the_last_snapshot(self):
        for name in NAMES[:4]:
            self.assertEqual([w[name] for w in self.exported()["workers"]],
                             [w[name] for w in self.stopped["workers"]])
        resumed = self.summary("resume", "run", "--threads", 1)
        self.assertEqual([w["nodes"] for w in self.exported()["workers"]],
                         [resumed["nodes"] - 2000])

    def test_statistics_without_their_commit_do_not_count(self):
        before = self.exported()
        rewrite(self.path, [*records(self.path), (STATISTICS, b"nodes\0\0" + bytes(8))])
        self.assertEqual(self.exported(), before)

    def test_a_file_without_them_opens(self):
        rewrite(self.path, [r for r in records(self.path) if r[0] != STATISTICS])
        self.assertEqual((self.exported()["workers"], self.exported()["serial_share"]), ([], None))
        self.assertIn("holds no statistics", self.run_program("export", "run", "--stats").stdout)
        self.assertEqual(self.summary("resume", "run")["status"], "complete")

    def test_columns_go_by_name_and_give_the_serial_share(self):
        """Of 20 seconds of distinct work: one of waiting, one repeated, and half under a lock."""
        self.replace_statistics(b"paused\0newer\0busy\0idle\0repeated\0exclusive\0\0" +
                                struct.pack("<12d", 0, 7, 11, 0, 1, 0.5, 0.75, 7, 10, 0.25, 1, 0))
        summary = self.exported()
        self.assertEqual([(w["busy"], w["nodes"]) for w in summary["workers"]],
                         [(11, None), (10, None)])
        self.assertEqual(summary["serial_share"], 0.125)

    def test_a_malformed_table_is_damage(self):
        for payload in (b"", b"\0", b"nodes", b"nodes\0", b"nodes\0\0abc"):
            self.replace_statistics(payload)
            self.assertIn("damaged", self.run_program("export", "run", status=2).stderr)
