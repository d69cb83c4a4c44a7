// Toys are handed out by the larger of their two ranks. That is tried three times: weak robots first,
// small ones first, and whichever kind has more robots able to carry the toy.
// expect: AC AC WA WA WA

#include "robots.h"

#include <algorithm>
#include <numeric>
#include <vector>

using namespace std;

// A toy by its ranks: how many weak and how many small robots cannot carry it.
struct Toy {
    int weak, small;
};

// The robots of one kind, with a union-find that skips the busy ones.
struct Team {
    vector<int> load, next;

    explicit Team(int robots) : load(robots), next(robots + 1) {
        iota(next.begin(), next.end(), 0);
    }

    bool take(int robot, int minutes) {
        while (next[robot] != robot) robot = next[robot] = next[next[robot]];
        if (robot == int(load.size())) return false;
        if (++load[robot] == minutes) next[robot] = robot + 1;
        return true;
    }
};

enum Rule { WEAK_FIRST, SMALL_FIRST, MORE_ROBOTS };

static bool succeeds(Rule rule, int minutes, int A, int B, const vector<Toy>& toys) {
    Team weak(A), small(B);
    for (Toy toy : toys) {
        bool weak_first = rule == MORE_ROBOTS ? A - toy.weak >= B - toy.small : rule == WEAK_FIRST;
        if (weak_first && weak.take(toy.weak, minutes)) continue;
        if (!small.take(toy.small, minutes) && !weak.take(toy.weak, minutes)) return false;
    }
    return true;
}

int putaway(int A, int B, int T, int X[], int Y[], int W[], int S[]) {
    sort(X, X + A);
    sort(Y, Y + B);
    vector<Toy> toys;
    for (int i = 0; i < T; i++) {
        int weak = upper_bound(X, X + A, W[i]) - X;
        int small = upper_bound(Y, Y + B, S[i]) - Y;
        if (weak == A && small == B) return -1;
        toys.push_back({weak, small});
    }
    stable_sort(toys.begin(), toys.end(),
                [](Toy a, Toy b) { return max(a.weak, a.small) > max(b.weak, b.small); });

    int low = 1, high = T;
    while (low < high) {
        int middle = (low + high) / 2;
        auto works = [&](Rule rule) { return succeeds(rule, middle, A, B, toys); };
        if (works(WEAK_FIRST) || works(SMALL_FIRST) || works(MORE_ROBOTS)) high = middle;
        else low = middle + 1;
    }
    return low;
}
