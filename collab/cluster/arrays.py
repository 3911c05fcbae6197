"""The array types and the few operations on them that every step uses."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager
from functools import reduce
from itertools import pairwise, starmap
from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from threadpoolctl import threadpool_limits

from collab.parallel import cores

R = TypeVar("R")

Floats: TypeAlias = NDArray[np.floating[Any]]
Integers: TypeAlias = NDArray[np.integer[Any]]
Flags: TypeAlias = NDArray[np.bool_]
Hashes: TypeAlias = NDArray[np.uint64]
Sparse: TypeAlias = Any
"""A `scipy.sparse.csr_array`."""

NOWHERE = -1
"""The group of a record that is in none."""
ROWS_PER_BATCH = 2_000
ROWS_PER_BLOCK = 16_000
"""Arithmetic on all of a cluster's records takes so many at a time, so that its memory does not grow."""
_CELLS_PER_BATCH = 2_000_000


def one_thread() -> AbstractContextManager[object]:
    """The matrices are narrow, so further threads mostly spin, and far more so on a busy machine."""
    limit: AbstractContextManager[object] = threadpool_limits(1, "blas")
    return limit


def batches(rows: int, width: int = 1) -> list[slice]:
    """Slices of few enough rows, each `width` wide, to bound the memory. There is one even for no rows."""
    step = max(1, min(ROWS_PER_BATCH, _CELLS_PER_BATCH // max(width, 1)))
    return [slice(start, start + step) for start in range(0, rows or 1, step)]


def blocks(rows: int) -> list[slice]:
    """There is one even for no rows."""
    return [slice(start, start + ROWS_PER_BLOCK) for start in range(0, rows or 1, ROWS_PER_BLOCK)]


class SparseRows:
    """Some rows of a sparse matrix. A copy of them all could take gigabytes, so they come block by block."""

    def __init__(self, matrix: Sparse, rows: Integers) -> None:
        self._matrix, self._rows = matrix, rows

    def map(self, work: Callable[[slice, Sparse], R]) -> Iterator[R]:
        """The work is given each block, and its rows. Several go to threads, as scipy releases the GIL."""

        def on_block(block: slice) -> R:
            return work(block, self._matrix[self._rows[block]])

        if len(self._rows) <= ROWS_PER_BLOCK:
            yield on_block(slice(None))
        else:
            with ThreadPoolExecutor(cores()) as threads:
                yield from threads.map(on_block, blocks(len(self._rows)))

    def column_counts(self) -> Integers:
        return total(self.map(lambda _, part: column_counts(part)))

    def columns(self, columns: Integers | list[int]) -> Sparse:
        """A few of the columns, as one matrix."""
        return stacked(self.map(lambda _, part: part[:, columns]))

    def times(self, columns: Integers, dense: Floats) -> Floats:
        """The product of some columns with a matrix that has a row for each."""
        product = np.empty((len(self._rows), dense.shape[1]), np.float32)
        for block, part in self.map(lambda block, part: (block, part[:, columns] @ dense)):
            product[block] = part
        return product


def total(arrays: Iterable[NDArray[Any]]) -> NDArray[Any]:
    return reduce(np.add, arrays)


class Stack:
    """Joins matrices as `sparse.vstack` does, in half the memory: each can be freed once it is added."""

    def __init__(self) -> None:
        self._values, self._columns = bytearray(), bytearray()
        self._lengths, self._width = [np.zeros(1, np.int32)], 0

    def add(self, matrix: Sparse) -> None:
        self._values += matrix.data.astype(np.float32, copy=False).data
        self._columns += matrix.indices.astype(np.int32, copy=False).data
        self._lengths.append(np.diff(matrix.indptr))
        self._width = matrix.shape[1]

    def matrix(self) -> Sparse:
        starts = np.concatenate(self._lengths).cumsum(dtype=np.int64)
        starts = starts.astype(np.int32 if starts[-1] < 2**31 else np.int64)
        arrays = np.frombuffer(self._values, np.float32), np.frombuffer(self._columns, np.int32), starts
        return sparse.csr_array(arrays, shape=(len(starts) - 1, self._width))


def stacked(matrices: Iterable[Sparse]) -> Sparse:
    stack = Stack()
    for matrix in matrices:
        stack.add(matrix)
    return stack.matrix()


def entry_blocks(matrix: Sparse) -> Iterator[slice]:
    """The stretch of `matrix.data` and `matrix.indices` that each block of rows has."""
    starts = matrix.indptr[[block.start for block in blocks(matrix.shape[0])]].tolist()
    return starmap(slice, pairwise([*starts, matrix.nnz]))


def tally(rows: Integers, columns: Integers, shape: tuple[int, int]) -> Sparse:
    """A sparse matrix that counts each (row, column) pair."""
    bits = shape[1].bit_length()
    cells = rows.astype(np.int64)
    cells <<= bits
    cells |= columns
    cells.sort()
    is_first = np.ones(len(cells) + 1, np.bool_)
    is_first[1:-1] = cells[1:] != cells[:-1]
    counts, cells = np.diff(np.flatnonzero(is_first)).astype(np.float32), cells[is_first[:-1]]
    starts = np.searchsorted(cells, np.arange(shape[0] + 1) << bits).astype(np.int32)
    cells &= 2**bits - 1
    return sparse.csr_array((counts, cells.astype(np.int32), starts), shape=shape)


def membership(group_of: Integers, groups: int) -> Sparse:
    """A row for each group, with a one for each member. Multiplying by it sums over groups."""
    members = np.flatnonzero(group_of != NOWHERE)
    return tally(group_of[members], members, (groups, len(group_of)))


def presence(matrix: Sparse) -> Sparse:
    """A one wherever the matrix has an entry."""
    ones = np.ones(matrix.nnz, np.float32)
    return sparse.csr_array((ones, matrix.indices, matrix.indptr), shape=matrix.shape)


def column_counts(matrix: Sparse) -> Integers:
    """How many rows have an entry in each column."""
    return total(
        np.bincount(matrix.indices[part], minlength=matrix.shape[1]) for part in entry_blocks(matrix)
    )


def unit_rows(rows: Floats) -> Floats:
    """Rows scaled to length one. A row that is zero but for rounding becomes zero."""
    lengths = np.linalg.norm(rows, axis=1, keepdims=True)
    scaled: Floats = np.divide(rows, lengths, out=np.zeros_like(rows), where=lengths > 1e-4)
    return scaled


def unit_sparse_rows(matrix: Sparse) -> Sparse:
    """Scales each row to length one, in place."""
    matrix.eliminate_zeros()
    for rows, entries in zip(blocks(matrix.shape[0]), entry_blocks(matrix), strict=True):
        part = matrix[rows]
        matrix.data[entries] /= np.sqrt(part.power(2).sum(axis=1)).repeat(np.diff(part.indptr))
    return matrix


def softmax(scores: Floats) -> Floats:
    """Scores along the last axis, as probabilities."""
    odds: Floats = np.exp(scores - scores.max(axis=-1, keepdims=True))
    odds /= odds.sum(axis=-1, keepdims=True)
    return odds


def highest(scores: Floats, most: int) -> Integers:
    """The columns of the `most` highest scores in each row, in no order."""
    if scores.shape[1] <= most:
        return np.broadcast_to(np.arange(scores.shape[1]), scores.shape)
    return np.argpartition(scores, -most, axis=1)[:, -most:]


def only_highest(scores: Floats, most: int) -> Sparse:
    """A sparse matrix with the `most` highest scores of each row."""
    columns = np.sort(highest(scores, most), axis=1).astype(np.int32)
    starts = np.arange(len(scores) + 1, dtype=np.int32) * columns.shape[1]
    values = np.take_along_axis(scores, columns, axis=1)
    return sparse.csr_array((values.ravel(), columns.ravel(), starts), shape=scores.shape)


def only_columns(matrix: Sparse, columns: Integers) -> Sparse:
    """`matrix[:, columns]` for columns in order, at a cost that does not grow with the matrix's width."""
    places = np.searchsorted(columns, matrix.indices)
    is_kept = np.append(columns, NOWHERE)[places] == matrix.indices
    starts = np.concatenate([[0], is_kept.cumsum()])[matrix.indptr]
    kept = matrix.data[is_kept], places[is_kept], starts
    return sparse.csr_array(kept, shape=(matrix.shape[0], len(columns)))


def best_first(scores: Floats | Integers, most: int) -> Integers:
    """The indexes of the `most` highest scores above zero. Ties go to the lower index."""
    positive = np.flatnonzero(scores > 0)
    return positive[np.argsort(-scores[positive], kind="stable")[:most]]
