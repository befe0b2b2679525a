"""The declarations in Python against the record of the C ABI, which the C compiler made."""

import ctypes
import dataclasses
import inspect
import re
from pathlib import Path
from typing import get_args

import pytest

import isopeel
from isopeel import _context, _native, _options, tiles

RECORD = (Path(__file__).parents[3] / "tests" / "c" / "abi.txt").read_text()
SCALARS = {"double": ctypes.c_double, "float": ctypes.c_float, "isopeel_status": ctypes.c_int32}
SCALARS |= {f"{name}_t": getattr(ctypes, f"c_{name}") for name in ("int32", "int64", "uint32", "uint64")}
# The fields that are set by a keyword of another name.
KEYWORDS = {
    "has_viewpoint": "viewpoint",
    "decimal_mark": "decimal",
    "skip_colors": "colors",
    "skip_normals": "normals",
    "skip_sensors": "sensors",
    "with_normals": "normals",
    "color_count": "colors",
    "position_type": "precision",
}
NO_OPTIONS = {"self", "points", "path", "context"}


def size_of(declaration):
    if "*" in declaration:
        return ctypes.sizeof(ctypes.c_void_p)
    return ctypes.sizeof(SCALARS[declaration.split()[0]]) * int((re.findall(r"\[(\d+)]", declaration) or [1])[0])


def constants(prefix):
    return {name: int(value) for name, value in re.findall(rf"(?m)^constant ISOPEEL_{prefix}_(\w+) (\d+)", RECORD)}


def fields_of(struct):
    names = re.findall(rf"(?m)^field isopeel_{struct} .*?(\w+)(?:\[\d+])?$", RECORD)
    return set(names) - {"struct_size", "reserved"}


def test_every_field_is_where_c_has_it():
    fields = re.findall(r"(?m)^field isopeel_(\w+) (\d+) (.*?(\w+)(?:\[\d+])?)$", RECORD)
    assert len(fields) == RECORD.count("\nfield ")
    for struct, offset, declaration, name in fields:
        field = getattr(getattr(_native, struct.title().replace("_", "")), name)
        assert (field.offset, field.size) == (int(offset), size_of(declaration)), declaration


def test_every_function_is_declared_with_cs_arguments():
    functions = re.findall(r"(?m)^function .*?(\w+)\((.*)\);", RECORD)
    assert len(functions) == RECORD.count("\nfunction ")
    for name, parameters in functions:
        sizes = [size_of(parameter) for parameter in parameters.split(", ") if parameter != "void"]
        assert [ctypes.sizeof(argument) for argument in getattr(_native.lib, name).argtypes] == sizes, name


def test_every_constant_has_cs_value():
    def numbered(names):
        return {name.upper().replace("-", "_"): number for number, name in enumerate(names)}

    assert constants("ERROR") == {status.name: status.value for status in isopeel.Status}
    assert constants("FATE") == {fate.name: fate.value for fate in isopeel.Fate}
    assert constants("METHOD") == numbered(_options.METHODS)
    assert constants("SIDE") == numbered(get_args(isopeel.Side))
    assert constants("WARNING") == numbered(_context._WARNINGS)
    assert constants("STAGE") == numbered(_context._STAGES)
    assert constants("STEP") == {step.name: step.value for step in tiles.Step}


def test_every_function_is_used():
    source = "".join(file.read_text() for file in Path(isopeel.__file__).parent.glob("*.py"))
    assert set(re.findall(r"(?m)^function .*?(\w+)\(", RECORD)) == set(re.findall(r"\blib\.(\w+)", source))


@pytest.mark.parametrize(
    ("struct", "keywords"),
    [
        ("options", isopeel.Options.__annotations__),
        ("finish_options", isopeel.FinishOptions.__annotations__),
        ("read_options", isopeel.ReadOptions.__annotations__),
        ("curve_options", inspect.signature(isopeel.trace_curves).parameters),
        ("write_options", inspect.signature(isopeel.Mesh.write).parameters),
    ],
)
def test_every_option_is_a_keyword(struct, keywords):
    assert {KEYWORDS.get(name, name) for name in fields_of(struct)} == set(keywords) - NO_OPTIONS


def test_every_figure_is_in_the_report():
    # The positions' type is the dtype of the vertices.
    assert fields_of("report") - {"position_type"} == {figure.name for figure in dataclasses.fields(isopeel.Report)}
