"""limits.py BUILD [CASE...]: a model past each limit must be refused within 2 GB and 15 s.

The seconds are CPU time, so that a busy machine changes nothing. Some files take 260 MB.
"""
import os
import resource
import subprocess
import sys
import tempfile
from pathlib import Path

MEMORY, SECONDS = 2 * 10**9, 15
M = 1 << 20


def minibex(constraints, variables="x; y; v[1000];"):
    return f"variables {variables} constraints {constraints}; end"


def loops(body):
    return minibex(f"for i = 1:30000; for j = 1:30000; {body}; end end")


def realpaver(constraint):
    return f"Variables x in [0, 1]; Constraints {constraint};"


def absolute(constraint):
    return f"init {{ real x = [0; 1]; real y = [0; 1] }} constraints {{ {constraint} }}"


def nl(records, variables=1):
    return (f"g\n{variables} 1 0\n1 0\n0 0\n1 0 0\n0 0\n0 0\n0 0\n0 0\n0 0 0\nC0\n{records}"
            "r\n1 1\nb\n" + "3\n" * variables)


def doubling_calls(depth):
    functions = "".join(f"function f{i + 1}(a) return f{i}(a)*f{i}(a) end\n" for i in range(depth))
    return f"function f0(a) return a end {functions} variables x;"


# By name: the extension, what makes the text, and a part of the message.
FILES = {
    "size": ("mbx", lambda: " " * (256 * M + 1), "at most 256 MB"),
    "tokens": ("mbx", lambda: minibex("x = " + "x + x + " * (32 * M - 20) + "x"), "tokens"),
    "names": ("mbx", lambda: " ".join(map("x{}".format, range(8 * M + 1))), "distinct names"),
    "long-name": ("mbx", lambda: f"variables {'x' * M};", "at most 200 bytes"),
    "nesting": ("mbx", lambda: minibex("(" * M + "x"), "nested"),
    "nested-logic": ("mbx", lambda: minibex("(" * 300 + "x + " * 4 * M + "x = 1"), "too large"),
    "nested-loops": ("mbx", lambda: minibex("".join(f"for i{k} = 1:1;" for k in range(300))),
                     "nested"),
    "variables": ("mbx", lambda: "variables x[4000000]; y[4000000];", "4194304 variables"),
    "long-variables": ("mbx", lambda: f"variables {'x' * 200}[4000000];", "too large"),
    "entries": ("mbx", lambda: "variables x[100000][100000];", "entries"),
    "values": ("mbx", lambda: "constants a[4000000] = 1; variables x in {a, a};", "values"),
    "comparisons": ("mbx", lambda: loops("v <= 1"), "comparisons"),
    "passes": ("mbx", lambda: minibex("for i = 1:2000000000; end"), "passes"),
    "empty-loops": ("mbx", lambda: loops(""), "too large"),
    "sums": ("mbx", lambda: minibex("sum(i = 1:30000, sum(j = 1:30000, x*0)) = 1"), "too large"),
    "built-ins": ("mbx", lambda: loops("t = atanhccc(atanhccc(x))"), "too large"),
    "calls": ("mbx", lambda: doubling_calls(60), "too large"),
    "operations": ("mbx", lambda: loops("t = (v*j + v)/i"), "distinct operations"),
    "products": ("mbx", lambda: minibex("m*m*m = 0", "m[450][450];"), "distinct operations"),
    "derivatives": ("mbx", lambda: loops("t = diff(v'*v, x)"), "too large"),
    "numbers": ("mbx", lambda: loops("t = i + j/30011"), "distinct numbers"),
    "long-numbers": ("mbx", lambda: loops("t = (3^2000 + i)/(7^1000 + j)"), "distinct numbers"),
    "huge-numerals": ("mbx", lambda: " ".join(map("{}e-4999".format, range(M))), "numbers"),
    "sines": ("mbx", lambda: loops("t = sin(i + j/30011)"), "distinct numbers"),
    "huge-sines": ("mbx", lambda: loops("t = tan(1e1200*i + j)"), "distinct numbers"),
    "powers": ("mbx", lambda: loops("t = (i + j/30011)^0.3"), "distinct numbers"),
    "digits": ("mbx", lambda: minibex("x = " + "9" * M), "5000 digits"),
    "decimal-exponent": ("mbx", lambda: minibex("x = 1e999999999999"), "at most 5000"),
    "exponent": ("mbx", lambda: minibex("x^(9^(9^9)) = 1"), "at most 2147483646"),
    "rp-tokens": ("rp", lambda: realpaver("x == " + "x + x + " * (32 * M - 20) + "x"), "tokens"),
    "rp-table": ("rp", lambda: realpaver("table({x}, {" + "1," * 7 * M + "1})"), "comparisons"),
    "rp-nesting": ("rp", lambda: realpaver("x^" * M), "nested"),
    "rp-pieces": ("rp", lambda: realpaver("piecewise(x, {[0, 1]:" * 1000), "nested"),
    "abs-nesting": ("abs", lambda: absolute("!(" * M), "nested"),
    "abs-hull": ("abs", lambda: absolute("convex(" + "{x=1e5000; y=1e-5000}," * M + "{x=0; y=0})"),
                 "distinct numbers"),
    "nl-variables": ("nl", lambda: nl("v0\n", 4 * M + 1), "4194304 variables"),
    "nl-depth": ("nl", lambda: nl("o16\n" * 60 * M), "operations"),
    "nl-operations": ("nl", lambda: nl(f"o54\n{15 * M}\n" + "o13\nv0\n" * 15 * M), "operations"),
    "nl-logic": ("nl", lambda: nl("o73\n" * 90 + "v0\n" * 91), "comparisons"),
    "nl-exponent": ("nl", lambda: nl("o5\nv0\nn1e10\n"), "exponent"),
}

