"""The browser app: routes and pages over the other layers. `exerfront app` is its only public entry."""

__all__: list[str] = []
