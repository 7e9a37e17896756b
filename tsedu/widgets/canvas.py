"""A figure that redraws only the artists that change between frames."""

from io import BytesIO
from textwrap import fill
from typing import Any, TypeVar

from matplotlib.artist import Artist
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from tsedu.display.pictures import DPI
from tsedu.display.style import GREY, WIDTH

A = TypeVar("A", bound=Artist)


def live(artist: A) -> A:
    """Mark an artist as one that changes from frame to frame, and return it."""
    artist.set_animated(True)
    return artist


class Canvas:
    """A figure outside pyplot, drawn as a cached background with the `live` artists on top.

    Changing anything that is not live (limits, ticks, a label) is safe: matplotlib marks the
    figure stale, and the next frame draws the background again, at several times the cost.
    """

    def __init__(self, height: float) -> None:
        self.figure = Figure(figsize=(WIDTH, height), dpi=DPI, layout="constrained")
        self._agg = FigureCanvasAgg(self.figure)
        self._background: Any = None

    def lay_out_again(self) -> None:
        """Recompute the layout in the next frame, to fit new labels. Otherwise it stays fixed."""
        self.figure.set_layout_engine("constrained")
        self.figure.stale = True

    def frame(self) -> Image.Image:
        """Draw the figure, and return it as an image."""
        if self._background is None or self.figure.stale:
            self._agg.draw()
            self.figure.set_layout_engine("none")
            self._background = self._agg.copy_from_bbox(self.figure.bbox)
        else:
            self._agg.restore_region(self._background)
        artists = self.figure.get_children()
        for ax in self.figure.axes:
            if ax.get_visible():
                artists += ax.get_children()
        for artist in sorted(filter(Artist.get_animated, artists), key=Artist.get_zorder):
            self.figure.draw_artist(artist)
        self.figure.stale = False
        size = self._agg.get_width_height()
        return Image.frombytes("RGB", size, self._agg.buffer_rgba(), "raw", "RGBX")


def to_png(frame: Image.Image) -> bytes:
    """Return the frame as a PNG file's bytes, lightly compressed so that encoding is fast."""
    file = BytesIO()
    frame.save(file, format="png", compress_level=1)
    return file.getvalue()


def with_caption(frame: Image.Image, paragraphs: list[str]) -> Image.Image:
    """Return a taller image: the frame, with the paragraphs written under it."""
    text = "\n".join(fill(paragraph, 115) for paragraph in paragraphs if paragraph)
    strip = Canvas(height=0.175 * (text.count("\n") + 2))
    strip.figure.text(0.01, 0.5, text, size=9, color=GREY, va="center", parse_math=False)
    caption = strip.frame()
    whole = Image.new("RGB", (frame.width, frame.height + caption.height))
    whole.paste(frame)
    whole.paste(caption, (0, frame.height))
    return whole
