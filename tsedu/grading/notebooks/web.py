"""Render Markdown and LaTeX as HTML that needs no script, and make a student's HTML inert."""

import html
import re
import secrets
from collections.abc import Mapping
from xml.etree import ElementTree

import mistune

from tsedu.grading.notebooks.markup import replace_formulas

MAX_FORMULA = 5000
IMAGE_TYPES = ("image/png", "image/jpeg", "image/gif", "image/webp", "image/svg+xml")

_MATH_TAGS = (
    "math menclose mfrac mi mmultiscripts mn mo mover mpadded mphantom mprescripts mroot mrow "
    "mspace msqrt mstyle msub msubsup msup mtable mtd mtext mtr munder munderover"
)
_MATH_ATTRIBUTES = (
    "accent alttext columnalign display displaystyle fence form largeop linethickness lspace "
    "mathvariant maxsize minsize movablelimits notation rspace scriptlevel stretchy width xmlns"
)
_TEXT_TAGS = (
    "b blockquote br caption code dd del details div dl dt em h1 h2 h3 h4 h5 h6 hr i img li ol p "
    "pre s small span strong sub summary sup table tbody td tfoot th thead tr u ul"
)
_ATTRIBUTES = {tag: set(_MATH_ATTRIBUTES.split()) for tag in _MATH_TAGS.split()}
_ATTRIBUTES |= {"img": {"src", "alt"}, "ol": {"start"}}
_ATTRIBUTES |= {cell: {"colspan", "rowspan"} for cell in ("td", "th")}


def inert(markup: str, attachments: Mapping[str, str] | None = None) -> str:
    """Return HTML with only text, tables, MathML and embedded images: no script, link or style.

    `attachments` maps an image's address to the data URL that replaces it. An SVG is allowed only
    as an image, where browsers run none of its scripts and load nothing that it names.
    """
    import nh3

    def embedded_only(tag: str, name: str, value: str) -> str | None:
        if name != "src":
            return value
        value = (attachments or {}).get(value, value)
        return value if value.startswith(tuple(f"data:{kind};" for kind in IMAGE_TYPES)) else None

    return nh3.clean(
        markup,
        tags={*_MATH_TAGS.split(), *_TEXT_TAGS.split()},
        clean_content_tags={"script", "style", "svg", "title", "iframe", "noscript"},
        attributes=_ATTRIBUTES,
        attribute_filter=embedded_only,
        url_schemes={"data", "attachment"},
    )


def mathml(latex: str, display: bool = False) -> str:
    """Return a formula as inert MathML or, if it cannot be converted, as its source."""
    from latex2mathml.converter import convert_to_element  # it reads a large table of symbols

    source = f"<code>{html.escape(latex.strip())}</code>"
    # Macros are not expanded: a few nested ones can take hours.
    if len(latex) > MAX_FORMULA or re.search(r"\\(def|let|(re)?new[a-z]+|Declare\w+)\b", latex):
        return source
    # The library aligns `align*`, but prints the & of `aligned`.
    known = re.sub(r"(\\(?:begin|end))\{(?:aligned|align)\}", r"\1{align*}", latex)
    known = re.sub(r"\\(?:begin|end)\{equation\*?\}", "", known)
    try:
        root = convert_to_element(known, display="block" if display else "inline")
        for node in root.iter():
            node.text = html.unescape(node.text or "")  # the library writes characters as &#x…;
            if node.tag != "mtext" and re.match(r"\\[a-zA-Z]", node.text):  # an unknown command
                return source
        root.set("alttext", latex.strip())
        return inert(ElementTree.tostring(root, encoding="unicode", method="html"))
    except Exception:  # the library has a dozen unrelated error classes
        return source


def typeset(text: str) -> str:
    """Return plain text as HTML, with its formulas in MathML. A * or a # stays as it was typed."""
    return replace_formulas(text, mathml, html.escape)


class _LinksAsText(mistune.HTMLRenderer):
    def link(self, text: str, url: str, title: str | None = None) -> str:
        return text if url.startswith("#") or url == text else f"{text} ({html.escape(url)})"

    def image(self, text: str, url: str, title: str | None = None) -> str:
        return f'<img src="{html.escape(url)}" alt="A picture that is not in the notebook">'


def as_html(markdown: str) -> str:
    """Return an author's Markdown as HTML, with formulas in MathML and HTML tags escaped."""
    return _render(markdown, mistune.HTMLRenderer(escape=True))


def as_inert_html(markdown: str, attachments: Mapping[str, str] | None = None) -> str:
    """Return a student's Markdown as inert HTML. A link becomes its text and its address."""
    return inert(_render(markdown, _LinksAsText(escape=False)), attachments)


def _render(markdown: str, renderer: mistune.HTMLRenderer) -> str:
    """Render Markdown with a placeholder for each formula, whose * _ and | are not Markdown."""
    formulas: list[str] = []
    marker = f"F{secrets.token_hex(8)}"

    def placeholder(latex: str, display: bool) -> str:
        formulas.append(mathml(latex, display))
        return f"{marker}{len(formulas) - 1}F"

    render = mistune.create_markdown(renderer=renderer, plugins=["table", "strikethrough"])
    page = str(render(replace_formulas(markdown, placeholder)))
    return re.sub(rf"{marker}(\d+)F", lambda match: formulas[int(match[1])], page)
