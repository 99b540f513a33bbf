"""Breaks the code that decides to brake, one small change at a time, and expects a test to fail.

    python tests/mutants.py [FILE...]

The files are those of `make coverage`. Each is tried against its own tests marked `braking`: for
`a/b.py`, those in `tests/a/test_b*.py`. A change that no test could tell from the original goes in
`equivalent_mutants.toml`, with the reason. No file is written: a forked child imports the mutant.
"""

import ast
import copy
import gc
import os
import signal
import sys
import tomllib
from collections import Counter
from collections.abc import Iterator
from contextlib import redirect_stdout
from importlib import import_module
from importlib.machinery import SourceFileLoader
from importlib.util import spec_from_file_location
from io import StringIO
from pathlib import Path
from typing import NamedTuple

import pytest

ROOT = Path(__file__).resolve().parents[1]
EQUIVALENTS = ROOT / "tests" / "equivalent_mutants.toml"
TIMEOUT_S = 20  # of processor time, so that a busy machine kills no mutant
PASSED, FAILED, NOT_TRIED = range(3)

COMPARISONS = {
    ast.Lt: (ast.LtE, ast.Gt), ast.LtE: (ast.Lt, ast.GtE), ast.Gt: (ast.GtE, ast.Lt),
    ast.GtE: (ast.Gt, ast.LtE), ast.Eq: (ast.NotEq,), ast.NotEq: (ast.Eq,), ast.Is: (ast.IsNot,),
    ast.IsNot: (ast.Is,), ast.In: (ast.NotIn,), ast.NotIn: (ast.In,),
}  # fmt: skip
ARITHMETIC = {
    ast.Add: ast.Sub, ast.Sub: ast.Add, ast.Mult: ast.Div, ast.Div: ast.Mult, ast.Pow: ast.Mult,
    ast.FloorDiv: ast.Mult, ast.Mod: ast.Mult, ast.BitOr: ast.BitAnd, ast.BitAnd: ast.BitOr,
}  # fmt: skip
OPPOSITES = {"min": "max", "max": "min", "any": "all", "all": "any"}


class Place(NamedTuple):
    """Where a node hangs in its tree."""

    parent: ast.AST
    field: str
    position: int | None

    def put(self, node: ast.AST) -> None:
        if self.position is None:
            setattr(self.parent, self.field, node)
        else:
            getattr(self.parent, self.field)[self.position] = node


class Mutant(NamedTuple):
    function: str
    change: str
    line: int
    place: Place
    node: ast.AST


def altered(node: ast.AST, **fields: object) -> ast.AST:
    node = copy.copy(node)
    vars(node).update(fields)
    return node


def replacements(node: ast.AST, is_condition: bool) -> Iterator[ast.AST]:
    if is_condition:
        yield from (ast.Constant(True), ast.Constant(False))
    match node:
        case ast.BoolOp(values=values):
            for i in range(len(values)):
                rest = values[:i] + values[i + 1 :]
                yield altered(node, values=rest) if rest[1:] else rest[0]
        case ast.UnaryOp(ast.Not() | ast.USub(), operand) | ast.Call(ast.Name("abs"), [operand]):
            yield operand
        case ast.Compare(ops=ops):
            for i, op in enumerate(ops):
                for other in COMPARISONS[type(op)]:
                    yield altered(node, ops=[*ops[:i], other(), *ops[i + 1 :]])
        case ast.BinOp(op=op) | ast.AugAssign(op=op):
            yield altered(node, op=ARITHMETIC[type(op)]())
        case ast.Call(ast.Name(name)) if name in OPPOSITES:
            yield altered(node, func=ast.Name(OPPOSITES[name], ast.Load()))
        case ast.Constant(bool(value)):
            yield ast.Constant(not value)
        case ast.Constant(int(value)):
            yield from map(ast.Constant, (value + 1, value - 1) if value else (1,))
        case ast.Constant(float(value)):
            nearby = (value * 1.1, value * 0.9) if value else (1.0,)
            yield from (ast.Constant(float(f"{each:.6g}")) for each in nearby)
    match node:
        case ast.Expr(ast.Call()) | ast.AugAssign() | ast.Assign([ast.Attribute()]):
            yield ast.Pass()


def walk(
    parent: ast.AST, function: str, shown: ast.AST
) -> Iterator[tuple[str, Place, ast.AST, ast.AST]]:
    """Each node, with the function that it is in, and enough around it to know it by."""
    if isinstance(parent, ast.FunctionDef | ast.ClassDef):
        function = f"{function}.{parent.name}".lstrip(".")
    for field, value in ast.iter_fields(parent):
        if field in ("annotation", "returns"):
            continue
        for position, node in enumerate(value) if isinstance(value, list) else [(None, value)]:
            if isinstance(node, ast.AST):
                bare = isinstance(node, ast.Constant | ast.Tuple | ast.List | ast.UnaryOp)
                around = shown if bare and not hasattr(shown, "decorator_list") else node
                if isinstance(around, ast.If | ast.For | ast.While):
                    around = node
                yield function, Place(parent, field, position), node, around
                yield from walk(node, function, around)


