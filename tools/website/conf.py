"""Sphinx's settings. The pages come from sources.py, so build with ``python -m tools.website``."""

import sys

import tsedu

# Users reach it as an attribute, but autodoc must be able to import it by that name.
sys.modules["tsedu.datasets"] = tsedu.datasets

project = "tsedu"
release = tsedu.__version__
copyright = "2026 The tsedu authors. Text CC BY 4.0, code MIT; the data keep their own terms"
language = "en"

extensions = [
    "myst_nb",
    "sphinx.ext.autodoc",
    "sphinx.ext.mathjax",
    "sphinx.ext.napoleon",
    "sphinx.ext.viewcode",
    "sphinx-mathjax-offline",
    "tools.slides.pages",
    "tools.website.book",
    "tools.website.docstrings",
]
exclude_patterns = ["downloads"]

nb_execution_mode = "off"
nb_render_markdown_format = "myst"  # summaries and explanations have tables and mathematics
nb_code_prompt_show = "Show the code"
nb_code_prompt_hide = "Hide the code"
myst_enable_extensions = ["dollarmath"]
myst_dmath_double_inline = True
myst_dmath_allow_labels = False  # "$$…$$ (a)" is text, as it is in Jupyter
myst_heading_anchors = 3
smartquotes_action = "D"  # dashes only: the quotes of method="ml" are code

default_role = "literal"
autodoc_typehints = "none"
autodoc_member_order = "bysource"
napoleon_custom_sections = [("Attributes", "params_style")]
napoleon_use_param = False
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_title = "tsedu"
html_static_path = ["static"]
html_css_files = ["fonts.css", "course.css"]
html_js_files = ["page.js"]
html_favicon = "static/mark.svg"
templates_path = ["templates"]
html_copy_source = False
html_domain_indices = False
pygments_style = "a11y-high-contrast-light"
pygments_dark_style = "a11y-dark"
html_theme_options = {
    "top_of_page_buttons": [],
    "light_css_variables": {
        "color-brand-primary": "#0b5a8c",
        "color-brand-content": "#0b5a8c",
        "color-brand-visited": "#0b5a8c",
        "color-accent": "#a84500",
        "color-foreground-primary": "#1c2127",
        "color-foreground-secondary": "#51565f",
        "color-foreground-muted": "#5a5f68",
        "color-background-secondary": "#f7f5f0",
        "color-background-border": "#e4e0d6",
        "color-code-background": "#f7f5f0",
        "color-api-name": "#a84500",
        "color-api-pre-name": "#a84500",
        "figure-filter": "none",
        "light-figure-filter": "none",
    },
    "dark_css_variables": {
        "color-brand-primary": "#7cc0ee",
        "color-brand-content": "#7cc0ee",
        "color-brand-visited": "#7cc0ee",
        "color-accent": "#f5a04c",
        "color-foreground-primary": "#dcdcd8",
        "color-foreground-secondary": "#b0b4ba",
        "color-foreground-muted": "#a3a7ae",
        "color-background-primary": "#141414",
        "color-background-secondary": "#1d1e20",
        "color-background-border": "#34363a",
        "color-code-background": "#1d1e20",
        "color-api-name": "#f5a04c",
        "color-api-pre-name": "#f5a04c",
        # White becomes the page's colour, and blue and orange stay blue and orange.
        "figure-filter": "invert(0.92) hue-rotate(180deg)",
        "light-figure-filter": "brightness(0.8)",
    },
}
