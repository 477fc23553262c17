"""The engine's imports, those inside functions too, point one way."""

import ast
from graphlib import TopologicalSorter
from pathlib import Path

ROOT = Path(__file__).parents[2]
LAYERS = "errors display sources formulas sectors inputs valuation analysis readers tables".split()  # noqa: SIM905
LAYERS += ["summary", "workbook"]
MODULES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for path in (ROOT / "engine").rglob("*.py")
}


def imports(module):
    for node in ast.walk(ast.parse(MODULES[module].read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom):
            assert not node.level
            names = [f"{node.module}.{each.name}" for each in node.names]
            yield from (name if name in MODULES else node.module for name in names)
        elif isinstance(node, ast.Import):
            yield from (each.name for each in node.names)


GRAPH = {module: set(imports(module)) & MODULES.keys() for module in MODULES if module != "engine"}


def test_there_is_no_import_cycle():
    order = list(TopologicalSorter(GRAPH).static_order())  # It raises CycleError, naming the cycle.
    assert set(order) == set(GRAPH)


def test_each_layer_imports_only_from_those_above_it():
    def depth(module):
        return LAYERS.index(module.split(".")[1])

    assert [(user, used) for user in GRAPH for used in GRAPH[user] if depth(used) > depth(user)] == []
