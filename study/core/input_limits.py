"""The limits of what is read. They lie far above real use, and keep a wrong file from filling the memory."""

STUDY_BYTES = 8_000_000
STUDY_VALUES = 1_000_000
"""Keys and values of a study file, with its aliases written out."""
NESTING = 40
STEPS = 600_000
COMPONENTS = 5_000
SCENARIOS = 1_000
PERIODS = 50
SERIES_VALUES = 100_000_000
"""Series times steps."""
TABLE_BYTES = 200_000_000
"""Of a workbook: unpacked."""
TABLE_ROWS = 2_000_000
TABLE_COLUMNS = 5_000
TABLE_CELLS = 30_000_000
