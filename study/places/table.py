from ..draft import Draft


def read_place_table(draft: Draft) -> dict:
    return {}
