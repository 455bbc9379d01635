"""A JSON file as an editor may have saved it, and the place of any value in it."""

import json
import re
from collections import Counter
from contextlib import suppress
from pathlib import Path
from typing import Any

from hfsdsl.plant.source import Diagnostic, PlantError, Span

MOST_BYTES = 150_000_000
MOST_VALUES = 6_000_000
LONGEST_QUOTED_LINE = 400

Address = tuple[str | int, ...]  # the keys and indices that lead to a value

_BETWEEN_VALUES = re.compile(r"[\s,:]*")


class _RepeatedKeyError(ValueError):
    """An object has the same key twice."""


class JsonFile:
    """Reads one JSON file within the size limits, and finds the line of any value in it."""

    def __init__(self, path: Path) -> None:
        self.name = str(path)
        data = self._read(path)
        # Counted on the bytes, since decoding and parsing would already take the memory.
        if sum(map(data.count, b",[{")) > MOST_VALUES:
            raise self._unreadable(f"this file is past the limit of {MOST_VALUES:,} values")
        self.text = self._decode(data)
        self._members: dict[int, dict[str | int, int]] = {}

    def parse(self) -> Any:
        try:
            return json.loads(self.text, object_pairs_hook=_object)
        except json.JSONDecodeError as fault:
            hint = "a schedule is the file that `solve -o plan.json` writes"
            if self.text.lstrip().startswith("{"):
                hint = "look for a missing or extra comma, quote or bracket here, or just before"
            raise self.error(f"this is not valid JSON: {fault.msg}", fault.pos, hint) from None
        except _RepeatedKeyError as fault:
            key = json.dumps(fault.args[0], ensure_ascii=False)
            message = f"{key} stands twice in one object"
            raise self.error(message, self._repeated(key), "keep the one that you mean") from None
        except RecursionError:
            raise self.error("this file is nested too deeply to be a schedule") from None
        except ValueError:
            raise self.error("a number in this file has too many digits") from None

    def error(self, message: str, offset: int = 0, hint: str | None = None) -> PlantError:
        return PlantError([Diagnostic("schedule-file", message, self._span_at(offset), hint)])

    def span(self, address: Address) -> Span:
        """The place of a value or, if it is missing, of the object that lacks it."""
        offset = self._skip(0)
        for key in address:
            if self.text[offset] not in "[{" or key not in self._members_at(offset):
                break
            offset = self._members_at(offset)[key]
        is_container = self.text[offset] in "[{"
        return self._span_at(offset, 1 if is_container else self._value_at(offset)[1] - offset)

    def _read(self, path: Path) -> bytes:
        try:
            with path.open("rb") as file:
                data = file.read(MOST_BYTES + 1)
        except (OSError, ValueError) as fault:
            reason = getattr(fault, "strerror", None) or fault
            raise self._unreadable(f"cannot read this schedule: {reason}") from None
        if len(data) > MOST_BYTES:
            raise self._unreadable(f"this file is past the limit of {MOST_BYTES // 10**6} MB")
        return data

    def _decode(self, data: bytes) -> str:
        encoding = json.detect_encoding(data)
        for attempt in (encoding, "cp1252") if encoding == "utf-8" else (encoding,):
            with suppress(UnicodeDecodeError):
                return data.decode(attempt)
        raise self._unreadable("this is not text in UTF-8, UTF-16 or Windows-1252")

    def _unreadable(self, message: str) -> PlantError:
        return PlantError([Diagnostic("schedule-file", message, Span(self.name))])

    def _span_at(self, offset: int, length: int = 1) -> Span:
        first = self.text.rfind("\n", 0, offset) + 1
        line = self.text[first : first + LONGEST_QUOTED_LINE].partition("\n")[0]
        quoted = line.rstrip("\r") if len(line) < LONGEST_QUOTED_LINE else ""
        number = self.text.count("\n", 0, offset) + 1
        return Span(self.name, number, offset - first + 1, length, quoted)

    def _skip(self, offset: int) -> int:
        between = _BETWEEN_VALUES.match(self.text, offset)
        return between.end() if between else offset

    def _value_at(self, offset: int) -> tuple[Any, int]:
        return json.JSONDecoder().raw_decode(self.text, offset)

    def _members_at(self, opening: int) -> dict[str | int, int]:
        if opening not in self._members:
            members = self._members[opening] = {}
            offset = self._skip(opening + 1)
            while self.text[offset] not in "]}":
                key: str | int = len(members)
                if self.text[opening] == "{":
                    key, offset = self._value_at(offset)
                members[key] = offset = self._skip(offset)
                offset = self._skip(self._value_at(offset)[1])
        return self._members[opening]

    def _repeated(self, key: str) -> int:
        """Where a quoted key first stands for the second time in one object."""
        has_key = [False]
        for token in re.finditer(r'("[^"\\]*(?:\\.[^"\\]*)*")(\s*:)?|[{}]', self.text):
            if token[0] == "{":
                has_key.append(False)
            elif token[0] == "}" and len(has_key) > 1:
                has_key.pop()
            elif token[2] and token[1] == key:
                if has_key[-1]:
                    return token.start()
                has_key[-1] = True
        return 0


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members = dict(pairs)
    if len(members) < len(pairs):
        raise _RepeatedKeyError(Counter(key for key, _ in pairs).most_common(1)[0][0])
    return members
