# SPDX-License-Identifier: GPL-3.0-or-later
"""A link's events in plain words."""
from __future__ import annotations

from .._flowgraph import Event
from .output import Output, note

SENTENCES = {
    "cell": "finds cell {primary_code}: CPICH Ec/Io {cpich_ec_io_db:.1f} dB, "
            "{cfo_hz:+.0f} Hz off, first frame SFN {sfn}",
    "cell_lost": "loses cell {primary_code}",
    "preamble_sent": "sends signature {signature} at {power_dbm:.1f} dBm "
                     "(SFN {sfn}, access slot {access_slot})",
    "preamble": "detects signature {signature}: Ec/N0 {ec_n0_db:.1f} dB, "
                "{delay_chips:.2f} chips late",
    "access_answer": "answers signature {signature} with {answer}",
    "indicator_heard": "hears the {answer}",
    "message_sent": "sends its message at {power_dbm:.1f} dBm: {payload_hex}",
    "rach_message": "receives {message}",
    "grant_timeout": "has had no grant in time",
    "access_outcome": "reports '{access}' after {preamble_count} preambles",
}


def narrate(events: list[Event], output: Output) -> None:
    *steps, summary = events
    output.heading("time (ms)")
    for event in steps:
        output.event(event, _sentence(event, several=len(summary["ues"]) > 1))
    output.event(summary, "\n" + "\n".join(_verdict(ue) for ue in summary["ues"]))
    if not any(event["event"] == "cell" for event in steps):
        note("no cell was found; try more --seconds, or less --path-loss or --cfo")
    elif not all(ue["access_finished"] for ue in summary["ues"]):
        note("the signal ended during random access; try more --seconds")


def _sentence(event: Event, several: bool) -> str:
    station = "Node B" if event["station"] == "node_b" else "UE" + several * f" {event['ue']}"
    words = SENTENCES[event["event"]].format(
        **event,
        answer="ACK" if event.get("indicator") == 1 else "NACK",
        message=f"the message {event['payload_hex']}" if event.get("crc_ok") else "a bad CRC")
    return f"{1e3 * event['time_s']:9.2f}  {station:6}  {words}"


def _verdict(ue: Event) -> str:
    fate = "arrived" if ue["rach_crc_ok"] else "did not arrive"
    return f"access: {ue['access']}; the payload {fate}"
