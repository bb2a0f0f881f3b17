"""Reads the start commands and settings from docker/, as Docker Compose would."""

import re
import shlex
from pathlib import Path

import yaml

ROOT = Path(__file__).resolve().parents[2]
DOCKER = ROOT / "docker"
VARIABLE = re.compile(r"\$(?:\$|\{(\w+):([-?])([^}]*)\})")


def services(variables, addresses):
    """The compose file's services. `addresses` replaces those that exist only between containers."""

    def value(match):
        name, kind, fallback = match.groups()
        if kind == "?" and not variables.get(name):
            raise KeyError(f"compose.yaml needs {name}")
        return variables.get(name) or fallback if name else "$"

    text = VARIABLE.sub(value, (DOCKER / "compose.yaml").read_text())
    for inside, outside in addresses.items():
        text = text.replace(inside, outside)
    return yaml.safe_load(text)["services"]


def arguments(command):
    """Of a service's command, or of its health check."""
    if isinstance(command, str):
        return shlex.split(command)
    return {"CMD": command[1:], "CMD-SHELL": ["sh", "-c", *command[1:]]}.get(command[0], command)


def image_environment():
    return dict(re.findall(r"^ENV (\w+)=(\S+)$", (DOCKER / "Dockerfile").read_text(), re.MULTILINE))
