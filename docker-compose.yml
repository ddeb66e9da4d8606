# docs/how-to/deployment.md says how to make the two secrets. There are no defaults.
name: sandboil

x-sandboil: &sandboil
  image: sandboil:local
  pull_policy: never
  init: true
  restart: unless-stopped
  read_only: true
  volumes:
    - /tmp
    - bulk:/bulk # used if .env has SANDBOIL_BULK_URL=file:///bulk
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  stop_grace_period: 30s
  # Any other SANDBOIL_ setting. The gateway and the workers must have the same limits.
  env_file:
    - path: .env
      required: false
  depends_on:
    redis:
      condition: service_healthy

x-redis-url: &redis-url redis://:${REDIS_PASSWORD:?Set it in .env}@redis:6379/0

services:
  gateway:
    <<: *sandboil
    build:
      context: .
      dockerfile: deploy/Dockerfile
    command: [sandboil, gateway, --host, 0.0.0.0, --port, "8000"]
    environment:
      SANDBOIL_REDIS_URL: *redis-url
      SANDBOIL_API_KEYS: ${SANDBOIL_API_KEYS:?Set it in .env}
    ports:
      - ${PUBLISH:-127.0.0.1:8000}:8000
    networks: [default, store]
    healthcheck:
      test:
        - CMD
        - python
        - -c
        - from urllib.request import urlopen; urlopen("http://127.0.0.1:8000/health", timeout=4)
      interval: 10s
      timeout: 5s
      start_period: 30s

  worker:
    <<: *sandboil
    command: [sandboil, worker, --concurrency, "${WORKER_PROCESSES:-2}"]
    environment:
      SANDBOIL_REDIS_URL: *redis-url
      SANDBOIL_HEARTBEAT_FILE: /tmp/heartbeat
    networks: [store]
    healthcheck:
      test: [CMD, sh, -c, 'find "$$SANDBOIL_HEARTBEAT_FILE" -mmin -1 | grep -q .']
      interval: 10s
      timeout: 5s
      start_period: 30s

  redis:
    image: redis:7.2-bookworm
    restart: unless-stopped
    user: redis
    read_only: true
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    stop_grace_period: 60s
    command:
      - redis-server
      - /etc/redis/redis.conf
      - --requirepass
      - ${REDIS_PASSWORD:?Set it in .env}
      - --maxmemory
      - ${REDIS_MAXMEMORY:-4gb}
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?Set it in .env}
    volumes:
      - ./deploy/redis.conf:/etc/redis/redis.conf:ro
      - data:/data
    networks: [store]
    healthcheck:
      test: [CMD, sh, -c, "redis-cli -p 6379 ping | grep -q PONG"]
      interval: 5s
      timeout: 5s
      start_period: 5m

networks:
  default: {}
  store:
    internal: ${STORE_INTERNAL:-true} # false lets the workers reach an S3 bucket

volumes:
  data: {}
  bulk: {}
