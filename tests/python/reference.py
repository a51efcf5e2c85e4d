# SPDX-License-Identifier: GPL-3.0-or-later
"""A second transmitter, which shares no code with the module.

It is written from the standard's formulas, takes its codes from another implementation's
vectors and its tables from the fact sheets, and shapes pulses exactly, by FFT.
"""
import csv

import numpy as np

CHIP_RATE = 3.84e6
FRAME = 38400


def signs(bits):
    return 1 - 2 * np.array([int(bit) for bit in bits])


def ovsf(factor, index):
    if factor == 1:
        return np.ones(1)
    parent = ovsf(factor // 2, index // 2)
    return np.concatenate([parent, -parent if index % 2 else parent])


def spread(values, factor, index):
    return np.kron(values, ovsf(factor, index))


def sttd(values):
    """What antenna 2 sends."""
    return (np.reshape(values, (-1, 4))[:, [2, 3, 0, 1]] * [-1, 1, 1, -1]).ravel()


def with_crc(bits, size=16):
    polynomial, remainder = {8: 0x19B, 12: 0x180F, 16: 0x11021}[size], 0
    for bit in [*bits, *[0] * size]:
        remainder = remainder << 1 | int(bit)
        if remainder >> size:
            remainder ^= polynomial
    return np.array([*bits, *(remainder >> i & 1 for i in range(size))])


def convolve(bits, generators=(0o561, 0o753)):
    streams = [np.convolve(bits, [g >> (8 - i) & 1 for i in range(9)]) % 2 for g in generators]
    return np.stack(streams, 1).ravel()


def rate_match(bits, size, e_ini=1):
    out, e, change = [], e_ini, size - len(bits)
    for bit in bits:
        e -= 2 * abs(change)
        if change < 0 and e <= 0:
            e += 2 * len(bits)
            continue
        out.append(bit)
        while e <= 0:
            out.append(bit)
            e += 2 * len(bits)
    return np.array(out)


def pulse_spectrum(frequencies):
    excess = np.clip((abs(frequencies) - 0.39) / 0.22, 0, 1)
    return np.cos(np.pi / 2 * excess)


def waveform(chips, rate=2 * CHIP_RATE, delay_chips=0.0):
    """Root-raised-cosine pulses of the chips' power. The signal is circular."""
    count = round(len(chips) * rate / CHIP_RATE)
    bins = np.fft.fftfreq(count, 1 / count).round().astype(int)
    frequencies = bins / len(chips)
    spectrum = np.fft.fft(chips)[bins % len(chips)] * pulse_spectrum(frequencies)
    spectrum *= np.exp(-2j * np.pi * frequencies * delay_chips)
    return np.fft.ifft(spectrum) * count / len(chips)


def matched_chips(samples, delay_chips=0.0):
    """The chips of a signal at 2 samples a chip."""
    frequencies = np.fft.fftfreq(len(samples), 0.5)
    response = pulse_spectrum(frequencies) * np.exp(2j * np.pi * frequencies * delay_chips)
    return np.fft.ifft(np.fft.fft(samples) * response)[::2]


def noise(count, rng, rate=2 * CHIP_RATE):
    """Of power 1 in a band of the chip rate."""
    return rng.standard_normal(2 * count).view(complex) * np.sqrt(rate / CHIP_RATE / 2)


def shifted(samples, hz, rate=2 * CHIP_RATE):
    return samples * np.exp(2j * np.pi * hz / rate * np.arange(len(samples)))


class Standard:
    def __init__(self, shared):
        self._shared = shared

    def vector(self, name):
        values = np.load(self._shared / "vectors" / f"{name}.npy")
        return values @ [1, 1j] if values.shape == (FRAME, 2) else values

    def table(self, name):
        with open(self._shared / "spec" / "fdd" / f"{name}.csv", newline="") as file:
            return list(csv.reader(file))[1:]

    def interleave(self, values):
        columns = [int(row[1]) for row in self.table("second_interleaver")]
        return np.concatenate([values[column::30] for column in columns])

    def tfci_word(self, tfci):
        basis = np.array(self.table("tfci_basis"), int)[:, 1:]
        return basis @ [tfci >> n & 1 for n in range(10)] % 2

    def preamble(self, signature):
        """Of scrambling code 8191."""
        patterns = np.array(self.table("prach_signatures"), int)[:, 1:]
        pattern = np.tile(patterns[signature] * patterns[15], 256)
        return self.vector("prach_preamble_code8191_sig15") * pattern

    def message(self, signature, bits, frames, factor, tfci=0, beta_c=11):
        """Of scrambling code 8191 and power 1, for the formats whose e_ini is 1."""
        coded, word = convolve(with_crc(bits)), self.tfci_word(tfci)
        control = np.concatenate([signs([*row[1], *word[2 * slot:2 * slot + 2]])
                                  for slot, row in enumerate(self.table("prach_message_pilots"))])
        chips = []
        for frame in range(frames):
            data = signs(self.interleave(rate_match(coded[frame::frames], FRAME // factor)))
            both = (15 * spread(data, factor, factor * signature // 16)
                    + 1j * beta_c * spread(control, 256, 16 * signature + 15))
            chips.append(both * self.vector("prach_message_scrambling_8191"))
        return np.concatenate(chips) / np.sqrt(2 * (15 ** 2 + beta_c ** 2))

    def downlink(self, code, sfn, frames, indicators=None, aich_db=-15, rng=None, antenna=None):
        """Primary code 0, 1 or 511, from an even SFN. `indicators` maps a count of access
        slots to {signature: value}. With `rng`, other channels fill the power up to 1.
        `antenna` picks 1 or 2 of a cell with transmit diversity."""
        def qpsk(values, index, db):
            return spread(values[::2] + 1j * values[1::2], 256, index) * 10 ** (db / 20) / 2

        aich = np.zeros((frames * 15 // 2, 40))
        for slot, values in (indicators or {}).items():
            for signature, value in values.items():
                aich[slot, :32] += value * self.vector("aich_signatures")[signature]
        pccpch = np.concatenate([self._pccpch(sfn + frame) for frame in range(0, frames, 2)])
        cpich = np.ones(300)
        if antenna == 2:
            cpich, aich = np.repeat(np.resize([1, -1, -1, 1], 150), 2), sttd(aich)
            for frame in pccpch.reshape(frames, 300):
                paired = np.flatnonzero(frame)[:-2]
                frame[paired] = sttd(frame[paired])
        chips = (qpsk(np.tile(cpich, frames), 0, -10) + qpsk(pccpch, 1, -12)
                 + qpsk(aich.ravel(), 2, aich_db))
        for index in range(40, 48) if rng else ():
            chips += qpsk(rng.choice([-1, 1], 300 * frames), index, -9.8)
        chips = chips * np.tile(self.vector(f"dl_scrambling_{16 * code}"), frames)

        sch = np.zeros((15, 2560))
        numbers = self.vector("ssc_allocation")[code // 8]
        sch[:, :256] = self.vector("psc") + self.vector("ssc")[numbers - 1]
        if antenna:
            sch[2 - antenna::2] = 0
        sync = np.tile(sch.ravel(), frames) * (1 + 1j) * 10 ** (-12 / 20) / 2
        return chips / np.sqrt(2) + sync if antenna else chips - sync

    def _pccpch(self, sfn):
        """The payload after the SFN is 0xa5 and then zeros."""
        block = [int(bit) for bit in f"{sfn % 4096 // 2:011b}10100101".ljust(246, "0")]
        coded = convolve(with_crc(block))
        values = np.zeros((30, 20))
        values[:, 2:] = np.concatenate(
            [signs(self.interleave(coded[frame::2])) for frame in (0, 1)]).reshape(30, 18)
        return values.ravel()
