"""A proof step holds only if its derivation, its numerical check and its links all succeed."""

from dataclasses import replace

import pytest

from proofs_checks.claim import Claim, Verdict
from proofs_checks.evidence.cases import grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.points import at_points
from proofs_checks.findings import Evidence, Kind, Outcome
from proofs_checks.judge import judge
from proofs_checks.proving.expressions import by_sympy
from proofs_checks.step import Setting
from proofs_checks.step_checks import check_step
from tests.test_proofs_checks.steps import BALLS, QUICK, SOLVER, SYMPY, UNUSED, premise, step


@pytest.mark.parametrize(
    ("setting", "statement", "method"),
    [
        (r"Let $k \ge 1$ and $p = 1 - e^{-1/k}$.", r"$k p \leq 1$.", SOLVER),
        ("Let $x$ and $y$ be real numbers with $x < y$.", r"$x < \frac{x + y}{2}$.", SOLVER),
        (r"Let $x \ge 0$.", r"$x^{1/2} \ge 0$.", SOLVER),
        (r"Let $n \in \mathbb N$.", r"$2n + 1 \in \mathbb N$.", SOLVER),
        ("", r"$x \ne 0 \Rightarrow x/x = 1$.", SOLVER),
        (r"Let $x \in (0, 1]$.", r"$x^2 \le x$.", SOLVER),
        ("", r"$\sqrt[3]{8} < 2.1$ and $3 < \mathrm{\pi}$.", BALLS),
        ("Let $y = t^2$.", r"$\partial_t y = 2t$.", SYMPY),
        ("", r"$\lim_{x \to -1} |x| = 1$ and $\lim_{x \to 0^+} |x|/x = 1$.", SYMPY),
        ("", r"$\int_{-1}^{1} |x|\,dx = 1$.", by_sympy(cuts=["0"])),
        (
            r"Let $0 \le \tau < 1$.",
            r"$\int_0^\tau (1 - t)^{-2}\,dt = \frac{\tau}{1 - \tau}$.",
            SYMPY,
        ),
        (r"Let $0 \le u < 1$.", r"$\sum_{d=0}^{\infty} d\, u^d = u/(1 - u)^2$.", SYMPY),
        (r"Let $h(y) = \int_0^1 x y\,dx$.", "$h(x) = x/2$.", SYMPY),
        ("Let $a > 0$.", r"$\lim_{x \to \infty} \frac{a x + 2}{a x + 1} = 1$.", SYMPY),
        ("Let $a \\ge 0$.", r"$\lim_{x \to \infty} (1 + a/x)^x = e^a$.", SYMPY),
        ("", r"$\lim_{x \to 0} \sin(a x)/x = a$.", SYMPY),
        ("Let $a > 0$.", r"$\int_0^\infty 600000 a\, e^{-600000 a x}\,dx = 1$.", SYMPY),
        ("", r"$\int_{-\infty}^{\infty} e^{-(x - 1000)^2}\,dx = \sqrt{\mathrm{\pi}}$.", SYMPY),
    ],
)
def test_a_true_step_is_proved_and_evaluated(setting, statement, method):
    evidence = check_step(step(setting, statement, method), QUICK)
    assert evidence.outcome is Outcome.PROVES, evidence.summary
    assert evidence.details["evaluated"] > 0


def credulous(said, context):
    return Evidence(Kind.SMT, Outcome.PROVES, "it proves anything")


@pytest.mark.parametrize(
    ("setting", "statement"),
    [
        (r"Let $x \ge 0$.", "$x^{1/2} > 0$."),
        (r"Let $x \ge 17/7$.", "$7x > 17$."),
        (r"Let $y = 5 - x$ and $x y \ge 6$.", "$x > 2$."),
        (r"Let $n \in \mathbb N$.", r"$n/2 \in \mathbb N$."),
        ("Let $x > 1$ and $x < 0$.", "$x = x$."),
        ("", r"$\lim_{x \to 0} |x|/x = 1$."),
        ("", r"$\partial_x |x| \le 1$."),
        ("", r"$1 = 1$ and $\sum_{j=1}^{\infty} 1/j^2 = 7$."),
        ("Let $a > 0$.", r"$a = a$ and $\int_0^\infty e^{-e^{x}}\,dx = 7$."),
        ("", r"$\sum_{j=0}^{\infty} (2^{-j} + \mathbf 1_{j = 900}) = 2$."),
        ("", r"$\sum_{j=0}^{\infty} \frac{1 + \mathbf 1_{j = 40} \cdot 10^{12}}{2^j} = 2$."),
    ],
)
def test_the_numerical_check_alone_stops_a_translation_that_proves_anything(setting, statement):
    assert check_step(step(setting, statement, credulous), QUICK).outcome is not Outcome.PROVES


@pytest.mark.parametrize(
    "statement",
    [
        r"$\int_0^\infty 600000\, e^{-600000 x}\,dx = 1$.",
        r"$\int_{-\infty}^{\infty} e^{-(x - 10^6)^2}\,dx = \sqrt{\mathrm{\pi}}$.",
        r"$\int_0^{\mathrm{\pi}} \cos(4x) \cos(777 x)\,dx = 0$.",
        r"$\sin(\mathrm{\pi}) = 0$ and $\lceil \cos(\mathrm{\pi}/2) \rceil = 0$.",
        r"$\int_0^\infty 10^{-40} e^{-t/10^{40}}\,dt = 1$.",
        r"$\partial_x \sin(10^{60} x) = 10^{60} \cos(10^{60} x)$.",
        r"$\int_{-1}^{1} \ln(t^2)\,dt = -4$.",
        r"$\lim_{x \to \infty} x/(x + 10^{100}) = 1$.",
        r"$\lim_{x \to \infty} \ln(\ln(x))/\ln(\ln(x) + 1000) = 1$.",
        r"$\int_0^1 \lim_{x \to \infty} \frac{t}{x + 1}\,dt = 0$.",
    ],
)
def test_a_numerical_method_that_is_out_of_its_depth_refutes_nothing(statement):
    assert at_points(step("", statement).said(), QUICK).outcome is not Outcome.REFUTES


def test_a_derivation_and_a_test_that_disagree_leave_the_step_undecided():
    evidence = check_step(step("Let $x > 0$.", "$x > 1$.", credulous), QUICK)
    assert evidence.outcome is Outcome.UNDECIDED
    assert evidence.summary.startswith(
        "the step was derived, but its numerical check fails: at x = "
    )


def test_a_refusal_names_the_formula_and_the_reason():
    summary = check_step(step("Let $x > 0$.", r"$\ln x^2 \ge 0$."), QUICK).summary
    assert summary == r"cannot read $\ln x^2 \ge 0$: put the argument of \ln in brackets"


TRUE = Setting("Let $x > 1$.").machine("true", "$x > 0$.", SOLVER, {"> 0": "> 2"})


@pytest.mark.parametrize(
    ("statement", "verdict"),
    [
        ("", "proved"),
        ("Let $x > 1$. Then $x > 0$.", "proved"),
        ("$x > 0$.", "undecided"),
        ("All is well.", "undecided"),
    ],
)
def test_a_claim_is_proved_only_if_it_is_its_last_step(statement, verdict):
    claim = Claim(id="it", title="", statement=statement, proof=[TRUE], expected=Verdict.PROVED)
    assert judge(claim, QUICK).verdict == verdict


def test_a_cited_step_needs_its_hypotheses_from_the_steps_that_it_uses():
    cited = Setting().cited(
        "cited", r"$y^2 \ge 0$.", on_instances(grid(y=[1])), UNUSED, cites="Squares", because="So.",
        needs="$y > 0$.", uses=[premise("", "$y > 1$.")],
    )  # fmt: skip
    assert check_step(cited, QUICK).outcome is Outcome.SUPPORTS
    assert check_step(replace(cited, uses=[]), QUICK).outcome is Outcome.UNDECIDED
