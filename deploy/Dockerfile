# From the top of the repository: docker build --file deploy/Dockerfile --tag sandboil:local .
FROM python:3.11-slim-bookworm AS build
WORKDIR /source
COPY pyproject.toml constraints.txt README.md ./
COPY library library
COPY schemas schemas
COPY workers workers
COPY services services
RUN python -m venv /opt/sandboil \
    && /opt/sandboil/bin/pip install --no-cache-dir --constraint constraints.txt .

FROM python:3.11-slim-bookworm
RUN useradd --uid 10001 --no-create-home --home-dir /tmp sandboil \
    && install --directory --owner sandboil --mode 700 /bulk
COPY --from=build /opt/sandboil /opt/sandboil
COPY deploy/gunicorn.conf.py /etc/sandboil/gunicorn.conf.py
ENV PATH="/opt/sandboil/bin:$PATH" \
    SANDBOIL_GUNICORN_CONFIG=/etc/sandboil/gunicorn.conf.py
USER 10001
WORKDIR /tmp
EXPOSE 8000
CMD ["sandboil", "gateway", "--host", "0.0.0.0", "--port", "8000"]
