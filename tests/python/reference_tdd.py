# SPDX-License-Identifier: GPL-3.0-or-later
"""A second TDD transmitter, written from the fact sheet, with no code of the module's."""
import csv

import numpy as np
import reference
from reference import convolve, ovsf, rate_match

CHIP_RATE = 1.28e6
SUBFRAME = 6400
S1, S2 = [135, 45, 225, 135], [315, 225, 315, 45]
COLUMNS = [0, 20, 10, 5, 15, 25, 3, 13, 23, 8, 18, 28, 1, 11, 21,
           6, 16, 26, 4, 14, 24, 19, 9, 29, 12, 2, 7, 22, 27, 17]
MULTIPLIERS = {
    1: [1], 2: [1, 1j], 4: [-1j, 1, 1j, -1], 8: [1, 1j, 1j, -1, -1j, -1, -1j, 1],
    16: [-1, -1j, 1, 1, 1j, -1, -1, 1, -1j, 1j, 1, 1j, -1j, -1j, 1j, -1],
}


def slot_start(slot):
    return 1216 + 864 * (slot - 1) if slot else 0


def waveform(chips, rate=2 * CHIP_RATE, delay_chips=0.0):
    return reference.waveform(chips, 3 * rate, delay_chips)


def noise(count, rng, rate=2 * CHIP_RATE):
    return reference.noise(count, rng, 3 * rate)


def bits_of(value, width):
    return [value >> n & 1 for n in reversed(range(width))]


def chips_of(digits):
    signs = 2 * np.array(bits_of(int(digits, 16), 4 * len(digits))) - 1
    return signs * np.resize([1j, -1, -1j, 1], len(signs))


def random_table(seed):
    rng = np.random.default_rng(seed)
    return [rng.bytes(16).hex().upper() for _ in range(256)]


def table_text(codes):
    return "index,hex\n" + "".join(f"{n},{code}\n" for n, code in enumerate(codes))


def qpsk(bits):
    return np.array([1j, 1, -1, -1j])[np.reshape(bits, (-1, 2)) @ [2, 1]]


def psk8(bits):
    eighths = np.array([11, 9, 5, 7, 13, 15, 3, 1])[np.reshape(bits, (-1, 3)) @ [4, 2, 1]]
    return np.exp(1j * np.pi / 8 * eighths)


def fpach_symbols(signature, relative_subframe, position, power, reserved=0, bad_crc=False):
    word = reference.with_crc([*bits_of(signature, 3), *bits_of(relative_subframe, 2),
                               *bits_of(position, 11), *bits_of(power, 7),
                               *bits_of(reserved, 9)], 8)
    word[-1] ^= bad_crc
    return qpsk(np.delete(convolve(word), slice(11, None, 12)).reshape(11, 8).T.ravel())


def subframe_bits(frame, subframes=2):
    """Bit scrambling, the second interleaver and sub-frame segmentation."""
    p = [0] * 16 + [1]
    while len(p) < 16 + len(frame):
        p.append(p[-11] ^ p[-13] ^ p[-14] ^ p[-16])
    scrambled = frame ^ np.array(p[16:])
    return np.concatenate([scrambled[column::30] for column in COLUMNS]).reshape(subframes, -1)


def bch_symbols(sfn, payload_bits):
    """By sub-frame and code."""
    coded = convolve(reference.with_crc([*bits_of(sfn // 2, 11), *payload_bits]),
                     (0o557, 0o663, 0o711))
    return [[qpsk(bits[::2]), qpsk(bits[1::2][::-1])] for frame, e_ini in enumerate([1, 319])
            for bits in subframe_bits(rate_match(coded[frame::2], 352, e_ini))]


class Cell:
    def __init__(self, shared, parameter):
        def table(name):
            with open(shared / "spec" / "tdd" / f"{name}.csv", newline="") as file:
                return [row["hex"] for row in csv.DictReader(file)]

        self.sync_dl = chips_of(table("sync_dl")[parameter // 4])
        self.basic_midamble = chips_of(table("midamble")[parameter])
        self.scrambling = chips_of(table("scrambling")[parameter])

    def midamble(self, shift, shifts=8):
        return self.basic_midamble[(np.arange(144) + (shifts - shift) * (128 // shifts)) % 128]

    def spreading(self, factor, code):
        return (MULTIPLIERS[factor][code - 1] * np.resize(ovsf(factor, code - 1), 704)
                * np.resize(self.scrambling, 704))

    def burst(self, symbols_by_code, factor, first_code, shift, shifts=8):
        """864 chips, of power 1 but for the guard."""
        data = sum(np.repeat(symbols, factor) * self.spreading(factor, first_code + n)
                   for n, symbols in enumerate(symbols_by_code)) / np.sqrt(len(symbols_by_code))
        return np.concatenate([data[:352], self.midamble(shift, shifts), data[352:], np.zeros(16)])

    def despread(self, chips, factor, code):
        data = np.concatenate([chips[:352], chips[496:848]]) * self.spreading(factor, code).conj()
        return data.reshape(-1, factor).mean(1)

    def downlink(self, sfn, ttis, payload_bits, diversity="none", has_bch=lambda tti: True):
        """By antenna, sub-frame and chip, from an even SFN. Without a BCH the symbols are
        random."""
        chips = np.zeros((2, 4 * ttis, SUBFRAME), complex)
        rng = np.random.default_rng(sfn)
        for n in range(4 * ttis):
            tti = sfn // 2 + n // 4
            symbols = (bch_symbols(2 * tti % 4096, payload_bits)[n % 4] if has_bch(tti)
                       else qpsk(rng.integers(2, size=176)).reshape(2, 44))
            antenna = n % 2 if diversity == "tstd" else 0
            chips[antenna, n, :864] = self.burst(symbols, 16, 1, 1)
            if diversity == "sctd":
                chips[1, n, :864] = self.burst(symbols, 16, 3, 2)
                chips[:, n] /= np.sqrt(2)
            degrees = (S1 if has_bch(tti + 1) else S2)[n % 4]
            chips[antenna, n, 896:960] = self.sync_dl * np.exp(1j * np.radians(degrees))
        return chips
