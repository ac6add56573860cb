"""An array for each column, and the Numba types that let a kernel read them by row.

In a kernel, `people[row]` is just the list of the columns' addresses and a row number, and
`person.sex` compiles to a load from the column `sex`. So a rule reads as if it had an object, and
a sweep touches only the columns that it names.
"""

import hashlib
import operator
from typing import TYPE_CHECKING, Any

import numba
import numpy as np
from numba.core import cgutils, types
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    NativeValue,
    infer_getattr,
    intrinsic,
    lower_getattr_generic,
    lower_setattr_generic,
    models,
    overload,
    register_model,
    unbox,
)
from numpy.typing import DTypeLike

from microsim.engine.columns import Numbers

Layout = tuple[tuple[str, Any], ...]  # each column's name and Numba type

_SPARE_CAPACITY = 1.3  # it takes no memory until it is written
_STAGGER = 3 * 64  # bytes between the columns' starts, or they would compete for cache sets


class Storage:
    def __init__(self, row: np.dtype[np.void]) -> None:
        names = row.names or ()
        self.capacity = 0
        self.columns: dict[str, Numbers] = {name: np.empty(0, row[name]) for name in names}
        self._addresses = np.zeros(len(names), np.uintp)
        self.address = self._addresses.ctypes.data
        self._numba_type_ = _TableType(tuple((name, numba.from_dtype(row[name])) for name in names))

    def add(self, name: str, dtype: DTypeLike) -> None:
        self.columns[name] = np.empty(self.capacity, dtype)

    def reserve(self, rows: int, in_use: int) -> None:
        """Columns move one at a time, so the table is never held twice."""
        if rows <= self.capacity:
            return
        self.capacity = int(rows * _SPARE_CAPACITY)
        for place, (name, old) in enumerate(self.columns.items()):
            skipped = place * _STAGGER // old.itemsize
            new = self.columns[name] = np.empty(skipped + self.capacity, old.dtype)[skipped:]
            new[:in_use] = old[:in_use]
            if place < len(self._addresses):
                self._addresses[place] = new.ctypes.data

    if TYPE_CHECKING:  # true in kernels only

        def __getitem__(self, row: int, /) -> Any: ...


class _ColumnsType(types.Type):
    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        digest = hashlib.sha256(repr(layout).encode()).hexdigest()[:12]
        super().__init__(f"{type(self).__name__}{digest}")

    def column(self, name: str) -> tuple[Any, int] | None:
        """Its type and place."""
        places = enumerate(self.layout)
        return next(((kind, place) for place, (own, kind) in places if own == name), None)


class _TableType(_ColumnsType):
    pass


class _RowType(_ColumnsType):
    pass


class _Place(models.StructModel):
    def __init__(self, manager: Any, kind: _ColumnsType) -> None:
        members = [("addresses", types.CPointer(types.voidptr)), ("row", types.intp)]
        super().__init__(manager, kind, members)


register_model(_TableType)(_Place)
register_model(_RowType)(_Place)


def _unbox_table(kind: _TableType, storage: Any, c: Any) -> Any:
    table = cgutils.create_struct_proxy(kind)(c.context, c.builder)
    address = c.pyapi.object_getattr_string(storage, "address")
    table.addresses = c.builder.bitcast(c.pyapi.long_as_voidptr(address), table.addresses.type)
    c.pyapi.decref(address)
    return NativeValue(table._getvalue())


def _row_of(_typing: Any, table: _TableType, _row: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        place = cgutils.create_struct_proxy(signature.return_type)(context, builder, values[0])
        place.row = values[1]
        return place._getvalue()

    return _RowType(table.layout)(table, types.intp), generate


_row_intrinsic = intrinsic(_row_of)


def _get_row(table, row):  # type: ignore[no-untyped-def]  # Numba wants both signatures alike
    if isinstance(table, _TableType) and isinstance(row, types.Integer):
        return lambda table, row: _row_intrinsic(table, row)
    return None


class _Attributes(AttributeTemplate):
    key = _RowType

    def generic_resolve(self, row: _RowType, name: str) -> Any:
        column = row.column(name)
        return column and column[0]


def _cell(context: Any, builder: Any, kind: Any, value: Any, name: str) -> Any:
    row = cgutils.create_struct_proxy(kind)(context, builder, value)
    column, place = kind.column(name)
    start = builder.load(builder.gep(row.addresses, [row.row.type(place)]))
    start.set_metadata("invariant.load", builder.module.add_metadata([]))
    return builder.gep(
        builder.bitcast(start, context.get_data_type(column).as_pointer()), [row.row]
    )


def _load(context: Any, builder: Any, kind: _RowType, value: Any, name: str) -> Any:
    return builder.load(_cell(context, builder, kind, value, name))


def _store(context: Any, builder: Any, signature: Any, values: Any, name: str) -> None:
    kind, given = signature.args
    narrowed = context.cast(builder, values[1], given, kind.column(name)[0])
    builder.store(narrowed, _cell(context, builder, kind, values[0], name))


unbox(_TableType)(_unbox_table)
overload(operator.getitem, jit_options={"forceinline": True, "_nrt": False})(_get_row)
infer_getattr(_Attributes)
lower_getattr_generic(_RowType)(_load)
lower_setattr_generic(_RowType)(_store)
