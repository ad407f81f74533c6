"""From a TOML file and overrides to a validated spec."""

import re
import tomllib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, get_args

from pydantic import ValidationError

from balun_cad import devices, measured
from balun_cad.errors import SpecError
from balun_cad.model.attachment import Attachment
from balun_cad.model.design import Design, Device
from balun_cad.model.load import MeasuredLoad, names_a_file
from balun_cad.model.spec import Keys, Spec
from balun_cad.text import read_text, suggest

MAX_SPEC_CHARACTERS = 100_000
_ANY_LOAD = 123.4


@dataclass(frozen=True)
class SpecFile:
    """A validated spec, as `load` returns it."""

    path: Path
    device: Device = field(repr=False)
    keys: Spec = field(repr=False)
    text: str = field(repr=False)  # as built: overrides applied, and attached files at their place in the package
    attachments: dict[str, str] = field(repr=False)
    measured_load: MeasuredLoad | None = field(repr=False)

    @property
    def title(self) -> str:
        return self.keys.name or self.path.stem

    def design(self) -> Design:
        made = self.device.design(self.keys)
        return self.measured_load.on(made, dict(self.keys)["load"]) if self.measured_load else made


def load(path: Path, overrides: Mapping[str, Any]) -> SpecFile:
    try:
        return from_text(with_values(_as_toml(read_text(path, has_words=True)), overrides), path)
    except SpecError as error:
        raise error.in_file(path) from None


def from_text(text: str, path: Path) -> SpecFile:
    """The files that it names are looked for beside `path`."""
    values = tomllib.loads(text)
    if "kind" not in values:
        raise SpecError('kind: is missing. Add a line such as kind = "slotted-coax-balun"; see `balun-cad list`.')
    device = devices.device(values["kind"])
    keys, named, measured_load = validated(device.spec, values | {"kind": device.kind}, path.parent)
    places = {
        name: f"inputs/{name}{re.sub(r'[^a-z0-9.]', '', Path(file.name).suffix.lower()) or '.txt'}"
        for name, file in named.items()
    }
    copies = {places[name]: file.text for name, file in named.items()}
    return SpecFile(path, device, keys, with_values(text, places), copies, measured_load)


def validated(
    declared: type[Spec], values: dict[str, Any], folder: Path
) -> tuple[Spec, dict[str, Attachment[Any]], MeasuredLoad | None]:
    """The keys, the files that they name, and the load if it is one of those."""

    def read(values: dict[str, Any]) -> Spec:
        try:
            return declared.model_validate(values, context={"folder": folder})
        except ValidationError as error:
            raise SpecError("\n".join(_explain(declared, fault) for fault in error.errors())) from None

    def files(keys: Spec) -> dict[str, Attachment[Any]]:
        return {name: value for name, value in keys if isinstance(value, Attachment)}

    if not ("load" in declared.model_fields and names_a_file(name := values.get("load", ""), folder)):
        return (keys := read(values)), files(keys), None

    # What the kind designs for depends on the band, so the other keys are read first.
    faults = []
    try:
        keys = read(values | {"load": _ANY_LOAD})
    except SpecError as error:
        faults.append(str(error))
    try:
        file = Attachment.read(folder, name, lambda text: measured.parse(text, name))
        found = None if faults else MeasuredLoad.of(file.content, keys.edges)
    except ValueError as error:
        raise SpecError("\n".join([*faults, f"load: {name}: {error}"])) from None
    if not found:
        raise SpecError(faults[0])
    keys = read(values | {"load": found.resistance if declared.takes_resistance() else found.termination})
    return keys, files(keys) | {"load": file}, found


def parse_override(setting: str) -> tuple[str, Any]:
    """`key=value`, where a value that isn't TOML is text: `shop.units=in` needs no quotes."""
    name, equals, value = (piece.strip() for piece in setting.partition("="))
    if not (name and equals):
        raise SpecError(f"--set {setting}: there is no key=value in it. Write it like --set shop.units=in.")
    try:
        return name, tomllib.loads(f"value = {value}")["value"]
    except tomllib.TOMLDecodeError:
        is_list = value.startswith("[") and value.endswith("]") and name != "name"
        return name, [each.strip() for each in value[1:-1].split(",")] if is_list else value


def _as_toml(text: str) -> str:
    """The text, with a word processor's quotes and spaces straightened if that is all that is wrong."""
    if len(text) > MAX_SPEC_CHARACTERS:
        raise SpecError(
            f"is over {MAX_SPEC_CHARACTERS} characters, far more than a spec. Check that it is the right file."
        )
    faults = []
    for attempt in (text, text.translate(str.maketrans("“”„‘’\u00a0", '"""\'\' '))):
        try:
            tomllib.loads(attempt)
        except (tomllib.TOMLDecodeError, RecursionError, ValueError) as error:
            faults.append(str(error))
        else:
            return attempt
    line = re.search(r"line (\d+)", faults[-1])
    shown = f": {text.split(chr(10))[int(line[1]) - 1].strip()[:80]!r}" if line else ""
    raise SpecError(
        f"is not valid TOML. {faults[-1]}{shown}. Write each key once, and put values with units in quotes: band = "
        '["50 MHz", "2 GHz"].'
    )


_ONE_OF = ({"frequency", "band"}, {"max_vswr", "max_reflection", "min_return_loss"})


def with_values(text: str, values: Mapping[str, Any]) -> str:
    """The TOML with dotted keys set, and its comments kept. A limit or a band replaces its other forms."""
    if not values:
        return text
    import tomlkit

    document = tomlkit.parse(text)
    for dotted, value in values.items():
        *tables, name = dotted.split(".")
        table: Any = document
        for step in tables:
            if step not in table:
                table[step] = tomlkit.inline_table()
            table = table[step]
            if not isinstance(table, Mapping):
                raise SpecError(f"{dotted}: {step} is a single value here, not a table. Set {step} as a whole.")
        for rival in (each for group in _ONE_OF if dotted in group for each in group - set(values)):
            document.pop(rival, None)
        try:
            if isinstance(value, Mapping):
                table[name] = tomlkit.inline_table()
                table[name].update(value)
            else:
                table[name] = value
        except (TypeError, ValueError):
            raise SpecError(f"{dotted}: {value!r} can't be written as TOML. Give text, a number or a list.") from None
    return tomlkit.dumps(document)


def table_of(keys: type[Keys], name: str) -> type[Keys] | None:
    """The declaration of a key that is itself a table."""

    def classes(annotation: Any) -> Iterator[Any]:
        yield annotation
        for inner in get_args(annotation):
            yield from classes(inner)

    found = classes(keys.model_fields[name].annotation) if name in keys.model_fields else ()
    return next((each for each in found if isinstance(each, type) and issubclass(each, Keys)), None)


def _explain(keys: type[Keys], fault: Mapping[str, Any]) -> str:
    steps = [str(step) for step in fault["loc"]]
    for step in steps[:-1]:
        keys = table_of(keys, step) or keys
    match fault["type"]:
        case "extra_forbidden":
            cause = f"is not a key here. {suggest(steps[-1], keys.model_fields)}"
        case "missing":
            cause = (
                f"is missing. Add a line such as {steps[-1]} = {(keys.model_fields[steps[-1]].examples or [''])[0]}."
            )
        case "model_type":
            inner = table_of(keys, steps[-1]) or keys
            cause = f"must be a table in braces, with keys from: {', '.join(inner.model_fields)}."
        case "value_error":
            cause = str(fault["ctx"]["error"])
        case _:
            cause = f"{fault['msg']}."
    return f"{'.'.join(steps)}: {cause}" if steps else cause
