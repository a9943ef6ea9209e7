"""Bytes to text and back, and guessing which encoding a file is in."""

from editor.text.encodings.encoding import COMMON_ENCODINGS, UTF8, Encoding, decode, detect, encode, named

__all__ = ["COMMON_ENCODINGS", "UTF8", "Encoding", "decode", "detect", "encode", "named"]
