// Toys are radix-sorted by size. From the largest down, each goes to the weakest weak robot that
// can lift it and has time left (union-find), or else is left to the small robots. The answer is
// found by galloping up from the average load and then bisecting.
#include <algorithm>
#include <cstdio>
#include <vector>
using namespace std;

struct Toy {
    int weight, size;
};
const int ROBOTS = 50001, BUCKETS = 1 << 16;
static int A, B, T;
static vector<int> X, Y, weak, able;
static vector<Toy> toys;
static int bucket[BUCKETS + 1], parent[ROBOTS];
static int load[ROBOTS];

static int readInt() {
    int c, value = 0;
    do c = getchar_unlocked();
    while (c != EOF && c < '0');
    for (; c >= '0'; c = getchar_unlocked()) value = value * 10 + (c - '0');
    return value;
}

static void sortBySize() {
    vector<Toy> sorted(T);
    for (int shift = 0; shift < 31; shift += 11) {
        auto digit = [&](const Toy &toy) { return toy.size >> shift & 2047; };
        int place[2049] = {};
        for (const Toy &toy : toys) place[digit(toy) + 1]++;
        if (place[digit(toys[0]) + 1] == T) continue;
        for (int d = 0; d < 2048; d++) place[d + 1] += place[d];
        for (const Toy &toy : toys) sorted[place[digit(toy)]++] = toy;
        toys.swap(sorted);
    }
}

// bucket[b] is the first weak robot whose limit is at least b * 2^15.
static void indexWeakRobots() {
    for (int b = 0, i = 0; b <= BUCKETS; b++) {
        while (i < A && X[i] >> 15 < b) i++;
        bucket[b] = i;
    }
}

static int weakestFor(int weight) {
    int b = weight >> 15;
    return upper_bound(X.begin() + bucket[b], X.begin() + bucket[b + 1], weight) - X.begin();
}

static int findFree(int r) {
    while (parent[r] != r) r = parent[r] = parent[parent[r]];
    return r;
}

static bool feasible(int k) {
    for (int i = 0; i <= A; i++) parent[i] = i, load[i] = 0;
    int left = 0;
    for (int t = T - 1; t >= 0; t--) {
        int r = findFree(weak[t]);
        if (r < A) {
            if (++load[r] == k) parent[r] = r + 1;
        } else if (++left > (long long)k * able[t]) {
            return false;
        }
    }
    return true;
}

int main() {
    A = readInt(), B = readInt(), T = readInt();
    X.resize(A), Y.resize(B), toys.resize(T), weak.resize(T), able.resize(T);
    for (int &x : X) x = readInt();
    for (int &y : Y) y = readInt();
    for (Toy &toy : toys) toy.weight = readInt(), toy.size = readInt();
    sort(X.begin(), X.end());
    sort(Y.begin(), Y.end());
    sortBySize();
    indexWeakRobots();
    for (int t = 0, j = 0; t < T; t++) {
        while (j < B && Y[j] <= toys[t].size) j++;
        able[t] = B - j;
        weak[t] = weakestFor(toys[t].weight);
        if (weak[t] == A && able[t] == 0) return puts("-1"), 0;
    }
    int bad = (T - 1) / (A + B), step = 1;
    while (bad + step < T && !feasible(bad + step)) bad += step, step *= 2;
    int good = min(T, bad + step);
    while (good - bad > 1) {
        int mid = (bad + good) / 2;
        (feasible(mid) ? good : bad) = mid;
    }
    printf("%d\n", good);
}
