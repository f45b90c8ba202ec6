from ..draft import Draft


def expand_regulation(draft: Draft) -> None:
    pass
