"""Generates MATLAB statements and records what Octave makes of them, for the evaluator's tests.

    python3 tests/record_octave.py [SEED] [COUNT] > tests/data/octave.tsv

Random statements come with a fixed set, which gives masks and numbers to every function, operator and kind of index.
A line holds the statements, then the rows, the columns, whether `x` is logical and its cells by rows.
Where Octave refuses the statements, or gives something other than real numbers, it holds `error`.
"""

import itertools
import random
import re
import subprocess
import sys
import tempfile
from pathlib import Path

SETUP = "A = [1 -2 3; 0.3 0 6; 7 2.5 -1]; r = [4 0 1.5]; c = [2; 2; -0.7]; m = [true false true];"
NUMBERS = "0 1 2 3 -1 -4 0.1 0.3 0.5 -0.7 2.5 1.2 90 180 1e-3".split()
UNARY = "abs sign round floor ceil fix sum prod mean min max any all numel length size find isempty sort nnz".split()
UNARY += "logical double isnan sqrt exp sind cosd atan".split()
BINARY = "rem mod min max hypot ismember isequal".split()
OPERATORS = "+ - .* ./ * / .^ == ~= < <= > >= & |".split()
SUBSCRIPTS = [":", "1", "2", "end", "end-1", "[1 3]", "[3; 1]", "2:3", "3:-1:1", "m", "~m", "r > 1", "c == 2", "[]"]
CLASSES = Path(__file__).resolve().parent.parent / "src/case/matlab/classes.rs"
# Masks of each shape, and numbers that look like them.
OPERANDS = ["true", "m", "m'", "A > 0", "true(0, 0)", "1", "[1 1 1]", "[]"]
PAIRS = [*itertools.product(["true", "m", "1", "[1 1 1]"], repeat=2), ("m", "m'"), ("m", "[]"), ("true(0, 0)", "true")]
MOVES = [
    "x = +({0});",
    "x = -({0});",
    "x = ~({0});",
    "x = ({0})';",
    "x = ({0}).';",
    "x = [({0})];",
    "x = [[], ({0})];",
    "x = [({0}); zeros(0, 0)];",
    "x = repmat({0}, 2);",
    "x = repmat({0}, 2, 1);",
    "x = repmat({0}, [1 2]);",
    "x = repmat({0}, 0, 1);",
    "x = sort({0}, 'descend');",
    "x = find({0}, 1, 'last');",
    "x = ischar({0});",
    "x = strcmp({0}, 'a');",
    "s.f = {0}; t = s; x = t.f;",
    "s.f = {0}; x = isfield(s, 'f');",
    "x = 5; for k = [({0}), ({0})], x = k; end",
    "x = {0}; x(1) = [];",
    "x = {0}; x(:, 1) = [];",
    "x = {0}; x(1, :) = [];",
    "x = {0}; x(1) = true;",
    "x = {0}; x(:) = false;",
    "x = {0}; x(1) = 5;",
    "x = {0}; x(1, :) = 0;",
    "x = m; x(:) = {0};",
    "x = {0}; x(end + 1) = true;",
    "x = {0}; x(4, 4) = true;",
    "x(1, :) = {0};",
    "x(2) = {0};",
    "x = []; x(2) = {0};",
    "x = []; x(1, :) = {0};",
    "x = zeros(1, 0); x(end + 1) = {0};",
    "s.f(2) = {0}; x = s.f;",
    "s.g = 1; s.f(2) = {0}; x = s.f;",
    "s = []; s.f(2) = {0}; x = s.f;",
    "x = A({0});",
    "x = A({0}, :);",
    "x = r; x({0}) = 9;",
    "x = r; x({0}) = [];",
    *(f"k = {{0}}; x = k({index});" for index in [":", "1", "end", "[1 1]", "[]", "true", "k", ":, 1", "1, :", ":, :"]),
    *(f"x = {name}({{0}}, {side});" for name in ["sum", "prod", "mean", "any", "all"] for side in "12"),
    *(f"x = {name}({{0}}, [], {side});" for name in ["min", "max"] for side in "12"),
    *(f"{outputs} = {name}({{0}});" for name in ["min", "max", "sort", "find", "size"] for outputs in ["[x, k]", "[k, x]"]),
    # No cell is repeated, since Octave 7 gives the last place and MATLAB the first.
    "[x, k] = ismember({0}, [false true]);",
    "[k, x] = ismember({0}, [false true]);",
]


