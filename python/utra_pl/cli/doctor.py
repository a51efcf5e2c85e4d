# SPDX-License-Identifier: GPL-3.0-or-later
"""Check the installation, and say how to mend each fault."""
from __future__ import annotations

from .. import _checkup
from . import options as opt
from .output import Output


def add_options(parser: opt.Parser) -> None:
    parser.add_argument("--environment", action="store_true",
                        help="only print the shell's lines for this installation")


def run(options: opt.Options, output: Output) -> None:
    if options.environment:
        for name, path in _checkup.environment().items():
            output.event({"event": "environment", "name": name, "path": str(path)},
                         _checkup.export(name))
        return
    faults = 0
    for finding in _checkup.findings():
        faults += finding.status == "fault"
        output.event({"event": "check", **finding._asdict()},
                     f"{finding.status:8}{finding.check:15}{finding.detail}"
                     + f"\n{'':8}{'to mend it:':15}{finding.remedy}" * bool(finding.remedy))
    if faults:
        raise RuntimeError(f"the installation has {faults} fault(s)")
