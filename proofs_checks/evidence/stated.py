"""A part whose statement is text, checked as a step would be, and with no place in the proof."""

from collections.abc import Mapping

from proofs_checks.claim import Check, Part
from proofs_checks.proving.notation import Said
from proofs_checks.step import Method, Setting


def stated(name: str, text: str, method: Method, near_misses: Mapping[str, str]) -> Part[Said]:
    setting, then, statement = text.rpartition(" Then ")
    step = Setting(setting).machine(name, then + statement, method, near_misses)
    controls = {label.replace("`", ""): said for label, _, said in step.controls()}
    return Part(name, step.said(), [Check(method, controls)])
