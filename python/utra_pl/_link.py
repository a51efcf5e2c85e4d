# SPDX-License-Identifier: GPL-3.0-or-later
"""A simulated link: a Node B, its UEs and the channels between them, in lock-step."""
from __future__ import annotations

import random
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from gnuradio import blocks, gr

from . import _native as native
from ._fdd import FRAME_CHIPS
from ._flowgraph import Event, Flowgraph

NODE_B_POWER_DBM = 43.0
DOWNLINK_NOISE_DBM = -80.0
UPLINK_NOISE_DBM = -100.0
DOWNLINK_HZ, UPLINK_HZ = 2140e6, 1950e6
BLOCK_BYTES = 21

# The message gets the most power that Pp-m allows, since it has no loop to follow a fade.
PP_M_DB = 10.0

# A false acknowledgement wastes a message, so both detectors are stricter than usual.
PFA = 1e-6

# The order of events that refer to the same chip.
CAUSES_FIRST = (
    "cell", "cell_lost", "preamble_sent", "preamble", "access_answer", "indicator_heard",
    "message_sent", "rach_message", "grant_timeout", "access_outcome",
)


@dataclass(frozen=True)
class LinkSettings:
    seconds: float = 0.3
    seed: int = 1
    channel: str = "static"
    speed_kmh: float | None = None
    path_loss_db: float = 120.0
    delay_chips: float = 12.3
    cfo_hz: float = 0.0
    primary_code: int = 100
    antennas: int = 1
    ues: int = 1
    receivers: int = 4
    signatures: tuple[int, ...] = tuple(range(16))
    subchannels: tuple[int, ...] = tuple(range(12))
    aich_timing: int = 0
    message_ms: int = 20
    max_preambles: int = 32
    version: str = "release_99"
    payload: bytes | None = None


