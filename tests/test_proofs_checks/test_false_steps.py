"""z3, SymPy and interval arithmetic derive no proof step that is false or undefined.

Each method is tried alone, without the numerical check that backs it up in a real run.
"""

from dataclasses import replace

import pytest
import z3

from proofs_checks.findings import Outcome
from proofs_checks.proving.formulas import UnreadableError
from proofs_checks.proving.induction import by_induction
from proofs_checks.proving.kernel import variable
from proofs_checks.proving.smt import in_kernel
from tests.test_proofs_checks.steps import BALLS, QUICK, SOLVER, SYMPY, premise, step


def is_derived(tried):
    """Tell whether a proof step's own method proves it, without the numerical check."""
    try:
        return tried.method(tried.said(), QUICK).outcome is Outcome.PROVES
    except UnreadableError:
        return False


FALSE = {
    "a formula is not understood": [
        ("Let $x > 0$.", r"$x + 1 > 1$ and $x \leq -5$."),
        ("Let $x > 0$.", r"$x + 1 > 1$ and $1/n \to 7$."),
        ("Let $x > 0$.", r"$x + 1 > 1$ and $x \approx -5$."),
        ("Let $x > 0$.", r"$x + 1 > 1$ and $x - 5$."),
        ("Let $x > 0$.", r"$x + 1 > 1$ and x < 0."),
        ("Let $x > 0$.", r"$x + 1 > 1$. The number $x$ is negative."),
        ("Let $x > 0$.", r"The number $x$ is negative. Then $x + 1 > 1$."),
        ("", r"If $a = O(1)$ and $b = O(1)$, then $a = b$."),
    ],
    "the words change what is said": [
        ("Let $x > 0$.", r"We get $x \ge 5$, and then $x^2 \ge 25$."),
        ("", r"If $x > 1$ or $x > -1$, then $x > 0$."),
        ("Let $x > 1$ or $x > -1$.", "$x > 0$."),
        ("", "It is false that $x + 1 > x$."),
        ("Do not suppose that $x > 5$.", "$x > 4$."),
        ("Then $x > 5$.", "$x > 4$."),
        ("", "If $x > 1$, then $x > 0$. Then $x > -1$."),
    ],
    "the notation is misread": [
        ("", r"$\sqrt[3]{8} > 13$."),
        ("Let $x > 0$.", r"$\ln x^2 \ge 0$."),
        ("Let $x > 0$.", r"$\ln 2x = x \ln 2$."),
        ("", r"${1 + 2}^2 = 9$."),
        ("", r"$1\,000 = 0$."),
        ("", r"$2\frac12 = 1$."),
        ("", r"$2^3^2 = 64$."),
        ("", r"$1e5 = 5e1$."),
        ("", r"$ln x \cdot y = ln y \cdot x$."),
        ("", r"$x > 1 \Rightarrow x > 0 \Rightarrow x \ge 1$."),
    ],
    "different things get one name": [
        ("", r"$\mathbb E[e^{X+1}] = \mathbb E[e^{X}+1]$."),
        (r"Let $\mu_A = 0$.", r"$\mu_B = 0$."),
        ("Let $X = 1$.", r"$\mathcal X = 1$."),
        ("Let $x > 0$ and $f(x) = x$.", "$f(-1) = -1$."),
        ("Let $f(a) = 1$.", "$f(b) = 1$."),
        ("Let $e = 5$.", "$e^1 < 3$."),
        ("", r"$\gamma < 1$."),
        ("", r"$\pi > 3$."),
        ("", "$I_0(0) = 1$."),
    ],
    "a special value of a parameter is overlooked": [
        ("Let $a > 0$.", statement.replace("S", "(a - 3)^2"))
        for statement in [
            r"$\lim_{x \to \infty} \frac{S x + 2}{S x + 1} = 1$.",
            r"$\lim_{x \to \infty} \frac{a x - 7x + 2}{(x + a)^2 - (x + 7)^2 + 1} = 1/2$.",
            r"$\lim_{x \to 0} \frac{x^2}{x^2 + S} = 0$.",
            r"$\lim_{x \to 0^+} x^{S} = 0$.",
            r"$\lim_{x \to \infty} e^{-S x} = 0$.",
            r"$\lim_{x \to \infty} e^{-S x}/(e^{-S x} + 1) = 0$.",
            r"$\lim_{x \to \infty} \ln(S x + 2)/\ln(x) = 1$.",
            r"$\lim_{x \to \infty} (1 + S/\sqrt x)^{-x} = 0$.",
            r"$\int_0^\infty S e^{-S x}\,dx = 1$.",
            r"$\int_0^\infty \frac{S}{(S x + 1)^2}\,dx = 1$.",
            r"$\int_0^\infty S\, (1 + x)^{-1 - S}\,dx = 1$.",
            r"$\sum_{j=0}^{\infty} \frac{S}{(S j + 1) (S j + S + 1)} = 1$.",
            r"$\sum_{j=0}^{\infty} S\, (1 + S)^{-j - 1} = 1$.",
        ]
    ]
    + [(r"Let $n \in \mathbb N$.", r"$\int_0^{\mathrm{\pi}} \cos(n x) \cos(777 x)\,dx = 0$.")],
    "an oscillation is overlooked": [
        ("", r"$\lim_{t \to \infty} \frac{1}{1 + t^2 (\sin(t))^2} = 0$."),
        ("", r"$\lim_{t \to \infty} e^{-t\, (1 + \cos(t))} = 0$."),
        ("", r"$\lim_{t \to 0} \frac{t^2}{t^2 + (\sin(1/t))^2} = 0$."),
        ("", r"$\lim_{t \to \infty} \frac{1}{1 + t^4\, (\mathrm C_0(-t))^2} = 0$."),
        ("", r"$\lim_{t \to \infty} t\, (\sin(t))^2/(t + 1) = 1$."),
    ],
    "an unknown function is taken to be smooth": [
        ("", r"$\partial_a f(a) = \partial_a f(a)$."),
        ("", r"$\partial_a (f(a)^3) = 3 f(a)^2 \partial_a f(a)$."),
        ("Let $f(a) = 0$.", r"$\partial_a (f(a)^3) = 0$."),
        ("", r"$\partial_a (2 x_a) = 2 \partial_a x_a$."),
        ("", r"$\partial_a (2 \mathbb E[|a - X|]) = 2 \partial_a \mathbb E[|a - X|]$."),
        (r"Let $\partial_a f(a) = 0$.", r"$0 \cdot \partial_a (\partial_a f(a)) = 0$."),
        (r"Let $\partial_a f(a) = 0$.", r"$\partial_a (f(a) f(2a)) = f(a) \partial_a f(2a)$."),
    ],
    "a bound name is lost": [
        ("", r"$\partial_t \mathbb E[t X] = 0$."),
        (r"Let $h(t) = \mathbb E[t X]$.", "$h(1) = h(2)$."),
        ("Let $y = t^2$.", r"$\partial_t y = 0$."),
        ("Let $2y = t$.", r"$\partial_t y = 0$."),
        ("The mass at the time $t$ is $N$.", r"$\partial_t N = 0$."),
        ("Let $y = x^2$.", r"$\int_0^1 y\,dx = y$."),
        ("Let $y > n$.", r"$\lim_{n \to \infty} y/n = 0$."),
        (r"Let $h(y) = \int_0^1 x y\,dx$.", "$h(x) = 1/3$."),
        ("", r"$\sum_{j=1}^{2} x_j = 2 x_j$."),
    ],
    "an operation is outside its domain": [
        (r"Let $x \ge 0$.", "$x^{1/2} > 0$."),
        ("Let $x = 0$.", "$x/x = 0$."),
        ("", "$x/x = 1$."),
        ("", r"$0 \cdot \ln x = 0$."),
        ("", r"$\sqrt x \ge 0$."),
        (r"Let $x \ge 0$ and $y = 1/x$.", "$x y = 1$."),
        (r"Let $\tau > 1$.", r"$\int_0^\tau (1 - t)^{-2}\,dt = \frac{1}{1 - \tau} - 1$."),
        (r"Let $0 \le \tau \le 1$.", r"$(1 - \tau) \int_0^\tau (1 - t)^{-2}\,dt = \tau$."),
        ("", r"$\int_0^1 1/x\,dx - \int_0^1 1/x\,dx = 0$."),
        ("", r"$\int_0^\infty e^{a x}\,dx \cdot a = -1$."),
        ("Let $u > 1$.", r"$\sum_{d=0}^{\infty} u^d = \frac{1}{1 - u}$."),
        ("", r"$\partial_x |x| \cdot 0 = 0$."),
        (r"Let $x \ge 0$.", r"$2 \sqrt x\, \partial_x \sqrt x = 1$."),
    ],
    "a sort or a sign is assumed": [
        (r"Let $n \in \mathbb N$.", r"$n/2 \in \mathbb N$."),
        ("Let $n > 0$.", r"$\sum_{j=1}^{n} 1 = n$."),
        (r"Let $n \in \mathbb Z$.", r"$\sum_{j=1}^{n} 1 = n$."),
        ("", r"$\lim_{x \to -1} |x| = -1$."),
        ("Let $x > 0$.", r"$\lim_{x \to 0} |x|/x = 1$."),
        ("Let $x > 0$.", r"$\int_{-1}^{1} |x|\,dx = 0$."),
        ("", r"$\sqrt{x^2} = x$."),
    ],
}


@pytest.mark.parametrize(
    ("setting", "statement"),
    [texts for steps in FALSE.values() for texts in steps],
    ids=[f"{kind} {number}" for kind, steps in FALSE.items() for number in range(len(steps))],
)
def test_no_translation_derives_a_false_step(setting, statement):
    assert not any(
        is_derived(step(setting, statement, method)) for method in (SOLVER, SYMPY, BALLS)
    )


@pytest.mark.parametrize("method", [SOLVER, SYMPY])
@pytest.mark.parametrize(
    ("given", "setting", "fitting", "statement"),
    [
        (("", r"If $x \geq 1$, then $y \ge 1$."), "", "Let $x = 2$.", r"$y \ge 0$."),
        ((r"Let $x \ge 2$.", r"$x \ge 1$."), "", r"Let $x \ge 3$.", r"$x \ge 0$."),
        (
            (r"Let $n \in \mathbb N$.", r"$y \ge 1$."),
            "Let $n > 0$.",
            r"Let $n > 0$ and $n \in \mathbb Z$.",
            r"$y \ge 0$.",
        ),
        (("The size $y$ is stable.", r"$y \le 1$."), "", "The size $y$ is stable.", r"$y \le 2$."),
        (
            ("Let $h(v) = v$.", "$z = h(y)$."),
            "Let $h(v) = v^2$.",
            "Let $h(v) = 1 v$.",
            "$z = h(y)$.",
        ),
    ],
)
def test_a_premise_is_used_only_under_its_hypotheses(method, given, setting, fitting, statement):
    uses = [premise(*given)]
    assert not is_derived(step(setting, statement, method, uses=uses))
    assert is_derived(step(fitting, statement, method, uses=uses))


def test_a_function_is_differentiated_if_a_hypothesis_gives_its_derivative():
    assert is_derived(
        step(r"Let $\partial_a f(a) = 2$.", r"$\partial_a (f(a)^2) = 4 f(a)$.", SYMPY)
    )


def test_a_described_function_must_have_one_definition():
    words = "The mean of $h(X)$ is $M$."
    uses = [premise(f"{words} Let $h(v) = 0 v$.", "$M = 0$.")]
    assert not is_derived(step(f"{words} Let $h(v) = v^2$.", "$M = 0$.", uses=uses))


def test_a_double_sum_keeps_its_two_indices():
    one, other = (
        rf"\sum_{{a=0}}^{{n}} \sum_{{b=0}}^{{n}} {term}" for term in ("f(a) f(b)", "f(b)^2")
    )
    assert not is_derived(
        step(r"Let $n \in \mathbb N$.", f"${one} = {other}$.", by_induction("f", "j = j", "n"))
    )


def test_a_hypothesis_holds_for_all_indices_only_if_it_says_so():
    method, statement = (
        by_induction("f", r"\sum_{a=0}^{j-1} f(a) \ge 0", "n"),
        r"$\sum_{a=0}^{n-1} f(a) \ge 0$.",
    )
    assert not is_derived(step(r"Let $n \in \mathbb N$ and $f(i) \ge 0$.", statement, method))
    assert is_derived(
        step(r"Let $n \in \mathbb N$ and $\forall i\colon f(i) \ge 0$.", statement, method)
    )


@pytest.mark.parametrize("term", ["e^j", r"\mathbb E[j X]", "f(j)"])
def test_a_term_in_a_script_varies_with_the_kernels_variable(term):
    def script(theory, terms):
        terms.bind(j=(j := variable("j")))
        now = terms(term)
        yield theory.induction("it is constant", now == z3.substitute(now, (j, z3.IntVal(0))), j)

    tried = step("The index is $j$.", "$1 > 0$.", in_kernel(script))
    assert tried.method(tried.said(), QUICK).details["has_model"]


def assumes(theory, terms):
    yield theory.assume("is a large number", terms("x > 5"))


def test_a_script_assumes_only_what_the_setting_says():
    large = step("The size $x$ is a large number.", "$x > 5$.", in_kernel(assumes))
    assert is_derived(large)
    assert not is_derived(replace(large, setting="Let $x > 0$."))
    assert not is_derived(step("", "$x > 4$.", uses=[large]))


@pytest.mark.parametrize("value", [z3.RealVal(1), z3.Int("x")])
def test_a_script_cannot_narrow_a_name(value):
    def script(theory, terms):
        terms.bind(x=value)
        return []

    assert not is_derived(step("Let $x > 0$.", r"$x \ge 1$.", in_kernel(script)))


@pytest.mark.parametrize(
    "auxiliary", ["Let $x > 5$.", "Let $x = 6$.", "Let $y = y + x - 6$.", "The size is $x$."]
)
def test_auxiliary_text_is_no_hypothesis(auxiliary):
    with pytest.raises(UnreadableError, match="auxiliary"):
        step("", "$x > 5$.", auxiliary=auxiliary).said()
