from .draft import Draft


def apply_scenario(draft: Draft, scenario, overrides) -> None:
    pass
