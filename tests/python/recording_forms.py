# SPDX-License-Identifier: GPL-3.0-or-later
"""Writers of each form of recording. Each takes a folder and samples, and gives the path."""
import io
import json
import struct
import tarfile
import wave

import numpy as np
import scipy.io
import scipy.io.wavfile
from gnuradio import blocks, gr
from support import Graph, source

RATE = 7_680_000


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


def mat(**options):
    def write(folder, samples):
        scipy.io.savemat(folder / "x.mat",
                         dict(rx=samples, other=np.zeros(500), Fs=RATE, note="hi"), **options)
        return folder / "x.mat:rx"
    return write


WITH_RATE = {
    **{f"{name}{order}": sigmf(f"{name}{order}", sign + kind)
       for name, kind in dict(cf64="f8", cf32="f4", ci32="i4", ci16="i2", cu32="u4",
                              cu16="u2").items() for order, sign in (("_le", "<"), ("_be", ">"))},
    "ci8": sigmf("ci8", "i1", ".sigmf-data"), "cu8": sigmf("cu8", "u1", ""),
    "captures": captures, "archive": archive,
    "inline_headers": gnu_radio(False), "detached_headers": gnu_radio(True),
    "gqrx": raw(f"gqrx_20200229_120000_2140000000_{RATE}_fc.raw", "<f4"),
    **{f"wav_{kind}": wav(kind) for kind in ("u1", "i2", "i4", "f4")},
    "wav_24": unfinished_wav_of_24_bits,
    "mat": mat(do_compression=True), "mat_v6": mat(), "mat_v4": mat(format="4"),
}
WITHOUT_RATE = {
    **{name: raw(name, kind) for name, kind in {"x.CFILE": "<f4", "x.Cs16": "<i2", "x.cs8": "i1",
                                                "x.cu8": "u1"}.items()},
    "npy": npy(lambda x: x), "npy_big_endian_row": npy(lambda x: x.astype(">c8")[None]),
    "npy_pairs": npy(lambda x: encode(x, "<i2").reshape(-1, 2)),
    "npy_planes": npy(lambda x: np.array([x.real, x.imag])),
}
