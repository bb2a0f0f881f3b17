# docs/deployment.md explains this file. The drill and the deployment tests run its commands.

x-app: &app
  image: vertiport-exchange
  init: true
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  env_file: [.env]
  environment:
    SECRET_KEY: ${SECRET_KEY:?see env.example}
    ALLOWED_HOSTS: ${ALLOWED_HOSTS:?see env.example}
    DATABASE_URL: postgres://vertiport:${POSTGRES_PASSWORD:?see env.example}@postgres:5432/vertiport
    REDIS_URL: redis://:${REDIS_PASSWORD:?see env.example}@redis:6379/0
  logging: &logging
    driver: local

x-server: &server
  <<: *app
  restart: unless-stopped
  stop_grace_period: 30s
  depends_on:
    migrate:
      condition: service_completed_successfully
    redis:
      condition: service_started
  healthcheck:
    test: ["CMD-SHELL", "find \"$$VERTIPORT_DATA_DIR/heartbeat\" -newermt '30 seconds ago' | grep -q ."]
    interval: 15s
    start_period: 30s

services:
  migrate:
    <<: *app
    build:
      context: ..
      dockerfile: docker/Dockerfile
    command: vertiport migrate --no-input
    depends_on:
      postgres:
        condition: service_healthy

  web:
    <<: *server
    command: gunicorn --config python:vertiport_site.web_server --bind 0.0.0.0:8000
    # Only the proxy may reach it, because it believes the proxy's headers.
    ports: ["127.0.0.1:8000:8000"]
    healthcheck:
      test: ["CMD", "python", "-c", "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/healthz')"]
      interval: 15s
      timeout: 10s
      start_period: 30s

  # A study may take minutes, so rounds have workers of their own.
  clearing:
    <<: *server
    command: >-
      celery --quiet --app vertiport_site worker --without-gossip --without-mingle
      --queues clearing --concurrency ${CLEARING_WORKERS:-2}

  background:
    <<: *server
    command: >-
      celery --quiet --app vertiport_site worker --without-gossip --without-mingle
      --queues background --concurrency ${BACKGROUND_WORKERS:-2}

  scheduler:
    <<: *server
    command: celery --quiet --app vertiport_site beat

  postgres:
    image: postgres:15-bookworm
    restart: unless-stopped
    # Its log would otherwise quote a failed statement or row, bids and all. The timeout frees the
    # market's lock from a process that has frozen while holding it. The check ends a statement whose
    # client has given up.
    command: >-
      postgres -c log_min_error_statement=panic -c log_error_verbosity=terse
      -c idle_in_transaction_session_timeout=60s -c client_connection_check_interval=5s
    environment:
      POSTGRES_USER: vertiport
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?see env.example}
    volumes: ["database:/var/lib/postgresql/data"]
    shm_size: 256mb
    logging: *logging
    healthcheck:
      test: ["CMD", "pg_isready", "--host", "127.0.0.1", "--username", "vertiport"]
      interval: 5s
      start_period: 30s

  # It has no volume: the database holds every job, and queues again what Redis loses.
  redis:
    image: redis:7-bookworm
    restart: unless-stopped
    command: ["redis-server", "--save", "", "--requirepass", "${REDIS_PASSWORD:?see env.example}"]
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?see env.example}
    tmpfs: [/data]
    logging: *logging
    healthcheck:
      test: ["CMD-SHELL", "redis-cli ping | grep -q PONG"]
      interval: 5s

volumes:
  database:
