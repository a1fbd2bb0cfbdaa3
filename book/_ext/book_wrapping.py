"""Tell the browser where a line of prose may break."""

import re
from typing import Any

from docutils import nodes
from sphinx.transforms import SphinxTransform

_LONGEST_WORD = 26  # letters of code that fit a box on a phone
_PUNCTUATION = re.compile(r"[.,;:?)]+|\N{NO-BREAK SPACE}\w+[.,]?")


class Wrapping(SphinxTransform):
    """A formula keeps its punctuation, and a word of code breaks only if it is long."""

    default_priority = 800  # after the quotes are made curly, which needs the text in one piece

    def apply(self, **_: Any) -> None:
        for code in self.document.findall(nodes.literal):
            if any(len(word) > _LONGEST_WORD for word in code.astext().split()):
                code["classes"].append("ddp-long")
        for formula in list(self.document.findall(nodes.math)):
            parent = formula.parent
            n = parent.index(formula)
            for text in parent[n + 1 : n + 2]:
                if isinstance(text, nodes.Text) and (found := _PUNCTUATION.match(text)):
                    joined = nodes.inline("", "", classes=["ddp-together"])
                    parent[n : n + 2] = [joined, nodes.Text(text[found.end() :])]
                    joined.extend([formula, nodes.Text(found[0])])
