# Two replicas on one PostgreSQL, with Prometheus and Grafana. Every port is on loopback.
#
#   POSTGRES_PASSWORD=... docker compose -f deploy/compose.yaml up --build

x-replica: &replica
  build: ..
  environment:
    HEDGEWAY_DATABASE_URL: postgres://hedgeway@postgres/hedgeway?sslmode=disable
    PGPASSWORD: ${POSTGRES_PASSWORD:?choose a password for the database}
    # Passed on if it is set.
    HEDGEWAY_API_KEYS:
  depends_on:
    postgres:
      condition: service_healthy
  restart: unless-stopped
  stop_grace_period: 35s
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  deploy:
    resources:
      limits: {cpus: "2", memory: 2G}

services:
  hedgeway-1:
    <<: *replica
    ports: ["127.0.0.1:8080:8080"]

  hedgeway-2:
    <<: *replica
    ports: ["127.0.0.1:8081:8080"]

  postgres:
    image: postgres:17
    environment:
      POSTGRES_USER: hedgeway
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?choose a password for the database}
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, hedgeway]
      interval: 2s
      retries: 30
    volumes: ["postgres:/var/lib/postgresql/data"]
    restart: unless-stopped

  prometheus:
    image: prom/prometheus:v3.5.0
    volumes:
      - ./prometheus:/etc/prometheus:ro
      - prometheus:/prometheus
    ports: ["127.0.0.1:9090:9090"]
    restart: unless-stopped

  grafana:
    image: grafana/grafana:12.1.0
    environment:
      # Anyone on this machine may look, and there is no account with a default password.
      GF_AUTH_ANONYMOUS_ENABLED: "true"
      GF_SECURITY_DISABLE_INITIAL_ADMIN_CREATION: "true"
    volumes:
      - ./grafana/datasource.yaml:/etc/grafana/provisioning/datasources/hedgeway.yaml:ro
      - ./grafana/provider.yaml:/etc/grafana/provisioning/dashboards/hedgeway.yaml:ro
      - ./grafana/dashboard.json:/etc/grafana/dashboards/hedgeway.json:ro
    ports: ["127.0.0.1:3000:3000"]
    restart: unless-stopped

volumes:
  postgres:
  prometheus:
