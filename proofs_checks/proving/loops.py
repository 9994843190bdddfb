"""Translate the source of a Python function with one ``while`` loop into a recursion for z3.

Only the small subset of Python that this module lists is translated. Anything else is refused, so
that no edit to the source can go unseen. Integers are unbounded, and each float operation rounds
its result.
"""

import ast
import builtins
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import z3

from proofs_checks.proving.kernel import Theorem, Theory, UnprovedError, variable
from proofs_checks.proving.solver import Term, every
from proofs_checks.proving.terms import real

ROUNDED = z3.Function("rounded", z3.RealSort(), z3.RealSort())
"""The unknown function that rounds the exact result of a floating-point operation."""
INFINITY = z3.Real("infinity")
TIME = variable("t")
"""The z3 variable that counts the iterations of a loop."""

_SIGNS: dict[type, Any] = {
    ast.Add: lambda a, b: a + b,
    ast.Sub: lambda a, b: a - b,
    ast.Lt: lambda a, b: a < b,
    ast.LtE: lambda a, b: a <= b,
    ast.Gt: lambda a, b: a > b,
    ast.GtE: lambda a, b: a >= b,
    ast.Eq: lambda a, b: a == b,
    ast.NotEq: lambda a, b: a != b,
    ast.And: z3.And,
    ast.Or: z3.Or,
}


@dataclass(frozen=True)
class Array:
    """A Python array as z3 sees it: a z3 array of its entries, and its length."""

    entries: Term
    length: Term


Values = dict[str, Any]
"""The state of a Python function that is being translated for z3: a map from each variable's name
to its symbolic value, a z3 term or an ``Array``.
"""


@dataclass(frozen=True)
class Loop:
    """A Python loop as z3 terms in the variable ``TIME``, which counts its iterations.

    Once the loop's condition is false, the state stays as it is.
    """

    state: Values
    running: Term
    paths: Sequence[Term]
    """The z3 conditions under which a Python loop takes each path through its body in the current
    iteration, followed by the condition under which the loop ends.
    """
    in_bounds: Term
    """The z3 condition that a translated Python function indexes no array out of range: before its
    loop, in the current iteration, or after the loop.
    """
    returned: Sequence[Any]
    """The z3 terms for the values that a translated Python function returns, supposing that its
    loop has ended after ``TIME`` iterations.
    """
    start: Theorem
    step: Theorem
    filled: Sequence[Theorem]
    """For each array that a translated Python function creates, the z3 theorem that every entry of
    the array starts at its fill value. The theorem's variable k is the index.
    """


def loop_of(theory: Theory, source: str, module: Mapping[str, Any], *arguments: Any) -> Loop:
    """Translate a function that has one ``while`` loop and returns a tuple into z3 terms.

    ``module`` holds the function's globals, and ``arguments`` the z3 values of its parameters.
    Raises ``UnprovedError`` if the source has another shape, or Python that is not modelled.
    """
    match ast.parse(source).body:
        case [ast.FunctionDef(args=signature, body=[*body, ast.Return(value=ast.Tuple(elts=out))])]:
            loops = [line for line in body if isinstance(line, ast.While) and not line.orelse]
        case _:
            loops = []
    if len(loops) != 1 or len(signature.args) != len(arguments):
        raise UnprovedError(
            "cannot translate the Python source for z3: it must be one function that takes the "
            "given number of arguments, has one while loop, and ends by returning a tuple"
        )
    [loop], machine = loops, _Machine(theory, module)
    names = (parameter.arg for parameter in signature.args)
    always = z3.BoolVal(True)
    first = machine.run(body[: body.index(loop)], dict(zip(names, arguments, strict=True)), always)

    now = {
        name: _holding(value, variable(name, _held(value).sort())) for name, value in first.items()
    }
    running = machine.value(loop.test, now, always)
    machine.paths = [running]
    then = machine.run(loop.body, now, running)
    changed = [name for name in now if then[name] is not now[name]]
    paths = [*machine.paths, z3.Not(running)]
    last = machine.run(body[body.index(loop) + 1 :], now, paths[-1])
    returned = [machine.value(item, last, paths[-1]) for item in out]

    fixed = [(_held(now[name]), _held(first[name])) for name in now if name not in changed]
    rules = {
        _held(now[name]): (
            _held(first[name]),
            z3.substitute(_held(_either(running, then[name], now[name])), *fixed),
        )
        for name in changed
    }
    sequences, start, step = theory.define(TIME, rules)
    meaning = [
        *fixed,
        *((key, sequence(TIME)) for key, sequence in zip(rules, sequences, strict=True)),
    ]

    def timed(value: Any) -> Any:
        return _holding(value, z3.substitute(_held(value), *meaning))

    return Loop(
        {name: timed(value) for name, value in now.items()},
        timed(running),
        list(map(timed, paths)),
        timed(every(*machine.obligations)),
        list(map(timed, returned)),
        start,
        step,
        machine.filled,
    )


def _held(value: Any) -> Term:
    """Return the z3 term that models a variable of a translated Python function. For an array, that
    is the z3 array of its entries, without its length.
    """
    return value.entries if isinstance(value, Array) else value


def _holding(value: Any, term: Term) -> Any:
    """Return a new symbolic value for a variable of a translated Python function: the z3 term
    itself or, if the variable is an array, an array of the same length with that term as its
    entries.
    """
    return replace(value, entries=term) if isinstance(value, Array) else term


def _either(test: Term, one: Any, other: Any) -> Any:
    if _held(one).sort() != _held(other).sort():
        raise UnprovedError(
            "cannot translate the Python source for z3: one of its variables changes its type in "
            "a branch or in the loop"
        )
    return one if one is other else _holding(one, z3.If(test, _held(one), _held(other)))


class _Machine:
    """Execute Python statements symbolically, collecting branch conditions and index checks."""

    def __init__(self, theory: Theory, module: Mapping[str, Any]) -> None:
        self.theory, self.module = theory, vars(builtins) | dict(module)
        self.paths: list[Term] = []
        self.obligations: list[Term] = []
        self.filled: list[Theorem] = []

    def run(self, statements: Sequence[ast.stmt], values: Values, path: Term) -> Values:
        values = dict(values)
        for statement in statements:
            match statement:
                case ast.Expr(value=ast.Constant()) | ast.Pass():
                    pass
                # Only a new array gets a name: with an alias, one write would change two variables.
                case ast.Assign(targets=[ast.Name(id=name)], value=ast.Call() as source) if (
                    name not in values
                ):
                    values[name] = self.value(source, values, path)
                case ast.Assign(targets=targets, value=source):
                    value = self.value(source, values, path)
                    for target in targets:
                        self._assign(target, value, values, path)
                case ast.AugAssign(target=ast.Name() as target, op=sign, value=source):
                    values[target.id] = self.value(ast.BinOp(target, sign, source), values, path)
                case ast.If(test=source, body=body, orelse=otherwise):
                    values = self._branch(
                        self.value(source, values, path), body, otherwise, values, path
                    )
                case _:
                    raise _unknown(statement)
        return values

    def value(self, node: ast.expr, values: Values, path: Term) -> Any:
        def values_of(*nodes: ast.expr) -> list[Any]:
            return [self.value(operand, values, path) for operand in nodes]

        match node:
            case ast.Name(id=name) if name in values:
                return values[name]
            case ast.Tuple(elts=items):
                return values_of(*items)
            case ast.UnaryOp(op=ast.USub(), operand=operand):
                return -self.value(operand, values, path)
            case ast.UnaryOp(op=ast.Not(), operand=operand):
                return z3.Not(*values_of(operand))
            case ast.BinOp(left=left, op=sign, right=right) if type(sign) in _SIGNS:
                exact = _SIGNS[type(sign)](*values_of(left, right))
                return ROUNDED(exact) if z3.is_real(exact) else exact
            case ast.Compare(left=left, ops=[sign], comparators=[right]) if type(sign) in _SIGNS:
                return _SIGNS[type(sign)](*values_of(left, right))
            case ast.BoolOp(op=sign, values=operands):
                return _SIGNS[type(sign)](*values_of(*operands))
            case ast.Subscript(value=array, slice=index):
                return self._entry(*values_of(array, index), path=path)
            case ast.Call(func=function, args=operands, keywords=[]):
                return self._call(node, self._global(function, values), values_of(*operands))
        constant = node.value if isinstance(node, ast.Constant) else self._global(node, values)
        if type(constant) is int:
            return z3.IntVal(constant)
        if type(constant) is float and constant > -math.inf:
            return INFINITY if constant == math.inf else z3.Q(*constant.as_integer_ratio())
        if constant is np.int64:
            return constant
        raise _unknown(node)

    def _branch(
        self,
        test: Term,
        body: list[ast.stmt],
        otherwise: list[ast.stmt],
        values: Values,
        path: Term,
    ) -> Values:
        ways = [z3.And(path, test), z3.And(path, z3.Not(test))]
        self.paths = [other_path for other_path in self.paths if other_path is not path] + ways
        one, other = self.run(body, values, ways[0]), self.run(otherwise, values, ways[1])
        return {name: _either(test, one[name], other[name]) for name in one if name in other}

    def _assign(self, target: ast.expr, value: Any, values: Values, path: Term) -> None:
        match target:
            case ast.Name(id=name) if z3.is_expr(value) and not isinstance(values.get(name), Array):
                values[name] = value
            case ast.Tuple(elts=targets) if isinstance(value, list) and len(value) == len(targets):
                for inner, item in zip(targets, value, strict=True):
                    self._assign(inner, item, values, path)
            case ast.Subscript(value=ast.Name(id=name), slice=source) if name in values:
                array, index = values[name], self.value(source, values, path)
                self._entry(array, index, path=path)
                values[name] = replace(array, entries=z3.Store(array.entries, index, value))
            case _:
                raise _unknown(target)

    def _entry(self, array: Array, index: Term, *, path: Term) -> Term:
        self.obligations.append(z3.Implies(path, z3.And(index >= 0, index < array.length)))
        return array.entries[index]

    def _call(self, node: ast.expr, function: object, operands: list[Any]) -> Any:
        match operands:
            case [Array(length=length)] if function is len:
                return length
            case [z3.ArithRef() as number] if function is abs:
                return z3.If(number >= 0, number, -number)
            case [z3.ArithRef() as number] if function is float:
                return real(number)
            case [length, fill, kind] if function is np.full and kind is np.int64:
                if not z3.is_int_value(fill := z3.simplify(fill)):
                    raise _unknown(node)
                name = f"new.{len(self.filled)}"
                entries, fact = self.theory.filled(name, variable("k"), fill.as_long())
                self.filled.append(fact)
                return Array(entries, length)
        raise _unknown(node)

    def _global(self, node: ast.expr, values: Values) -> Any:
        match node:
            case ast.Name(id=name) if name not in values and name in self.module:
                return self.module[name]
            case ast.Attribute(value=owner, attr=name):
                return getattr(self._global(owner, values), name, None)
        raise _unknown(node)


def _unknown(node: ast.AST) -> UnprovedError:
    source = ast.unparse(node).splitlines()[0]
    return UnprovedError(f"the proof's model of Python does not cover `{source}`")
