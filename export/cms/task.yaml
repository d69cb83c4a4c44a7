name: {{ name }}
title: {{ title }}
primary_language: en
time_limit: {{ seconds }}
memory_limit: {{ memory_mib }}
infile: {{ infile }}
outfile: {{ outfile }}
token_mode: disabled
score_mode: max_subtask
{% if partial %}
score_precision: 2
{% endif %}
public_testcases: all
feedback_level: full
n_input: {{ tests }}
# Subtasks overlap, which gen/GEN cannot express. tests.txt says which test has which number.
score_type: GroupMin
score_type_parameters:
{% for group in groups %}
  - [{{ group.points }}, "^({{ group.codenames | join("|") }})$"]
{% endfor %}
