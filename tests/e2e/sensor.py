"""A sensor on loopback that speaks the Myaku protocol, worn by a made-up person.

It shares no code with Myaku. The height of its pulse follows its LED."""

import binascii
import math
import select
import socket
import statistics
import threading
from collections.abc import Iterator
from contextlib import contextmanager

NAME = "loopback-1"
HURRY = 20  # times real time, at most
BLOCK_S = 0.2
ECG_HZ, PPG_HZ = 250, 125
FULL_SCALE = 4095
LED_MAX = 255

MEAN_INTERVAL_S = 0.8
# Breathing swings the intervals. 100 beats hold whole breaths, so any 100 have the same CVR-R.
INTERVALS_S = [MEAN_INTERVAL_S * (1 + 0.06 * math.sin(2 * math.pi * i / 5)) for i in range(5)]
HEART_RATE = 60 / MEAN_INTERVAL_S
CVRR_PERCENT = 100 * statistics.stdev(INTERVALS_S * 20) / MEAN_INTERVAL_S

# Bell curves: seconds after the R peak, width in seconds, and height (in mV for the ECG).
Shape = list[tuple[float, float, float]]
ECG: Shape = [(-0.16, 0.025, 0.12), (0, 0.011, 1.1), (0.03, 0.01, -0.2), (0.26, 0.05, 0.3)]
PULSE: Shape = [(0.33, 0.055, 0.9), (0.44, 0.07, 0.4), (0.6, 0.09, 0.35)]


def wave(shape: Shape, rate_hz: int) -> list[float]:
    """One breath, which repeats seamlessly."""
    period_s = sum(INTERVALS_S)
    beats_s = [sum(INTERVALS_S[:i]) + turn * period_s for i in range(5) for turn in (-1, 0, 1)]
    return [
        sum(
            height * math.exp(-(((i / rate_hz - beat_s - at_s) / width_s) ** 2) / 2)
            for beat_s in beats_s
            for at_s, width_s, height in shape
        )
        for i in range(round(period_s * rate_hz))
    ]


def sealed(line: str) -> bytes:
    return b"%s*%04X\n" % (line.encode(), binascii.crc_hqx(line.encode(), 0xFFFF))


class Sensor:
    def __init__(self) -> None:
        self.led = 40
        self.perfusion = 2.0  # the pulse's share of the range at full light
        self._speed = 1
        self._block: int | None = None  # the next to send; None while stopped
        self._ecg = wave(ECG, ECG_HZ)
        pulse = wave(PULSE, PPG_HZ)
        mean, height = statistics.fmean(pulse), max(pulse) - min(pulse)
        self._pulse = [(value - mean) / height for value in pulse]
        self._server = socket.create_server(("127.0.0.1", 0))
        self.address = f"127.0.0.1:{self._server.getsockname()[1]}"
        threading.Thread(target=self._serve, daemon=True).start()

    @property
    def level(self) -> float:
        """The pulse's true height, as a share of the range."""
        return self.perfusion * self.led / LED_MAX

    @contextmanager
    def hurrying(self) -> Iterator[None]:
        self._speed = HURRY
        yield
        self._speed = 1

    def _serve(self) -> None:
        while True:
            connection, _ = self._server.accept()
            with connection:
                try:
                    self._talk(connection)
                except ConnectionError:
                    pass
            self._block = None

    def _talk(self, connection: socket.socket) -> None:
        unread = b""
        while True:
            lines = []
            if select.select([connection], [], [], BLOCK_S / self._speed)[0]:
                received = connection.recv(4096)
                if not received:
                    return
                *requests, unread = (unread + received).split(b"\n")
                for request in requests:
                    text = request.decode().partition("*")[0]
                    if sealed(text) == request + b"\n":
                        lines += self._answer(text.split())
            connection.sendall(b"".join(map(sealed, lines + self._measure())))

    def _answer(self, words: list[str]) -> list[str]:
        match words:
            case ["HELLO"]:
                self._block = None
                return [
                    f"SENSOR 1 {NAME}",
                    f"CHANNEL 0 ecg {ECG_HZ} -4000 4000 mV 0.001",
                    f"CHANNEL 1 ppg {PPG_HZ} 0 {FULL_SCALE} count 1",
                    f"CONTROL led 1 {LED_MAX} {self.led}",
                    "READY",
                ]
            case ["START"]:
                self._block = 0
            case ["STOP"]:
                self._block = None
            case ["SET", "led", value]:
                self.led = min(max(int(value), 1), LED_MAX)
                return [f"VALUE led {self.led} {round((self._block or 0) * BLOCK_S * 1000)}"]
        return []

    def _measure(self) -> list[str]:
        if self._block is None:
            return []
        lines = [
            self._samples(0, ECG_HZ, self._ecg, self._block),
            self._samples(1, PPG_HZ, self._pulse, self._block),
        ]
        self._block += 1
        return lines

    def _samples(self, channel: int, rate_hz: int, breath: list[float], block: int) -> str:
        count = round(BLOCK_S * rate_hz)
        values = [breath[i % len(breath)] for i in range(block * count, (block + 1) * count)]
        if breath is self._ecg:
            values = [1000 * value for value in values]
        else:
            values = [FULL_SCALE * min(max(0.4 + self.level * value, 0), 1) for value in values]
        return f"D {channel} {block * count} " + " ".join(str(round(value)) for value in values)
