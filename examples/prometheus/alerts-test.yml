# promtool test rules alerts-test.yml
rule_files: [alerts.yml]
evaluation_interval: 1m
tests:
  - name: a healthy tracker raises nothing
    interval: 1m
    input_series:
      - {series: 'up{job="lstrack", instance="a"}', values: 1x30}
      - {series: 'process_uptime_seconds{application="t"}', values: 0+60x30}
      - {series: 'lstrack_estimate_time_seconds{application="t"}', values: 0+60x30}
      - {series: 'lstrack_stall_seconds{application="t", cause="startup"}', values: 12 0x29}
      - {series: 'lstrack_observations_lost_total{application="t"}', values: 0x30}
      - {series: 'lstrack_estimate_undetermined{application="t"}', values: 0x27 1 0 0}
      - {series: 'lstrack_rejects_total{application="t", reason="late"}', values: 0x20 1x9}
      - {series: 'lstrack_trim_denied{application="t"}', values: 0x30}
    promql_expr_test:
      - {expr: 'count_over_time(ALERTS{alertstate="firing"}[30m])', eval_time: 30m, exp_samples: []}

  - name: the brokers go down after five minutes
    interval: 1m
    input_series:
      - {series: 'lstrack_estimate_time_seconds{application="t", instance="a"}', values: 0+60x5 300x25}
      - {series: 'lstrack_estimate_time_seconds{application="t", instance="b"}', values: NaN NaN NaN NaN NaN NaN NaN NaN NaN NaN NaN NaN NaN NaN NaN NaN NaN}
      - {series: 'lstrack_stall_seconds{application="t", cause="broker"}', values: 0x5 60+60x24}
    alert_rule_test:
      - {alertname: LstrackStalled, eval_time: 5m, exp_alerts: []}
      - alertname: LstrackStalled
        eval_time: 6m
        exp_alerts:
          - exp_labels: {application: t, cause: broker, severity: critical}
            exp_annotations: {summary: "t is stalled (broker); its log says on what"}
      - {alertname: LstrackEstimateOld, eval_time: 15m, exp_alerts: []}
      - alertname: LstrackEstimateOld
        eval_time: 16m
        exp_alerts:
          - exp_labels: {application: t, severity: warning}
            exp_annotations: {summary: "t has no estimate for the last ten minutes"}

  - name: there has never been an estimate
    interval: 2m
    input_series:
      - {series: 'lstrack_estimate_time_seconds{application="t"}', values: NaN NaN NaN NaN NaN NaN NaN}
      - {series: 'process_uptime_seconds{application="t"}', values: 0+120x6}
    alert_rule_test:
      - {alertname: LstrackEstimateOld, eval_time: 10m, exp_alerts: []}
      - alertname: LstrackEstimateOld
        eval_time: 12m
        exp_alerts:
          - exp_labels: {application: t, severity: warning}
            exp_annotations: {summary: "t has no estimate for the last ten minutes"}

  - name: one sensor stays removed but for a few scrapes, and a healthy one goes now and then
    interval: 1m
    input_series:
      - {series: 'lstrack_sensors_removed{application="t", instance="a"}', values: 1x50}
      - {series: 'lstrack_sensors_removed{application="t", instance="b"}', values: 1x50}
      - {series: 'lstrack_removed{application="t", instance="a", sensor="s1"}', values: _x10 1x8 stale 1x4 stale 1x5 stale}
      - {series: 'lstrack_removed{application="t", instance="b", sensor="s1"}', values: _x10 1x8 stale 1x4 stale 1x5 stale}
      - {series: 'lstrack_removed{application="t", instance="a", sensor="s2"}', values: 1 1 stale _x16 1 stale _x4 1 stale}
    alert_rule_test:
      - {alertname: LstrackSensorRemoved, eval_time: 10m, exp_alerts: []}
      - {alertname: LstrackSensorRemoved, eval_time: 20m, exp_alerts: []}
      - alertname: LstrackSensorRemoved
        eval_time: 28m
        exp_alerts:
          - exp_labels: {application: t, sensor: s1, severity: warning}
            exp_annotations: {summary: "t keeps leaving out s1 as bad"}
      - {alertname: LstrackSensorRemoved, eval_time: 42m, exp_alerts: []}

  - name: a balance is missed once, and later for good
    interval: 1m
    input_series:
      - {series: 'lstrack_constants_doubted{application="t"}', values: 0x4 1 0x13 1x15}
      - {series: 'lstrack_doubted{application="t", sensor="node"}', values: _x5 1 stale _x13 1x15}
    alert_rule_test:
      - {alertname: LstrackConstantDoubted, eval_time: 10m, exp_alerts: []}
      - {alertname: LstrackConstantDoubted, eval_time: 24m, exp_alerts: []}
      - alertname: LstrackConstantDoubted
        eval_time: 30m
        exp_alerts:
          - exp_labels: {application: t, sensor: node, severity: warning}
            exp_annotations: {summary: "The readings of t contradict its constant or exact row node"}

  - name: everything else goes wrong
    interval: 1m
    input_series:
      - {series: 'up{job="lstrack", instance="a"}', values: 0x20}
      - {series: 'lstrack_observations_lost_total{application="t"}', values: 7x20}
      - {series: 'lstrack_estimate_undetermined{application="t"}', values: 1x20}
      - {series: 'lstrack_rejects_total{application="t", reason="late"}', values: 0+1x20}
      - {series: 'lstrack_trim_denied{application="t"}', values: 1x20}
      - {series: 'lstrack_estimate_inconsistent{application="t"}', values: 1x20}
      - {series: 'lstrack_link_up{application="t", site="s"}', values: 0x20}
      - {series: 'lstrack_link_skewed{application="t", site="s"}', values: 1x20}
    alert_rule_test:
      - alertname: LstrackDown
        eval_time: 1m
        exp_alerts:
          - exp_labels: {job: lstrack, instance: a, severity: critical}
            exp_annotations: {summary: "a does not answer"}
      - alertname: LstrackObservationsLost
        eval_time: 0m
        exp_alerts:
          - exp_labels: {application: t, severity: warning}
            exp_annotations: {summary: "7 observations of t were deleted before they were read"}
      - alertname: LstrackUndetermined
        eval_time: 5m
        exp_alerts:
          - exp_labels: {application: t, severity: warning}
            exp_annotations: {summary: "Too many sensors of t are missing to determine its unknowns"}
      - alertname: LstrackInconsistent
        eval_time: 5m
        exp_alerts:
          - exp_labels: {application: t, severity: warning}
            exp_annotations: {summary: "The readings of t do not fit each other"}
      - alertname: LstrackRejects
        eval_time: 20m
        exp_alerts:
          - exp_labels: {application: t, reason: late, severity: warning}
            exp_annotations: {summary: "t keeps rejecting input as late"}
      - alertname: LstrackTrimDenied
        eval_time: 0m
        exp_alerts:
          - exp_labels: {application: t, severity: warning}
            exp_annotations: {summary: "t may not delete old records from its exchange topic"}
      - alertname: LstrackLinkDown
        eval_time: 1m
        exp_alerts:
          - exp_labels: {application: t, site: s, severity: warning}
            exp_annotations: {summary: "t is going on without its link to s"}
      - alertname: LstrackClockSkew
        eval_time: 1m
        exp_alerts:
          - exp_labels: {application: t, site: s, severity: warning}
            exp_annotations: {summary: "The clocks of t and s differ by over a quarter of the grace"}