BUILDER = """
import sys
from ctypes import *
c = CDLL(sys.argv[1])
c.bw_builder_new.restype = c.bw_build_model.restype = c_void_p
b = c_void_p(c.bw_builder_new())
def apply(operation, *operands):
    count = len(operands)
    return c.bw_build_apply(b, operation.encode(), (c_size_t * count)(*operands), c_size_t(count))
x = c.bw_build_real(b, b"x" * 200, c_double(0), c_double(1))
f = apply("=", x, x)
{}
c.bw_build_constraint(b, None, c_size_t(f), c_double(0))
error = create_string_buffer(2000)
if not c.bw_build_model(b, error):
    print(error.raw[4:].split(b"\\0")[0].decode(), file=sys.stderr)
    sys.exit(2)
"""

CALLS = {
    "built-sharing": ("for _ in range(99): f = apply('and', f, f)", "comparisons"),
    "built-nesting": ("for _ in range(9999): f = apply('not', f)", "nested"),
    "built-sum": ("f = apply('=', x, apply('+', *[x] * 2000000))", "at most 256 MB"),
    "built-terms": ("many = (c_size_t * 100000)(*[f] * 100000)\n"
                    "while c.bw_build_apply(b, b'and', many, c_size_t(100000)): pass", "1024 MB"),
}


def confine():
    resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
    resource.setrlimit(resource.RLIMIT_CPU, (SECONDS, SECONDS))


def is_refused(name, command, cause):
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE,
                          preexec_fn=confine) as process:
        message = process.stderr.readline().decode(errors="replace").strip()
        _, status, usage = os.wait4(process.pid, 0)
    is_right = os.waitstatus_to_exitcode(status) == 2 and cause in message
    print(f"{'ok' if is_right else 'FAILED':7}{name:17}{usage.ru_utime + usage.ru_stime:5.1f} s"
          f"{usage.ru_maxrss // 1024:6} MB  {message.split(': ', 1)[-1][:70]}", flush=True)
    return is_right


def check(build, name):
    if name in CALLS:
        calls, cause = CALLS[name]
        library = str(Path(build, "libboxwood.so").resolve())
        return is_refused(name, [sys.executable, "-c", BUILDER.format(calls), library], cause)
    extension, make_text, cause = FILES[name]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, f"m.{extension}")
        path.write_text(make_text())
        return is_refused(name, [Path(build, "boxwood"), "solve", path, "--threads", "1"], cause)


if __name__ == "__main__":
    sys.exit(not all([check(sys.argv[1], name) for name in sys.argv[2:] or [*FILES, *CALLS]]))
