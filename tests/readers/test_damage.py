import random

import pytest

from netcachesim.errors import InputError
from netcachesim.readers.options import Options
from netcachesim.readers.reading import read
from tests.readers import samples
from tests.readers.soundness import assert_clear, assert_sound

SAMPLES = samples.TABLES | samples.RECORDS | samples.PACKED | samples.BANDWIDTH | samples.LATENCY
GARBLINGS = 40
DEBRIS = [*(bytes([byte]) for byte in b'\n\r\0\xff",;:.# -9e\t'), b"1e999", b"nan", b"9" * 25, "²٣".encode()]


def garble(data, chance):
    for _ in range(chance.randint(1, 3)):
        at = chance.randrange(len(data) + 1)
        piece = chance.choice([b"", chance.randbytes(1), data[at // 2 : at], *chance.sample(DEBRIS, 3)])
        data = data[:at] + piece + data[at + chance.choice([0, 0, 1, 1, 4, len(data)]) :]
    return data


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", SAMPLES)
def test_garbled_file_gives_a_sound_result_or_one_line(write, name):
    chance, refused, sample = random.Random(name), 0, samples.as_bytes(SAMPLES[name])
    kind = read(write(sample), None, Options()).format.kind
    for _ in range(GARBLINGS):
        path = write(garble(sample, chance))
        options = Options(on_bad_row=chance.choice(["error", "skip"]))
        try:
            model = read(path, chance.choice([kind, None]), options).model
        except InputError as error:
            assert str(error).startswith(str(path))
            assert_clear(error, path)
            refused += 1
        else:
            assert_sound(model)
    assert refused
