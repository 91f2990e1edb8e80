# Example alerts. Name this file under rule_files, and scrape each node's `metrics` address in a job
# named railmesh.
groups:
  - name: railmesh
    rules:
      - alert: RailmeshViolation
        expr: increase(railmesh_violations_total[10m]) > 0
        labels: {severity: critical}
        annotations:
          summary: The monitor has seen a safety rule broken. Stop the line and read its log.
      - alert: RailmeshNodeDown
        expr: up{job="railmesh"} == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} does not answer. Trains that need it will stand."
      - alert: RailmeshFieldDown
        expr: railmesh_field_up == 0
        for: 15s
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} has no readings from its I/O controller."
      - alert: RailmeshAlarm
        expr: railmesh_alarm == 1
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} needs an operator: {{ $labels.alarm }}."
      - alert: RailmeshRefusals
        expr: increase(railmesh_refused_total[10m]) > 0
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} is refusing messages: {{ $labels.reason }}."
      - alert: RailmeshSlowJournal
        expr: histogram_quantile(0.9, rate(railmesh_journal_sync_duration_seconds_bucket[15m])) > 0.1
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} writes its journal slowly. Its flash may be wearing out."
      - alert: RailmeshMonitorBlind
        expr: railmesh_silent_nodes > 0 or increase(railmesh_telemetry_gaps_total[10m]) > 0
        for: 2m
        labels: {severity: warning}
        annotations:
          summary: The monitor is missing reports, so its silence proves nothing.
