"""`exerfront schema`: the JSON Schema of the study file."""

import json

from ...study.json_schema import json_schema


def command() -> None:
    """Print the JSON Schema of the study file, for completion in editors."""
    print(json.dumps(json_schema(), indent=1))
