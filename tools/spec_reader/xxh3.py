"""XXH3 with 64 bits, the seed 0 and the default secret."""

import struct

MASK = (1 << 64) - 1
LOW = (1 << 32) - 1
P32 = (0x9E3779B1, 0x85EBCA77, 0xC2B2AE3D)
P64 = (0x9E3779B185EBCA87, 0xC2B2AE3D27D4EB4F, 0x165667B19E3779F9, 0x85EBCA77C2B2AE63, 0x27D4EB2F165667C5)
MIXERS = (0x165667919E3779F9, 0x9FB21C651E98DF25)
SECRET = bytes.fromhex(
    "b8fe6c3923a44bbe7c01812cf721ad1cded46de9839097db7240a4a4b7b3671fcb79e64eccc0e578825ad07dccff7221"
    "b8084674f743248ee03590e6813a264c3c2852bb91c300cb88d0658b1b532ea371644897a20df94e3819ef46a9deacd8"
    "a8fa763fe39c343ff9dcbbc7c70b4f1d8a51e04bcdb45931c89f7ec9d9787364eac5ac8334d3ebc3c581a0fffa1363eb"
    "170ddd51b7f0da49d316552629d4689e2b16be587d47a1fc8ff8b8d17ad031ce45cb3a8f95160428afd7fbcabb4b407e"
)
STRIPE = struct.Struct("<8Q")
STRIPES_IN_BLOCK = 16


def xxh3(data: bytes) -> int:
    if len(data) <= 16:
        return _short(data)
    return _avalanche(_medium(data) if len(data) <= 240 else _long(data))


def _int(data: bytes, at: int, size: int = 8) -> int:
    return int.from_bytes(data[at : at + size], "little")


def _fold(a: int, b: int) -> int:
    return (a * b ^ a * b >> 64) & MASK


def _rotate(value: int, bits: int) -> int:
    return (value << bits | value >> 64 - bits) & MASK


def _avalanche(value: int) -> int:
    value &= MASK
    value = (value ^ value >> 37) * MIXERS[0] & MASK
    return value ^ value >> 32


def _short(data: bytes) -> int:
    n = len(data)
    if n > 8:
        low = _int(data, 0) ^ _int(SECRET, 24) ^ _int(SECRET, 32)
        high = _int(data, n - 8) ^ _int(SECRET, 40) ^ _int(SECRET, 48)
        return _avalanche(n + int.from_bytes(low.to_bytes(8, "little"), "big") + high + _fold(low, high))
    if n > 3:
        value = (_int(data, 0, 4) << 32 | _int(data, n - 4, 4)) ^ _int(SECRET, 8) ^ _int(SECRET, 16)
        value = (value ^ _rotate(value, 49) ^ _rotate(value, 24)) * MIXERS[1] & MASK
        value = (value ^ (value >> 35) + n) * MIXERS[1] & MASK
        return value ^ value >> 28
    if n > 0:
        value = (data[n // 2] << 24 | data[0] << 16 | n << 8 | data[-1]) ^ _int(SECRET, 0, 4) ^ _int(SECRET, 4, 4)
    else:
        value = _int(SECRET, 56) ^ _int(SECRET, 64)
    value = (value ^ value >> 33) * P64[1] & MASK
    value = (value ^ value >> 29) * P64[2] & MASK
    return value ^ value >> 32


def _medium(data: bytes) -> int:
    def mix(at: int, key: int) -> int:
        return _fold(_int(data, at) ^ _int(SECRET, key), _int(data, at + 8) ^ _int(SECRET, key + 8))

    n = len(data)
    if n <= 128:
        pairs = (mix(16 * i, 32 * i) + mix(n - 16 - 16 * i, 32 * i + 16) for i in range((n + 31) // 32))
        return n * P64[0] + sum(pairs)
    start = _avalanche(n * P64[0] + sum(mix(16 * i, 16 * i) for i in range(8)))
    return start + sum(mix(16 * i, 16 * (i - 8) + 3) for i in range(8, n // 16)) + mix(n - 16, 119)


def _long(data: bytes) -> int:
    lanes = [P32[2], P64[0], P64[1], P64[2], P64[3], P32[1], P64[4], P32[0]]

    def add(at: int, key_at: int) -> None:
        values, keys = STRIPE.unpack_from(data, at), STRIPE.unpack_from(SECRET, key_at)
        for i in range(8):
            keyed = values[i] ^ keys[i]
            lanes[i] = lanes[i] + values[i ^ 1] + (keyed & LOW) * (keyed >> 32) & MASK

    for stripe in range((len(data) - 1) // 64):
        add(64 * stripe, 8 * (stripe % STRIPES_IN_BLOCK))
        if (stripe + 1) % STRIPES_IN_BLOCK == 0:
            for i, key in enumerate(STRIPE.unpack_from(SECRET, 128)):
                lanes[i] = (lanes[i] ^ lanes[i] >> 47 ^ key) * P32[0] & MASK
    add(len(data) - 64, 121)
    keyed = [lane ^ key for lane, key in zip(lanes, STRIPE.unpack_from(SECRET, 11), strict=True)]
    return len(data) * P64[0] + sum(_fold(keyed[i], keyed[i + 1]) for i in range(0, 8, 2))
