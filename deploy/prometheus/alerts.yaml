groups:
  - name: hedgeway
    rules:
      - alert: HedgewayDown
        expr: up{job="hedgeway"} == 0
        for: 2m
        labels: {severity: warning}
        annotations:
          summary: A replica does not answer scrapes
          description: Look at its log and its exit status.

      - alert: HedgewayAbsent
        expr: absent(up{job="hedgeway"} == 1)
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: No replica is up
          description: Nothing is being planned.

      - alert: HedgewayServerErrors
        expr: |-
          sum by (instance) (rate(hedgeway_http_requests_total{route=~"/v1/.*", code=~"5.."}[5m]))
            / sum by (instance) (rate(hedgeway_http_requests_total{route=~"/v1/.*"}[5m])) > 0.02
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: Over 2% of requests end in a server error
          description: The log gives the code of each.

      - alert: HedgewayOverloaded
        expr: |-
          sum by (instance) (rate(hedgeway_http_requests_total{route=~"/v1/.*", code="429"}[5m]))
            / sum by (instance) (rate(hedgeway_http_requests_total{route=~"/v1/.*"}[5m])) > 0.05
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: Over 5% of requests are turned away
          description: Add replicas or workers, or check --rate-limit.

      - alert: HedgewaySlowQueue
        expr: histogram_quantile(0.95, sum by (instance, le) (rate(hedgeway_queue_wait_seconds_bucket[5m]))) > 1
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: Requests wait over a second for a worker
          description: Add replicas, or send large solves as jobs.

      - alert: HedgewayPanics
        expr: increase(hedgeway_panics_total[15m]) > 0
        labels: {severity: warning}
        annotations:
          summary: A request or job panicked
          description: The log has the stack.

      - alert: HedgewayDatabaseDown
        # A replica that has never reached the database has no hedgeway_database_up.
        expr: count by (instance) (hedgeway_build_info) unless count by (instance) (hedgeway_database_up == 1)
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: The database does not answer
          description: Plans go on, but uploads and jobs do not.

      - alert: HedgewayDatabaseErrors
        expr: increase(hedgeway_database_errors_total[5m]) > 0 and hedgeway_database_up == 1
        for: 10m
        labels: {severity: critical}
        annotations:
          summary: The database answers, but operations keep failing
          description: Check that its disk has room and that it is not read-only.

      - alert: HedgewayDatabaseDamaged
        expr: hedgeway_database_damaged == 1
        labels: {severity: critical}
        annotations:
          summary: Stored data is damaged
          description: The answer of /readyz says what is damaged and how to mend it.

      - alert: HedgewayJobsWaiting
        expr: max(hedgeway_jobs_oldest_queued_seconds) > 900
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: A job has waited for over 15 minutes
          description: Add replicas or workers.

      - alert: HedgewayJobsRescued
        expr: sum(increase(hedgeway_jobs_rescued_total[15m])) > 0
        labels: {severity: warning}
        annotations:
          summary: A process died while it held jobs
          description: The jobs run again. Look for an out-of-memory kill.