def class_statements() -> set[str]:
    names = " ".join(re.findall(r'\(Class::\w+, "(.*)"\)', CLASSES.read_text("utf-8"))).split()
    statements = {f"x = {name}({operand});" for name in names for operand in OPERANDS}
    statements |= {move.format(operand) for move in MOVES for operand in OPERANDS}
    for a, b in PAIRS:
        statements |= {f"x = {name}({a}, {b});" for name in [*BINARY, "power", "atan2", "repmat"]}
        statements |= {f"x = ({a}) {operator} ({b});" for operator in [*OPERATORS, "^", "&&", "||", ":"]}
        statements |= {f"x = [{a}, {b}];", f"x = [{a}; {b}];"}
    # Octave 7 reduces the columns of a 0×0 matrix to one number, and MATLAB to none.
    return {text for text in statements if not re.fullmatch(r"x = \w+\((\[\]|true\(0, 0\)), 1\);", text)}


def subscripts(rng: random.Random) -> str:
    return ", ".join(rng.choice(SUBSCRIPTS) for _ in range(rng.choice([1, 2])))


def expression(rng: random.Random, depth: int) -> str:
    if depth == 0:
        return rng.choice([rng.choice(NUMBERS), rng.choice("Arcm"), f"{rng.choice('AAArcm')}({subscripts(rng)})"])
    a, b = expression(rng, depth - 1), expression(rng, rng.randrange(depth))
    forms = [
        f"{a} {rng.choice(OPERATORS)} {b}",
        f"({a}) {rng.choice(OPERATORS)} ({b})",
        f"{rng.choice('-+~')} ({a})",
        f"({a})'",
        f"{rng.choice(UNARY)}({a})",
        f"{rng.choice(UNARY)}({a})",
        f"{rng.choice(BINARY)}({a}, {b})",
        f"[({a}){rng.choice(',;')} ({b})]",
        f"find({a}, {rng.choice(['1', '2', '1, ' + repr('last')])})",
        f"({rng.choice(NUMBERS[:12])}:{rng.choice(['', '0.1:', '-0.5:'])}{rng.choice(NUMBERS[:12])})",
    ]
    return rng.choice(forms)


def statement(rng: random.Random) -> str:
    a, b, name = expression(rng, rng.randrange(3)), expression(rng, 1), rng.choice("Arc")
    forms = [
        f"x = {expression(rng, rng.randrange(1, 4))};",
        f"x = {rng.choice(['rem', 'mod'])}({rng.choice(NUMBERS)} * (1:6), {rng.choice(NUMBERS)});",
        f"x = {name}; x({subscripts(rng)}) = {expression(rng, rng.randrange(2))};",
        f"x = {name}; x({subscripts(rng)}) = [];",
        f"m({rng.choice(SUBSCRIPTS)}) = {rng.choice(['true', 'false', '1', '0'])}; x = {name}(m);",
        f"k = {a}; x = {name}(k);",
        f"[~, x] = {rng.choice(['max', 'min', 'sort', 'find', 'size'])}({a});",
        # In brackets, since Octave 7 takes any range that passes zero for false.
        f"if [({a})], x = 1; elseif [({b})], x = 2; else x = 3; end",
        f"x = 0; for k = {rng.choice(['1:3', 'r', 'A', 'c', '[]', '3:-1:2'])}, x = x * 2 + sum(k); if [({b})], "
        + f"{rng.choice(['break', 'continue'])}; end; x = x + 1; end",
        f"x = '{rng.choice(['2', 'ab', 'ac'])}' {rng.choice(['==', '~='])} '{rng.choice(['2', 'ab', 'abc'])}';",
    ]
    return rng.choice(forms)


def main() -> None:
    seed, count = (int(word) for word in (sys.argv[1:] + ["1", "3000"][len(sys.argv) - 1 :]))
    rng = random.Random(seed)
    statements = sorted({statement(rng) for _ in range(count)} | class_statements())
    report = "assert(isreal(x)); printf('%d %d %d', size(x), islogical(x)); printf(' %.15g', x'); printf('\\n');"
    quoted = (text.replace("'", "''") for text in statements)
    program = "".join(f"clear; {SETUP} try, eval('{text}'); {report} catch, disp('error'); end\n" for text in quoted)
    with tempfile.TemporaryDirectory() as folder:
        script = Path(folder, "statements.m")
        script.write_text("warning('off', 'all');\n" + program)
        answers = subprocess.run(["octave", "-q", script], capture_output=True, text=True, check=True).stdout
    print(SETUP)
    for text, answer in zip(statements, answers.splitlines(), strict=True):
        print(f"{text}\t{answer.strip()}")


if __name__ == "__main__":
    main()
