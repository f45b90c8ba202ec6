from ..draft import Draft


def expand_technologies(draft: Draft) -> None:
    pass
