"""An audit in one line for each verdict, which links to where the notebook gave it in full."""

from machrep.judging.findings import _RESULTS, Findings
from machrep.judging.verdicts import Verdict, _anchor, _may_be_the_copys
from machrep.report._prose import markdown, sentences


def summary(findings: Findings) -> str:
    """In Markdown: the tally, the verdicts with the weightiest first, and the notes."""
    groups = findings.ordered()
    verdicts = [verdict for group in groups.values() for verdict in group]
    blocks = [f"**Verdicts:** {findings.tally}."]
    weighty = groups.get(_RESULTS, [])
    if weighty:
        blocks[0] += " A status in bold changes a result."
    if verdicts:
        head = ["| Place | Claim | Status |", "| :-- | :-- | :-- |"]
        blocks.append("\n".join([*head, *(_row(v, bold=v in weighty) for v in verdicts)]))
    if findings.notes:
        notes = (f"- {markdown(at)}. {sentences(text)}" for at, text in findings.notes.items())
        blocks += ["**Notes**, which give no verdict:", "\n".join(notes)]
    return "\n\n".join(blocks)


def _row(verdict: Verdict, bold: bool) -> str:
    status = f"**{verdict.status}**" if bold else str(verdict.status)
    if _may_be_the_copys(verdict):
        status += ", perhaps in our copy alone"
    link = f"[{markdown(verdict.place)}](#{_anchor(verdict.place)})"
    return f"| {link} | {sentences(verdict.printed)} | {status} |"