def mutants_of(tree: ast.Module) -> list[Mutant]:
    mutants, seen = [], Counter()
    for function, place, node, shown in walk(tree, "", tree):
        for new in replacements(node, is_condition=place.field in ("test", "ifs")):
            if isinstance(new, ast.Pass) and function.endswith("__init__"):
                continue  # a missing attribute is for mypy to find
            place.put(new)
            after = ast.unparse(new if shown is node else shown)
            place.put(node)
            change = f"{ast.unparse(shown)} => {after}"
            seen[function, change] += 1
            if (count := seen[function, change]) > 1:
                change += f" #{count}"
            mutants.append(Mutant(function or "module", change, node.lineno, place, new))
    return mutants


class Trial(SourceFileLoader):
    """An import hook that serves one module from a tree, and a plugin that ends at a failure."""

    def __init__(self, file: Path, tree: ast.Module) -> None:
        super().__init__(module_of(file), str(file))
        self.tree, self.imported = tree, False

    def find_spec(self, name, path, target=None):
        return spec_from_file_location(name, self.path, loader=self) if name == self.name else None

    def get_code(self, name):
        code = compile(ast.fix_missing_locations(self.tree), self.path, "exec")
        self.imported = True
        return code

    def end(self, failed: bool) -> None:
        os._exit(NOT_TRIED if not self.imported else FAILED if failed else PASSED)

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtest_makereport(self, call):
        if call.excinfo:
            self.end(failed=True)

    def pytest_sessionfinish(self, exitstatus):
        self.end(failed=exitstatus != pytest.ExitCode.OK)


def module_of(file: Path) -> str:
    return ".".join(file.with_suffix("").parts)


def pytest_arguments(file: Path) -> list[str]:
    tests = sorted(Path("tests", file.parent).glob(f"test_{file.stem}*.py"))
    if not tests:
        sys.exit(f"{file} has no tests/{file.parent}/test_{file.stem}.py")
    unused = ("cacheprovider", "faulthandler", "logging", "unraisableexception", "threadexception")
    return [
        *map(str, tests), "-xqq", "-m", "braking", "--noconftest", "--assert=plain", "--capture=no",
        "-Wignore::pytest.PytestConfigWarning", *(f"-pno:{plugin}" for plugin in unused),
    ]  # fmt: skip


def passes(file: Path, tree: ast.Module, mutant: Mutant | None) -> bool:
    arguments = pytest_arguments(file)
    sys.stdout.flush()
    if (child := os.fork()) == 0:
        try:
            signal.setitimer(signal.ITIMER_PROF, TIMEOUT_S)
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            gc.disable()
            if mutant:
                mutant.place.put(mutant.node)
            for name in [module_of(file), *(n for n in sys.modules if n.startswith("tests."))]:
                sys.modules.pop(name, None)
            sys.meta_path.insert(0, trial := Trial(file, tree))
            pytest.main(arguments, [trial])
        finally:
            os._exit(NOT_TRIED)
    status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    if status not in (PASSED, FAILED, -signal.SIGPROF):
        sys.exit(f"{file}: its tests never imported it, or they crashed ({status})")
    return status == PASSED


def check(file: Path, listed: dict[str, dict[str, str]]) -> Counter[str]:
    tree = ast.parse(file.read_text())
    if not (mutants := mutants_of(tree)):
        return Counter()
    # Once in this process, so that each child finds the rest already imported.
    with redirect_stdout(StringIO()) as said:
        status = pytest.main(pytest_arguments(file))
    if status != pytest.ExitCode.OK or not passes(file, tree, None):
        sys.exit(f"{said.getvalue()}{file}: its tests fail with nothing changed")
    reasons = {(name, change): why for name in listed for change, why in listed[name].items()}
    tally = Counter(mutants=len(mutants), killed=0, equivalent=0)
    for mutant in mutants:
        if not passes(file, tree, mutant):
            tally["killed"] += 1
        elif reasons.pop((mutant.function, mutant.change), "").strip():
            tally["equivalent"] += 1
        else:
            tally["survived"] += 1
            print(f"{file}:{mutant.line}: survived in {mutant.function}: {mutant.change}")
    for function, change in reasons:
        tally["stale"] += 1
        print(f"{file}: listed as equivalent, but killed or gone: {function}: {change}")
    print(f"{file}: {summary(tally)}")
    return tally


def summary(tally: Counter[str]) -> str:
    return ", ".join(f"{count} {what}" for what, count in tally.items())


def main(asked: list[str]) -> int:
    os.chdir(ROOT)
    sys.path.insert(0, str(ROOT))
    os.environ.update(PYTEST_DISABLE_PLUGIN_AUTOLOAD="1", OPENBLAS_NUM_THREADS="1")
    import_module("tests.conftest")  # which seeds hypothesis
    report = tomllib.loads(Path("pyproject.toml").read_text())["tool"]["coverage"]["report"]
    files = [file for pattern in report["include"] for file in sorted(Path().glob(pattern))]
    if unknown := {*map(Path, asked)} - {*files}:
        sys.exit(f"{unknown.pop()} is not one of the files of `make coverage`")
    listed, total = tomllib.loads(EQUIVALENTS.read_text()), Counter()
    for name in listed.keys() - {file.as_posix() for file in files}:
        total["stale"] += 1
        print(f"{name}: has equivalents listed, but is not one of the files")
    for file in map(Path, asked or files):
        total.update(check(file, listed.get(file.as_posix(), {})))
    print(f"In all: {summary(total)}")
    return 1 if total["survived"] or total["stale"] else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
