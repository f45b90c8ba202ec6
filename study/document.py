from pathlib import Path

from ruamel.yaml import YAML

from .draft import Draft


def read_document(file: Path) -> Draft:
    return Draft(YAML(typ="safe").load(file), file)
