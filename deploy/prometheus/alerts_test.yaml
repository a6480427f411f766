# promtool test rules deploy/prometheus/alerts_test.yaml
# Each check lists every alert that fires at its time.
rule_files: [alerts.yaml]
evaluation_interval: 1m

tests:
  - name: one replica is down, then both
    interval: 1m
    input_series:
      - {series: 'up{job="hedgeway", instance="bad"}', values: 0x20}
      - {series: 'up{job="hedgeway", instance="good"}', values: 1x9 0x10}
    promql_expr_test:
      - eval_time: 1m
        expr: ALERTS{alertstate="firing"}
        exp_samples: []
      - eval_time: 5m
        expr: ALERTS{alertstate="firing"}
        exp_samples:
          - {labels: 'ALERTS{alertstate="firing", alertname="HedgewayDown", instance="bad", job="hedgeway", severity="warning"}', value: 1}
      - eval_time: 11m
        expr: ALERTS{alertstate="firing"}
        exp_samples:
          - {labels: 'ALERTS{alertstate="firing", alertname="HedgewayDown", instance="bad", job="hedgeway", severity="warning"}', value: 1}
          - {labels: 'ALERTS{alertstate="firing", alertname="HedgewayAbsent", severity="critical"}', value: 1}

  - name: server errors, not counting probes
    interval: 1m
    input_series:
      - {series: 'up{job="hedgeway"}', values: 1x30}
      - {series: 'hedgeway_http_requests_total{instance="bad", route="/v1/plans", code="200"}', values: 0+95x20}
      - {series: 'hedgeway_http_requests_total{instance="bad", route="/v1/plans", code="503"}', values: 0+5x20}
      - {series: 'hedgeway_http_requests_total{instance="good", route="/v1/plans", code="200"}', values: 0+99x20}
      - {series: 'hedgeway_http_requests_total{instance="good", route="/v1/plans", code="500"}', values: 0+1x20}
      - {series: 'hedgeway_http_requests_total{instance="good", route="/readyz", code="503"}', values: 0+50x20}
    promql_expr_test:
      - eval_time: 4m
        expr: ALERTS{alertstate="firing"}
        exp_samples: []
      - eval_time: 10m
        expr: ALERTS{alertstate="firing"}
        exp_samples:
          - {labels: 'ALERTS{alertstate="firing", alertname="HedgewayServerErrors", instance="bad", severity="critical"}', value: 1}

  - name: refusals
    interval: 1m
    input_series:
      - {series: 'up{job="hedgeway"}', values: 1x30}
      - {series: 'hedgeway_http_requests_total{instance="bad", route="/v1/plans", code="200"}', values: 0+90x20}
      - {series: 'hedgeway_http_requests_total{instance="bad", route="/v1/plans", code="429"}', values: 0+10x20}
      - {series: 'hedgeway_http_requests_total{instance="good", route="/v1/plans", code="200"}', values: 0+97x20}
      - {series: 'hedgeway_http_requests_total{instance="good", route="/v1/plans", code="429"}', values: 0+3x20}
    promql_expr_test:
      - eval_time: 9m
        expr: ALERTS{alertstate="firing"}
        exp_samples: []
      - eval_time: 15m
        expr: ALERTS{alertstate="firing"}
        exp_samples:
          - {labels: 'ALERTS{alertstate="firing", alertname="HedgewayOverloaded", instance="bad", severity="warning"}', value: 1}

  - name: waiting for a worker
    interval: 1m
    input_series:
      - {series: 'up{job="hedgeway"}', values: 1x30}
      - {series: 'hedgeway_queue_wait_seconds_bucket{instance="bad", le="1"}', values: 0+80x20}
      - {series: 'hedgeway_queue_wait_seconds_bucket{instance="bad", le="5"}', values: 0+100x20}
      - {series: 'hedgeway_queue_wait_seconds_bucket{instance="bad", le="+Inf"}', values: 0+100x20}
      - {series: 'hedgeway_queue_wait_seconds_bucket{instance="good", le="1"}', values: 0+99x20}
      - {series: 'hedgeway_queue_wait_seconds_bucket{instance="good", le="5"}', values: 0+100x20}
      - {series: 'hedgeway_queue_wait_seconds_bucket{instance="good", le="+Inf"}', values: 0+100x20}
    promql_expr_test:
      - eval_time: 9m
        expr: ALERTS{alertstate="firing"}
        exp_samples: []
      - eval_time: 15m
        expr: ALERTS{alertstate="firing"}
        exp_samples:
          - {labels: 'ALERTS{alertstate="firing", alertname="HedgewaySlowQueue", instance="bad", severity="warning"}', value: 1}

  - name: a panic is reported for a while
    interval: 1m
    input_series:
      - {series: 'up{job="hedgeway"}', values: 1x30}
      - {series: 'hedgeway_panics_total{instance="bad"}', values: 0 0 1x30}
      - {series: 'hedgeway_panics_total{instance="good"}', values: 3x32}
    promql_expr_test:
      - eval_time: 5m
        expr: ALERTS{alertstate="firing"}
        exp_samples:
          - {labels: 'ALERTS{alertstate="firing", alertname="HedgewayPanics", instance="bad", severity="warning"}', value: 1}
      - eval_time: 20m
        expr: ALERTS{alertstate="firing"}
        exp_samples: []

  - name: a database that was never reached, one that is down, one that is full, and one that failed once
    interval: 1m
    input_series:
      - {series: 'up{job="hedgeway"}', values: 1x30}
      - {series: 'hedgeway_build_info{instance="never"}', values: 1x20}
      - {series: 'hedgeway_build_info{instance="down"}', values: 1x20}
      - {series: 'hedgeway_build_info{instance="full"}', values: 1x20}
      - {series: 'hedgeway_build_info{instance="good"}', values: 1x20}
      - {series: 'hedgeway_database_up{instance="down"}', values: 0x20}
      - {series: 'hedgeway_database_errors_total{instance="down"}', values: 0+60x20}
      - {series: 'hedgeway_database_up{instance="full"}', values: 1x20}
      - {series: 'hedgeway_database_errors_total{instance="full"}', values: 0+60x20}
      - {series: 'hedgeway_database_up{instance="good"}', values: 1x20}
      - {series: 'hedgeway_database_errors_total{instance="good"}', values: 0x9 1x10}
    promql_expr_test:
      - eval_time: 0m
        expr: ALERTS{alertstate="firing"}
        exp_samples: []
      - eval_time: 13m
        expr: ALERTS{alertstate="firing"}
        exp_samples:
          - {labels: 'ALERTS{alertstate="firing", alertname="HedgewayDatabaseDown", instance="never", severity="critical"}', value: 1}
          - {labels: 'ALERTS{alertstate="firing", alertname="HedgewayDatabaseDown", instance="down", severity="critical"}', value: 1}
          - {labels: 'ALERTS{alertstate="firing", alertname="HedgewayDatabaseErrors", instance="full", severity="critical"}', value: 1}

  - name: a job grows old, as both replicas see
    interval: 1m
    input_series:
      - {series: 'up{job="hedgeway"}', values: 1x30}
      - {series: 'hedgeway_jobs_oldest_queued_seconds{instance="a"}', values: 0+60x30}
      - {series: 'hedgeway_jobs_oldest_queued_seconds{instance="b"}', values: 0+60x30}
    promql_expr_test:
      - eval_time: 19m
        expr: ALERTS{alertstate="firing"}
        exp_samples: []
      - eval_time: 25m
        expr: ALERTS{alertstate="firing"}
        exp_samples:
          - {labels: 'ALERTS{alertstate="firing", alertname="HedgewayJobsWaiting", severity="warning"}', value: 1}

  - name: a rescue is reported for a while
    interval: 1m
    input_series:
      - {series: 'up{job="hedgeway"}', values: 1x30}
      - {series: 'hedgeway_jobs_rescued_total{instance="a"}', values: 0 0 2x30}
    promql_expr_test:
      - eval_time: 5m
        expr: ALERTS{alertstate="firing"}
        exp_samples:
          - {labels: 'ALERTS{alertstate="firing", alertname="HedgewayJobsRescued", severity="warning"}', value: 1}
      - eval_time: 20m
        expr: ALERTS{alertstate="firing"}
        exp_samples: []

  - name: damage is reported at once
    interval: 1m
    input_series:
      - {series: 'up{job="hedgeway"}', values: 1x5}
      - {series: 'hedgeway_database_damaged{instance="a"}', values: 0 0 1x3}
    promql_expr_test:
      - eval_time: 2m
        expr: ALERTS{alertstate="firing"}
        exp_samples:
          - {labels: 'ALERTS{alertstate="firing", alertname="HedgewayDatabaseDamaged", instance="a", severity="critical"}', value: 1}
