# SPDX-License-Identifier: GPL-3.0-or-later
"""Turns the comments of the public headers into the Python classes' docstrings.

Usage: header_docs.py INCLUDE_DIRECTORY OUTPUT
"""
from __future__ import annotations

import json
import re
import sys
import textwrap
from dataclasses import dataclass
from pathlib import Path

TYPE = re.compile(r"((?:^///.*\n)*)^(?:struct|enum class|class UTRA_PL_API) (\w+)"
                  r"(?: : (\w+))?[^{;]*\{((?s:.*?))\};(?= *(?:///<.*)?\n(?:\n|\S))", re.MULTILINE)
FIELD = re.compile(r"((?:^ +///[^<].*\n)*)^    [\w:<>, ]+?\s+(\w+)\s*(?:=[^;]*|\{[^;]*)?;"
                   r"((?:\s*///<.*)*)", re.MULTILINE)


@dataclass
class Type:
    comment: str
    base: str
    body: str


def plain(comment: str) -> str:
    return re.sub(r"^ *///<? ?", "", comment, flags=re.MULTILINE).strip()


def field_lines(name: str, types: dict[str, Type]) -> list[str]:
    own = types[name]
    lines = field_lines(own.base, types) if own.base in types else []
    for before, field, after in FIELD.findall(own.body):
        if words := " ".join(f"{plain(before)} {plain(after)}".split()):
            lines.append(textwrap.fill(f"{field}: {words}", 84, subsequent_indent="    "))
    return lines


def docstring(name: str, types: dict[str, Type]) -> str:
    """A block whose only argument is a struct takes that struct's fields as keywords."""
    own = types[name]
    settings = re.search(r"make\(\s*const (\w+)& settings", own.body)
    struct = name if "make(" not in own.body else settings[1] if settings else None
    fields = field_lines(struct, types) if struct else []
    return "\n\n".join(filter(None, [plain(own.comment) or "Settings.", "\n".join(fields)]))


def main(directory: str, output: str) -> None:
    types = {name: Type(comment, base, body) for path in sorted(Path(directory).glob("*.h"))
             for comment, name, base, body in TYPE.findall(path.read_text())}
    Path(output).write_text("".join(f'{{ "{name}", {json.dumps(docstring(name, types))} }},\n'
                                    for name in types))


if __name__ == "__main__":
    main(*sys.argv[1:])
