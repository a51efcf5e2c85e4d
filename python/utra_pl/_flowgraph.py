# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs a flowgraph and hands over its events as they come."""
from __future__ import annotations

import threading
from typing import Any, Callable, Iterator

from gnuradio import gr

from . import _native as native

Event = dict[str, Any]

# A slow reader of the events holds the flowgraph up, and does not fill the memory.
MAX_WAITING_EVENTS = 10_000


def collect_events(top: Any, *blocks: Any, port: str = "events") -> Any:
    """Joins a port of each block to a new event_collector, whose take() gives the messages as
    dictionaries. Call it before the flowgraph starts."""
    collector = native.event_collector()
    for block in blocks:
        top.msg_connect(block, port, collector, "events")
    return collector


class Flowgraph:
    def __init__(self) -> None:
        self.top = gr.top_block("utra_pl")
        self._collectors: list[tuple[Any, Event]] = []

    def chain(self, *blocks: Any) -> Any:
        """Connects the blocks in a row, and returns the last."""
        self.top.connect(*blocks)
        return blocks[-1]

    def listen(self, block: Any, port: str = "events", **labels: Any) -> None:
        """Collects the block's events, and adds these fields to each."""
        collector = native.event_collector(max_waiting=MAX_WAITING_EVENTS)
        self.top.msg_connect(block, port, collector, "events")
        self._collectors.append((collector, labels))

    def run(self, should_stop: Callable[[], bool] = lambda: False) -> Iterator[Event]:
        """Each block's events come in order. Those of different blocks need not.
        `should_stop` is asked 20 times a second."""
        self.top.start()
        waiter = threading.Thread(target=self.top.wait, daemon=True)
        waiter.start()
        try:
            running = True
            while running:
                if should_stop():
                    self.top.stop()
                waiter.join(0.05)
                running = waiter.is_alive()
                for collector, labels in self._collectors:
                    for event in collector.take():
                        yield {**event, **labels}
        finally:
            self.top.stop()
            while waiter.is_alive():  # a block's last events must not hold it up
                for collector, _ in self._collectors:
                    collector.take()
                waiter.join(0.05)
