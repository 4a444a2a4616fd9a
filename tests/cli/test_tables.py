"""Data from CSV files."""
import os

from program import ProgramTest, example, read_boxes

LEVELS = ["1234.25", "-2.125", "0.1"]
LINE = """constants t = csv("data.csv", "t"); y = csv("data.csv", "y");
variables a in [0, 5]; b in [-5, 5];
constraints
  for i = 1:size(t); near: abs(a*t(i) + b - y(i)) <= 0.5; end
end // with no line end"""


class TableTest(ProgramTest):
    def write(self, name, content):
        path = self.folder / name
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)

    def ask(self, content, arguments, facts, status=0):
        """Whether the facts hold of d, the result of the call. Equations are decided exactly."""
        self.write("data.csv", content)
        model = f'constants d = csv("data.csv"{arguments}); variables x in [0, 1]; constraints ' \
                f"x >= 0; {facts}; end"
        return self.run_program("why", "-", "--json", "--threads", 1, input=model, status=status)

    def check(self, content, arguments, rows):
        with self.subTest(content=content, arguments=arguments):
            rows = [row if isinstance(row, tuple) else (row,) for row in rows]
            facts = [f"size(d, 1) = {len(rows)}", f"size(d, 2) = {len(rows[0])}",
                     *(f"d({i}, {j}) = {value}" for i, row in enumerate(rows, 1)
                       for j, value in enumerate(row, 1))]
            self.assertIn('"feasible"', self.ask(content, arguments, "; ".join(facts)).stdout)

    def refuse(self, content, arguments, message):
        with self.subTest(content=content, arguments=arguments):
            self.assertIn(message, self.ask(content, arguments, "x <= 1", status=2).stderr)


