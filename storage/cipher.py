"""Encryption of single values. Each ciphertext begins with the name of its key."""

import hashlib
import hmac
import os
import re

from cryptography.exceptions import InvalidTag
from cryptography.hazmat.primitives.ciphers.aead import AESGCM
from cryptography.hazmat.primitives.hashes import SHA256
from cryptography.hazmat.primitives.hmac import HMAC

from instruments.mistakes import InputError

_FORMAT = b"\x01"
_NAME_BYTES, _NONCE_BYTES = 4, 12


class WrongKeyError(InputError):
    def __init__(self) -> None:
        super().__init__(
            "CHECKBACK_SECRET_KEY is not the key that this database was written with. Nothing was changed. "
            "Put the original key in .env or the environment; without it the data cannot be read."
        )


class Cipher:
    """Encrypts and decrypts with the study's key, and makes the hashes that encrypted values are found by."""

    def __init__(self, secret_key: str, setting: str = "CHECKBACK_SECRET_KEY") -> None:
        if not re.fullmatch(r"[0-9a-fA-F]{64}", secret_key):
            raise InputError(
                f"{setting} {'must be 64 hex digits' if secret_key else 'is not set'}. Put the study's key in .env "
                "or the environment. For a new study, `checkback init` writes one, as does `openssl rand -hex 32`."
            )
        secret = bytes.fromhex(secret_key)
        self._header = _FORMAT + keyed_hash(secret, "key name")[:_NAME_BYTES]
        self._aes = AESGCM(keyed_hash(secret, "encryption"))
        self._lookup = HMAC(keyed_hash(secret, "lookup"), SHA256())

    @property
    def name(self) -> str:
        return self._header[1:].hex()

    def lookup(self, kind: str, value: str) -> bytes:
        """Finds an encrypted value again. It is keyed, because phone numbers are few enough to try them all."""
        keyed = self._lookup.copy()
        keyed.update(_bytes(f"{kind}\x1f{value}"))
        return keyed.finalize()

    def seal(self, text: str) -> bytes:
        nonce = os.urandom(_NONCE_BYTES)
        return self._header + nonce + self._aes.encrypt(nonce, _bytes(text), self._header)

    def unseal(self, sealed: bytes) -> str:
        if not sealed.startswith(self._header):
            raise WrongKeyError
        start = len(self._header)
        try:
            plain = self._aes.decrypt(
                sealed[start : start + _NONCE_BYTES], sealed[start + _NONCE_BYTES :], self._header
            )
        except InvalidTag:
            raise InputError("An encrypted value in the database is damaged. Restore it from a backup.") from None
        return plain.decode("utf-8", "surrogatepass")


def keyed_hash(key: bytes, text: str) -> bytes:
    return hmac.digest(key, _bytes(text), hashlib.sha256)


def _bytes(text: str) -> bytes:
    # JSON from a carrier can hold half an emoji, and that text must be kept too.
    return text.encode("utf-8", "surrogatepass")
