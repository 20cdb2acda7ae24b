"""The one look of every figure. Lines differ in marker and dashes as well as in colour."""

from contextlib import AbstractContextManager
from io import BytesIO
from typing import Any, NamedTuple

import matplotlib.style
import pandas as pd
from matplotlib.figure import Figure

#: From Okabe and Ito's palette for colour-blind readers.
COLOURS = ("#0072B2", "#D55E00", "#222222", "#009E73", "#CC79A7", "#E69F00")
MARKERS = ("o", "s", "^", "D", "v", "X")
DASHES = ("-", "--", ":", "-.")
WIDTH = 8.0  # inches
DPI = 150

SETTINGS: dict[str, Any] = {
    "font.size": 10,
    "axes.titlesize": 10,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-3, 5),
    "grid.color": "#E4E4E4",
    "lines.linewidth": 1.4,
    "lines.markersize": 4.5,
    "legend.frameon": False,
    "legend.fontsize": 9,
    "legend.handlelength": 3,
    "figure.constrained_layout.use": True,
}


def styled() -> AbstractContextManager[None]:
    """Our settings, whatever the user's own are, and without changing them."""
    return matplotlib.style.context(["default", SETTINGS])


class Chart(NamedTuple):
    """A figure, and the data drawn in it. A notebook shows it as a picture."""

    figure: Figure
    data: pd.DataFrame

    def render(self, kind: str) -> bytes:
        """As "png" or "pdf", without the version and date that would make runs differ."""
        unset = {"png": ["Software"], "pdf": ["CreationDate", "Creator", "Producer"]}[kind]
        buffer = BytesIO()
        with styled():
            self.figure.savefig(buffer, format=kind, dpi=DPI, metadata=dict.fromkeys(unset))
        return buffer.getvalue()

    @property
    def width(self) -> int:
        """On a screen, in CSS pixels."""
        return round(96 * self.figure.get_figwidth())

    def __repr__(self) -> str:
        return "<chart>"

    def _repr_png_(self) -> tuple[bytes, dict[str, int]]:
        return self.render("png"), {"width": self.width}
