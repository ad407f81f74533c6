"""Files that a spec names. A package holds a copy of each."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Generic, TypeVar

from pydantic import PlainValidator, ValidationInfo

from balun_cad.text import read_text

T = TypeVar("T")


@dataclass(frozen=True)
class Attachment(Generic[T]):
    name: str
    text: str
    content: T

    @classmethod
    def read(cls, folder: Path, name: str, parse: Callable[[str], T]) -> "Attachment[T]":
        path = folder / name.replace("\\", "/")
        text = read_text(path)
        return cls(path.name, text, parse(text))


def attached(parse: Callable[[str], T]) -> PlainValidator:
    """Read the file at a path relative to the spec."""

    def read(value: object, info: ValidationInfo) -> Attachment[T]:
        try:
            return Attachment.read((info.context or {}).get("folder", Path()), str(value), parse)
        except ValueError as error:
            raise ValueError(f"{value}: {error}") from None

    return PlainValidator(read)
