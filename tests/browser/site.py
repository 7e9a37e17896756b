"""Open pages of the built website, and check them with axe-core."""

from functools import cache
from pathlib import Path

from tools import npm

ROOT = Path(__file__).parents[2]
LAPTOP, PHONE = {"width": 1280, "height": 720}, {"width": 390, "height": 844}
# Faults of these kinds count even where axe-core calls them minor or moderate.
LESSER_RULES = ["empty-table-header", "landmark-unique", "label-content-name-mismatch"]


def visit(page, address, size=LAPTOP, theme="light"):
    """The page at this address, once its mathematics and its fonts are in place."""
    page.set_viewport_size(size)
    page.emulate_media(color_scheme=theme)
    page.goto(address)
    page.evaluate(
        "async () => { await window.MathJax?.startup?.promise; await document.fonts.ready }"
    )
    return page


@cache
def axe():
    return npm.read("axe-core", "axe.min.js").decode()


def accessibility_faults(page, only=None):
    page.evaluate(axe())
    options = {"resultTypes": ["violations"]}
    if only:
        options["runOnly"] = only
    else:
        options["rules"] = {rule: {"enabled": True} for rule in LESSER_RULES}
    found = page.evaluate("async options => (await axe.run(options)).violations", options)
    return [
        f"{fault['id']}: {node['html'][:120]} {node['failureSummary']}"
        for fault in found
        if fault["impact"] in ("serious", "critical") or fault["id"] in LESSER_RULES
        for node in fault["nodes"][:3]
    ]
