"""Calls a Bladed-style controller library on behalf of one run, as a program of its own.

A library keeps its state in globals, prints, and may stop or crash its process, so no run loads
one itself. The two share a file of memory, and pass one byte each way for each call. The
answer is zero if the status is. This file imports nothing from keelwind, so that it starts at once.
"""

import ctypes
import mmap
import os
import sys

RECORDS = 4000  # single-precision numbers, at the start of the shared file
STATUS_AT = 4 * RECORDS  # an int32; negative for a failure
MESSAGE_AT, MESSAGE_BYTES = STATUS_AT + 4, 8192
SHARED_BYTES = MESSAGE_AT + 2 * MESSAGE_BYTES


def serve(shared: str, library: str, procedure: str, parameters: str, root: str) -> None:
    answers = os.dup(1)
    os.dup2(2, 1)  # what the library prints must not pass for an answer
    try:
        function = getattr(ctypes.CDLL(library), procedure)
    except (OSError, AttributeError) as error:
        sys.exit(str(error))
    function.restype = None
    with open(shared, "r+b") as file:
        memory = mmap.mmap(file.fileno(), SHARED_BYTES)
    records, status, message = (
        ctypes.byref(ctypes.c_char.from_buffer(memory, at)) for at in (0, STATUS_AT, MESSAGE_AT)
    )
    # A library may write the names of its channels over the second.
    names = [ctypes.create_string_buffer(os.fsencode(each), 2**16) for each in (parameters, root)]
    arguments = (records, status, *names, message)
    outcome = ctypes.c_int32.from_buffer(memory, STATUS_AT)
    while os.write(answers, b"!" if outcome.value else b"\0") and os.read(0, 1):
        outcome.value = 0
        function(*arguments)


if __name__ == "__main__":
    serve(*sys.argv[1:])
