"""The typed functions against the declarations that they repeat."""

import inspect
import typing
from dataclasses import fields

import pytest

import sandboil
from sandboil.processes import PROCESSES
from sandboil.readers.options import ReadOptions

FUNCTIONS = {"screening": sandboil.screen} | {
    name: getattr(sandboil, name.replace("-", "_")) for name in PROCESSES if name != "screening"
}
NOT_INPUTS = {"limits", "progress", "unknown", "sources"}


def arguments(function):
    return set(inspect.signature(function).parameters) - NOT_INPUTS


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_takes_exactly_the_inputs_of_its_process(name):
    assert arguments(FUNCTIONS[name]) == set(PROCESSES[name].signature.names)


@pytest.mark.parametrize("name", ["screening", "fragility", "hazard-map"])
def test_each_input_has_its_type_and_its_line_of_help(name):
    hints = {x.name: x.annotation for x in inspect.signature(FUNCTIONS[name]).parameters.values()}
    signature = PROCESSES[name].signature
    for each in signature.single:
        assert hints[each.name] == each.kind | None
    for each in signature.swept:
        assert each.kind in typing.get_args(hints[each.name])
    assert [x for x in signature.names if f"\n    {x}: " not in FUNCTIONS[name].__doc__] == []


def test_read_takes_exactly_the_reader_options():
    options = {option.name for option in fields(ReadOptions)}
    assert arguments(sandboil.read) == options
    assert [name for name in options if f"\n    {name}: " not in sandboil.read.__doc__] == []


@pytest.mark.parametrize("name", sorted(set(sandboil.__all__) - {"__version__"}))
def test_public_annotations_resolve_at_run_time(name):
    thing = getattr(sandboil, name)
    members = vars(thing).values() if inspect.isclass(thing) else [thing]
    for function in filter(inspect.isfunction, (getattr(x, "fget", x) for x in members)):
        assert typing.get_type_hints(function).keys() == function.__annotations__.keys()


def test_a_misspelt_argument_is_an_input_error_that_names_the_right_one():
    with pytest.raises(sandboil.InputError, match="Did you mean pga_g"):
        sandboil.screen([], method="konno", pga=0.3)
    with pytest.raises(sandboil.InputError, match="Known: crs"):
        sandboil.read([], epsg=4326)
