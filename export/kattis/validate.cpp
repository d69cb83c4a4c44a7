// Checks an input on stdin against the statement's bounds and exact layout and, given the
// argument subtaskN, against that subtask's constraints. Exits with 42 if it is valid, else 43.

#include <cstdio>
#include <cstdlib>
#include <string>

static long line = 1;
static int ahead;

static void require(bool holds, const char* what) {
    if (holds) return;
    std::fprintf(stderr, "line %ld: expected %s\n", line, what);
    std::exit(43);
}

static void skip(char separator) {
    require(ahead == separator, separator == ' ' ? "a space" : "the end of the line");
    line += separator == '\n';
    ahead = std::getchar();
}

static bool at_digit() { return ahead >= '0' && ahead <= '9'; }

static long long number(long long least, long long most) {
    require(at_digit(), "a number");
    long long value = 0;
    do {
        value = value * 10 + (ahead - '0');
        require(value <= most, "a smaller number");
        ahead = std::getchar();
        require(value > 0 || !at_digit(), "no leading zero");
    } while (at_digit());
    require(value >= least, "a larger number");
    return value;
}

static void values(long long count) {
    for (long long i = 0; i < count; i++) {
        if (i > 0) skip(' ');
        number(1, {{ most.value }});
    }
    skip('\n');
}

static void check_subtask(const std::string& name, long long A, long long B, long long T) {
{% for subtask in subtasks %}
    if (name == "subtask{{ subtask.number }}") {
{% for rule in subtask.constraints %}
        require({{ rule.code }}, "{{ rule.text }}");
{% endfor %}
        return;
    }
{% endfor %}
    std::fprintf(stderr, "there is no %s\n", name.c_str());
    std::exit(1);
}

int main(int count, char** arguments) {
    ahead = std::getchar();
    long long A = number(0, {{ most.weak }});
    skip(' ');
    long long B = number(0, {{ most.small }});
    skip(' ');
    long long T = number(1, {{ most.toys }});
    require(A + B >= 1, "A + B >= 1");
    for (int i = 1; i < count; i++) check_subtask(arguments[i], A, B, T);
    skip('\n');
    values(A);
    values(B);
    for (long long toy = 0; toy < T; toy++) values(2);
    require(ahead == EOF, "the end of the input");
    return 42;
}
