# SPDX-License-Identifier: GPL-3.0-or-later
"""Recordings in the forms in which people have them."""
import io
import json
import signal
import struct
import subprocess
import tarfile
import time
import wave

import numpy as np
import pytest
import scipy.io
import scipy.io.wavfile
from gnuradio import blocks, gr, utra_pl as u
from hypothesis import given, strategies as st
from support import COMMAND, Graph, command, error_db, events_of, named, save, source

RATE = 7_680_000


@pytest.fixture(scope="module")
def live(shared):
    """The first 50 ms of a live recording, within -1..1."""
    raw = np.fromfile(shared / "recordings" / "two-cells.sigmf-data", "<i2")[:768_000]
    return (0.9 * raw / abs(raw).max()).view(complex)


def encode(samples, kind):
    kind, values = np.dtype(kind), np.asarray(samples, complex).ravel().view(float)
    if kind.kind == "f":
        return values.astype(kind)
    half = 2.0 ** (8 * kind.itemsize - 1)
    return np.round(values * half + (half - 0.5) * (kind.kind == "u")).astype(kind)


def meta(datatype, captures=({"core:sample_start": 0},), **more):
    return json.dumps({"global": {"core:datatype": datatype, "core:sample_rate": RATE,
                                  **{f"core:{key}": value for key, value in more.items()}},
                       "captures": captures}).encode()


def sigmf(datatype, kind, opened=".sigmf-meta"):
    def write(folder, samples):
        (folder / "x.sigmf-meta").write_bytes(meta(datatype))
        encode(samples, kind).tofile(folder / "x.sigmf-data")
        return folder / f"x{opened}"
    return write


def captures(folder, samples):
    """A dataset of another name, with a header before each capture and a trailer."""
    (folder / "x.sigmf-meta").write_bytes(meta(
        "ci16_le", [{"core:sample_start": n, "core:header_bytes": 7} for n in (0, 100_001)],
        dataset="other.bin", trailing_bytes=9))
    (folder / "other.bin").write_bytes(b"".join(
        [b"junk!!!", encode(samples[:100_001], "<i2"), b"junk!!!", encode(samples[100_001:], "<i2"),
         b"more junk"]))
    return folder / "x"


def archive(folder, samples):
    with tarfile.open(folder / "x.sigmf", "w") as tar:
        for name, data in (("meta", meta("ci16_be")), ("data", encode(samples, ">i2").tobytes())):
            member = tarfile.TarInfo(f"x/x.sigmf-{name}")
            member.size = len(data)
            tar.addfile(member, io.BytesIO(data))
    return folder / "x.sigmf"


def raw(name, kind):
    def write(folder, samples):
        encode(samples, kind).tofile(folder / name)
        return folder / name
    return write


def gnu_radio(detached):
    def write(folder, samples):
        sink = blocks.file_meta_sink(gr.sizeof_gr_complex, str(folder / "x.dat"), RATE, 1,
                                     blocks.GR_FILE_FLOAT, True, 100_000, detached_header=detached)
        graph = Graph()
        graph.connect(source(samples), sink)
        graph.run()
        sink.close()
        return folder / "x.dat"
    return write


def wav(kind):
    def write(folder, samples):
        scipy.io.wavfile.write(folder / "x.WAV", RATE, encode(samples, kind).reshape(-1, 2))
        return folder / "x.WAV"
    return write


def unfinished_wav_of_24_bits(folder, samples):
    with wave.open(str(folder / "x.wav"), "wb") as file:
        file.setparams((2, 3, RATE, 0, "NONE", ""))
        file.writeframes(encode(samples, "<i4").view("u1").reshape(-1, 4)[:, 1:].tobytes())
    with open(folder / "x.wav", "r+b") as file:
        file.seek(40)
        file.write(struct.pack("<I", 0))
    return folder / "x.wav"


def npy(arrange):
    def write(folder, samples):
        np.save(folder / "x.npy", arrange(samples))
        return folder / "x.npy"
    return write


def mat(folder, samples):
    scipy.io.savemat(folder / "x.mat", dict(rx=samples, other=np.zeros(500), Fs=RATE, note="hi"),
                     do_compression=True)
    return folder / "x.mat:rx"


WITH_RATE = {
    **{f"{name}{order}": sigmf(f"{name}{order}", sign + kind)
       for name, kind in dict(cf64="f8", cf32="f4", ci32="i4", ci16="i2", cu32="u4",
                              cu16="u2").items() for order, sign in (("_le", "<"), ("_be", ">"))},
    "ci8": sigmf("ci8", "i1", ".sigmf-data"), "cu8": sigmf("cu8", "u1", ""),
    "captures": captures, "archive": archive,
    "inline_headers": gnu_radio(False), "detached_headers": gnu_radio(True),
    "gqrx": raw(f"gqrx_20200229_120000_2140000000_{RATE}_fc.raw", "<f4"),
    **{f"wav_{kind}": wav(kind) for kind in ("u1", "i2", "i4", "f4")},
    "wav_24": unfinished_wav_of_24_bits, "mat": mat,
}
WITHOUT_RATE = {
    **{name: raw(name, kind) for name, kind in {"x.CFILE": "<f4", "x.Cs16": "<i2", "x.cs8": "i1",
                                                "x.cu8": "u1"}.items()},
    "npy": npy(lambda x: x), "npy_big_endian_row": npy(lambda x: x.astype(">c8")[None]),
    "npy_pairs": npy(lambda x: encode(x, "<i2").reshape(-1, 2)),
    "npy_planes": npy(lambda x: np.array([x.real, x.imag])),
}


@pytest.mark.parametrize("form", [*WITH_RATE, *WITHOUT_RATE])
def test_every_form_gives_the_same_samples_and_cells(live, tmp_path, form):
    path = {**WITH_RATE, **WITHOUT_RATE}[form](tmp_path, live)
    graph, search = Graph(), u.cell_search()
    reader = u.recording_source(path, RATE if form in WITHOUT_RATE else None)
    graph.connect(reader, u.front_end(sample_rate_hz=reader.recording.rate_hz), search)
    samples, events = graph.keep(reader), graph.collect(search)
    graph.run()
    assert reader.recording.samples == len(live) and not reader.recording.notes
    assert error_db(np.array(samples.data()), live) < -28
    assert {(cell["primary_code"], cell["sfn"]) for cell in named(events.take(), "cell")
            if cell["sfn"]} == {(366, 16), (364, 16)}


def test_the_publishers_own_mat_file(shared):
    events = events_of("scan", shared / "recordings" / "two-cells.mat", "--rate", "7.68M")
    assert [(c["primary_code"], c["sfn"]) for c in named(events, "cell")] == [(366, 16), (364, 16)]


@pytest.mark.parametrize("form", ["archive", "inline_headers", "wav_i2", "npy", "ci16_le"])
@given(st.lists(st.tuples(st.integers(0, 200), st.integers(0, 255)), min_size=1, max_size=4),
       st.integers(1, 3000))
def test_a_damaged_header_is_refused_or_read_within_the_file(tmp_path_factory, form, damage, size):
    path = {**WITH_RATE, **WITHOUT_RATE}[form](tmp_path_factory.mktemp("x"), np.full(200, 0.5))
    data = bytearray(path.read_bytes())
    for place, value in damage:
        data[place % len(data)] = value
    path.write_bytes(data[:size])
    try:
        recording = u.open_recording(path, RATE)
    except ValueError as error:
        assert "x" in str(error)
    else:
        assert all(0 <= first <= first + length <= recording.path.stat().st_size
                   for first, length in recording.spans)


def test_two_channels_are_two_antennas(tmp_path):
    events_of("generate", "preamble", tmp_path / "one", "--signature", 9, "--seconds", 0.01)
    samples = np.fromfile(tmp_path / "one.sigmf-data", "c8")
    np.stack([0 * samples, samples], 1).tofile(tmp_path / "two.sigmf-data")
    (tmp_path / "two.sigmf-meta").write_bytes(meta("cf32_le", num_channels=2))
    assert [e["signature"] for e in events_of("prach", tmp_path / "two", "--code", 0,
                                              "--pfa", 1e-9)] == [9]


