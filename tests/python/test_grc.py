# SPDX-License-Identifier: GPL-3.0-or-later
import os
import shutil
import subprocess
import sys
import threading
import time
from pathlib import Path

import pmt
import pytest
import yaml
from gnuradio import gr, utra_pl
from grc_files import BLOCKS, WITHOUT_RADIO, defaults_of, make
from mako.template import Template
from support import LAUNCH, ROOT, without_network

STOCK_IDS = {line[4:].strip()
             for path in Path(gr.prefix(), "share/gnuradio/grc/blocks").glob("*.yml")
             for line in path.read_text().splitlines() if line.startswith("id: ")}
ON_RADIOS = sorted((ROOT / "examples").glob("usrp_*.grc"))
SIMULATED = sorted(set((ROOT / "examples").glob("*.grc")) - set(ON_RADIOS))


def python(script, *arguments, home, before=()):
    environment = {**os.environ, "GRC_BLOCKS_PATH": str(ROOT / "grc"), "HOME": str(home),
                   "QT_QPA_PLATFORM": "offscreen", "PYTHONUNBUFFERED": "1"}
    return subprocess.Popen([*before, sys.executable, "-c", LAUNCH, script, *arguments], cwd=home,
                            env=environment, stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                            text=True)


def test_every_block_has_a_grc_file():
    classes = {name for name, value in vars(utra_pl).items() if isinstance(value, type)
               and issubclass(value, (gr.gr_python.basic_block, gr.hier_block2))}
    variables = {f"variable_utra_pl_{name}" for name in ("dpch", "tdd_cell", "paging", "cpch")}
    assert {f"utra_pl_{name}" for name in classes} | variables == set(BLOCKS)


@pytest.mark.parametrize("name", WITHOUT_RADIO)
def test_a_grc_file_makes_its_block_with_the_ports_it_shows(name, tmp_path):
    block, values = BLOCKS[name], defaults_of(name, tmp_path)
    made = make(name, values)
    for callback in block["templates"].get("callbacks", []):
        if "None" not in (call := Template(callback).render(**values)) or "else None" in call:
            eval(f"made.{call}")
        assert hasattr(made, call.partition("(")[0])
    for port in block.get("inputs", []) + block.get("outputs", []):
        assert port.get("id", "") in block["documentation"]
    if isinstance(made, (gr.gr_python.hier_block2_pb, gr.hier_block2)):
        return  # the examples connect the stations' ports
    for side, ports in (("inputs", made.message_ports_in()), ("outputs", made.message_ports_out())):
        shown = {port["id"] for port in block.get(side, []) if port["domain"] == "message"}
        assert shown == set(pmt.to_python(ports)) - {"system"}


@pytest.mark.parametrize("example", ON_RADIOS + SIMULATED, ids=lambda path: path.stem)
def test_an_example_names_only_what_exists(example):
    """grcc passes over the blocks and parameters that it does not know."""
    for block in yaml.safe_load(example.read_text())["blocks"]:
        assert block["id"] in BLOCKS or block["id"] in STOCK_IDS
        if "utra_pl" in block["id"]:
            assert set(block["parameters"]) <= {p["id"] for p in BLOCKS[block["id"]]["parameters"]}


@pytest.fixture(scope="module")
def scripts(tmp_path_factory):
    """One grcc compiles them all, since loading the block library takes most of its time."""
    home, examples = tmp_path_factory.mktemp("compiled"), ON_RADIOS + SIMULATED
    with python(shutil.which("grcc"), "-o", home, *examples, home=home) as compiler:
        log, _ = compiler.communicate(timeout=200)
    assert compiler.returncode == 0, log
    return {example: home / f"{example.stem}.py" for example in examples}


@pytest.mark.parametrize("example", ON_RADIOS, ids=lambda path: path.stem)
def test_an_example_runs_on_the_software_usrp_until_it_is_ended(example, scripts, tmp_path):
    with python(scripts[example], home=tmp_path, before=without_network()) as process:
        prompted = any(process.stdout.read(1) == ":" for _ in range(1000))
        time.sleep(0.7)
        process.communicate("\n", timeout=60)
    assert prompted and process.returncode == 0


@pytest.mark.parametrize("example", SIMULATED, ids=lambda path: path.stem)
def test_an_example_delivers_its_payload(example, scripts, tmp_path):
    with python(scripts[example], home=tmp_path) as process:
        watchdog = threading.Timer(120, process.kill)
        watchdog.start()
        words = ("bch_block", "primary_code . 296") if "deep" in example.stem else ("c0 ff ee",)
        delivered = any(all(word in line for word in words) for line in process.stdout)
        if "qt_gui" in example.read_text():
            process.terminate()
        process.communicate("\n")  # ends those that run until Enter is pressed
        watchdog.cancel()
    assert delivered and process.returncode == 0
