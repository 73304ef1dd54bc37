# The site with its workers, scheduler, database and broker. docs/deployment.md says what to put in `.env`.
name: bulletin

x-bulletin: &bulletin
  build: .
  env_file: .env
  environment:
    # The password goes apart, since an address can't hold every character.
    DATABASE_URL: postgresql://bulletin@postgres/bulletin
    PGPASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
    REDIS_URL: redis://redis:6379/0
    BULLETIN_SECRET_KEY: ${BULLETIN_SECRET_KEY:?Set BULLETIN_SECRET_KEY in .env}
  init: true
  restart: unless-stopped
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  depends_on:
    migrate: {condition: service_completed_successfully}
    redis: {condition: service_healthy}

x-often: &often
  interval: 30s
  timeout: 20s
  retries: 3
  start_period: 60s

services:
  # Outside single quotes, Compose takes $word for a variable and drops it. This stops the start instead.
  check-env:
    image: postgres:15
    network_mode: none
    working_dir: /check
    volumes: ["./.env:/check/.env:ro"]
    command:
      - sh
      - -c
      - |
        cut=$$(sed 's/[$$][$$]//g; s/\\[$$]//g; s/ #.*//' .env | grep -E "^[A-Za-z0-9_]+=([^'].*)?[$$][A-Za-z_]" | cut -d= -f1)
        [ -z "$$cut" ] || { echo "In .env, put single quotes around the value of:" $$cut >&2; exit 1; }

  migrate:
    <<: *bulletin
    command: [bulletin, migrate, --no-input]
    restart: "no"
    depends_on:
      postgres: {condition: service_healthy}

  web:
    <<: *bulletin
    command: [gunicorn, bulletin.wsgi, --config, "python:bulletin.site.gunicorn_logs", --bind, "0.0.0.0:8000", --workers, "2", --threads, "8"]
    # On loopback: an HTTPS proxy stands in front.
    ports: ["127.0.0.1:${BULLETIN_PORT:-8000}:8000"]
    volumes: ["data:/data"]
    # Bulletins are issued with Redis down, so the site doesn't wait for it.
    depends_on:
      migrate: {condition: service_completed_successfully}
    healthcheck:
      <<: *often
      test: [CMD, python, -c, "import urllib.request; urllib.request.urlopen('http://127.0.0.1:8000/healthz')"]

  worker:
    <<: *bulletin
    command: [bulletin, worker, --processes, "2"]
    healthcheck:
      <<: *often
      test: [CMD-SHELL, "celery --app bulletin.celery inspect ping --timeout 5 --destination celery@$$(uname -n)"]

  beat:
    <<: *bulletin
    command: [bulletin, beat]
    healthcheck:
      <<: *often
      test: [CMD-SHELL, 'find "$$BULLETIN_DATA_DIR/beat-alive" -mmin -5 | grep -q .']

  postgres:
    image: postgres:15
    environment:
      POSTGRES_USER: bulletin
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
    shm_size: 256mb
    restart: unless-stopped
    volumes: ["postgres:/var/lib/postgresql/data"]
    # Its first start sets the password for good.
    depends_on:
      check-env: {condition: service_completed_successfully}
    healthcheck:
      <<: *often
      interval: 5s
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, bulletin]

  # It keeps nothing: the work that remains is in PostgreSQL.
  redis:
    image: redis:7
    command: [redis-server, --save, ""]
    restart: unless-stopped
    healthcheck:
      <<: *often
      interval: 5s
      test: [CMD, redis-cli, ping]

volumes:
  data:
  postgres:
