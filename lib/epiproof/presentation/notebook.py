def register_displays() -> None:
    pass
