"""Write mathematical symbols in ASCII on a stream that is not UTF-8, such as a pipe on Windows.

Results also appear inside tables and tracebacks, so the conversion is done in the stream's `write`.
It changes only text that the stream cannot encode, and that is tsedu's or would raise an error.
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
_SUPERSCRIPTS, _SUBSCRIPTS = "²³¹ʰ-ʸˡ-ˣᴬ-ᵡᶜᶠᶻ⁰-ⁿ", "₀-ₜᵢ-ᵪⱼ"
_NO_WORD = "(?!(?<=[A-Za-z])û|Î[a-z])"  # skips the û and Î of words such as août and Île
_SYMBOL = re.compile(f"([{_SUPERSCRIPTS}]+)|([{_SUBSCRIPTS}]+)|{_NO_WORD}[{''.join(_SPELLINGS)}]")


def to_ascii(text: str) -> str:
    """Return the text with its symbols in ASCII, and its tables' columns still aligned.

    >>> to_ascii("(1 − φ₁B)(1 − B²⁴) ŷ ≈ 2πσ²")
    '(1 - phi_1 B)(1 - B^24) y_hat ~= 2pi sigma^2'
    """
    return re.sub(r".+(\n.+)*", _paragraph_to_ascii, text)


def _paragraph_to_ascii(match: re.Match[str]) -> str:
    # A combining accent has no width. A table's column ends where every line has two spaces.
    lines = [re.findall(".[\u0300-\u036f]*", line) for line in match[0].split("\n")]
    columns = zip_longest(*lines, fillvalue=" ")
    occupied = "".join(" " if set(column) == {" "} else "#" for column in columns)
    starts = [0, *(gap.end() for gap in re.finditer("  +(?=#)", occupied))]
    rows = [""] * len(lines)
    for start, end in pairwise([*starts, len(occupied)]):
        cells = [_SYMBOL.sub(_symbol_to_ascii, "".join(line[start:end])) for line in lines]
        width = max(len(cell.rstrip()) for cell in cells) + 2
        for i, cell in enumerate(cells):
            rows[i] += cell.rstrip().ljust(max(width, end - start)) if lines[i][end:] else cell
    return "\n".join(rows)


def _symbol_to_ascii(match: re.Match[str]) -> str:
    if match.lastindex:
        script = _SYMBOL.sub(_symbol_to_ascii, unicodedata.normalize("NFKC", match[0]))
        word = ("^" if match[1] else "_") + (script if script.isalnum() else f"({script})")
    else:
        word = _SPELLINGS[match[0]]
    # Put a space between a symbol's name and an adjacent letter.
    before, after = match.string[: match.start()][-1:], match.string[match.end() :][:1]
    if word[0].isalpha() and before.isascii() and before.isalpha():
        word = " " + word
    script_follows = re.match(f"[{_SUPERSCRIPTS}{_SUBSCRIPTS}]", after)
    if word[-1].isalnum() and after.isalnum() and not script_follows:
        word += " "
    return word


def install_ascii_fallback(stream: object) -> None:
    """Patch `stream.write` to write in ASCII the symbols that its encoding lacks, unless UTF."""
    if not isinstance(stream, io.TextIOWrapper) or stream.encoding.lower().startswith("utf"):
        return
    write = stream.write

    def spell_and_write(text: str) -> int:
        if not isinstance(text, str) or text.isascii():
            return write(text)
        is_ours = _is_output_from_tsedu()
        try:
            text.encode(stream.encoding, "strict" if is_ours else stream.errors or "strict")
        except UnicodeEncodeError:
            if (plain := to_ascii(text)) != text or is_ours:
                write(plain.encode(stream.encoding, "backslashreplace").decode(stream.encoding))
                return len(text)
        return write(text)

    stream.write = spell_and_write  # type: ignore[method-assign]


def _is_output_from_tsedu() -> bool:
    """Whether tsedu is on the call stack, or in the traceback of the error being reported."""
    error = sys.exception() or getattr(sys, "last_value", None)
    frames = [*traceback.walk_stack(sys._getframe())]
    frames += traceback.walk_tb(getattr(error, "__traceback__", None))
    modules = {str(frame.f_globals.get("__name__")) for frame, _ in frames} - {__name__}
    return any(module.startswith("tsedu.") for module in modules)


def print_line(text: str, *, err: bool = False) -> None:
    """Print a command's output. `click.echo` is not used: it sends UTF-8 to an ASCII stream."""
    print(text, file=sys.stderr if err else sys.stdout, flush=True)
