"""A Matplotlib renderer that writes down the shapes of a figure. player/painter.js draws them.

A shape is a JSON list that begins with the number of its style:

    a path      [style, commands, x steps, y steps]
    markers     [style, "", x steps, y steps]          the style has the marker's path
    text        [style, x, y, glyphs, rules]

Positions are whole numbers of quarter pixels from the bottom left. Each is stored as the step from
the one before, since small numbers compress well.
"""

import json
from collections.abc import Hashable
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.backend_bases import GraphicsContextBase, RendererBase
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, findfont, get_font
from matplotlib.path import Path
from matplotlib.textpath import text_to_path
from matplotlib.transforms import Affine2D, Transform
from PIL import Image

from tsedu.widgets.canvas import Canvas

UNITS_PER_PIXEL = 4
MARGIN = 20  # pixels outside the figure, beyond which lines and markers are left out
FARTHEST = 1e6  # pixels; a filled band may reach much further than an integer can
COMMANDS = bytes.maketrans(
    bytes([Path.MOVETO, Path.LINETO, Path.CURVE3, Path.CURVE4, Path.CLOSEPOLY]), b"MLQCZ"
)


def to_json(value: Any) -> str:
    return json.dumps(value, separators=(",", ":"), ensure_ascii=False, allow_nan=False)


def steps(points: np.ndarray) -> list[list[int]]:
    """The x steps and the y steps of points that are given in pixels."""
    units = np.rint(points.clip(-FARTHEST, FARTHEST) * UNITS_PER_PIXEL).astype(int)
    units[1:] -= units[:-1].copy()
    return units.T.tolist()


def encode_path(path: Path) -> list[Any]:
    """A letter for each vertex, as in SVG, and the steps between the vertices."""
    is_used = path.codes != Path.STOP
    codes, vertices = path.codes[is_used], path.vertices[is_used]
    closing = np.flatnonzero(codes == Path.CLOSEPOLY)
    vertices[closing] = vertices[closing - 1]  # the position of a closing vertex has no meaning
    return [codes.tobytes().translate(COMMANDS).decode(), *steps(vertices)]


class Table:
    """Gives each distinct entry a number, so that it is stored once."""

    def __init__(self) -> None:
        self.numbers: dict[Hashable, int] = {}

    def number(self, entry: Hashable) -> int:
        return self.numbers.setdefault(entry, len(self.numbers))

    def to_json(self) -> str:
        """The entries, which must be JSON already, as one list."""
        return f"[{','.join(map(str, self.numbers))}]"


