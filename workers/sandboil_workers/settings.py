"""Every setting of the service, read from `SANDBOIL_*` environment variables."""

import hashlib
import json
import re
from collections.abc import Mapping
from dataclasses import fields
from functools import cached_property
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import Field, PositiveFloat, PositiveInt, ValidationError, field_validator
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

from sandboil.core.errors import InputError
from sandboil.core.limits import DEFAULT_LIMITS, Limits
from sandboil.core.messages import Message

_PREFIX = "SANDBOIL_"
Words = Annotated[tuple[str, ...], NoDecode]  # separated by commas, or a JSON list


class Settings(BaseSettings):
    """`docs/reference/settings.md` says what each is for."""

    model_config = SettingsConfigDict(env_prefix=_PREFIX, env_ignore_empty=True, frozen=True)

    redis_url: str | None = Field(default=None, repr=False)
    bulk_url: str | None = None
    data_dir: Path | None = None
    embedded_memory_bytes: PositiveInt | None = None

    api_keys: Words = Field(default=(), repr=False)
    allow_keyless: bool = False
    cors_origins: Words = ()
    trusted_proxies: int = Field(default=0, ge=0)
    basemap_url: str | None = None
    basemap_attribution: str = ""

    gateway_processes: PositiveInt = 2
    gunicorn_config: Path | None = None
    client_timeout_seconds: PositiveInt = 120
    heartbeat_file: Path | None = None
    log_level: Literal["DEBUG", "INFO", "WARNING", "ERROR"] = "INFO"

    max_upload_bytes: PositiveInt = 2**30
    max_json_bytes: PositiveInt = 16 * 2**20
    max_unpacked_bytes: PositiveInt = DEFAULT_LIMITS.max_unpacked_bytes
    max_files: PositiveInt = DEFAULT_LIMITS.max_files
    max_boreholes: PositiveInt = DEFAULT_LIMITS.max_boreholes
    max_scenarios: PositiveInt = DEFAULT_LIMITS.max_scenarios
    max_result_rows: PositiveInt = DEFAULT_LIMITS.max_result_rows
    max_draws: PositiveInt = DEFAULT_LIMITS.max_draws
    max_map_cells: PositiveInt = DEFAULT_LIMITS.max_map_cells
    max_sync_rows: PositiveInt = 10_000
    max_unfinished_jobs: PositiveInt = 100
    max_key_bytes: PositiveInt | None = None
    max_memory_share: float = Field(default=0.8, gt=0, le=0.9)
    retention_seconds: float = Field(
        default=7 * 24 * 3600, ge=0, allow_inf_nan=False
    )  # 0 is for ever

    lease_seconds: PositiveFloat = 6
    max_tries: PositiveInt = 4
    step_timeout_seconds: PositiveFloat = 1800

    @field_validator("api_keys", "cors_origins", mode="before")
    @classmethod
    def _split(cls, value: Any) -> Any:
        if not isinstance(value, str):
            return value
        words = json.loads(value) if value.lstrip().startswith("[") else value.split(",")
        return tuple(filter(None, (str(word).strip() for word in words)))

    @field_validator("api_keys")
    @classmethod
    def _not_blank(cls, keys: tuple[str, ...]) -> tuple[str, ...]:
        if any(key.endswith(":") for key in keys):
            raise ValueError(Message("serve.blank_key"))
        return keys

    @field_validator("log_level", mode="before")
    @classmethod
    def _upper(cls, value: Any) -> Any:
        return value.upper() if isinstance(value, str) else value

    @field_validator("redis_url")
    @classmethod
    def _known_scheme(cls, url: str | None) -> str | None:
        url = url and url.replace("redis+socket://", "unix://", 1)
        if url and not url.startswith(("redis://", "rediss://", "unix://")):
            raise ValueError(Message("serve.redis_scheme"))
        if url:
            from sandboil_workers.redis_url import connection_pool  # local commands need no Redis

            try:
                connection_pool(url, 1).make_connection()  # it does not connect yet
            except Exception as error:
                # A password with a slash in it is taken for a port, and must not be shown.
                cause = re.sub("(?<=integer value) as .*", "", str(error), flags=re.DOTALL)
                raise ValueError(Message("serve.redis_options", cause=cause)) from None
        return url

    @field_validator("bulk_url")
    @classmethod
    def _folder_or_bucket(cls, url: str | None) -> str | None:
        if url and not re.fullmatch(r"file:///[^?#]+|s3://[\w.-]+(/[^?#]*)?", url):
            raise ValueError(Message("serve.bulk_scheme"))
        return url

    @cached_property
    def limits(self) -> Limits:
        """The limits that the library enforces."""
        return Limits(**{limit.name: getattr(self, limit.name) for limit in fields(Limits)})

    @cached_property
    def owners(self) -> dict[bytes, str]:
        """Who owns what each key makes, by the key's digest. A named key can be changed
        without its owner losing anything."""
        owners = {}
        for entry in self.api_keys:
            name, colon, key = entry.partition(":")
            owners[digest(key if colon else entry)] = digest(f"{colon}{name}").hex()[:32]
        return owners


def digest(text: str) -> bytes:
    """SHA-256, which gives keys one length so that they can be compared in constant time."""
    return hashlib.sha256(text.encode("utf-8", "replace")).digest()


def load_settings() -> Settings:
    """The settings of the environment. `InputError` names each bad variable, not its value."""
    try:
        return Settings()
    except ValidationError as error:
        causes = {f"{_PREFIX}{each['loc'][0]}".upper(): _cause(each) for each in error.errors()}
        raise InputError(causes) from None


def _cause(error: Mapping[str, Any]) -> Message:
    if error["type"] == "value_error" and isinstance(error["ctx"]["error"].args[0], Message):
        return Message.of(error["ctx"]["error"])
    return Message("serve.bad_setting", cause=error["msg"])
