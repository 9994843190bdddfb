"""What a step may take from the steps that it uses: their conclusions, under their hypotheses."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from proofs_checks.proving.definitions import expanded
from proofs_checks.proving.formulas import Node, UnreadableError, links, substituted
from proofs_checks.proving.reading import Said


class Fact(NamedTuple):
    hypotheses: tuple[Node, ...]
    conclusions: tuple[Node, ...]
    arbitrary: frozenset[str]
    """The names for which any values may be put."""

    def at(self, values: Mapping[str, Node]) -> "Fact":
        values = {name: value for name, value in values.items() if name in self.arbitrary}
        hypotheses, conclusions = (
            tuple(substituted(it, values) for it in part) for part in self[:2]
        )
        return Fact(hypotheses, conclusions, self.arbitrary)


def facts(said: Said) -> Iterator[Fact]:
    """Give each sentence of each premise, with the premise's setting among its hypotheses.

    No tool can discharge a hypothesis in words. So a premise can be used only by a step whose
    setting repeats each of the premise's descriptions, and ``UnreadableError`` is raised otherwise.
    """
    for premise in said.premises:
        for description in premise.descriptions:
            if description not in said.descriptions:
                raise UnreadableError(
                    f"a step that it uses holds only where “{description}”, and its own setting "
                    "does not say that"
                )
        for name in sorted(premise.described.intersection(premise.functions)):
            if said.functions.get(name) != premise.functions[name]:
                raise UnreadableError(f"a step that it uses describes and defines another {name}")
        # What the premise says of any function h, it says of the h that this step defines.
        special = premise.changed(lambda formula: expanded(formula, said.functions))
        for sentence in special.sentences:
            hypotheses = (*special.setting, *sentence.hypotheses)
            yield Fact(hypotheses, tuple(links(sentence.formulas)), premise.arbitrary)
