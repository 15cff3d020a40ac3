"""Opens an atlas: the one that comes with synloss, or a study's."""

from pathlib import Path

from synloss.errors import StorageError
from synloss.experiments.atlas.value import Atlas
from synloss.inputs.code.sources import FILE, digests
from synloss.jobs.storage.files import File
from synloss.jobs.storage.metadata import read_recipe
from synloss.jobs.storage.table_files import read_frame

SHIPPED = Path(__file__).parents[2] / "experiments/atlas/atlas.parquet"  # by `make atlas`


def atlas_path(folder: File | None = None) -> Path:
    """Return the one file that holds the atlas of a study's folder, or ours."""
    path = SHIPPED if folder is None else Path(folder).expanduser() / "tables/atlas.parquet"
    if not path.is_file():
        raise StorageError(
            f"There is no atlas in {folder}. Allowed: the folder of a study that has run with "
            "`atlas.enabled`, such as results/atlas."
        )
    return path


def atlas_digest(folder: File | None) -> dict[str, str]:
    """Return the hash of that file for a recipe, by a name that is the same on every machine."""
    (digest,) = digests([atlas_path(folder)]).values()
    return {f"{FILE}with the atlas": digest}


def read_atlas(path: File) -> Atlas:
    return Atlas(read_frame([path]), read_recipe(path).declared_settings())


def open_atlas(folder: File | None = None) -> Atlas:
    return read_atlas(atlas_path(folder))
