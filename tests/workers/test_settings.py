import signal
import sys

import pytest
from click.testing import CliRunner

from sandboil import InputError
from sandboil.core.messages import Message
from sandboil_cli.commands import serve
from sandboil_workers.broker import create_celery
from sandboil_workers.settings import Settings, load_settings


@pytest.mark.parametrize(
    ("name", "value", "cause"),
    [
        ("REDIS_URL", "redis://:hidden@127.0.0.1?colour=red", "colour"),
        ("REDIS_URL", "redis://:hidden@127.0.0.1?db=seven", "db"),
        ("REDIS_URL", "redis://:hidden/word@127.0.0.1", "Port"),
        ("BULK_URL", "file://relative/folder", "file:///"),
        ("BULK_URL", "s3://key:hidden@bucket", "no login"),
        ("BULK_URL", "/a/path", "file:///"),
        ("RETENTION_SECONDS", "-1", "greater than or equal to 0"),
    ],
)
def test_a_bad_setting_is_named_in_both_languages_without_secrets(monkeypatch, name, value, cause):
    monkeypatch.setenv(f"SANDBOIL_{name}", value)
    with pytest.raises(InputError, match=f"SANDBOIL_{name}: .*{cause}") as caught:
        load_settings()
    assert "hidden" not in str(caught.value)
    assert not Message.of(caught.value).in_language("ja").isascii()


def test_celery_is_given_the_urls_database_login_and_certificates():
    url = "rediss://app:a%2Fb@[::1]:6380/2?db=7&ssl_ca_certs=/ca.pem&socket_timeout=3"
    with create_celery(Settings(redis_url=url)) as app, app.connection_for_write() as broker:
        place = broker.hostname, broker.port, broker.virtual_host, broker.userid, broker.password
        assert place == ("::1", 6380, "7", "app", "a/b")
        assert broker.ssl == {"ssl_cert_reqs": "required", "ssl_ca_certs": "/ca.pem"}


@pytest.mark.parametrize("command", [serve.serve, serve.gateway, serve.worker])
def test_on_windows_a_server_command_says_what_to_do_instead(monkeypatch, command):
    monkeypatch.setattr(sys, "platform", "win32")
    monkeypatch.delattr(signal, "SIGHUP")
    assert "run it in WSL" in str(CliRunner().invoke(command).exception)
