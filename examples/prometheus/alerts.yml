# Alert rules for lstrack. Scrape each instance's /metrics under the job name "lstrack".
groups:
  - name: lstrack
    rules:
      - alert: LstrackDown
        expr: up{job="lstrack"} == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} does not answer"

      - alert: LstrackStalled
        expr: max by (application, cause) (lstrack_stall_seconds) > 30
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.application }} is stalled ({{ $labels.cause }}); its log says on what"

      # Also fires when the sensors fall silent. Raise the limit above the tracker's period plus its grace.
      # The second half covers a tracker that has no estimate at all, whose time is NaN.
      - alert: LstrackEstimateOld
        expr: >
          time() - max by (application) (lstrack_estimate_time_seconds) > 600
          or max by (application) (lstrack_estimate_time_seconds) != max by (application) (lstrack_estimate_time_seconds)
          and max by (application) (process_uptime_seconds) > 600
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.application }} has no estimate for the last ten minutes"

      # A loss is found just after a start, often before the first scrape, where increase() would miss it.
      - alert: LstrackObservationsLost
        expr: sum by (application) (lstrack_observations_lost_total) > 0
        labels: {severity: warning}
        annotations:
          summary: "{{ $value }} observations of {{ $labels.application }} were deleted before they were read"

      - alert: LstrackUndetermined
        expr: max by (application) (lstrack_estimate_undetermined) == 1
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "Too many sensors of {{ $labels.application }} are missing to determine its unknowns"

      - alert: LstrackInconsistent
        expr: max by (application) (lstrack_estimate_inconsistent) == 1
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "The readings of {{ $labels.application }} do not fit each other"

      # A sensor has this series only while it is removed. The ratio is the share of recent scrapes in which it was,
      # so a faulty sensor that passes the test now and then does not restart the wait.
      - alert: LstrackSensorRemoved
        expr: >
          max by (application, sensor) (count_over_time(lstrack_removed[10m])
          / ignoring (sensor) group_left count_over_time(lstrack_sensors_removed[10m])) > 0.5
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.application }} keeps leaving out {{ $labels.sensor }} as bad"

      - alert: LstrackConstantDoubted
        expr: >
          max by (application, sensor) (count_over_time(lstrack_doubted[5m])
          / ignoring (sensor) group_left count_over_time(lstrack_constants_doubted[5m])) > 0.5
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "The readings of {{ $labels.application }} contradict its constant or exact row {{ $labels.sensor }}"

      - alert: LstrackRejects
        expr: sum by (application, reason) (rate(lstrack_rejects_total[5m])) > 0
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.application }} keeps rejecting input as {{ $labels.reason }}"

      - alert: LstrackTrimDenied
        expr: max by (application) (lstrack_trim_denied) == 1
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.application }} may not delete old records from its exchange topic"

      - alert: LstrackLinkDown
        expr: max by (application, site) (lstrack_link_up) == 0
        for: 1m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.application }} is going on without its link to {{ $labels.site }}"

      - alert: LstrackClockSkew
        expr: max by (application, site) (lstrack_link_skewed) == 1
        for: 1m
        labels: {severity: warning}
        annotations:
          summary: "The clocks of {{ $labels.application }} and {{ $labels.site }} differ by over a quarter of the grace"
