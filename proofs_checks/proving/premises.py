"""List what a proof step may take from the steps that it uses: their conditional conclusions."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from proofs_checks.proving.definitions import expanded
from proofs_checks.proving.formulas import Node, UnreadableError, links, substituted
from proofs_checks.proving.reading import Said


class Fact(NamedTuple):
    """One sentence of an earlier proof step: if its hypotheses hold, so do its conclusions."""

    hypotheses: tuple[Node, ...]
    conclusions: tuple[Node, ...]
    arbitrary: frozenset[str]
    """The variables for all of whose values an earlier proof step's conclusion holds, so that a
    later step may substitute any term for them.
    """

    def at(self, values: Mapping[str, Node]) -> "Fact":
        """Return this conclusion of an earlier proof step, with its hypotheses, specialised to the
        given values. Only variables for which it holds at all values are replaced.
        """
        values = {name: value for name, value in values.items() if name in self.arbitrary}
        hypotheses, conclusions = (
            tuple(substituted(formula, values) for formula in part) for part in self[:2]
        )
        return Fact(hypotheses, conclusions, self.arbitrary)


def facts(said: Said) -> Iterator[Fact]:
    """Yield each sentence of each step that a proof step uses, with all of its hypotheses.

    No tool can verify a hypothesis that is given in words. So ``UnreadableError`` is raised unless
    the using step repeats, word for word, each description in the steps that it uses.
    """
    for premise in said.premises:
        for description in premise.descriptions:
            if description not in said.descriptions:
                raise UnreadableError(
                    f"an earlier proof step that is used holds only where “{description}”; repeat "
                    "that sentence in the setting of the step that uses it"
                )
        for name in sorted(premise.described.intersection(premise.functions)):
            if said.functions.get(name) != premise.functions[name]:
                raise UnreadableError(
                    "an earlier proof step that is used describes and defines the function "
                    f"{name}; give {name} the same definition in the step that uses it"
                )
        # What the used step says of any function h also holds of the h that this step defines.
        special = premise.changed(lambda formula: expanded(formula, said.functions))
        for sentence in special.sentences:
            hypotheses = (*special.setting, *sentence.hypotheses)
            yield Fact(hypotheses, tuple(links(sentence.formulas)), premise.arbitrary)