class Link:
    def __init__(self, settings: LinkSettings) -> None:
        self.settings = settings
        self._random = random.Random(settings.seed)
        # Any SFN and any chip in it: the UEs are told neither.
        self.start_chip_time = self._random.randrange(4000 * FRAME_CHIPS)
        self.payloads = [self._payload() for _ in range(settings.ues)]
        self._graph = Flowgraph()
        self._node_b = self._make_node_b()
        self._ues = [self._make_ue(payload) for payload in self.payloads]
        self._connect()

    def record(self, downlink: Path, uplink: Path) -> None:
        """Saves what the first UE, and the Node B's first antenna, receive."""
        for tap, path in ((self._downlinks[0], downlink), (self._uplinks[0], uplink)):
            self._graph.chain(tap, blocks.file_sink(gr.sizeof_gr_complex, str(path)))

    def run(self) -> list[Event]:
        """The procedures' events in order of time, and then the summary."""
        events = _first_sightings(list(self._graph.run()))
        events.sort(key=lambda e: (e["chip_time"], CAUSES_FIRST.index(e["event"]),
                                   e.get("ue", 0)))
        for event in events:
            event["time_s"] = (event["chip_time"] - self.start_chip_time) / FRAME_CHIPS / 100
        return [*events, self._summary(events)]

    def _payload(self) -> bytes:
        given = self.settings.payload
        payload = self._random.randbytes(BLOCK_BYTES) if given is None else given
        return payload.ljust(BLOCK_BYTES, b"\0")

    def _seed(self) -> int:
        return self._random.getrandbits(63)

    def _prach(self) -> dict[str, Any]:
        s = self.settings
        return dict(scrambling_code=16 * s.primary_code, aich_timing=s.aich_timing,
                    message_ms=s.message_ms, formats=[native.rach_format(pp_m_db=PP_M_DB)])

    def _make_node_b(self) -> Any:
        s = self.settings
        return native.fdd_node_b(
            downlink=native.downlink_settings(
                primary_code=s.primary_code, power_dbm=NODE_B_POWER_DBM, seed=self._seed(),
                start_chip_time=self.start_chip_time, duration_s=s.seconds),
            access=native.rach_responder_settings(
                **self._prach(), receivers=s.receivers,
                signatures=s.signatures, subchannels=s.subchannels),
            antennas=s.antennas, preamble_pfa=PFA,
            window_chips=256 if s.delay_chips <= 48 else 1024)

    def _make_ue(self, payload: bytes) -> Any:
        s = self.settings
        access = native.rach_controller_settings(
            **self._prach(), version=getattr(native.standard_version, s.version),
            service_classes=[native.service_class(signatures=s.signatures,
                                                  subchannels=s.subchannels)],
            max_preambles=s.max_preambles, uplink_interference_dbm=UPLINK_NOISE_DBM,
            payload_hex=payload.hex(), seed=self._seed())
        return native.fdd_ue(access=access, aich_pfa=PFA,
                             carrier_ratio=UPLINK_HZ / DOWNLINK_HZ)

    def _channel(self, **own: Any) -> Any:
        s = self.settings
        return native.propagation_channel(
            profile=s.channel, speed_kmh=s.speed_kmh, path_loss_db=s.path_loss_db,
            delay_chips=s.delay_chips, seed=self._seed(), **own)

    def _connect(self) -> None:
        s, graph = self.settings, self._graph
        self._downlinks, uplinks = [], []
        for index, ue in enumerate(self._ues):
            self._downlinks.append(self._channel(
                noise_dbm=DOWNLINK_NOISE_DBM, cfo_hz=s.cfo_hz, carrier_hz=DOWNLINK_HZ))
            # The UE's one oscillator shifts its two links in opposite directions.
            uplinks.append(self._channel(
                noise_dbm=UPLINK_NOISE_DBM if index == 0 else None, rx_antennas=s.antennas,
                cfo_hz=-s.cfo_hz * UPLINK_HZ / DOWNLINK_HZ, carrier_hz=UPLINK_HZ))
            graph.chain(self._node_b, self._downlinks[-1], ue, uplinks[-1])
            graph.listen(ue, station="ue", ue=index)
            if s.version == "draft_1999":  # stands in for the Access Grant on the FACH
                graph.top.msg_connect(self._node_b, "pdus", ue, "grant")
        self._uplinks = [self._add(uplinks, antenna) for antenna in range(s.antennas)]
        for antenna, uplink in enumerate(self._uplinks):
            graph.chain(uplink, (self._node_b, antenna))
        graph.listen(self._node_b, station="node_b")

    def _add(self, channels: list[Any], antenna: int) -> Any:
        if len(channels) == 1:
            return (channels[0], antenna)
        adder = blocks.add_cc()
        for index, channel in enumerate(channels):
            self._graph.chain((channel, antenna), (adder, index))
        return adder

    def _summary(self, events: list[Event]) -> Event:
        arrived = {e["payload_hex"] for e in events if e.get("crc_ok")}
        ues = []
        for index, payload in enumerate(self.payloads):
            own = [e for e in events if e.get("ue") == index]
            outcome = next((e["access"] for e in own if e["event"] == "access_outcome"), None)
            ues.append({
                "access": outcome or "no_ack",
                "access_finished": outcome is not None,
                "rach_crc_ok": payload.hex() in arrived,
                "preamble_count": sum(e["event"] == "preamble_sent" for e in own),
            })
        late = sum(station.late_commands() for station in (self._node_b, *self._ues))
        return {"event": "summary", **ues[0], "late_commands": late, "ues": ues}


def _first_sightings(events: list[Event]) -> list[Event]:
    """Leaves out the BCH, and all reports of a cell but the first with its SFN."""
    kept, seen = [], set()
    for event in events:
        cell = (event.get("ue"), event.get("primary_code"))
        if event["event"] == "cell":
            if event["sfn"] is None or cell in seen:
                continue
            seen.add(cell)
        elif event["event"] == "cell_lost":
            if cell not in seen:
                continue
            seen.remove(cell)
        if event["event"] != "bch_block":
            kept.append(event)
    return kept
