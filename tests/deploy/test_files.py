"""What can be told of the deployment without running it."""

import json
import re
import runpy
import tomllib

import pytest
from gunicorn.config import Config

from sandboil_workers.settings import Settings
from tests.deploy import files
from tests.deploy.files import COMPOSE, DOCKERFILE, MANIFESTS, PODS
from tests.outside import ROOT

SERVICES = COMPOSE["services"]
SETTINGS = {f"SANDBOIL_{name.upper()}" for name in Settings.model_fields}


def test_the_image_is_built_from_all_that_the_wheel_needs_and_is_not_root():
    lines = re.findall(r"^COPY (?!--from)(.*) \S+$", DOCKERFILE, re.MULTILINE)
    copied = {name for line in lines for name in line.split()}
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())
    wheel = project["tool"]["hatch"]["build"]["targets"]["wheel"]
    sources = [*wheel["packages"], *wheel.get("force-include", ()), project["project"]["readme"]]
    assert {each.split("/")[0] for each in sources} <= copied
    assert all((ROOT / name).exists() for name in copied)
    ignored = (ROOT / ".dockerignore").read_text().splitlines()
    assert "*" in ignored
    assert {line[1:] for line in ignored if line.startswith("!")} == copied
    assert re.findall(r"^USER (.*)", DOCKERFILE, re.MULTILINE) == ["10001"]
    assert (
        json.loads(re.search(r"^CMD (.*)", DOCKERFILE, re.MULTILINE)[1])
        == SERVICES["gateway"]["command"]
    )


def test_images_have_a_tag_and_name_no_registry():
    images = re.findall(r"^FROM (\S+)", DOCKERFILE, re.MULTILINE)
    images += [each["image"] for each in SERVICES.values()]
    images += [pod["containers"][0]["image"] for pod in PODS.values()]
    assert len(images) == 8
    assert all(re.fullmatch(r"[a-z]+:(?!latest)[\w.-]+", each) for each in images)


def test_no_secret_has_a_default():
    uses = re.findall(r"\$\{\w*(?:PASSWORD|KEYS)(..)", files.COMPOSE_TEXT)
    assert set(uses) == {":?"}
    assert "Secret" not in {each["kind"] for each in MANIFESTS}
    assert "requirepass" not in (ROOT / "deploy/redis.conf").read_text()


def test_only_the_gateway_is_published_and_workers_can_be_scaled():
    assert [name for name, each in SERVICES.items() if "ports" in each] == ["gateway"]
    assert SERVICES["redis"]["networks"] == SERVICES["worker"]["networks"] == ["store"]
    assert COMPOSE["networks"]["store"]["internal"].endswith(":-true}")
    assert "container_name" not in SERVICES["worker"]
    assert "data:/data" in SERVICES["redis"]["volumes"]
    assert not any("type" in each["spec"] for each in MANIFESTS if each["kind"] == "Service")


@pytest.mark.parametrize("role", ["gateway", "worker", "redis"])
def test_containers_have_no_privileges(role):
    container = PODS[role]["containers"][0]
    assert PODS[role]["securityContext"]["runAsNonRoot"]
    assert container["securityContext"]["readOnlyRootFilesystem"]
    assert SERVICES[role]["read_only"]
    assert (
        container["securityContext"]["capabilities"]["drop"]
        == SERVICES[role]["cap_drop"]
        == ["ALL"]
    )
    assert container["resources"]["limits"]["memory"]


def test_the_gateway_and_the_workers_share_a_bulk_volume_that_they_may_write():
    assert all("bulk:/bulk" in SERVICES[role]["volumes"] for role in ("gateway", "worker"))
    assert "bulk" in COMPOSE["volumes"]
    assert "--owner sandboil --mode 700 /bulk" in DOCKERFILE


def test_kubernetes_selectors_find_their_pods():
    workloads = [each for each in MANIFESTS if "template" in each["spec"]]
    labels = {
        each["metadata"]["name"]: each["spec"]["template"]["metadata"]["labels"]
        for each in workloads
    }
    for each in MANIFESTS:
        selector = each["spec"].get("selector") or each["spec"]["podSelector"]
        assert selector.get("matchLabels", selector) == labels[each["metadata"]["name"]]


def test_gunicorn_knows_each_of_its_settings():
    given = runpy.run_path(str(ROOT / "deploy/gunicorn.conf.py"))
    assert {name for name in given if not name.startswith("__")} <= set(Config().settings)


def test_every_setting_that_a_file_names_exists():
    named = [ROOT / "docker-compose.yml", *(ROOT / "deploy").rglob("*.yaml")]
    named += [ROOT / f"docs/how-to/{page}.md" for page in ("operations", "security", "deployment")]
    text = DOCKERFILE + "".join(each.read_text() for each in named)
    assert set(re.findall(r"SANDBOIL_[A-Z_]+", text)) <= SETTINGS
