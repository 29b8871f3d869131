"""Simulated captures with analog channels, of a 4-bit driver that writes TEXT to a running display."""

import zipfile

import numpy as np

TEXT = "Volts ok"
PINS = ["RS", "E", "D4", "D5", "D6", "D7"]
# In nanoseconds.
BYTE, NIBBLE, SET_UP, PULSE = 80_000, 6_000, 1_500, 2_000


def changes():
    """For each pin, the times at which it changes. All start low."""
    times = {pin: [] for pin in PINS}
    for n, (rs, code) in enumerate([(0, 0x80), *((1, code) for code in TEXT.encode())]):
        for half, bits in enumerate([code >> 4, code & 15]):
            start = 20_000 + n * BYTE + half * NIBBLE
            times["E"] += [start + SET_UP, start + SET_UP + PULSE]
            for pin, level in [("RS", rs), *((f"D{4 + bit}", bits >> bit & 1) for bit in range(4))]:
                if level != len(times[pin]) % 2:
                    times[pin].append(start)
    return times


def sample_times(rate):
    return np.arange(0, changes()["E"][-1] + 20_000, 1e9 / rate)


def trace(pin, times, low=0.0, high=5.0, rise=5, fall=5):
    """Straight ramps of `rise` and `fall` nanoseconds from one level to the other."""
    corners = []
    for n, time in enumerate(changes()[pin]):
        start, end, length = (high, low, fall) if n % 2 else (low, high, rise)
        corners += [(time - length / 2, start), (time + length / 2, end)]
    return np.interp(times, *zip(*corners))


def write_session(path, rate=1e9, digital="RS E D4 D5 D6 D7", name="E", vdd=None, noise=0.0, **shape):
    """A sigrok session with the pins in `digital`, E's trace under `name`, and perhaps a steady supply."""
    times, pins = sample_times(rate), digital.split()
    traces = {name: trace("E", times, **shape) + np.random.default_rng(1).normal(0, noise, len(times))}
    if vdd:
        traces["VDD"] = np.full(len(times), vdd)
    logic = sum((trace(pin, times) > 2.5).astype("u1") << bit for bit, pin in enumerate(pins))
    metadata = ["[device 1]", "capturefile=logic-1", f"samplerate={rate:.0f} Hz", "unitsize=1",
                *(f"probe{n}={pin}" for n, pin in enumerate(pins, 1))]
    with zipfile.ZipFile(path, "w") as session:
        session.writestr("version", "2")
        session.writestr("logic-1-1", logic.astype("u1").tobytes())
        for n, (title, volts) in enumerate(traces.items(), len(pins) + 1):
            metadata.append(f"analog{n}={title}")
            session.writestr(f"analog-1-{n}-1", volts.astype("<f4").tobytes())
        session.writestr("metadata", "\n".join(metadata) + "\n")


def write_table(path, rate=20e6, **shape):
    """An oscilloscope's CSV file, with a column of volts for every pin."""
    times = sample_times(rate)
    columns = np.column_stack([times * 1e-9, *(trace(pin, times, **shape) for pin in PINS)])
    np.savetxt(path, columns, fmt=["%.9f"] + ["%.3f"] * len(PINS), delimiter=",", comments="",
               header=",".join(["Time [s]", *(f"{pin} (V)" for pin in PINS)]))
