problem_format_version: legacy
type: scoring
name: {{ title }}
uuid: {{ uuid }}
{% if source %}
source: {{ source }}
{% endif %}
{% if validation %}
{{ validation }}
{% endif %}
grading:
  show_test_data_groups: true
limits:
  # This format has no fixed time limit: it multiplies the slowest accepted submission's time.
  # The limit that is meant, {{ seconds }} s, is in .timelimit.
  time_multiplier: 2
  memory: {{ memory_mib }}
  output: {{ output_mib }}
