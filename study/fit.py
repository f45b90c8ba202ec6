from .draft import Draft


def resolve_fits(draft: Draft) -> None:
    pass
