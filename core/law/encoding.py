"""A law as the bytes of its file. docs/using-a-law.md describes the format."""

import json
from dataclasses import fields
from fractions import Fraction
from hashlib import sha256

import msgspec
import numpy as np

from .record import LawRecord

KIND = "dimlearn law"
FORMAT = 4


def to_bytes(law: LawRecord) -> bytes:
    record = {each.name: getattr(law, each.name) for each in fields(LawRecord)}
    contents = msgspec.to_builtins(record, enc_hook=_encode)
    checksum = checksum_of(json.dumps(contents, allow_nan=False))
    document = {"kind": KIND, "format": FORMAT, "checksum": checksum, "law": contents}
    return json.dumps(document, indent=1).encode() + b"\n"


def checksum_of(text: str) -> str:
    """Of the values, so that a tool may indent the file anew, or write 1.0 as 1."""

    def number(digits: str) -> float:
        return float(digits) + 0.0

    values = json.loads(text, parse_int=number, parse_float=number)
    return sha256(json.dumps(values, sort_keys=True).encode()).hexdigest()


def _encode(value: object) -> object:
    if isinstance(value, Fraction):
        return str(value)
    if isinstance(value, np.generic):
        return value.item()
    raise NotImplementedError(f"A law cannot hold a {type(value).__name__}.")
