"""A DXF file as a plan: its layers, its unit and what is left out of it."""

from collections import Counter
from collections.abc import Mapping
from pathlib import Path

import numpy as np
import shapely

from pedgui.base.errors import InputError
from pedgui.base.words import counted
from pedgui.importers.dxf.document import header_scale, open_document, writes_feet_and_inches
from pedgui.importers.dxf.elements import Conversion
from pedgui.importers.dxf.guess import guess_roles, longer_side
from pedgui.importers.dxf.strokes import Unfolder
from pedgui.importers.dxf.swings import DOOR_RADIUS, chained, find_swings
from pedgui.importers.plan import Draft, Plan
from pedgui.importers.roles import Role
from pedgui.importers.units import PLAUSIBLE_SIDE, UNITS, unit_by_size

_USUAL_LEAF = (0.6, 1.3)  # m


class DxfPlan(Plan):
    def __init__(self, path: Path) -> None:
        super().__init__(path)
        document, self._warnings = open_document(path)
        unfolder = Unfolder(document)
        content = unfolder.unfold()
        self._strokes, self._tally = content.strokes(), content.tally
        if missing := sorted(unfolder.missing_references):
            self._warnings.append(
                f"The drawing refers to other files ({', '.join(missing)}), which are left out. "
                "Bind them in your CAD program."
            )
        for (layer, _), count in self._tally.items():
            self.counts[layer] += count
        self._hidden = set(filter(unfolder.is_hidden, self.counts))
        if not content.rows:
            found = self._left_out(dict.fromkeys(self.counts, "wall")) + self._warnings
            raise InputError(" ".join(["The model space holds no lines or areas.", *found]))
        if (strays := self._strokes.strays()).any():
            layers = ", ".join(sorted(set(self._strokes.layers[strays])))
            self._warnings.append(
                f"Left out, as far away from the rest of the drawing: "
                f"{counted(int(strays.sum()), 'shape')} on {layers}."
            )
            self._strokes = self._strokes[~strays]
        self.guesses = guess_roles(self.counts, self._strokes, unfolder.is_hidden)
        self._imperial = writes_feet_and_inches(document)
        self._leaves = self._door_leaves()
        if (scale := header_scale(document)) is None:
            unit = self.better_unit(self._side(self.guesses), 1.0) or "m"
            scale = UNITS[unit]
            self.unit_warning = f"The file names no unit. It is read in {unit}: check the size."
        self.declared_scale = scale

    def draft(self, scale: float, roles: Mapping[str, Role]) -> Draft:
        # In too small a unit every room would pass for the inside of a wall.
        better = self.better_unit(self._side(roles), scale)
        working = max(scale, UNITS[better]) if better else scale
        draft = Conversion(self._strokes, roles, working).draft(scale)
        draft.warnings[:0] = self._warnings
        draft.skipped[:0] = self._left_out(roles)
        return draft

    def better_unit(self, side: float, scale: float) -> str | None:
        """The width of the doors tells more than the size of the whole."""
        by_size = unit_by_size(side, scale, imperial=self._imperial)
        # One arc alone may be something else, so it does not overrule a plausible size.
        leaf = float(np.median(self._leaves)) if len(self._leaves) > (by_size is None) else None
        if leaf and not DOOR_RADIUS[0] <= leaf * scale <= DOOR_RADIUS[1]:
            for unit, metres in UNITS.items():
                plausible = PLAUSIBLE_SIDE[0] <= side * metres <= PLAUSIBLE_SIDE[1]
                if plausible and _USUAL_LEAF[0] <= leaf * metres <= _USUAL_LEAF[1]:
                    return unit
        return by_size

    def _side(self, roles: Mapping[str, Role]) -> float:
        built = (layer for layer, role in roles.items() if role in ("room", "wall"))
        return longer_side(self._strokes.on(built).shapes)

    def _door_leaves(self) -> list[float]:
        """The lengths of the door leaves, in drawing units."""
        layers = (layer for layer, role in self.guesses.items() if role in ("door", "wall"))
        shapes, side = self._strokes.on(layers).shapes, self._side(self.guesses)
        lines = shapes[shapely.get_dimensions(shapes) == 1]
        return [
            swing.radius
            for swing in find_swings(chained(lines), (max(side, 1e-9) / 500, side / 3))
            if 80 < swing.sweep < 100 and any(swing.has_leaf)
        ]

    def _left_out(self, roles: Mapping[str, Role]) -> list[str]:
        notes = [
            f"Layer '{layer}' ({counted(self.counts[layer], 'entity')}), which is "
            + ("hidden in the drawing." if layer in self._hidden else "ignored.")
            for layer, role in roles.items()
            if role == "ignore"
        ]
        reasons: dict[str, Counter[str]] = {}
        for (layer, reason), count in self._tally.items():
            if reason and roles[layer] != "ignore":
                reasons.setdefault(layer, Counter())[reason] += count
        return notes + [
            f"On layer '{layer}': {', '.join(f'{n:,} × {what}' for what, n in found.items())}."
            for layer, found in reasons.items()
        ]
