"""Find the passages of a Markdown cell that can stand on a slide."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

CONTEXT_WORDS = 40  # the most prose that comes with an equation, a table or a definition
LEAST_WORDS = 5  # "So" alone is no introduction
BLOCK = re.compile(r"<details.*?</details>|```.*?```|\$\$.*?\$\$|\S.*?(?=\n\n|\Z)", re.DOTALL)
ANSWER = re.compile(r"<details.*?</summary>(.*)</details>", re.DOTALL)
# A sentence ends at a stop, outside mathematics and code, that no small letter follows.
SENTENCE = re.compile(r"(?:\$[^$]*\$|`[^`]*`|.)+?(?:[.?!][*\")]*(?=\s+[^a-z\s])|\Z)", re.DOTALL)
PREDICT = "**Predict, then try.**"


@dataclass(frozen=True)
class Excerpt:
    """Markdown for one slide. `start` is the place of its first block in the cell."""

    start: int
    text: str
    answer: str | None = None


def kind(block: str) -> str:
    starts = {
        "heading": r"#",
        "answer": r"<details",
        "equation": r"\$\$",
        "display": r"\||```|- |\d+\. ",
    }
    return next((name for name, start in starts.items() if re.match(start, block)), "paragraph")


def sentences(paragraph: str) -> list[str]:
    """The sentences, of which those inside one pair of brackets or of bold marks count as one."""
    found: list[str] = []
    for sentence in SENTENCE.findall(paragraph):
        if found and (found[-1].count("**") % 2 or found[-1].count("(") > found[-1].count(")")):
            found[-1] += sentence
        else:
            found.append(sentence.strip())
    return found


def word_count(text: str) -> int:
    return len(re.sub(r"\$[^$]+\$", "x", text).split())


def last_sentences(found: list[str], words: int) -> str:
    """The last sentence, and as many whole ones before it as fit in this many words."""
    while word_count(" ".join(found[1:])) >= LEAST_WORDS and (
        word_count(" ".join(found)) > words or found[0][0].islower() or found[0][0] == "("
    ):
        found = found[1:]
    return " ".join(found)


def with_context(blocks: list[str], at: int, words: int) -> Excerpt:
    """An equation, table or list, with the words that introduce it and those that complete it."""
    start, parts = at, [blocks[at]]
    if at > 0 and kind(blocks[at - 1]) == "paragraph":
        start = at - 1
        parts.insert(0, last_sentences(sentences(blocks[start]), words))
    if kind(blocks[at]) == "equation" and blocks[at + 1 :] and kind(blocks[at + 1]) == "paragraph":
        following = sentences(blocks[at + 1])[0]
        gives_a_name = "**" in following and not following.startswith("**")
        explains = (
            gives_a_name or following[0].islower() or re.match(r"Here \$[^$]*\$ is", following)
        )
        if explains and following.rstrip("*").endswith("."):
            parts.append(following)
    return Excerpt(start, "\n\n".join(parts))


def definition(paragraph: str, words: int) -> str:
    """A short paragraph whole, or else its sentences as far as the last with words in bold."""
    found = sentences(paragraph)
    if word_count(paragraph) <= 1.5 * words and paragraph.rstrip("*").endswith((".", "?")):
        return paragraph
    bold = [place for place, sentence in enumerate(found) if "**" in sentence]
    opening = last_sentences(found[: bold[0] + 1], words)
    return " ".join([opening, *found[bold[0] + 1 : bold[-1] + 1]])


def excerpts(source: str, *, short: bool = False) -> Iterator[Excerpt]:
    """Each equation, table, list, question with its answer, and paragraph with words in bold.

    A short excerpt has only one sentence of introduction.
    """
    blocks, words = BLOCK.findall(source), 0 if short else CONTEXT_WORDS
    for at, block in enumerate(blocks):
        if blocks[at + 1 :] and kind(blocks[at + 1]) == "answer":
            if kind(block) == "paragraph":
                question = Excerpt(at, block.removeprefix(PREDICT).strip())
            else:
                question = with_context(blocks, at, words)
            yield replace(question, answer=ANSWER.match(blocks[at + 1])[1].strip())
        elif kind(block) in ("equation", "display"):
            yield with_context(blocks, at, words)
        elif kind(block) == "paragraph" and "**" in block.removeprefix(PREDICT):
            yield Excerpt(at, definition(block, words))
