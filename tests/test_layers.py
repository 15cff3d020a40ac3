"""The folders follow the data, so each may import only those before it."""

import re
from collections import Counter

from helpers import ROOT

ORDER = """errors imports versions settings markdown user_code circuit compiling network engines
    storage measures recorded experiments theory tables claims catalog figures methods plan
    interface api cli""".split()


def test_imports_point_one_way():
    package = ROOT / "src/synloss"
    for path in set(package.rglob("*.py")) - {package / "__init__.py"}:
        own = path.relative_to(package).parts[0].removesuffix(".py")
        imported = re.findall(
            r"^ *(?:from|import) synloss(?:\.| import )([a-z]\w*)", path.read_text(), re.M
        )
        assert max(map(ORDER.index, [own, *imported])) == ORDER.index(own), path


def test_the_library_knows_nothing_of_snakemake():
    for path in (ROOT / "src/synloss").rglob("*.py"):
        assert not re.search(r"^ *(from|import) snakemake", path.read_text(), re.M), path


def test_no_two_classes_share_a_name():
    sources = (path.read_text() for path in (ROOT / "src").rglob("*.py"))
    names = Counter(name for text in sources for name in re.findall(r"^class (\w+)", text, re.M))
    assert len(names) > 100 and [name for name in names if names[name] > 1] == []
