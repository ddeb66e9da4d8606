"""The deployment files, read into one shape: each role's command, environment and probe."""

import re
from dataclasses import dataclass

import yaml

from tests.outside import ROOT

DOCKERFILE = (ROOT / "deploy/Dockerfile").read_text()
COMPOSE_TEXT = (ROOT / "docker-compose.yml").read_text()
COMPOSE = yaml.safe_load(COMPOSE_TEXT)
KUSTOMIZATION = yaml.safe_load((ROOT / "deploy/kustomization.yaml").read_text())
MANIFESTS = [
    document
    for name in KUSTOMIZATION["resources"]
    for document in yaml.safe_load_all((ROOT / "deploy" / name).read_text())
]
PODS = {
    each["metadata"]["name"].removeprefix("sandboil-"): each["spec"]["template"]["spec"]
    for each in MANIFESTS
    if "template" in each["spec"]
}
IMAGE_ENVIRONMENT = dict(re.findall(r"(SANDBOIL_\w+)=(\S+)", DOCKERFILE))
BULK = {"SANDBOIL_BULK_URL": "file:///bulk"}  # from `.env`, or from the secret `sandboil-bulk`


@dataclass
class Role:
    command: list
    environment: dict
    probe: list | str  # a command, or a path to get


def compose_roles(password, api_keys):
    given = {"REDIS_PASSWORD": password, "SANDBOIL_API_KEYS": api_keys}

    def value(found):
        return given[found[1]] if found[2] == "?" else found[3]

    def variables(service):
        return (BULK if "env_file" in service else {}) | service["environment"]

    text = re.sub(r"\$\{(\w+):([-?])(.*?)\}", value, COMPOSE_TEXT).replace("$$", "$")
    return {
        name: Role(each["command"], variables(each), each["healthcheck"]["test"][1:])
        for name, each in yaml.safe_load(text)["services"].items()
    }


def kubernetes_roles(password, api_keys):
    secret = {"redis-password": password, "api-keys": api_keys}
    return {name: _container(pod["containers"][0], secret) for name, pod in PODS.items()}


def _container(container, secret):
    maps = {each["name"]: each.get("literals") for each in KUSTOMIZATION["configMapGenerator"]}
    sources = container.get("envFrom", [])
    found = dict(
        literal.split("=", 1)
        for source in sources
        if "configMapRef" in source
        for literal in maps[source["configMapRef"]["name"]]
    )
    if {"secretRef": {"name": "sandboil-bulk", "optional": True}} in sources:
        found |= BULK

    def expanded(text):
        return re.sub(r"\$\((\w+)\)", lambda name: found[name[1]], text)

    for each in container["env"]:
        reference = each.get("valueFrom", {}).get("secretKeyRef")
        found[each["name"]] = secret[reference["key"]] if reference else expanded(each["value"])
    probe = container["readinessProbe"]
    probe = probe["exec"]["command"] if "exec" in probe else probe["httpGet"]["path"]
    return Role([expanded(word) for word in container["command"]], found, probe)
