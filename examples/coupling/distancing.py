"""A feedback as a program of its own, which command.json starts. It needs nothing but JSON lines."""
import json
import sys
from typing import Any


def ask(**request: object) -> Any:
    print(json.dumps(request), flush=True)
    return json.loads(sys.stdin.readline())


for line in sys.stdin:
    call = json.loads(line)
    if call["call"] == "after":
        ill = ask(get="count(sets/Ill)")["value"]
        ask(set="parameters/ContactRate", value=call["settings"]["usual"] / (1 + ill / call["settings"]["alarm"]))
    print(json.dumps({"done": True}), flush=True)
