"""Check the built HTML for what Sphinx does not warn of."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from urllib.parse import unquote, urlsplit

from bs4 import BeautifulSoup

RAW_MATHEMATICS = re.compile(r"\$\$|\$[^$\s][^$]*\$|\\[a-z]{3,}")


def faults(site: Path, private: Sequence[str] = ()) -> list[str]:
    """What is wrong with each page. `private` has paths of this machine, which none may show."""
    found, anchors, links = [], {}, {}
    for file in sorted(site.resolve().rglob("*.html")):
        if file.is_relative_to(site.resolve() / "live"):
            continue  # JupyterLite's own pages
        text = file.read_text(encoding="utf-8")
        page = BeautifulSoup(text, "html.parser")
        anchors[file] = {tag["id"] for tag in page.find_all(id=True)}
        links[file] = {
            str(tag[key]) for key in ("href", "src") for tag in page.find_all(attrs={key: True})
        }
        found += [(file, f"shows the path {path}") for path in private if path in text]
        found += [(file, fault) for fault in page_faults(page)]
    for file, targets in links.items():
        broken = [link for link in sorted(targets) if not leads_somewhere(link, file, anchors)]
        found += [(file, f"has a broken link to {link}") for link in broken]
    return [f"{file.relative_to(site.resolve()).as_posix()} {fault}" for file, fault in found]


def leads_somewhere(link: str, page: Path, anchors: dict[Path, set]) -> bool:
    url = urlsplit(link)
    if url.scheme or url.netloc:
        return True
    target = (page.parent / unquote(url.path)).resolve() if url.path else page
    if not url.fragment or url.fragment.startswith("cell-id="):  # JupyterLite finds a cell itself
        return target.is_file()
    return unquote(url.fragment) in anchors.get(target, ())


def page_faults(page: BeautifulSoup) -> Iterator[str]:
    for tag in page.select("script[src], img[src], link[rel=stylesheet]"):
        if urlsplit(address := str(tag.get("src") or tag["href"])).netloc:
            yield f"loads {address} from another host"
    for image in page.select("article img"):
        # Sphinx falls back on the file's name.
        if " " not in str(image.get("alt", "")):
            yield "has a picture with no description"
    for article in page.select("article"):
        for literal in article.select("pre, code, .math"):
            literal.extract()
        for words in article.stripped_strings:
            if RAW_MATHEMATICS.search(words):
                yield f"has unrendered mathematics: {words[:80]}"
