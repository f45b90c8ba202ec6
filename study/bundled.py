from pathlib import Path


def find_study(source: str | Path) -> Path:
    path = Path(source)
    if not path.exists():
        path = Path(__file__).parent.parent / "runs" / source
    return path / "study.yaml" if path.is_dir() else path
