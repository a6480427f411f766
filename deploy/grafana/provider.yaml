apiVersion: 1
providers:
  - name: hedgeway
    type: file
    options:
      path: /etc/grafana/dashboards
