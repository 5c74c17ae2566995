# SPDX-License-Identifier: GPL-3.0-or-later
"""Python's imports point one way, as docs/architecture.md draws them."""

import ast
import graphlib
import importlib.util
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
LIBRARY, COMMAND_LINE = "gnuradio.mldecode", "gr_mldecode"
INTERFACE = f"{LIBRARY}._cli"
FOLDERS = {
    LIBRARY: "python/mldecode",
    COMMAND_LINE: "gr-mldecode/gr_mldecode",
    f"{COMMAND_LINE}.benchmarks": "benchmarks",
}

DECODERS = ("block", "cck", "conv", "mimo", "reed_solomon")
# The families that each family may use, directly or through a module that belongs to none.
MAY_USE = {
    **dict.fromkeys(DECODERS, ()),
    "wifi": ("cck",),
    "link": ("conv", "reed_solomon"),
    "fec": ("block", "conv", "reed_solomon"),  # the last to refuse its names
    "simulation": (*DECODERS, "wifi", "link"),
}
# From the bottom up. The command line's other modules lie below all of these.
COMMAND_LINE_LAYERS = ("benchmarks", "demos", "commands", "main", "__main__")


def find_modules():
    modules = {}
    for package, folder in FOLDERS.items():
        for path in sorted(ROOT.glob(f"{folder}/**/*.py*")):
            if path.suffix in (".py", ".pyi"):
                parts = path.relative_to(ROOT / folder).with_suffix("").parts
                modules[".".join([package, *parts]).removesuffix(".__init__")] = path
    return modules


MODULES = find_modules()


def imports_of(module):
    """Those inside functions count too."""
    path = MODULES[module]
    package = module if path.stem == "__init__" else module.rpartition(".")[0]
    found = set()
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import):
            found |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            source = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
            names = (f"{source}.{alias.name}" for alias in node.names)
            found |= {name if name in MODULES else source for name in names}
    return found & MODULES.keys()


IMPORTS = {module: imports_of(module) for module in MODULES}


def within(package):
    return [module for module in MODULES if module.startswith(f"{package}.")]


def reached_from(module):
    reached, waiting = set(), [module]
    while waiting:
        new = IMPORTS[waiting.pop()] - reached
        reached |= new
        waiting += new
    return reached


def family_of(module):
    """A family's bindings belong to it."""
    name = module.removeprefix(f"{LIBRARY}.").removeprefix("_native.").split(".")[0].lstrip("_")
    return name if name in MAY_USE else None


def test_every_way_to_write_an_import_is_read():
    assert f"{LIBRARY}._simulation.plot" in IMPORTS[f"{LIBRARY}._simulation.curves"]
    assert f"{LIBRARY}._native.conv" in IMPORTS[f"{LIBRARY}._conv.code"]
    assert LIBRARY in IMPORTS[f"{COMMAND_LINE}.code_arguments"]
    assert f"{COMMAND_LINE}.benchmarks.measure" in reached_from(f"{COMMAND_LINE}.commands.bench")


def test_no_module_imports_itself_by_any_route():
    try:
        graphlib.TopologicalSorter(IMPORTS).prepare()
    except graphlib.CycleError as error:
        pytest.fail(" is imported by ".join(error.args[1]))


def test_each_package_of_the_library_has_its_place():
    packages = [name for name in within(LIBRARY) if MODULES[name].stem == "__init__"]
    shared = {name.removeprefix(f"{LIBRARY}.") for name in packages if not family_of(name)}
    assert shared == {"_companion", "_crc", "_demodulation", "_native", "_soft"}


def test_a_family_uses_only_those_below_it():
    for module in within(LIBRARY):
        if family := family_of(module):
            allowed = (None, family, *MAY_USE[family])
            wrong = [used for used in reached_from(module) if family_of(used) not in allowed]
            assert not wrong, module


def test_the_library_imports_neither_its_public_names_nor_the_command_line():
    for module in (LIBRARY, *within(LIBRARY)):
        assert IMPORTS[module] <= set(within(LIBRARY)), module


def test_the_command_line_imports_downwards_and_no_command_another():
    def height(module):
        name = module.removeprefix(f"{COMMAND_LINE}.").split(".")[0]
        return COMMAND_LINE_LAYERS.index(name) if name in COMMAND_LINE_LAYERS else -1

    commands = set(within(f"{COMMAND_LINE}.commands"))
    for module in within(COMMAND_LINE):
        assert not [used for used in IMPORTS[module] if height(used) > height(module)], module
        assert module not in commands or not IMPORTS[module] & commands, module


def nodes_of(modules, kind):
    trees = (ast.parse(MODULES[module].read_text()) for module in modules)
    return [node for tree in trees for node in ast.walk(tree) if isinstance(node, kind)]


def test_the_command_line_has_one_way_into_the_librarys_private_part():
    for module in within(COMMAND_LINE):
        assert not IMPORTS[module] & set(within(LIBRARY)) - {INTERFACE}, module
    assert not [module for module in (LIBRARY, *within(LIBRARY)) if INTERFACE in IMPORTS[module]]


def test_that_interface_offers_just_what_the_command_line_imports():
    (offered,) = (ast.literal_eval(node.value) for node in nodes_of([INTERFACE], ast.Assign))
    imports = nodes_of(within(COMMAND_LINE), ast.ImportFrom)
    used = {alias.name for node in imports if node.module == INTERFACE for alias in node.names}
    assert used == set(offered)


def test_the_command_line_reaches_into_no_object_of_the_library():
    reached = {
        ast.unparse(node)
        for node in nodes_of(within(COMMAND_LINE), ast.Attribute)
        if re.fullmatch("_[^_].*", node.attr) and ast.unparse(node.value) != "self"
    }
    # These belong to Python, to GNU Radio, and to the command line itself.
    assert reached <= {"os._exit", "transmitter._post", "source._open"}
