from ..draft import Draft


def expand_places(draft: Draft) -> None:
    pass
