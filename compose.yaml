# One server, two job workers and Redis. `docker compose up --scale worker=4` runs more workers.
x-shadeline: &shadeline
  build: .
  restart: unless-stopped
  depends_on: [redis]
  # As long as a job may run, so that a stop lets it finish.
  stop_grace_period: 10m
  volumes: ["./examples:/models:ro"]
  environment:
    REDIS_URL: redis://redis:6379
    SHADELINE_FILES_ROOT: /models
    SHADELINE_API_KEYS: ${SHADELINE_API_KEYS:-}
    SHADELINE_SIGNING_KEY: ${SHADELINE_SIGNING_KEY:-}

services:
  server:
    <<: *shadeline
    ports: ["127.0.0.1:3000:3000"]
  worker:
    <<: *shadeline
    command: ["worker", "--port", "3000"]
    deploy: { replicas: 2 }
  redis:
    image: redis:7-alpine
    restart: unless-stopped
    # An evicted key would be a lost job.
    command: ["redis-server", "--appendonly", "yes", "--maxmemory", "4gb", "--maxmemory-policy", "noeviction"]
    volumes: ["jobs:/data"]

volumes:
  jobs:
