"""Fuzz the readers and the quantity parser. Only a sound result or an `InputError` may come out.

    pip install atheris
    python -m tests.fuzz.fuzz_readers TARGET FOLDER -max_total_time=240

TARGET is one of `TARGETS`, and further flags go to libFuzzer. FOLDER keeps the corpus, so a later run goes
on from it. A fault does not end the run: FOLDER/faults gets the shortest input and the traceback of each
kind. An input's first byte chooses the options, and the rest is the file.
"""

import random
import re
import signal
import sys
import traceback
import warnings
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["netcachesim"]):
    import netcachesim as ncs
    import netcachesim.readers.reading
    from netcachesim import units

from tests.readers import samples, soundness

REQUESTS = [{"size": 5}, {"time_unit": "ns", "size_unit": "bit"}, {"columns": "time=1,content=0"}]
REQUESTS += [{"columns": "time="}, {"date_order": "day-first"}, {"decimal": ","}, {"columns": "status=2"}]
RATES = [{"rate_unit": "kb/s", "time_unit": "d"}, {"columns": "duration=0,rate=1"}, {"decimal": ","}]
DELAYS = [{"latency_unit": "ms"}, {"interval": "1 ms"}, {"probe": 7}, {"columns": "time=1,latency=0"}]
ENCODINGS = [{"encoding": name} for name in ("cp1251", "utf-16", "shift_jis", "utf-7")]
TARGETS = {
    "tables": (ncs.read_requests, samples.TABLES, REQUESTS),
    "records": (ncs.read_requests, samples.RECORDS, [{"size": 5}]),
    "packed": (ncs.read_requests, samples.PACKED, ENCODINGS),
    "bandwidth": (ncs.read_bandwidth, samples.BANDWIDTH, RATES),
    "latency": (ncs.read_latency, samples.LATENCY, DELAYS),
    "sites": (ncs.read_sites, samples.SITES, [{"columns": "latitude=1,longitude=0"}]),
    "topologies": (ncs.read_topology, samples.TOPOLOGIES, [{"latency_unit": "ms"}, {"columns": "delay=2"}]),
    "quantities": (None, dict(enumerate(["1.5 GiB", "2e3 Mb/s", "5 µs", "7 km", "5%", ".5 kbytes/sec"])), []),
}
PARSERS = [units.parse_size, units.parse_rate, units.parse_time, units.parse_distance, units.parse_share]
# Coverage cannot see into regular expressions or Arrow, so `mutate` is given the words that matter.
WORDS = (
    "0 1 -1 -0 nan inf -inf 1e999 9e29 -9e29 1e16 1e-320 1e-9 0x1 1_0 65535 999999999 99999999999 1,234 ² ٣ "
    '9223372036854775807 İ ſ \xa0 \u2028 \x85 \x1f :: "" # ``` Total sep= (ms) (w) _kB 1970-01-01 2261-12-31 '
    "01/02/2024 23:59:60 +19:59 time date id size rate rtt end duration lat lon source target delay length "
    "null true [] {} \\ud800 &#0; "
)
MOST_SECONDS = 5


def mutate(data, most, seed):
    """Half of the changes are to whole words and lines, which leaves the format recognisable."""
    chance = random.Random(seed)
    if chance.random() < 0.5:
        return atheris.Mutate(data, most)
    parts = re.split(chance.choice([rb"([\w.]+)", rb"([\w.]+)", rb"(.*\n)"]), data[1:])
    if words := parts[1::2]:
        new = chance.choice(WORDS.split(" ")).encode() if chance.random() < 0.6 else chance.choice(words)
        at = chance.randrange(1, len(parts), 2)
        parts[at] = chance.choice([new, new, new + parts[at]])
    return ((data[:1] if chance.random() < 0.8 else chance.randbytes(1)) + b"".join(parts))[:most]


def read(target, data, path):
    reader, _, choices = TARGETS[target]
    if reader is None:
        soundness.assert_amounts(PARSERS[data[0] % len(PARSERS)](data[1:].decode(errors="replace"), "it"))
        return
    choices = [{}, {}, *choices]
    path.write_bytes(data[1:])
    try:
        model = reader(
            path, on_bad_row=("error", "skip")[data[0] % 2], **choices[data[0] // 2 % len(choices)]
        )
    except ncs.InputError as error:
        soundness.assert_clear(error, path)
    else:
        soundness.assert_sound(model)


def keep(fault, data, folder):
    """A kind of fault is its type and the last line of ours that it passed."""
    cause = fault.__context__ if isinstance(fault.__context__, ncs.InputError) else fault
    frames = [frame for frame in traceback.extract_tb(cause.__traceback__) if frame.name != "hang"]
    last = [frame for frame in frames if not frame.filename.startswith((sys.prefix, sys.base_prefix))][-1]
    path = folder / f"{type(fault).__name__}-{Path(last.filename).stem}-{last.lineno}"
    if not path.exists() or len(data) < path.stat().st_size:
        path.write_bytes(data)
        path.with_suffix(".txt").write_text("".join(traceback.format_exception(fault)), errors="replace")


def hang(*_):
    raise RuntimeError(f"still reading after {MOST_SECONDS} s of CPU")


def main(target, folder, *flags):
    corpus, faults = Path(folder, target), Path(folder, "faults")
    for made in (corpus, faults):
        made.mkdir(parents=True, exist_ok=True)
    for number, sample in enumerate(TARGETS[target][1].values()):
        for first in (0, 1):
            (corpus / f"seed-{number}-{first}").write_bytes(bytes([first]) + samples.as_bytes(sample))
    signal.signal(signal.SIGVTALRM, hang)
    warnings.simplefilter("error", RuntimeWarning)

    def attempt(data):
        signal.setitimer(signal.ITIMER_VIRTUAL, MOST_SECONDS)
        try:
            read(target, data or b"\0", Path(folder, "input"))
        except ncs.InputError:
            pass
        except Exception as fault:
            keep(fault, data, faults)
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)

    usual = [f"-artifact_prefix={faults}/", "-print_final_stats=1"]
    atheris.Setup([sys.argv[0], str(corpus), *usual, *flags], attempt, custom_mutator=mutate)
    atheris.Fuzz()


if __name__ == "__main__":
    main(*sys.argv[1:])
