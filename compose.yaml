# docker compose up -d
# Settings go in a file named .env beside this one; see docs/administration.md.
name: sedcore

x-confined: &confined
  restart: unless-stopped
  init: true
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  logging: { driver: local }  # which rotates its files

services:
  sedcore:
    <<: *confined
    image: sedcore
    build: .
    ports: ["${SEDCORE_PUBLISH:-8050}:8050"]
    volumes: ["data:/data"]
    tmpfs: ["/tmp:size=1g,mode=1777"]
    environment:
      - SEDCORE_ALLOWED_HOST
      - SEDCORE_BROKER
      - SEDCORE_JOB_MINUTES
      - SEDCORE_OPC_UA
      - SEDCORE_PROXY_ROLE
      - SEDCORE_PROXY_USER_HEADER
      - SEDCORE_SIGN_IN
      - SEDCORE_TRUSTED_PROXY
      - SEDCORE_URL_PREFIX
      - SEDCORE_WATCH
      - SEDCORE_WORKERS
      - TZ

  worker:
    <<: *confined
    profiles: [scale-out]
    image: sedcore
    pull_policy: never
    command: [sedcore, worker]
    deploy: { replicas: "${SEDCORE_CELERY_WORKERS:-2}" }
    volumes: [/data]  # its own, for the compiled solver
    tmpfs: ["/tmp:size=64m,mode=1777"]
    environment: [SEDCORE_BROKER]
    healthcheck: { disable: true }  # the server's check fails when there is no worker

  # Nothing here outlives a job, so it keeps nothing on disk. Its port is not published.
  redis:
    <<: *confined
    profiles: [scale-out]
    image: redis:7.2-alpine
    user: redis
    command: [redis-server, --save, "", --requirepass, "${SEDCORE_REDIS_PASSWORD:-}"]

volumes:
  data:
