"""No false or undefined step comes out proved, whichever way it tries to slip through.

The translations are tried alone too: the numerical check is only a second line of defence.
"""

from dataclasses import replace

import pytest
import z3

from proofs_checks.claim import Claim, Verdict
from proofs_checks.context import Context, Profile
from proofs_checks.evidence.cases import grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.points import at_points
from proofs_checks.findings import Evidence, Kind, Outcome
from proofs_checks.judge import judge
from proofs_checks.proving.balls import by_balls
from proofs_checks.proving.expressions import by_sympy
from proofs_checks.proving.formulas import UnreadableError
from proofs_checks.proving.induction import by_induction
from proofs_checks.proving.kernel import variable
from proofs_checks.proving.smt import by_solver, in_kernel
from proofs_checks.step import Setting
from proofs_checks.step_checks import check_step

QUICK = Context(Profile.QUICK, 0)
SOLVER, SYMPY, BALLS = by_solver(), by_sympy(), by_balls()
UNUSED = {"no control": "is tried here"}


def step(setting, statement, method=SOLVER, **more):
    return Setting(setting).machine("step", statement, method, UNUSED, **more)


def premise(setting, statement):
    return Setting(setting).cited("premise", statement, SOLVER, UNUSED, because="It is assumed.")


def is_derived(tried):
    """By the step's own method, with no numerical check."""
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
    [each for steps in FALSE.values() for each in steps],
    ids=[f"{kind} {number}" for kind, steps in FALSE.items() for number in range(len(steps))],
)
def test_no_translation_derives_a_false_step(setting, statement):
    assert not any(is_derived(step(setting, statement, it)) for it in (SOLVER, SYMPY, BALLS))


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
    one, other = (rf"\sum_{{a=0}}^{{n}} \sum_{{b=0}}^{{n}} {it}" for it in ("f(a) f(b)", "f(b)^2"))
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
    assert evidence.summary.startswith("it was derived, but its numerical check fails: at x = ")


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
