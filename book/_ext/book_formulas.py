"""Keep an inline formula on one line with the punctuation that follows it."""

import re
from typing import Any

from docutils import nodes
from sphinx.transforms import SphinxTransform

_PUNCTUATION = re.compile(r"[.,;:?)]+|\N{NO-BREAK SPACE}\w+[.,]?")


class Formulas(SphinxTransform):
    """A browser may break a line after a formula, even before a full stop."""

    default_priority = 800  # after the quotes are made curly, which needs the text in one piece

    def apply(self, **_: Any) -> None:
        for formula in list(self.document.findall(nodes.math)):
            parent = formula.parent
            n = parent.index(formula)
            for text in parent[n + 1 : n + 2]:
                if isinstance(text, nodes.Text) and (found := _PUNCTUATION.match(text)):
                    joined = nodes.inline("", "", classes=["ddp-together"])
                    parent[n : n + 2] = [joined, nodes.Text(text[found.end() :])]
                    joined.extend([formula, nodes.Text(found[0])])