class ShapeRenderer(RendererBase):
    """Collects shapes as JSON. It raises on what it cannot record, so that nothing is left out."""

    def __init__(self, figure: Figure) -> None:
        super().__init__()
        self.dpi = figure.dpi
        self.width, self.height = figure.canvas.get_width_height()
        self.bounds = (-MARGIN, -MARGIN, self.width + MARGIN, self.height + MARGIN)
        self.shapes: list[str] = []
        self.styles, self.glyphs = Table(), Table()
        self.outlines: dict[str, Any] = {}
        self.glyph_numbers: dict[str, int] = {}
        self.texts: dict[Hashable, list[Any]] = {}

    def take_shapes(self) -> list[str]:
        shapes, self.shapes = self.shapes, []
        return shapes

    def flipy(self) -> bool:
        return False

    def get_canvas_width_height(self) -> tuple[float, float]:
        return self.width, self.height

    def points_to_pixels(self, points: Any) -> Any:
        return points * self.dpi / 72

    def draw_path(
        self, gc: GraphicsContextBase, path: Path, transform: Transform, rgbFace: Any = None
    ) -> None:
        options = {"remove_nans": True, "curves": True}
        if rgbFace is None:
            options["clip"] = self.bounds
        cleaned = path.cleaned(transform, **options)
        if rgbFace is None and path.should_simplify:
            # Even steps compress best, so drop points only if that drops many.
            simpler = path.cleaned(transform, simplify=True, **options)
            cleaned = simpler if len(simpler) < 0.6 * len(cleaned) else cleaned
        if len(cleaned) > 2:  # the last vertex only marks the end
            self.add(self.path_style(gc, rgbFace), gc, encode_path(cleaned))

    def draw_markers(
        self,
        gc: GraphicsContextBase,
        marker_path: Path,
        marker_trans: Transform,
        path: Path,
        trans: Transform,
        rgbFace: Any = None,
    ) -> None:
        points = trans.transform(path.vertices)
        points = points[np.all((points > self.bounds[:2]) & (points < self.bounds[2:]), axis=1)]
        if len(points):
            # A marker is a few pixels wide, so its outline is stored ten times as large.
            outline = marker_path.cleaned(marker_trans + Affine2D().scale(10), curves=True)
            style = self.path_style(gc, rgbFace) | {"marker": encode_path(outline)}
            self.add(style, gc, ["", *steps(points)])

    def draw_text(
        self,
        gc: GraphicsContextBase,
        x: float,
        y: float,
        s: str,
        prop: FontProperties,
        angle: float,
        ismath: Any = False,
        mtext: Any = None,
    ) -> None:
        if (key := (s, hash(prop), ismath)) not in self.texts:
            self.texts[key] = self.lay_out(s, prop, ismath)
        size = UNITS_PER_PIXEL * self.points_to_pixels(prop.get_size_in_points())
        style = {"fill": colour(gc, gc.get_rgb()), "size": round(size, 2), "angle": float(angle)}
        position = [round(x * UNITS_PER_PIXEL), round(y * UNITS_PER_PIXEL)]
        self.add(style, gc, [*position, *self.texts[key]])

    def draw_image(self, *args: Any, **kwargs: Any) -> None:
        raise NotImplementedError("An image cannot be recorded. Use contourf or pcolormesh.")

    def lay_out(self, text: str, prop: FontProperties, ismath: Any) -> list[Any]:
        """The text's glyphs as (number, x, y, scale), and any fraction bars."""
        if ismath:
            placed, _, rules = text_to_path.get_glyphs_mathtext(prop, text, self.outlines)
        else:
            font = get_font(findfont(prop))
            font.set_size(text_to_path.FONT_SCALE, text_to_path.DPI)
            placed, _, rules = text_to_path.get_glyphs_with_font(font, text, self.outlines)
        glyphs = [
            [self.glyph_number(name), round(x), round(y), round(scale, 2)]
            for name, x, y, scale in placed
        ]
        bars = [encode_path(Path(*rule).cleaned()) for rule in rules]
        return [glyphs, bars]

    def glyph_number(self, name: str) -> int:
        if name not in self.glyph_numbers:
            vertices, codes = self.outlines[name]
            outline = Path(vertices, codes).cleaned(curves=True) if len(vertices) else None
            encoded = encode_path(outline) if outline else ["", [], []]
            self.glyph_numbers[name] = self.glyphs.number(to_json(encoded))
        return self.glyph_numbers[name]

    def path_style(self, gc: GraphicsContextBase, face: Any) -> dict[str, Any]:
        scale = UNITS_PER_PIXEL * self.points_to_pixels(1.0)
        style: dict[str, Any] = {} if face is None else {"fill": colour(gc, face)}
        if gc.get_linewidth() > 0 and gc.get_rgb()[3] > 0:
            offset, dashes = gc.get_dashes()
            style |= {
                "stroke": colour(gc, gc.get_rgb()),
                "width": round(scale * gc.get_linewidth(), 2),
                "cap": gc.get_capstyle().replace("projecting", "square"),
                "join": gc.get_joinstyle(),
                "dashes": [] if dashes is None else [round(scale * dash, 2) for dash in dashes],
                "offset": round(scale * (offset or 0), 2),
            }
        return style

    def add(self, style: dict[str, Any], gc: GraphicsContextBase, geometry: list[Any]) -> None:
        if gc.get_hatch() or gc.get_clip_path()[0] is not None:
            raise NotImplementedError("Hatching, and clipping to a curve, cannot be recorded.")
        if (box := gc.get_clip_rectangle()) is not None:
            style["clip"] = [round(UNITS_PER_PIXEL * length) for length in box.bounds]
        self.shapes.append(to_json([self.styles.number(to_json(style)), *geometry]))


def colour(gc: GraphicsContextBase, rgb: Any) -> str:
    alpha = gc.get_alpha() if gc.get_forced_alpha() or len(rgb) == 3 else rgb[3]
    return to_hex((*map(float, rgb[:3]), alpha), keep_alpha=True)


class RecordingCanvas(Canvas):
    """Takes the place of an explorer's canvas. Each frame is kept as shapes, with no pixels."""

    def __init__(self, figure: Figure) -> None:
        self.figure, self.renderer = figure, ShapeRenderer(figure)
        self.backgrounds = Table()
        self.background: int | None = None
        self.shapes: list[str] = []

    def frame(self) -> Image.Image:
        self.renderer.take_shapes()  # any left by a frame that failed
        if self.background is None or self.figure.stale:
            self.figure.draw(self.renderer)
            self.figure.set_layout_engine("none")
            self.background = self.backgrounds.number(f"[{','.join(self.renderer.take_shapes())}]")
        artists = self.figure.get_children()
        for ax in self.figure.axes:
            if ax.get_visible():
                artists += ax.get_children()
        for artist in sorted(filter(Artist.get_animated, artists), key=Artist.get_zorder):
            artist.draw(self.renderer)
        self.figure.stale = False
        self.shapes = self.renderer.take_shapes()
        return Image.new("1", (1, 1))
