"""Copies what the results pages show from results/ into docs/results/, and writes their claims."""

import re
import shutil
import sys
from pathlib import Path

import pandas as pd

DOCS = Path(__file__).parent
RESULTS = Path(sys.argv[1]) if sys.argv[1:] else DOCS.parent / "results"
CLAIMS = re.compile(r"(<!-- (\w+) claims -->\n).*?(<!-- end -->)", re.DOTALL)


def copy_figures() -> None:
    """The pages' image links say which."""
    text = "".join(page.read_text() for page in DOCS.rglob("*.md"))
    for study, name in sorted(set(re.findall(r"[(/](\w+)-(\w+)\.png\)", text))):
        if (source := RESULTS / study / f"figures/{name}.png").exists():
            shutil.copyfile(source, DOCS / f"results/{study}-{name}.png")
        else:
            print(f"{source} is missing, so the manual keeps its old copy.")


def verdicts(claims: pd.DataFrame) -> str:
    """A table of the claims that fail or are open, and the number of those that hold."""
    lines = ["| claim | verdict | bound | worst group |", "|---" * 4 + "|"]
    for row in claims[claims.verdict != "holds"].sort_values("verdict", kind="stable").itertuples():
        interval = f" [{row.low:.2g}, {row.high:.2g}]" if row.low < row.high else ""
        found = f"{row.measured:.2g}{interval} ({row.where})"
        bound = row.criterion.rpartition(": ")[2]
        lines.append(f"| {row.claim} | {row.verdict} | {bound} | {found} |")
    holding = (claims.verdict == "holds").sum()
    return "\n".join([*lines, "", f"The other {holding} hold.", ""])


if __name__ == "__main__":
    copy_figures()
    summary = pd.read_parquet(RESULTS / "paper/tables/summary.parquet")
    summary.to_csv(DOCS / "results/summary.csv", index=False, float_format="%.6g")
    tested = pd.read_parquet(RESULTS / "paper/tables/claims.parquet").query("cells > 0")
    tested.to_csv(DOCS / "results/claims.csv", index=False, float_format="%.4g")
    page = DOCS / "results/verdicts.md"
    page.write_text(
        CLAIMS.sub(lambda m: m[1] + verdicts(tested[tested.kind == m[2]]) + m[3], page.read_text())
    )
