"""Keep SymPy from overlooking special values of a parameter.

SymPy takes a limit, an improper integral or a series for *generic* parameters. It says that 1/(a²x
+ 1) tends to 0 as x grows, which is false at a = 0. A generic answer extends to all values by
continuity if no leading term can vanish, so that is required before SymPy is asked. SymPy overlooks
a coefficient that oscillates through 0 in the same way, so that is refused too.
"""

from collections.abc import Callable
from functools import cache

import sympy

from proofs_checks.proving.kernel import UnprovedError
from proofs_checks.proving.symbolic import Expr, evaluated

_SMALL = sympy.Symbol("small.", positive=True)
_ENTIRE = (sympy.exp, sympy.sin, sympy.cos)
_REFUSAL = (
    "SymPy's answer might fail at a special value of a parameter, since the signs of the names do "
    "not show each leading coefficient and each divisor to differ from 0"
)


# Cached, because the false variants of a step mostly ask for the same limits and integrals again.
@cache
def limit(term: Expr, variable: Expr, point: Expr) -> Expr:
    """Return the limit, computed by SymPy, of an expression as a positive variable tends to 0 or to
    ∞.

    SymPy assumes generic parameters, and says that 1/(a²x + 1) tends to 0 as x grows although that
    fails at a = 0. ``UnprovedError`` is raised if such an exception is possible.
    """
    _require_fixed_orders(term.xreplace({variable: 1 / _SMALL if point else _SMALL}))
    return _asked(sympy.limit, term, variable, point)


@cache
def total(kind: type, term: Expr, variable: Expr, low: Expr, high: Expr) -> Expr:
    """Return the value of a ``sympy.Integral`` or a ``sympy.Sum`` of a term between two limits.

    Raises ``UnprovedError`` if the answer might be wrong at a special value of a parameter.
    """
    for end in (bound for bound in (low, high) if bound.is_infinite):
        _require_fixed_orders(term.xreplace({variable: sympy.sign(end) / _SMALL}))
    if not term.has(sympy.sin, sympy.cos):
        return _asked(evaluated, kind(term, (variable, low, high)))
    # For an integer n, sin(nπ)/(n − 7) would turn into 0 and hide its divisor.
    integers = (symbol for symbol in term.free_symbols - {variable} if symbol.is_integer)
    reals = {
        symbol: sympy.Dummy(symbol.name, real=True, positive=symbol.is_positive)
        for symbol in integers
    }
    value = _asked(evaluated, kind(term.xreplace(reals), (variable, low, high)))
    for power in value.atoms(sympy.Pow):
        if power.has(*reals.values()) and not power.exp.is_nonnegative:
            _require_not_zero(power.base)
    return value.xreplace({real: integer for integer, real in reals.items()})


def _require_fixed_orders(term: Expr) -> None:
    """Raise ``UnprovedError`` if some part of a SymPy expression may have a different order of
    growth at special values of a parameter, which SymPy would overlook in taking a limit.

    Growth is measured as the symbol ``_SMALL`` tends to 0.
    """
    for part in sympy.postorder_traversal(term):
        if part.is_Pow:
            is_polynomial = part.exp.is_Integer and part.exp > 0
            operands = [] if is_polynomial else [(part.base, False), (part.exp, True)]
        else:
            operands = [
                (argument, isinstance(part, _ENTIRE)) for argument in part.args if part.is_Function
            ]
        for operand, may_vanish in operands:
            if any(map(_oscillates, sympy.preorder_traversal(operand))):
                raise UnprovedError(
                    "SymPy is not trusted with a function of a term that oscillates"
                )
            if _SMALL in operand.free_symbols and len(operand.free_symbols) > 1:
                _require_fixed_order(operand, may_vanish)


def _oscillates(term: Expr) -> bool:
    """Tell whether a term may change sign endlessly on the way to a limit, as sin x does at ∞."""
    if term.is_Pow:
        return bool(term.exp.has(_SMALL) and not term.base.is_nonnegative)
    if not isinstance(term, sympy.sin | sympy.cos | sympy.hyper) or not term.has(_SMALL):
        return False
    leading = _asked(term.args[-1].as_leading_term, _SMALL)
    coefficient, order = leading.as_coeff_exponent(_SMALL)
    return bool(coefficient.has(_SMALL) or not order.is_nonnegative)


def _require_fixed_order(operand: Expr, may_vanish: bool) -> None:
    """Raise ``UnprovedError`` if the leading term of an expression's asymptotic expansion may be 0
    at some parameter value, where a limit computed by SymPy could be wrong.

    ``may_vanish`` allows a zero coefficient in a bounded exponent, or a bounded argument of sin or
    cos, where it does no harm.
    """
    leading = sympy.factor_terms(_asked(operand.as_leading_term, _SMALL))
    coefficient, growth = leading.as_independent(_SMALL, as_Add=False)
    for factor in sympy.Mul.make_args(growth):
        # A power or an exponential never vanishes, and its operands were checked before it.
        is_power = isinstance(factor, sympy.exp) or factor.as_base_exp()[0] == _SMALL
        if len(factor.free_symbols) > 1 and not is_power:
            raise UnprovedError(_REFUSAL)
    rest, order = growth.as_coeff_exponent(_SMALL)
    if not (may_vanish and rest == 1 and order.is_nonnegative):
        _require_not_zero(coefficient)


def _require_not_zero(value: Expr) -> None:
    if value.is_zero is not False and sympy.factor(value).is_zero is not False:
        raise UnprovedError(_REFUSAL)


def _asked(function: Callable[..., Expr], *arguments: Expr) -> Expr:
    try:
        return function(*arguments)
    except (NotImplementedError, ValueError, sympy.PoleError, sympy.PolynomialError):
        raise UnprovedError("SymPy gives up on a limit, an integral or a series") from None
