"""Unfolds a drawing's blocks into one flat list of shapes."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import shapely
from ezdxf.document import Drawing
from ezdxf.lldxf.encoding import decode_dxf_unicode

from pedgui.base.errors import InputError
from pedgui.base.limits import MAX_NESTING, MAX_PLAN_ENTITIES, MAX_PLAN_VERTICES
from pedgui.importers.dxf.curves import DRAWN, shapes_of
from pedgui.importers.dxf.words import meaning_of
from pedgui.layout.elements import tidy_name

_DASHED = re.compile(r"dash|hidden|cent(er|re)|phantom|dot|verdeckt|strich|iso\d", re.IGNORECASE)
_NOTES = {
    **dict.fromkeys(("TEXT", "MTEXT", "ATTDEF", "ATTRIB", "ACAD_TABLE"), "text"),
    **dict.fromkeys(("DIMENSION", "ARC_DIMENSION", "LEADER", "MULTILEADER"), "dimension"),
    "POINT": "point",
}
_INHERITED = "0"  # in a block, this layer stands for the layer of the reference


@dataclass(frozen=True)
class Strokes:
    """Parallel arrays, with an entry a shape."""

    shapes: np.ndarray  # line strings, and polygons for what is filled
    layers: np.ndarray
    blocks: np.ndarray  # the names of the blocks that it lies in, joined by "/"
    dashed: np.ndarray

    def __getitem__(self, chosen: np.ndarray) -> "Strokes":
        return Strokes(*(column[chosen] for column in vars(self).values()))

    def on(self, layers: Iterable[str]) -> "Strokes":
        wanted = set(layers)
        return self[np.array([layer in wanted for layer in self.layers], dtype=bool)]

    def strays(self) -> np.ndarray:
        """The few shapes that lie far from all the rest, such as one forgotten at the origin."""
        bounds, lengths = shapely.bounds(self.shapes), shapely.length(self.shapes)
        if not lengths.sum() > 0:
            return np.zeros(len(lengths), dtype=bool)
        low, high = (
            np.quantile(corners, share, axis=0, weights=lengths, method="inverted_cdf")
            for corners, share in ((bounds[:, :2], 0.05), (bounds[:, 2:], 0.95))
        )
        distances = np.maximum(low - bounds[:, 2:], bounds[:, :2] - high).max(axis=1)
        return np.asarray(distances > 10 * (high - low).max())


@dataclass
class Content:
    """What a block or the whole drawing holds."""

    rows: list[tuple[Any, str, str, bool]] = field(default_factory=list)  # as in `Strokes`
    #: Entities by layer and by the reason for leaving them out, which is "" for those in `rows`.
    tally: Counter[tuple[str, str]] = field(default_factory=Counter)
    vertices: int = 0

    def strokes(self) -> Strokes:
        table = np.empty((len(self.rows), 4), dtype=object)
        table[:] = self.rows or np.empty((0, 4))
        return Strokes(table[:, 0], table[:, 1], table[:, 2], table[:, 3].astype(bool))


class Unfolder:
    """Flattens each block once, and places copies of the result."""

    def __init__(self, document: Drawing) -> None:
        self._document = document
        self._table = {_name(layer.dxf.name).casefold(): layer for layer in document.layers}
        self._spelling = {key: _name(layer.dxf.name) for key, layer in self._table.items()}
        self._blocks: dict[str, Content] = {}
        self._sizes: dict[str, int] = {}
        self.missing_references: set[str] = set()

    def unfold(self) -> Content:
        space = self._document.modelspace()
        if self._count(space, ()) > MAX_PLAN_ENTITIES:
            raise InputError(
                f"With its blocks unfolded, the drawing has more than {MAX_PLAN_ENTITIES:,} "
                "entities. Export only the layers that you need."
            )
        return self._read(space)

    def is_hidden(self, layer: str) -> bool:
        entry = self._table.get(layer.casefold())
        return entry is not None and (entry.is_off() or entry.is_frozen())

    def _count(self, entities: Iterable[Any], inside: tuple[str, ...]) -> int:
        """The unfolded size, found before any memory is spent on it."""
        total = 0
        for entity in entities:
            block = entity.block() if entity.dxftype() == "INSERT" else None
            if block is None:
                total += 1
                continue
            if block.name in inside or len(inside) >= MAX_NESTING:
                raise InputError(
                    f"The block '{_name(block.name)}' contains itself, or lies more than "
                    f"{MAX_NESTING} blocks deep. Explode it in your CAD program."
                )
            if block.name not in self._sizes:
                self._sizes[block.name] = self._count(block, (*inside, block.name))
            total += max(entity.mcount, 1) * (1 + self._sizes[block.name])
        return total

    def _read(self, entities: Iterable[Any]) -> Content:
        content = Content()
        for entity in entities:
            known = entity.dxf.is_supported("layer")
            name = (_name(entity.dxf.layer) if known else "") or _INHERITED
            layer = self._spelling.setdefault(name.casefold(), name)
            try:
                reason = self._add(entity, layer, content)
            except InputError:
                raise
            except Exception:  # one senseless entity must not cost the whole plan
                reason = f"damaged {entity.dxftype()}"
            content.tally[layer, reason] += 1
            if content.vertices > MAX_PLAN_VERTICES:
                raise InputError(
                    f"The drawing has more than {MAX_PLAN_VERTICES:,} vertices. "
                    "Export only the layers that you need."
                )
        return content

    def _add(self, entity: Any, layer: str, content: Content) -> str:
        """Add an entity's shapes, or return why there are none."""
        kind = entity.dxftype()
        if kind == "INSERT":
            return self._place(entity, layer, content)
        if kind == "MLINE" or (kind == "POLYLINE" and entity.is_poly_face_mesh):
            pieces = [piece for piece in entity.virtual_entities() if piece.dxftype() in DRAWN]
        elif kind in DRAWN:
            pieces = [entity]
        else:
            return _NOTES.get(kind, f"unsupported {kind}")
        if entity.dxf.invisible:
            return "invisible entity"
        dashed = bool(_DASHED.search(entity.dxf.linetype))
        shapes = [shape for piece in pieces for shape in shapes_of(piece)]
        content.rows += [(shape, layer, "", dashed) for shape in shapes]
        content.vertices += sum(map(shapely.get_num_coordinates, shapes))
        return ""

    def _place(self, reference: Any, layer: str, content: Content) -> str:
        block = reference.block()
        if reference.dxf.invisible:
            return "invisible entity"
        if block is None or (block.block.is_xref and not len(block)):
            self.missing_references.add(_name(reference.dxf.name))
            return "reference to another file"
        if block.name.upper().startswith("*D"):
            return "dimension"
        if block.name not in self._blocks:
            self._blocks[block.name] = self._read(block)
        inner, name = self._blocks[block.name], _name(block.name)
        content.vertices += inner.vertices * max(reference.mcount, 1)
        if content.vertices > MAX_PLAN_VERTICES:
            return ""
        entry = self._table.get(layer.casefold())
        # Freezing hides all of a block, and furniture from a catalogue brings stray layers along.
        whole = (entry is not None and entry.is_frozen()) or meaning_of(layer) == "contents"

        def placed(own: str) -> str:
            return layer if own == _INHERITED or whole else own

        shapes = inner.strokes().shapes
        for copy in reference.multi_insert() if reference.mcount > 1 else [reference]:
            moved = _transformed(shapes, np.array(list(copy.matrix44().rows())))
            content.rows += [
                (shape, placed(own), f"{name}/{blocks}", dashed)
                for shape, (_, own, blocks, dashed) in zip(moved, inner.rows, strict=True)
            ]
            for (own, reason), count in inner.tally.items():
                content.tally[placed(own), reason] += count
        return ""


def _transformed(shapes: np.ndarray, matrix: np.ndarray) -> np.ndarray:
    if not (np.abs(matrix) < 1e13).all():
        raise ValueError("the block's place is not a number")
    return np.asarray(shapely.transform(shapes, lambda xy: xy @ matrix[:2, :2] + matrix[3, :2]))


def _name(written: str) -> str:
    """Bytes that were not in the file's declared encoding arrive as surrogates."""
    legacy = re.sub(
        "[\udc80-\udcff]",
        lambda byte: bytes([ord(byte[0]) & 0xFF]).decode("cp1252", "replace"),
        written,
    )
    return tidy_name(decode_dxf_unicode(legacy))