class Files(TableTest):
    def test_a_table_reads_the_same_however_it_was_saved(self):
        plain = "t,level\n1,1234.25\n2,-2.125\n3,0.1\n"
        german = "t;level\n1;1234,25\n2;-2,125\n3;0,1\n"
        for content in [
                plain, german, plain.replace(",", "\t"), german.replace(";", "\t"),
                plain.replace(",", ";"), plain.replace(",", "|"), plain.replace(",", ",\t"),
                plain.replace(",", " , "), plain.replace("\n", "\r\n"), plain.replace("\n", "\r"),
                plain.rstrip(), plain.encode("utf-8-sig"), plain.encode("utf-16"),
                ("\ufeff" + german).encode("utf-16-be"), plain.replace("\n", ",,\n"),
                plain.replace("\n", "\n\n,\n"), "Readings, May 2024\n" + plain,
                "Tank 3, north\n\n" + german, "level\n" + plain, "# " + plain, "sep=;\n" + german,
                '"sep=,"\n' + plain, ("Höhe;;\n" + german).encode("cp1252"),
                '"t","level"\n"1","1,234.25"\n"2","-2.125"\n"3","0.1"\n',
                't,level\n1,"1234,25"\n2,"-2,125"\n3,"0,1"\n',
                "t;level\n1;1.234,25\n2;\u22122,125\n3;1E-01\n",
                "t;level\n1;1\u202f234,25\n+2;-2,125\n3;,1\n",
                "t;level\n1;1'234.25\n2.;-2.125\n3;.1\n",
                ",t,level\n,1,1234.25\n,2,-2.125\n,3,0.1\n"]:
            self.check(content, ', "level"', LEVELS)
            self.check(content, "", list(zip((1, 2, 3), LEVELS)))

    def test_numbers_are_the_decimals_that_they_show(self):
        self.check("y\n0.1\n1e-400\n123456789012345678901234567890.5\n", ', "y"',
                   ["1/10", "1e-400", "123456789012345678901234567890.5"])
        self.assertIn('"infeasible"', self.ask("y\n0.1\n", "", "d = #3fb999999999999a").stdout)

    def test_columns_that_are_not_asked_for_do_no_harm(self):
        content = ('when,note,level,more\n01.02.2024,"a, ""b""\nc;d",1234.25,NaN\n'
                   '12:30,5" pipe,-2.125,\ntotal,"Big" Joe,0.1\n,,0.1\n')
        self.check(content, ', "level"', [*LEVELS, "0.1"])
        self.check("y,tags\n0.5,1;2\n1.5,3;4\n", ', "y"', [0.5, 1.5])
        self.check('1,5,"a;2;b"\n3,6,"c;4;d"\n', ", 2", [5, 6])
        self.check("t, s;y, m\n1,5;2,5\n", ', "y, m"', [2.5])
        self.check("A,1,x\nB,2,y\n", ", 1 + 1", [1, 2])

    def test_a_file_needs_no_header(self):
        self.check("1,2\n3,4\n", "", [(1, 2), (3, 4)])
        self.check("1,5;2\n3;4,5\n", "", [(1.5, 2), (3, 4.5)])
        self.check("A title\n1.5,2\n3,4\n", ", 2", [2, 4])
        self.check("7\n", "", [7])

    def test_one_column_may_have_decimal_commas(self):
        self.check("y\n1,5\n2\n", ', "y"', [1.5, 2])
        self.check("1,5\n2,5\n", ', decimal = ","', [1.5, 2.5])
        self.refuse("y\n1,5\n2,5\n", "", "data.csv:2:1: row 2, column 1: these may be two columns")
        self.check("y\n1,5\n2,5\n", ', decimal = "."', [(1, 5), (2, 5)])

    def test_three_digits_after_a_mark_need_evidence(self):
        for content, rows in [("t,y\n1,1.234\n", ["1.234"]), ("t;y\n1;1,234\n", ["1.234"]),
                              ("t\ty\n0,5\t1,234\n", ["1.234"]),
                              ("t;y\n1;1.234\n2;0.5\n", ["1.234", "0.5"]),
                              ('t,y\n1,"1,234"\n2,"1,234,567"\n', [1234, 1234567])]:
            self.check(content, ', "y"', rows)
        for content in ['t,y\n1,"1,234"\n', 't,y\n0.5,"1,234"\n2,0.5\n', "t;y\n1;1.234\n",
                        "t\ty\n1\t1,234\n", "t\ty\n1\t1.234\n", "t;y\n0.5;1,234\n", "y\n1,234\n"]:
            self.refuse(content, ', "y"', "234' is ambiguous")
        self.check('t,y\n1,"1,234"\n', ', "y", decimal = "."', [1234])
        self.check('t,y\n1,"1,234"\n', ', "y", decimal = ","', ["1.234"])
        self.refuse("t;y\n1;0.5\n", ', "y", decimal = ","', "'0.5' is not a number with the")

    def test_a_fault_is_named_with_its_file_row_and_column(self):
        for content, message in [
                ("t,y\n1,2\n\n3,\n", 'data.csv:4:3: row 4, column 2 ("y") is empty'),
                ("t,y\n1,2\n3\n", 'data.csv:3:2: row 3, column 2 ("y") is missing'),
                ('y\n1\n""\n2\n', 'row 3, column 1 ("y") is empty'),
                ("t,y\n1,n/a\n", "data.csv:2:3: row 2, column 2 (\"y\"): 'n/a' is not a number"),
                ("t,y\nNA,NA\n1,2\n", "'NA' is not a number"),
                ("y\nbroken\n1\n", "row 2, column 1 (\"y\"): 'broken' is not a number"),
                ("t,y\n1,5%\n", "'5%' is not"), ("t,y\n1,inf\n", "'inf' is not"),
                ("y\n100 200\n", "'100 200' is not"), ("t;y\n1;1,23,4\n", "'1,23,4' is not"),
                ("t,y\n1,1e5001\n", "an exponent of at most 5000"),
                ("t,y\n1,5,2,5\n", "row 2 has columns 1 to 4, but row 1 has 1 to 2"),
                ('t,y\n1,2\n"3,4\n5,"6"\n', "data.csv:3:1: row 3 has a quote that is never closed"),
                ("t,y\n", "there are no numbers below row 1"), ("\n", "this file has no rows"),
                ("PK\3\4", "this is a workbook")]:
            self.refuse(content, ', "y"', message)
            self.refuse(content, "", message)
        self.refuse("5 kg\n6\n", "", "row 1, column 1: '5 kg' is not a number")
        self.refuse("A,n/a\nB,6\n", ", 2", "row 1, column 2: 'n/a' is not a number")
        self.refuse("1,5,2\n3,4\n", ", 1", "row 2 has columns 1 to 2, but row 1 has 1 to 3")
        self.refuse("t,y\n1,2\n3,4\nTotal,6\n", ', "y"', "'Total' looks like a summary")

    def test_a_header_must_name_one_column(self):
        self.refuse("Title\nt;z\n1;2\n", ', "y"', 'header "y"; row 2 has "t", "z"')
        self.refuse("y,y\n1,2\n", ', "y"', "columns 1 and 2 have the same header")
        self.check("T,t\n1,2\n", ', "t"', [2])
        self.assertIn("other letter case", self.ask("Y\n2\n", ', "y"', "d = 2").stderr)

    def test_rows_are_limited(self):
        self.refuse("1\n" * (2**20 + 1), "", "data.csv:1048577:1: a table may have at most 1048576")


