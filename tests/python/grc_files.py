# SPDX-License-Identifier: GPL-3.0-or-later
"""The blocks as GNU Radio Companion makes them."""
from types import SimpleNamespace

import yaml
from gnuradio import utra_pl
from mako.template import Template
from support import ROOT, save

BLOCKS = {block["id"]: block for block in
          (yaml.safe_load(path.read_text()) for path in (ROOT / "grc").glob("*.block.yml"))}
WITHOUT_RADIO = sorted(name for name in BLOCKS if "variable" not in name and "usrp" not in name)


def defaults_of(name, folder):
    path = save(folder / "gqrx_20200101_000000_1_8000000_fc.raw", [1])
    return {p["id"]: repr(p["default"]) if p["dtype"] in ("string", "file_open") else p["default"]
            for p in BLOCKS[name].get("parameters", [])} | {"path": repr(str(path))}


def make(name, values):
    """As in a generated flowgraph, where statements may follow the constructor."""
    owner = SimpleNamespace()
    code = Template(BLOCKS[name]["templates"]["make"]).render(**{**values, "id": "block"})
    exec(f"self.block = {code}", {"utra_pl": utra_pl, "self": owner})
    return owner.block
