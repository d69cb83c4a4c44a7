// Reads the whole input into a buffer that has room for the toys, but not for the robots too.
// expect: AC WA AC AC WA

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <numeric>
#include <vector>

using namespace std;

// A toy by its ranks: how many weak and how many small robots cannot carry it.
struct Toy {
    int weak, small;
};

// Largest toys first, each to the weakest weak robot with time for it. Small robots get the rest.
static bool enough(int minutes, int A, int B, const vector<Toy>& toys) {
    vector<int> load(A), next(A + 1);  // next: a union-find that skips the busy robots
    iota(next.begin(), next.end(), 0);
    int left_over = 0;
    for (Toy toy : toys) {
        int robot = toy.weak;
        while (next[robot] != robot) robot = next[robot] = next[next[robot]];
        if (robot < A) {
            if (++load[robot] == minutes) next[robot] = robot + 1;
        } else if (++left_over > 1LL * minutes * (B - toy.small)) {
            return false;
        }
    }
    return true;
}

static char buffer[22 * 1000000 + 100];
static char* cursor = buffer;

static int read_number() {
    return strtol(cursor, &cursor, 10);
}

static int solve() {
    int A = read_number(), B = read_number(), T = read_number();
    vector<int> X(A), Y(B);
    for (int& limit : X) limit = read_number();
    for (int& limit : Y) limit = read_number();
    sort(X.begin(), X.end());
    sort(Y.begin(), Y.end());
    vector<Toy> toys;
    for (int i = 0; i < T; i++) {
        int weak = upper_bound(X.begin(), X.end(), read_number()) - X.begin();
        int small = upper_bound(Y.begin(), Y.end(), read_number()) - Y.begin();
        if (weak == A && small == B) return -1;
        toys.push_back({weak, small});
    }
    sort(toys.begin(), toys.end(), [](Toy a, Toy b) { return a.small > b.small; });

    int low = 0, high = T;
    while (high - low > 1) {
        int middle = (low + high) / 2;
        if (enough(middle, A, B, toys)) high = middle;
        else low = middle;
    }
    return high;
}

int main() {
    if (fread(buffer, 1, sizeof buffer - 1, stdin) > 0) printf("%d\n", solve());
}
