// Toys are taken from the largest down. Each goes to the weakest weak robot that can lift it and
// has time left, found by union-find, or else is left to the small robots. The search on the
// answer gallops up from the average load and then bisects.
#include <algorithm>
#include <cstdio>
#include <vector>
using namespace std;

struct Toy {
    int w, s;
};

// How many of the sorted limits exceed the value.
static int able(const vector<int>& limits, int value) {
    return limits.end() - upper_bound(limits.begin(), limits.end(), value);
}

// The numbers of weak and of small robots that can carry a toy.
struct Reach {
    int a, b;
};

struct Checker {
    int A, B;
    vector<Reach> order;
    vector<int> parent, load;  // Robot 1 is the strongest; 0 stands for none.

    Checker(int weak, int small, const vector<Reach>& reach)
        : A(weak), B(small), order(reach.size()), parent(A + 1), load(A + 1) {
        vector<int> start(B + 2);
        for (Reach r : reach) start[r.b + 1]++;
        for (int b = 0; b <= B; b++) start[b + 1] += start[b];
        for (Reach r : reach) order[start[r.b]++] = r;
    }
    int find(int robot) {
        while (parent[robot] != robot) robot = parent[robot] = parent[parent[robot]];
        return robot;
    }
    bool enough(int minutes) {
        for (int i = 0; i <= A; i++) parent[i] = i, load[i] = 0;
        int left = 0;
        for (Reach& toy : order) {
            int robot = find(toy.a);
            if (robot > 0) {
                if (++load[robot] >= minutes) parent[robot] = robot - 1;
            } else if (++left > 1LL * minutes * toy.b) {
                return false;
            }
        }
        return true;
    }
};

static int shortestTime(int A, int B, const vector<Reach>& reach) {
    int T = reach.size();
    Checker checker(A, B, reach);
    int bad = (T - 1) / (A + B), good = T;
    for (int step = 1; bad + step < good; step *= 2) {
        if (checker.enough(bad + step)) good = bad + step;
        else bad += step;
    }
    while (good - bad > 1) {
        int mid = (bad + good) / 2;
        if (checker.enough(mid)) good = mid;
        else bad = mid;
    }
    return good;
}

int solve(vector<int>& X, vector<int>& Y, vector<Toy>& toys) {
    sort(X.begin(), X.end());
    sort(Y.begin(), Y.end());
    int A = X.size(), B = Y.size();
    vector<Reach> reach;
    reach.reserve(toys.size());
    for (Toy toy : toys) {
        Reach r = {able(X, toy.w), able(Y, toy.s)};
        if (r.a + r.b == 0) return -1;
        reach.push_back(r);
    }
    return shortestTime(A, B, reach);
}

static int readInt() {
    int c = getchar_unlocked(), value = 0;
    while (c != EOF && c < '0') c = getchar_unlocked();
    for (; c >= '0'; c = getchar_unlocked()) value = value * 10 + (c - '0');
    return value;
}

int main() {
    int weak = readInt(), small = readInt(), count = readInt();
    vector<int> X(weak), Y(small);
    vector<Toy> toys(count);
    for (int& x : X) x = readInt();
    for (int& y : Y) y = readInt();
    for (Toy& toy : toys) {
        toy.w = readInt();
        toy.s = readInt();
    }
    printf("%d\n", solve(X, Y, toys));
}
