"""Mathematics in plain letters, for a console or pipe that is not UTF-8, as a pipe on Windows.

Results print themselves, inside tables and tracebacks too, so the one place that sees them all
is the stream. It is changed only where the text would otherwise be an error, or is tsedu's own.
"""

import io
import re
import sys
import traceback
import unicodedata
from itertools import pairwise, zip_longest

_SIGNS = (
    "−- –- ‑- —-- …... ⋯... ⋮: ⋱. ×* ·* ⋅* ÷/ ±+/- ≈~= ∼~ ≤<= ≥>= ≠!= →-> ←<- ′' ‘' ’' “\" ”\" "
    "⟨< ⟩> ⟦[ ⟧] ¦| ‖|| ⌊floor( ⌋) ⌈ceil( ⌉) ½(1/2) ⅓(1/3) ¼(1/4) ✓+ ✗x ○o ◐/ ●* ✎# ▸> "
    "√sqrt ∞inf ∝propto ∈in ∂d ∫integral ∇nabla ℓl Σsum Πprod λlambda ΛLambda "
    "‹< ›> ∣| ＄$ ⌘Cmd ∑sum ∏prod ⇒=> ↑^ ↓v ≡== ∓-/+ •* ÎI_hat ûu_hat ŷy_hat ẑz_hat ȳy_bar "
    "\u0302_hat \u0303_tilde \u0304_bar"
)
_SPELLINGS = {
    **{letter: unicodedata.name(letter).split()[-1].lower() for letter in "αβγδεζηθικμνξπρστυφχψω"},
    **{letter: unicodedata.name(letter).split()[-1].title() for letter in "ΓΔΘΞΦΨΩ"},
    **{word[0]: word[1:] for word in _SIGNS.split()},
}
_RAISED, _LOWERED = "²³¹ʰ-ʸˡ-ˣᴬ-ᵡᶜᶠᶻ⁰-ⁿ", "₀-ₜᵢ-ᵪⱼ"
_NO_WORD = "(?!(?<=[A-Za-z])û|Î[a-z])"  # août and Île are not estimates
_SYMBOL = re.compile(f"([{_RAISED}]+)|([{_LOWERED}]+)|{_NO_WORD}[{''.join(_SPELLINGS)}]")


def spelt(text: str) -> str:
    """The text with its symbols in ASCII, and its tables still in columns.

    >>> spelt("(1 − φ₁B)(1 − B²⁴) ŷ ≈ 2πσ²")
    '(1 - phi_1 B)(1 - B^24) y_hat ~= 2pi sigma^2'
    """
    return re.sub(r".+(\n.+)*", _paragraph, text)


def _paragraph(match: re.Match[str]) -> str:
    # An accent takes no room. A column ends where every line has two spaces.
    lines = [re.findall(".[\u0300-\u036f]*", line) for line in match[0].split("\n")]
    ink = "".join(" #"[set(column) != {" "}] for column in zip_longest(*lines, fillvalue=" "))
    starts = [0, *(gap.end() for gap in re.finditer("  +(?=#)", ink))]
    rows = [""] * len(lines)
    for start, end in pairwise([*starts, len(ink)]):
        cells = [_SYMBOL.sub(_symbol, "".join(line[start:end])) for line in lines]
        width = max(len(cell.rstrip()) for cell in cells) + 2
        for i, cell in enumerate(cells):
            rows[i] += cell.rstrip().ljust(max(width, end - start)) if lines[i][end:] else cell
    return "\n".join(rows)


def _symbol(match: re.Match[str]) -> str:
    if match.lastindex:
        script = _SYMBOL.sub(_symbol, unicodedata.normalize("NFKC", match[0]))
        word = ("^" if match[1] else "_") + (script if script.isalnum() else f"({script})")
    else:
        word = _SPELLINGS[match[0]]
    # A name is kept apart from the letters beside it.
    before, after = match.string[: match.start()][-1:], match.string[match.end() :][:1]
    if word[0].isalpha() and before.isascii() and before.isalpha():
        word = " " + word
    if word[-1].isalnum() and after.isalnum() and not re.match(f"[{_RAISED}{_LOWERED}]", after):
        word += " "
    return word


def spell_what_cannot_be_shown(stream: object) -> None:
    """Have a stream spell out symbols that its encoding lacks. UTF-8 is left alone."""
    if not isinstance(stream, io.TextIOWrapper) or stream.encoding.lower().startswith("utf"):
        return
    write = stream.write

    def spell_and_write(text: str) -> int:
        if not isinstance(text, str) or text.isascii():
            return write(text)
        ours = _is_tsedu_speaking()
        try:
            text.encode(stream.encoding, "strict" if ours else stream.errors or "strict")
        except UnicodeEncodeError:
            if (plain := spelt(text)) != text or ours:
                write(plain.encode(stream.encoding, "backslashreplace").decode(stream.encoding))
                return len(text)
        return write(text)

    stream.write = spell_and_write  # type: ignore[method-assign]


def _is_tsedu_speaking() -> bool:
    """Whether tsedu is running, or raised the error that is being reported."""
    error = sys.exception() or getattr(sys, "last_value", None)
    frames = [*traceback.walk_stack(sys._getframe())]
    frames += traceback.walk_tb(getattr(error, "__traceback__", None))
    modules = {str(frame.f_globals.get("__name__")) for frame, _ in frames} - {__name__}
    return any(module.startswith("tsedu.") for module in modules)


def say(text: str, *, err: bool = False) -> None:
    """Print for a command. `click.echo` would send UTF-8 to a stream that is ASCII."""
    print(text, file=sys.stderr if err else sys.stdout, flush=True)
