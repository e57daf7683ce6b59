"""Turns text and notebooks into HTML pages that need no network and no script."""

import re
from html import escape
from urllib.parse import quote, unquote

from latex2mathml.converter import convert
from nbconvert import HTMLExporter
from nbconvert.filters.markdown_mistune import IPythonRenderer, MarkdownWithMath
from nbformat import NotebookNode
from pygments.formatters import HtmlFormatter

NOTEBOOK_LINK = re.compile(r'href="(?:[^":]*/)?([^":/]+)\.ipynb(#[^"]*)?"')
STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; max-width: 58em; margin: 2em auto; padding: 0 1em;
  color: #222; background: white }
img { max-width: 100%; height: auto }
figure { margin: 1.5em 0; overflow-x: auto }
.small { display: inline-block; width: 17em; margin: 0.5em; vertical-align: top; font-size: 14px }
.small img { max-height: 13em }
table { border-collapse: collapse; font-size: 14px; margin: 0.6em 0 }
td, th { text-align: left; vertical-align: top; padding: 2px 10px; border-bottom: 1px solid #ddd }
pre { white-space: pre-wrap; overflow-wrap: anywhere; font-size: 14px }
.highlight pre { background: #f6f6f6; padding: 0.6em }
math { font-size: 1.1em } math[display=block] { margin: 0.8em 0; overflow-x: auto }
.prompt, .anchor-link { display: none } :target { outline: 2px solid #E69F00; outline-offset: 4px }
.passed, .pass { color: #007a59 } .failed, .fail { color: #c44e00 } .skipped { color: #777 }
"""


def typeset(formula: str, display: str) -> str:
    """A TeX formula as MathML, which browsers draw by themselves; as it is, if it has a fault."""
    try:
        mathml: str = convert(formula, display=display)
    except Exception:  # The library's errors have no common base.
        return f"<code>{escape(formula)}</code>"
    # The library passes the text of \text{…} on as markup.
    return re.sub(r"<(?!/?m[a-z]+(?: [a-z]+=\"[^\"<>]*\")* ?/?>)", "&lt;", mathml)


class Typesetter(IPythonRenderer):
    """Jupyter's Markdown, with its formulas typeset."""

    def inline_math(self, body: str) -> str:
        return typeset(body, "inline")

    def block_math(self, body: str) -> str:
        return typeset(body, "block")


def markdown(text: str) -> str:
    """Text of a notebook as HTML."""
    return str(MarkdownWithMath(renderer=Typesetter(escape=False)).render(text))


def phrase(text: str) -> str:
    """A line of Markdown as HTML, with no paragraph around it. Any HTML in it stays text."""
    html = str(MarkdownWithMath(renderer=Typesetter(escape=True)).render(text))
    return html.strip().removeprefix("<p>").removesuffix("</p>")


def page(title: str, body: str) -> str:
    """A whole page."""
    style = STYLE + HtmlFormatter().get_style_defs(".highlight")
    return (
        '<!doctype html>\n<html lang="en"><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width">'
        f"<title>{escape(title)}</title><style>{style}</style>\n{body}\n</html>\n"
    )


def to_pages(html: str) -> tuple[str, set[str]]:
    """The text with its links to notebooks led to their pages, and the names of those."""
    names = {unquote(found[1]) for found in NOTEBOOK_LINK.finditer(html)}
    return NOTEBOOK_LINK.sub(lambda found: f'href="{found[1]}.html{found[2] or ""}"', html), names


def lesson(name: str, title: str, notebook: NotebookNode) -> tuple[str, set[str]]:
    """A notebook's page, and the names of the notebooks that it links to."""
    exporter = HTMLExporter(template_name="basic", filters={"markdown2html": markdown})
    body, _ = exporter.from_notebook_node(notebook, {"metadata": {"name": escape(name)}})
    body, names = to_pages(body)
    top = f'<p><a href="index.html">The report</a> · <a href="{quote(name)}.ipynb">notebook</a></p>'
    return page(title, top + body), names


def placeholder(name: str) -> str:
    """The page of a notebook that has not been run into this report."""
    command = f"<code>ftt reproduce {escape(name)}</code>"
    return page(name, f'<p>Not run yet: {command} adds it to <a href="index.html">the report</a>.')
