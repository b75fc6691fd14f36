# docker compose -p tessera -f deploy/compose.yaml up --build

x-replica: &replica
  build: ..
  environment:
    TESSERA_API_KEY: ${TESSERA_API_KEY:-}
  # --threads and --memory-limit follow these.
  cpus: 2
  mem_limit: 2g
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  restart: unless-stopped
  # Longer than --drain-delay and --drain-timeout together.
  stop_grace_period: 150s

services:
  replica1: *replica
  replica2: *replica
  replica3: *replica
  haproxy:
    image: haproxy:2.6
    ports: ["127.0.0.1:8080:8080"]
    volumes: ["./haproxy.cfg:/usr/local/etc/haproxy/haproxy.cfg:ro"]
    restart: unless-stopped
    # SIGUSR1 closes the port and finishes the requests in hand, which may take `timeout server`.
    stop_signal: SIGUSR1
    stop_grace_period: 150s
    depends_on:
      replica1: {condition: service_healthy}
      replica2: {condition: service_healthy}
      replica3: {condition: service_healthy}
