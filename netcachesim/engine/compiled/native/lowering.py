"""Teaches Numba the records and primitives of `records`. Each becomes a machine instruction or two."""

from __future__ import annotations

import bisect
import operator
from collections.abc import Callable
from functools import wraps
from inspect import Parameter, Signature
from typing import Any

from llvmlite import ir
from numba import extending, types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate, infer_global

from netcachesim.engine.compiled.native import records

_WORD = ir.IntType(64)
_NUMBERS = {int: types.int64, float: types.float64, bool: types.boolean}


class Pointer(types.Type):
    """The Numba type of a record or a list."""

    def __init__(self, kind: Any) -> None:
        self.kind = kind
        super().__init__(f"Pointer[{kind}]")


def type_of(kind: Any) -> Any:
    """The Numba type for an annotation."""
    return _NUMBERS.get(kind) or Pointer(kind)


def teach(kind: type, options: dict[str, Any]) -> None:
    """Let compiled code name this class, and call its methods."""
    infer_global(kind, types.TypeRef(Pointer(kind)))
    for name, method in vars(kind).items():
        if callable(method) and not name.startswith("__"):
            extending.overload_method(Pointer, name, strict=False, jit_options=options)(
                _offering(kind, method)
            )


def _offering(kind: type, method: Any) -> Any:
    return wraps(method)(lambda self, *_: method if self.kind is kind else None)


extending.register_model(Pointer)(lambda manager, kind: extending.models.PrimitiveModel(manager, kind, _WORD))


def _word(context: Any, builder: Any, kind: Any, base: Any, index: Any) -> Any:
    """A pointer to word `index`, which holds a `kind`."""
    words = builder.inttoptr(base, _WORD.as_pointer())
    held = _WORD if kind == types.boolean else context.get_value_type(kind)
    return builder.bitcast(builder.gep(words, [index], inbounds=True), held.as_pointer())


def _load(context: Any, builder: Any, kind: Any, base: Any, index: Any) -> Any:
    value = builder.load(_word(context, builder, kind, base, index))
    return builder.trunc(value, ir.IntType(1)) if kind == types.boolean else value


def _store(context: Any, builder: Any, kind: Any, base: Any, index: Any, value: Any) -> None:
    value = builder.zext(value, _WORD) if kind == types.boolean else value
    builder.store(value, _word(context, builder, kind, base, index))


def _field(pointer: Pointer, name: str) -> tuple[Any, Any]:
    offset, kind = records.fields(pointer.kind)[name]
    return type_of(kind), _WORD(offset // records.WORD)


@extending.infer_getattr
class _Fields(AttributeTemplate):
    key = Pointer

    def generic_resolve(self, pointer: Pointer, name: str) -> Any:
        return _field(pointer, name)[0] if name in records.fields(pointer.kind) else None


@extending.lower_getattr_generic(Pointer)
def _get_field(context: Any, builder: Any, pointer: Pointer, base: Any, name: str) -> Any:
    kind, index = _field(pointer, name)
    return _load(context, builder, kind, base, index)


@extending.lower_setattr_generic(Pointer)
def _set_field(context: Any, builder: Any, signature: Any, args: Any, name: str) -> None:
    kind, index = _field(signature.args[0], name)
    _store(context, builder, kind, args[0], index, context.cast(builder, args[1], signature.args[1], kind))


def _get_item(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    index = context.cast(builder, args[1], signature.args[1], types.int64)
    return _load(context, builder, signature.return_type, args[0], index)


def _set_item(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    kind = _element(signature.args[0])
    index = context.cast(builder, args[1], signature.args[1], types.int64)
    _store(context, builder, kind, args[0], index, context.cast(builder, args[2], signature.args[2], kind))
    return context.get_dummy_value()


def _element(pointer: Pointer) -> Any:
    return type_of(records.element(pointer.kind))


def _last_argument(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    return args[-1]


def _size(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    return _WORD(records.words_in(signature.args[0].instance_type.kind))


def _comparing(test: str) -> Any:
    """With the second argument, or with the address 0."""
    return lambda context, builder, signature, args: builder.icmp_signed(test, *[*args, _WORD(0)][:2])


def _zeroed(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    calloc = cgutils.get_or_insert_function(
        builder.module, ir.FunctionType(_WORD, [_WORD] * 2), "PyMem_RawCalloc"
    )
    return builder.call(calloc, [args[0], _WORD(records.WORD)])


def _invoke(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    return builder.call(builder.inttoptr(args[0], ir.FunctionType(_WORD, [_WORD] * 3).as_pointer()), args[1:])


def _prefetch(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    pointer, flag = ir.IntType(8).as_pointer(), ir.IntType(32)
    hint = builder.module.declare_intrinsic(
        "llvm.prefetch", [pointer], ir.FunctionType(ir.VoidType(), [pointer, *[flag] * 3])
    )
    builder.call(hint, [builder.inttoptr(args[0], pointer), flag(0), flag(3), flag(1)])  # Read, keep, data.
    return context.get_dummy_value()


def _define(function: Any, takes: list[Any], gives: Callable[[Any], Any], lower: Any) -> None:
    """`gives` makes the result's type from the first argument's."""

    def typer(first: Any, *_: Any) -> Any:
        return gives(first) if isinstance(first, takes[0]) else None

    names = [Parameter(name, Parameter.POSITIONAL_ONLY) for name in "abcd"[: len(takes)]]
    vars(typer)["__signature__"] = Signature(names)
    extending.type_callable(function)(lambda context: typer)
    extending.lower_builtin(function, *takes)(lower)


_INTEGER = types.Integer
_define(operator.getitem, [Pointer, _INTEGER], _element, _get_item)
_define(operator.setitem, [Pointer, _INTEGER, types.Any], lambda _: types.none, _set_item)
_define(bool, [Pointer], lambda _: types.boolean, _comparing("!="))
_define(operator.not_, [Pointer], lambda _: types.boolean, _comparing("=="))
_define(operator.eq, [Pointer, Pointer], lambda _: types.boolean, _comparing("=="))
_define(operator.ne, [Pointer, Pointer], lambda _: types.boolean, _comparing("!="))
_define(records.at, [types.TypeRef, _INTEGER], lambda kind: kind.instance_type, _last_argument)
_define(records.address, [Pointer], lambda _: types.int64, _last_argument)
_define(records.words_in, [types.TypeRef], lambda _: types.int64, _size)
_define(records.integers, [_INTEGER], lambda _: Pointer(list[int]), _last_argument)
_define(records.reals, [_INTEGER], lambda _: Pointer(list[float]), _last_argument)
_define(records.like, [Pointer, _INTEGER], lambda pointer: pointer, _last_argument)
_define(records.zeroed, [_INTEGER], lambda _: types.int64, _zeroed)
_define(records.prefetch, [_INTEGER], lambda _: types.none, _prefetch)
_define(records.invoke, [_INTEGER] * 4, lambda _: types.int64, _invoke)


def _searching(past_equals: bool) -> Any:
    def search(items: Any, value: Any, low: int, high: int) -> int:
        while low < high:
            middle = (low + high) >> 1
            if items[middle] <= value if past_equals else items[middle] < value:
                low = middle + 1
            else:
                high = middle
        return low

    search.__qualname__ += "_right" if past_equals else "_left"
    return wraps(search)(lambda items, *_: search if isinstance(items, Pointer) else None)


extending.overload(bisect.bisect_left, strict=False)(_searching(past_equals=False))
extending.overload(bisect.bisect_right, strict=False)(_searching(past_equals=True))
