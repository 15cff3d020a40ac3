"""Copies what the results pages show from results/ into docs/results/, and writes their claims."""

import re
import shutil
import sys
from pathlib import Path

import pandas as pd

DOCS = Path(__file__).parent
RESULTS = Path(sys.argv[1]) if sys.argv[1:] else DOCS.parent / "results"
PAGES = [DOCS / "results.md", *DOCS.glob("results/*.md")]
CLAIMS = re.compile(r"(<!-- (\w+) claims of (\w+) -->\n).*?(<!-- end -->)", re.DOTALL)


def copy_figures() -> None:
    """The pages' image links say which."""
    text = "".join(page.read_text() for page in PAGES)
    sources = {
        f"{study}-{name}.png": RESULTS / study / f"figures/{name}.png"
        for study, name in re.findall(r"[(/](\w+)-(\w+)\.png\)", text)
    }
    for name, source in sources.items():
        shutil.copyfile(source, DOCS / "results" / name)
    for path in DOCS.glob("results/*.png"):
        if path.name not in sources:
            path.unlink()


def claims_table(match: re.Match[str]) -> str:
    claims = pd.read_parquet(RESULTS / match[3] / "tables/claims.parquet")
    lines = ["| claim | verdict | criterion | deciding group | context |", "|---" * 5 + "|"]
    for row in claims[(claims.verdict != "not tested") & (claims.kind == match[2])].itertuples():
        interval = f" [{row.low:.3g}, {row.high:.3g}]" if row.low < row.high else ""
        verdict = "**fails**" if row.verdict == "fails" else row.verdict
        lines.append(
            f"| {row.claim} | {verdict} | {row.criterion} "
            f"| {row.measured:.3g}{interval} ({row.where}) | {row.context} |"
        )
    return match[1] + "\n".join(lines) + "\n" + match[4]


if __name__ == "__main__":
    copy_figures()
    summary = pd.read_parquet(RESULTS / "paper/tables/summary.parquet")
    summary.to_csv(DOCS / "results/summary.csv", index=False, float_format="%.6g")
    for page in PAGES:
        page.write_text(CLAIMS.sub(claims_table, page.read_text()))
