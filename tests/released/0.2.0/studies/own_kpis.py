def peak_import(result):
    return result.flows["grid", "power", "out"].max()