def test_standard_input_in_odd_pieces_with_a_cut_off_sample(live):
    data = encode(live, "<i2").tobytes() + b"\1"
    words = [COMMAND, "scan", "-", "--rate", "7.68M", "--format", "ci16_le"]
    with subprocess.Popen(words, stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                          stderr=subprocess.PIPE, bufsize=0) as process:
        for first in range(0, 100_010, 10_001):
            process.stdin.write(data[first:first + 10_001])
            time.sleep(0.05)
        table, log = process.communicate(data[100_010:], timeout=100)
    assert process.returncode == 0 and b" 366 " in table and b"cut off" in log
    empty = subprocess.run(words, input=b"", capture_output=True)
    assert empty.returncode == 2 and empty.stderr.count(b"\n") == 1 and b"empty" in empty.stderr


def test_ctrl_c_leaves_the_cells_found_so_far(tmp_path):
    events_of("generate", "downlink", tmp_path / "x", "--seconds", 0.2, "--code", 7)
    words = [COMMAND, "scan", "-", "--rate", "7.68M", "--format", "cf32_le", "--json"]
    with subprocess.Popen(words, stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                          stderr=subprocess.PIPE) as process:
        process.stdin.write((tmp_path / "x.sigmf-data").read_bytes())
        process.stdin.flush()
        process.send_signal(signal.SIGINT)
        events = [json.loads(line) for line in process.stdout]
        assert (process.wait(60), process.stderr.read()) == (130, b"")
    assert (events[-1]["event"], events[-1]["primary_code"]) == ("cell", 7)


def test_ctrl_c_leaves_a_whole_generated_recording(tmp_path):
    data = tmp_path / "x.sigmf-data"
    with subprocess.Popen([COMMAND, "generate", "downlink", data, "--seconds", "60", "--json"],
                          stdout=subprocess.PIPE) as process:
        while process.poll() is None and not (data.exists() and data.stat().st_size):
            time.sleep(0.01)
        process.send_signal(signal.SIGINT)
        written = json.loads(process.stdout.read())
    assert 0 < written["samples"] == u.open_recording(data).samples < 60 * RATE


@pytest.mark.parametrize("kind, name, true_format", [
    ("<i2", "x.cf32", "ci16_le"), ("<f4", "x.cs16", "cf32_le"), ("u1", "x.cs8", "cu8"),
    ("i1", "x.cs16", "ci8"), (">i2", "x.cs16", "ci16_be"), ("<f4", "x.cf32", None),
    ("<i2", "x.cs16", None), ("u1", "x.cu8", None)])
def test_data_that_look_like_another_format_are_pointed_out(live, tmp_path, kind, name,
                                                            true_format):
    path = raw(name, kind)(tmp_path, live / 2)
    result = command("prach", path, "--rate", RATE, "--code", 0, "--pfa", 1e-12, "--seconds", 0.003)
    assert result.returncode == 0
    assert (f"try --format {true_format}" if true_format else "check --code") in result.stderr


def test_the_receivers_recover_after_samples_that_are_not_finite(tmp_path):
    for mode, rate in (("fdd", RATE), ("tdd", RATE / 3)):
        events_of("generate", "downlink", tmp_path / mode, "--mode", mode, "--seconds", 0.4,
                  "--snr", 10)
        samples = np.fromfile(tmp_path / f"{mode}.sigmf-data", "c8")
        samples[::9973] = np.inf
        samples[int(0.2 * rate):int(0.23 * rate)] = np.nan
        events = events_of("scan", save(tmp_path / "x.cf32", samples), "--rate", rate,
                           "--mode", mode)
        assert {24, 30, 36} <= {block["sfn"] for block in named(events, "bch_block")}
