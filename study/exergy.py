from .draft import Draft


def resolve_exergy(draft: Draft) -> None:
    pass
