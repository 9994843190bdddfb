"""Keep Numba's compiled code on disk in such a way that a damaged cache only costs a compilation.

Numba's own cache raises if one of its files is cut short or cannot be written, and runs machine
code in which bytes have changed. This one stores a checksum, and treats any failure as a miss.
"""

import hashlib
import pickle
from contextlib import suppress
from typing import Any

from numba.core.caching import FunctionCache
from numba.core.serialize import dumps


class SturdyCache(FunctionCache):  # type: ignore[misc]
    """The disk cache of one compiled function. Raises RuntimeError if no folder is writable."""

    def __init__(self, function: Any) -> None:
        super().__init__(function)
        self._cache_file: Any = _CheckedFiles(self._cache_file)

    def load_overload(self, signature: Any, target_context: Any) -> Any:
        try:
            return super().load_overload(signature, target_context)
        except Exception:  # unpickling damaged bytes can raise anything
            with suppress(OSError):
                self.flush()  # a damaged index would also stop the new code from being saved
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(Exception):  # a full disk, or a damaged index that could not be replaced
            super().save_overload(signature, compiled)


class _CheckedFiles:
    """Numba's index and data files, with a checksum stored beside each piece of compiled code."""

    def __init__(self, files: Any) -> None:
        self._files = files

    def flush(self) -> None:
        self._files.flush()

    def save(self, key: Any, code: Any) -> None:
        pickled = dumps((key, code))
        self._files.save(key, (hashlib.sha256(pickled).digest(), pickled))

    def load(self, key: Any) -> Any:
        if (stored := self._files.load(key)) is None:
            return None
        checksum, pickled = stored
        if hashlib.sha256(pickled).digest() != checksum:
            return None
        stored_key, code = pickle.loads(pickled)
        # A damaged index can lead to the code for other types of arguments.
        return code if stored_key == key else None
