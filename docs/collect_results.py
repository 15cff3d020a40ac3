"""Copies what results.md shows from results/ into docs/results/, and writes its claims table."""

import re
import shutil
from pathlib import Path

import pandas as pd

DOCS = Path(__file__).parent
RESULTS = DOCS.parent / "results"
PAGE = DOCS / "results.md"
CLAIMS = re.compile(r"(<!-- claims of (\w+) -->\n).*?(<!-- end -->)", re.DOTALL)


def copy_figures() -> None:
    """The page's image links say which."""
    for study, name in set(re.findall(r"\(results/(\w+)-(\w+)\.png\)", PAGE.read_text())):
        figure = RESULTS / study / f"figures/{name}.png"
        shutil.copyfile(figure, DOCS / f"results/{study}-{name}.png")


def claims_table(match: re.Match[str]) -> str:
    claims = pd.read_parquet(RESULTS / match[2] / "tables/claims.parquet")
    lines = ["| claim | criterion | worst cell | cells failing | verdict |", "|---" * 5 + "|"]
    for row in claims[claims.verdict != "not tested"].itertuples():
        error = "" if pd.isna(row.uncertainty) else f" ± {row.uncertainty:.2g}"
        verdict = "holds" if row.verdict == "holds" else "**fails**"
        lines.append(
            f"| {row.claim} | {row.criterion} | {row.measured:.3g}{error} ({row.where}) "
            f"| {row.cells_failing} of {row.cells} | {verdict}{', marginal' * row.marginal} |"
        )
    return match[1] + "\n".join(lines) + "\n" + match[3]


if __name__ == "__main__":
    (DOCS / "results").mkdir(exist_ok=True)
    for old in DOCS.glob("results/*.png"):
        old.unlink()
    copy_figures()
    summary = pd.read_parquet(RESULTS / "paper/tables/summary.parquet")
    summary.to_csv(DOCS / "results/summary.csv", index=False, float_format="%.6g")
    PAGE.write_text(CLAIMS.sub(claims_table, PAGE.read_text()))
