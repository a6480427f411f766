global:
  scrape_interval: 15s
  evaluation_interval: 15s

rule_files: [alerts.yaml]

scrape_configs:
  # The rules expect this name.
  - job_name: hedgeway
    static_configs:
      - targets: ["hedgeway-1:8080", "hedgeway-2:8080"]
