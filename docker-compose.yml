# Unswap for a lab. Put UNSWAP_TOKEN and POSTGRES_PASSWORD in .env (see docs/operations.md), then:
#     docker compose up --build --detach --scale worker=2

x-unswap: &unswap
  build: .
  init: true
  restart: unless-stopped
  stop_grace_period: 30s
  volumes:
    - data:/data

x-settings: &settings
  UNSWAP_DATABASE_URL: postgresql://unswap@postgres:5432/unswap
  PGPASSWORD: ${POSTGRES_PASSWORD:?set it in .env to a long random secret}
  UNSWAP_BROKER_URL: redis://redis:6379/0
  UNSWAP_LOG_FORMAT: json
  # These have no value here, so they are passed on only if .env sets them.
  UNSWAP_FILES:
  AWS_ENDPOINT_URL:
  AWS_ACCESS_KEY_ID:
  AWS_SECRET_ACCESS_KEY:
  AWS_DEFAULT_REGION:

services:
  api:
    <<: *unswap
    command: ["unswap", "serve", "--host", "0.0.0.0", "--port", "8000", "--no-worker", "--no-browser"]
    environment:
      <<: *settings
      UNSWAP_TOKEN: ${UNSWAP_TOKEN:?set it in .env to a long random secret}
      UNSWAP_PUBLIC_URL:
      FORWARDED_ALLOW_IPS:
    ports:
      - "${UNSWAP_LISTEN:-127.0.0.1:8000}:8000"
    depends_on:
      postgres:
        condition: service_healthy
      redis:
        condition: service_healthy
    healthcheck:
      # Docker may give containers the host's HTTP_PROXY, which this must not use.
      test:
        - CMD
        - python
        - -c
        - import httpx; httpx.get('http://127.0.0.1:8000/api/v1/health', trust_env=False).raise_for_status()
      interval: 10s
      timeout: 10s
      start_period: 120s

  worker:
    <<: *unswap
    command: ["unswap", "worker"]
    environment: *settings
    depends_on:
      api:
        condition: service_healthy

  postgres:
    image: postgres:15
    restart: unless-stopped
    command: ["postgres", "-c", "max_connections=300"]
    environment:
      POSTGRES_USER: unswap
      POSTGRES_DB: unswap
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env to a long random secret}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      # Over TCP, because the temporary server that first sets the database up listens only on a socket.
      test: ["CMD", "pg_isready", "--host", "127.0.0.1", "--port", "5432", "--username", "unswap"]
      interval: 5s
      retries: 12

  redis:
    image: redis:7
    restart: unless-stopped
    # Messages only wake the workers and jobs live in the database, so Redis needs no disk.
    command: ["redis-server", "--port", "6379", "--save", "", "--appendonly", "no"]
    healthcheck:
      test: ["CMD", "redis-cli", "-p", "6379", "ping"]
      interval: 5s
      retries: 12

volumes:
  data:
  postgres:
