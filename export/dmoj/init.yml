# The site holds the other limits: set {{ seconds }} s and {{ memory_kib }} KB there, and allow partial points.
output_limit_length: {{ output_bytes }}
{% if function %}
signature_grader: {entry: {{ entry }}, header: {{ header }}{{ "}" }}
{% endif %}
{% if has_checker %}
checker: checker/robojudge-adapter.py
{% endif %}
# One batch a subtask. A batch does not repeat the tests of those that it depends on.
test_cases:
{% for batch in batches %}
  - points: {{ batch.points }}
    dependencies: [{{ batch.dependencies | join(", ") }}]
    batched:
{% for stem in batch.stems %}
      - {in: {{ stem }}.in, out: {{ stem }}.out}
{% endfor %}
{% endfor %}