class Models(TableTest):
    def setUp(self):
        super().setUp()
        self.write("data.csv", "t,y\n0,1\n1,3\n2,5\n")

    def holds(self, constants, fact):
        model = f"constants {constants} variables x in [0, 1]; constraints x >= 0; {fact}; end"
        self.assertEqual(self.summary("why", "-", input=model)["status"], "feasible", model)

    def fails(self, model, message, status=2):
        self.assertIn(message, self.run_program("solve", "-", input=model, status=status).stderr)

    def test_constants_take_the_shape_of_their_data(self):
        self.holds('m = csv("data.csv"); y = 2*m(:, 2); r[1][3] = y; n = size(y);',
                   "y = (2; 6; 10) and r = y' and n = 3 and sum(y) = 18")
        self.fails('constants t[2] = csv("data.csv", 1); variables x;', "sizes do not match")
        self.fails('constants n = size(csv("data.csv", 1)); c = (0, n); variables x;',
                   "an interval is written [a, b]")

    def test_size_counts_entries_rows_columns_and_pages(self):
        self.holds("v[4] = 0; m[2][3] = 0; a[5][6][7] = 0;",
                   "(size(v), size(v'), size(1), size(m, 1), size(m, 2)) = (4, 4, 1, 2, 3) and "
                   "(size(a, 1), size(a, 2), size(a, 3)) = (5, 6, 7)")
        self.fails("variables m[2][3]; constraints size(m) = 1; end", "size(m, 1) gives its rows")
        self.fails("variables m[2][3]; constraints size(m, 3) = 1; end", "between 1 and 2")

    def test_the_new_words_remain_names(self):
        self.holds("csv[2] = (4; 5); size[2] = (6; 7); decimal = 1;",
                   'csv(2) + size(1) = 11 and \\size(\\csv("data.csv", decimal)) = 3')
        self.holds("", "size = 2*x; csv = size; csv <= 2")

    def test_misuse_is_explained(self):
        self.fails('constants t = csv("none.csv");', "<stdin>:1:19: cannot read none.csv", 1)
        self.fails('constants t = csv("-");', "cannot read ./-", 1)
        self.fails('constants t = csv(".");', ". is not a regular file")
        self.fails("constants t = csv(data);", "a file's name in double quotes")
        self.fails('constants t = csv("data.csv", y);', "a header stands in double quotes")
        self.fails('constants t = csv("data.csv", 0);', "columns are counted from 1")
        self.fails('function f(a) return csv("data.csv"); end', "cannot stand in a function")

    def test_paths_start_at_the_folder_of_the_model(self):
        self.write("inner/line.mbx", LINE)
        self.write("inner/data.csv", "t,y\n0,1\n1,3\n2,50\n")
        self.assertEqual(self.summary("solve", "inner/line.mbx")["status"], "infeasible")
        self.assertEqual(self.summary("solve", "-", "--eps", 0.1, input=LINE)["status"], "complete")

    def test_a_run_file_holds_the_data(self):
        self.write("line.mbx", LINE)
        self.run_program("solve", "line.mbx", "--eps", 0.05, "--boxes", "whole.csv")
        self.run_program("solve", "line.mbx", "--eps", 0.05, "--max-nodes", 9, "--snapshot", "run")
        self.write("data.csv", "t,y\n0,4\n")
        self.assertEqual(self.summary("export", "run")["status"], "stopped")
        os.remove(self.folder / "data.csv")
        self.run_program("resume", "run", "--boxes", "resumed.csv")
        self.assertCountEqual(read_boxes(self.folder / "resumed.csv"),
                              read_boxes(self.folder / "whole.csv"))
        self.run_program("verify", "run")
        self.run_program("plot", "run", "-o", "line.svg")

    def test_a_model_that_carries_data_opens_no_file(self):
        carried = LINE + '\n@csv("data.csv", "t")\n0\n0\n'
        self.fails(carried, "lacks these")
        self.fails(carried + '\n@csv("data.csv", "y")\n1\n2,\n', "damaged, in their row 2")
        whole = carried + '\n@csv("data.csv", "y")\n1\n4\n'
        self.assertEqual(self.summary("solve", "-", input=whole)["status"], "infeasible")

    def test_questions_use_the_data_and_quote_the_model(self):
        self.write("line.mbx", LINE)
        said = self.run_program("why", "line.mbx", "--assume", "b >= y(size(y))").stdout
        self.assertIn("abs(a*t(i) + b - y(i)) <= 0.5", said)
        said = self.run_program("why", "line.mbx", "--assume", 'b = csv("data.csv")', status=2)
        self.assertIn("csv cannot stand in added text", said.stderr)

    def test_no_output_replaces_the_data(self):
        self.write("line.mbx", LINE)
        self.run_program("solve", "line.mbx", "--max-nodes", 1, "--snapshot", "run")
        for words in (["solve", "line.mbx", "--boxes"], ["export", "run", "--boxes"],
                      ["solve", "line.mbx", "--overwrite", "--snapshot"],
                      ["solve", "line.mbx", "--vars", "a", "--boxes"],
                      ["solve", "line.mbx", "--objective-as-variable", "--boxes"]):
            self.assertIn("holds the model's data",
                          self.run_program(*words, "./data.csv", status=2).stderr)
        self.assertEqual((self.folder / "data.csv").read_text(), "t,y\n0,1\n1,3\n2,5\n")

    def test_the_example_names_its_outliers(self):
        said = self.run_program("solve", example("outliers"), "--eps", 0.01, "--boxes", "fit.csv")
        self.assertIn(": 4, 11, 12, 19, 26.", said.stdout)
        self.assertTrue(any(a <= 70 <= b and c <= 0.08 <= d
                            for _, a, b, c, d in read_boxes(self.folder / "fit.csv")))
