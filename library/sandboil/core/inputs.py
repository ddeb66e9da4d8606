"""Checking a process's inputs against their declarations, and sweeping over them."""

import difflib
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sandboil.core.arrays import Ints
from sandboil.core.errors import InputError
from sandboil.core.messages import Message
from sandboil.core.parameters import Parameter, TableParameter, Values


@dataclass(frozen=True)
class LogsInput:
    """An input that takes a dataset of boreholes and soundings."""

    title: str


@dataclass(frozen=True)
class LayerInput:
    """An input that takes a layer. That must have one of the `geometries`, and one of the
    `attributes` if any are named."""

    title: str
    geometries: tuple[str, ...]  # of `geo.layer.GEOMETRIES`
    attributes: tuple[str, ...] = ()


@dataclass(frozen=True)
class JobInput:
    """An input that takes a finished job of one of these processes."""

    title: str
    processes: tuple[str, ...]


@dataclass(frozen=True, kw_only=True)
class Signature:
    """The inputs of a process."""

    swept: tuple[Parameter, ...] = ()  # each takes a value, a list or a range
    single: tuple[Parameter, ...] = ()
    datasets: Mapping[str, LogsInput | LayerInput] = field(default_factory=dict)  # by input name
    jobs: Mapping[str, JobInput] = field(default_factory=dict)
    tables: tuple[TableParameter, ...] = ()
    required: tuple[str, ...] = ()  # of the layers and jobs

    @property
    def sources(self) -> dict[str, LogsInput | LayerInput | JobInput]:
        """The inputs that take a dataset or a job."""
        return {**self.datasets, **self.jobs}

    @property
    def names(self) -> list[str]:
        """Every input name."""
        declared = [each.name for each in self.swept + self.single]
        return [*self.sources, *declared, *(each.name for each in self.tables)]

    def described(self) -> list[str]:
        """A line for each input, in English: its meaning, what is possible, and its default."""
        lines = [f"{name}: {source.title}." for name, source in self.sources.items()]
        for each in self.swept + self.single:
            default = "" if each.default is None else f" The default is {each.default}."
            lines.append(f"{each.name}: {each.title}. {each.rule}{default}")
        return lines + [f"{each.name}: {each.title}." for each in self.tables]


class Inputs:
    """Given inputs, each one checked, with the defaults filled in.

    Rules across inputs add to `errors`; `raise_errors` then reports everything at once.
    """

    def __init__(self, signature: Signature, given: Mapping[str, Any]) -> None:
        self.signature = signature
        self.given = {name: value for name, value in given.items() if value is not None}
        self.errors: dict[str, Message] = {
            name: unknown_name(name, signature.names)
            for name in given
            if name not in signature.names
        }
        self.swept: dict[str, Values] = {}
        self.single: dict[str, Any] = {}
        self.tables: dict[str, Any] = {}
        for parameter in signature.swept + signature.single:
            value = self.given.get(parameter.name, parameter.default)
            self.take(parameter, value, parameter in signature.swept)
        for table in (each for each in signature.tables if each.name in self):
            try:
                self.tables[table.name] = table.check(self.given[table.name])
            except ValueError as error:
                self.errors[table.name] = Message.of(error)
        for name in (name for name in signature.required if name not in self):
            self.errors[name] = Message("input.required")
        for parameter in (x for x in signature.swept + signature.single if x.name in self):
            self.need(parameter.needs, Message("input.with", other=parameter.name))
            for other in parameter.excludes:
                self.at_most_one(other, parameter.name)

    def take(self, parameter: Parameter, value: object, swept: bool) -> None:
        """Check a value, and put it in force."""
        try:
            if value is None and parameter.required:
                raise ValueError(missing(parameter))
            if value is not None and swept:
                self.swept[parameter.name] = parameter.values(value)
            elif value is not None:
                self.single[parameter.name] = parameter.check(value)
        except ValueError as error:
            self.errors[parameter.name] = Message.of(error)

    def __contains__(self, name: str) -> bool:
        return name in self.given

    def at_most_one(self, *names: str) -> None:
        """Note an error if several of these inputs were given."""
        present = [name for name in names if name in self]
        for name in present[1:]:
            self.errors.setdefault(name, Message("input.not_together", other=present[0]))

    def need(self, names: Iterable[str], purpose: Message) -> None:
        """Note an error for each of these inputs that was not given."""
        for name in names:
            if name not in self:
                self.errors.setdefault(name, Message("input.needed", purpose=purpose))

    def raise_errors(self) -> None:
        """Raise every error noted so far, as one."""
        if self.errors:
            raise InputError(self.errors)

    def in_force(self) -> dict[str, Any]:
        """The inputs with their defaults, as JSON."""
        settings = dict(self.single)
        for name, values in self.swept.items():
            listed = values.tolist() if isinstance(values, np.ndarray) else vars(values)
            settings[name] = listed[0] if isinstance(listed, list) and len(listed) == 1 else listed
        return settings | {name: self.given[name] for name in self.tables}


def missing(parameter: Parameter) -> Message:
    """The error for a required input that was not given."""
    return Message("input.missing", rule=parameter.rule)


def unknown_name(name: str, known: Iterable[str]) -> Message:
    """The error for a name that is not among the known ones."""
    names = list(known)
    near = difflib.get_close_matches(str(name)[:100], names, n=1, cutoff=0.5)
    if near:
        return Message("input.misspelt_name", near=near[0], known=names)
    return Message("input.unknown_name", known=names)


def product_size(axes: Mapping[str, Values]) -> int:
    """How many combinations the values have."""
    return math.prod(len(values) for values in axes.values())


def product_rows(axes: Mapping[str, Values], rows: Ints) -> dict[str, NDArray[Any]]:
    """The given rows of the product of all values, in which the last input changes fastest."""
    indices = np.unravel_index(rows, [len(values) for values in axes.values()])
    return {name: axes[name][index] for name, index in zip(axes, indices, strict=True)}
