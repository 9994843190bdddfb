"""Claims judged in this process, each only once: starting a worker costs more than most claims."""

from concurrent.futures import Future
from contextlib import nullcontext
from copy import deepcopy
from functools import cache


@cache
def _result(function, *arguments):
    return function(*arguments)


def remembered(function, *arguments):
    return deepcopy(_result(function, *arguments))  # the runner adds to a result


class _Pool:
    def submit(self, function, _, *arguments):
        future = Future()
        future.set_result(remembered(function, *arguments))
        return future


def executor(*_):
    return nullcontext(_Pool())
