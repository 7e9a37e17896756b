"""A finished picture and its text description, as a notebook shows them."""

from base64 import b64encode
from dataclasses import dataclass
from html import escape
from typing import Any

DPI = 120  # 1.25 × CSS_DPI: enough for sharp text, while notebooks stay small
CSS_DPI = 96


@dataclass(frozen=True, repr=False)
class Picture:
    """The bytes of a PNG file drawn at `DPI`, and words for a reader who cannot see it."""

    png: bytes
    description: str

    def __repr__(self) -> str:
        return self.description

    def _repr_mimebundle_(self, **_: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        # JupyterLab gives an image/png output no alt text, so the picture also goes as HTML.
        # Viewers and converters that drop HTML still have the PNG.
        encoded = b64encode(self.png).decode("ascii")
        pixels = int.from_bytes(self.png[16:20], "big")  # the width, in the PNG's header
        width = round(pixels * CSS_DPI / DPI)
        html = (
            f'<img src="data:image/png;base64,{encoded}" width="{width}" '
            f'alt="{escape(self.description)}" style="max-width:100%;height:auto">'
        )
        data = {"text/html": html, "image/png": encoded, "text/plain": self.description}
        return data, {"image/png": {"width": width, "alt": self.description}}
